/**
 * INSERT, UPDATE and DELETE on a partitioned table. Each row is handed to its partition. As in PostgreSQL, an update that
 * takes a row out of its partition deletes it there, and inserts it in another.
 */
import { unsupported, VarveError } from '../../common/errors.ts';
import { addNew } from '../../common/meter.ts';
import { sqlState } from '../../common/sql-state.ts';
import type { Value } from '../../common/values/value.ts';
import type { WriteEvent } from '../../level2/definitions.ts';
import { idSlot, type Row, recordSlot } from '../../level2/row.ts';
import { lineOf, slotsByName } from '../../level3/partitions.ts';
import { variablesOf } from '../bind/analysis.ts';
import { type Expr, read, type Variable } from '../bind/expr.ts';
import type { PartitionTree } from '../bind/relation.ts';
import type { Delete, Insert, PartitionRules, SlotValue, TableRules, Update, Write } from '../bind/write-tree.ts';
import type { Execution } from '../execution.ts';
import { ForeignKey, referencedSlots } from './foreign-key.ts';
import { type Compiler, evaluated, memosOf, noLayout, type Operator, type Outer } from './operator.ts';
import { emptyRow, Leaf, type LeafWrite, type Whole, type Written } from './partition-leaf.ts';
import { slotsOf } from './scan.ts';
import { mapping } from './simple.ts';
import { compileTriggers, type Triggers, triggered } from './triggers.ts';
import { failingRow } from './violations.ts';
import { foundFirst } from './write.ts';
import { compileSetter, laidEndToEnd } from './write-layout.ts';

type Needs = ReadonlySet<Variable>;

/** Gives the id of the partition that takes a row. */
function compileRoute(tree: PartitionTree, whole: Whole): (row: Row, execution: Execution) => Value {
  const { table, router } = tree;
  if (!router) return () => table.id;
  const { node, outer, compiler } = whole;
  const key = tree.key.map((expr) => compiler.expression(expr, node.rules.slots, outer));
  const children = tree.children.map((child) => compileRoute(child, whole));
  return (row, execution) => {
    const place = router.route(evaluated(key, row, execution));
    if (place !== undefined) return children[place](row, execution);
    const shown = new Set(slotsOf(variablesOf(tree.key), node.rules.slots));
    throw new VarveError(sqlState.check_violation, `no partition of relation "${table.name}" found for row`, {
      detail: failingRow(node.rules.table, row, shown, execution),
      table: table.name,
    });
  };
}

function keysIn({ key, children }: PartitionTree): Expr[] {
  return [...key, ...children.flatMap(keysIn)];
}

function slotsSet(values: readonly SlotValue[] = []): number[] {
  return values.map(({ slot }) => slot);
}

/** Compiles something for each partition, and finds it by the partition's id. */
function forEachLeaf<T>(leaves: readonly Leaf[], compile: (leaf: Leaf) => T): (id: Value) => T {
  const compiled = new Map<Value, T>(leaves.map((leaf) => [leaf.table.id, compile(leaf)]));
  // Both the route and the scan give only the ids of these leaves.
  return (id) => compiled.get(id) as T;
}

interface Parts {
  readonly input: Operator;
  write(source: Row, execution: Execution): Written | undefined;
}

function inserting(node: Insert, tree: PartitionTree, leaves: readonly Leaf[], whole: Whole): Parts {
  const { outer, compiler } = whole;
  const { table } = node.rules;
  const input = compiler.operator(node.input, variablesOf(node.values.map(({ expr }) => expr)), outer);
  const set = compileSetter(node.values, input.layout, outer, compiler);
  const route = compileRoute(tree, whole);
  const insertInto = forEachLeaf(leaves, (leaf) => leaf.compile('insert', slotsSet(node.values)));
  const write: Parts['write'] = (source, execution) => {
    const row = set(emptyRow(table), source, execution);
    return insertInto(route(row, execution))(row, row, execution);
  };
  return { input, write };
}

/** An update that sets a column of some partition key. `now` is the whole new row. */
function moving(node: Update, tree: PartitionTree, leaves: readonly Leaf[], whole: Whole): LeafWrite {
  const { columns, width } = node.rules.table;
  const slots = slotsSet(node.assignments);
  const route = compileRoute(tree, whole);
  const { catalog, prepareInternal } = whole.compiler;
  const line = lineOf(catalog, node.rules.table);
  const at = forEachLeaf(leaves, (leaf) => ({
    update: leaf.compile('update', slots),
    mayLeave: leaf.compileLeaving(slots),
    remove: leaf.compile('delete', [], true),
    keys: leaf.keysAbove.map((key) => ({
      key: new ForeignKey(key, catalog, prepareInternal),
      slots: referencedSlots(key, node.rules.table, catalog),
      below: !line.some(({ id }) => id === key.target),
    })),
    insert: leaf.compile(
      'insert',
      columns.map(({ slot }) => slot),
    ),
  }));
  const memo = whole.compiler.newMemo();
  return (old, given, execution) => {
    // A join can find a row twice.
    memosOf(execution)[memo] ??= new Set();
    const seen = memosOf(execution)[memo] as Set<Value>;
    if (seen.has(old[idSlot])) return undefined;
    addNew(seen, old[idSlot]);
    const [here, now] = [at(old[width]), given.slice()];
    if (route(now, execution) === old[width]) return here.update(old, now, execution);
    if (!here.mayLeave(old, now, execution) || !here.remove(old, now, execution)) return undefined;
    const written = at(route(now, execution)).insert(old, now, execution);
    for (const { key, slots, below } of here.keys) {
      if (below)
        throw unsupported('moving a row out of a partition whose parent is referenced, through a table above that one');
      // To a foreign key it is an update, unless a trigger has skipped the insert.
      key.parentChanged(slots, old, written?.[0], execution);
    }
    return written && [written[0], old];
  };
}

function changing(
  node: Update | Delete,
  tree: PartitionTree,
  leaves: readonly Leaf[],
  whole: Whole,
  others: Needs,
): Parts {
  const { outer, compiler } = whole;
  const { table } = node.rules;
  const assignments = node.kind === 'update' ? node.assignments : [];
  const slots = slotsSet(assignments);
  const keySlots = slotsOf(variablesOf(keysIn(tree)), node.rules.slots);
  const moves = node.kind === 'update' && slots.some((slot) => keySlots.includes(slot));
  const identity = new Set([recordSlot, idSlot, table.width]);
  for (const leaf of leaves)
    for (const slot of compiler.tables.of(leaf).key.slots) identity.add(slotsByName(leaf.table, table)(slot));
  const taken = [...node.slots].filter(([, slot]) => moves || identity.has(slot));
  const needs = variablesOf(
    assignments.map(({ expr }) => expr),
    new Set([...others, ...taken.map(([variable]) => variable)]),
  );
  const input = compiler.operator(node.input, needs, outer);
  const copies = taken.map(([variable, slot]) => ({ slot, expr: read(variable) }));
  const [copy, set] = [copies, assignments].map((values) => compileSetter(values, input.layout, outer, compiler));
  const changeIn = moves ? undefined : forEachLeaf(leaves, (leaf) => leaf.compile(node.kind, slots));
  const move = moves ? moving(node, tree, leaves, whole) : undefined;
  const write: Parts['write'] = (source, execution) => {
    const old = copy(emptyRow(table), source, execution);
    return (move ?? changeIn?.(old[table.width]))?.(old, set(old.slice(), source, execution), execution);
  };
  return { input: foundFirst(input), write };
}

export function compilePartitionWrite(
  node: Write,
  { tree, leaves: rules }: PartitionRules,
  needs: Needs,
  outer: Outer,
  compiler: Compiler,
): Operator {
  const { table } = node.rules;
  const statementRules: TableRules = {
    ...node.rules,
    triggers: (event, set) => node.rules.triggers(event, set).filter(({ definition }) => !definition.forEachRow),
  };
  const triggersFor = (event: WriteEvent, set?: readonly SlotValue[]): Triggers | undefined =>
    compileTriggers(statementRules, event, slotsSet(set), outer, compiler);
  const triggers = triggersFor(node.kind, node.kind === 'update' ? node.assignments : []);
  const upsert = node.kind === 'insert' ? node.onConflict?.update : undefined;
  const upsertTriggers = upsert && triggersFor('update', upsert.assignments);
  const otherVersion = node.otherVersion ?? new Map([...node.slots].map(([variable, slot]) => [{ ...variable }, slot]));
  const ofRows = [...node.slots.keys(), ...otherVersion.keys()];
  const isReferenced = node.kind === 'update' && node.rules.referencedBy.length > 0;
  const gathers = triggers?.seesRows || upsertTriggers?.seesRows || isReferenced;
  const whole = {
    node,
    otherVersion,
    needs: new Set(ofRows.filter((each) => gathers || needs.has(each))),
    outer,
    compiler,
  };
  const leaves = rules.map((each) => new Leaf(whole, each));
  const others = new Set([...needs].filter((variable) => !whole.needs.has(variable)));
  const { input, write } =
    node.kind === 'insert' ? inserting(node, tree, leaves, whole) : changing(node, tree, leaves, whole, others);

  const writeRow = (source: Row, execution: Execution): Row | undefined => {
    const [row, other] = write(source, execution) ?? [];
    if (!row || !other) return undefined;
    if (node.counted) execution.count++;
    if (node.kind === 'delete') triggers?.after(row, undefined, execution);
    else if (node.kind === 'insert' && other[idSlot] === null) triggers?.after(undefined, row, execution);
    else (node.kind === 'insert' ? upsertTriggers : triggers)?.after(other, row, execution);
    return [...row, ...other, ...source];
  };
  const layout = laidEndToEnd(
    table.width + 1,
    node.slots,
    otherVersion,
    node.kind === 'insert' ? noLayout : input.layout,
  );
  const describe = (): string[] => [`${node.kind[0].toUpperCase()}${node.kind.slice(1)} on ${table.name}`];
  return triggered(mapping(input, layout, writeRow, describe), triggers, upsertTriggers);
}
