/** The operators for INSERT, UPDATE and DELETE. Each hands on the rows that it wrote, for RETURNING. */

import { VarveError } from '../../common/errors.ts';
import { spend } from '../../common/meter.ts';
import { sqlState } from '../../common/sql-state.ts';
import { blankRow } from '../../level2/records.ts';
import { firstColumnSlot, type Row, recordSlot, rowId } from '../../level2/row.ts';
import { usesAny, variablesOf } from '../bind/analysis.ts';
import type { Expr, Variable } from '../bind/expr.ts';
import type { Relation } from '../bind/relation.ts';
import type { Delete, Insert, OnConflict, SlotValue, Update, Write } from '../bind/write-tree.ts';
import type { Execution } from '../execution.ts';
import type { Batch } from '../prepared.ts';
import {
  bytesPerValue,
  type Compiler,
  type Evaluator,
  gather,
  inBatches,
  memosOf,
  noLayout,
  type Operator,
  type Outer,
  picked,
  positionsIn,
} from './operator.ts';
import { compilePolicyChecks, slotsChecked } from './policy-checks.ts';
import { RowWriter } from './row-writer.ts';
import { slotsOf } from './scan.ts';
import { mapping } from './simple.ts';
import { compileTriggers, type Triggers, triggered } from './triggers.ts';
import { absentRow, compileSetter, endToEnd } from './write-layout.ts';

type Needs = ReadonlySet<Variable>;

function exprsOf(values: readonly SlotValue[]): SlotValue['expr'][] {
  return values.map(({ expr }) => expr);
}

/** The slots that RETURNING takes from the row's other version. */
function neededOfOther({ otherVersion }: Write, needs: Needs): number[] {
  return otherVersion ? slotsOf(needs, otherVersion) : [];
}

interface Conflicts {
  readonly triggers?: Triggers;
  /** The row that has one of this row's keys already. */
  holderOf(row: Row, execution: Execution): Row | undefined;
  /** Gives the holder as updated, if it is. */
  resolve(holder: Row, proposed: Row, execution: Execution): Row | undefined;
  wrote(row: Row, execution: Execution): void;
}

function compileOnConflict(
  node: Insert,
  { arbiters, update }: OnConflict,
  inserter: RowWriter,
  needs: Needs,
  outer: Outer,
  compiler: Compiler,
): Conflicts {
  const keys = inserter.uniqueKeys.filter(({ definition }) => arbiters.includes(definition.id));
  const { widen } = compiler.tables.of(node.rules).shape;
  const holderOf = (row: Row, execution: Execution): Row | undefined => {
    for (const key of keys) {
      const holder = key.holder(row, execution);
      if (holder) return widen ? widen(holder) : holder;
    }
    return undefined;
  };
  if (!update) return { holderOf, resolve: (): undefined => undefined, wrote: (): void => {} };
  const layout = endToEnd(node, node.slots, update.excluded);
  const read = slotsOf(
    variablesOf(
      [
        ...exprsOf(update.assignments),
        ...update.visibility.map(({ condition }) => condition),
        ...(update.where ? [update.where] : []),
      ],
      new Set(needs),
    ),
    node.slots,
  );
  const slots = update.assignments.map(({ slot }) => slot);
  const triggers = compileTriggers(node.rules, 'update', slots, outer, compiler);
  const writer = new RowWriter(
    { ...node.rules, policyChecks: update.policyChecks?.new },
    { set: slots, read: [...read, ...slotsChecked(update.policyChecks?.old), ...neededOfOther(node, needs)], triggers },
    outer,
    compiler,
  );
  const set = compileSetter(update.assignments, layout, outer, compiler);
  const where: Evaluator | undefined = update.where && compiler.expression(update.where, layout, outer);
  const policyChecks = compilePolicyChecks(update.policyChecks?.old, 'old', outer, compiler);
  const visibility = update.visibility.map(({ view, condition }) => ({
    view,
    evaluate: compiler.expression(condition, node.slots, outer),
  }));
  const memo = compiler.newMemo();
  const written = (execution: Execution): Set<number> => {
    memosOf(execution)[memo] ??= new Set();
    return memosOf(execution)[memo] as Set<number>;
  };
  const resolve = (holder: Row, proposed: Row, execution: Execution): Row | undefined => {
    if (written(execution).has(rowId(holder))) {
      throw new VarveError(
        sqlState.cardinality_violation,
        'ON CONFLICT DO UPDATE command cannot affect row a second time',
        {
          hint: 'Ensure that no rows proposed for insertion within the same command have duplicate constrained values.',
        },
      );
    }
    writer.touch(holder, execution);
    for (const check of policyChecks) check(holder, execution);
    for (const { view, evaluate } of visibility) {
      if (evaluate(holder, execution) === true) continue;
      throw new VarveError(
        sqlState.object_not_in_prerequisite_state,
        `conflicting row is not visible through view "${view}"`,
      );
    }
    const both = [...holder, ...proposed];
    return !where || where(both, execution) === true
      ? writer.update(holder, set(holder.slice(), both, execution), execution)
      : undefined;
  };
  return {
    triggers,
    holderOf,
    resolve,
    wrote: (row: Row, execution: Execution): void => void written(execution).add(rowId(row)),
  };
}

/** Whether its rows are written out in the statement. */
function isListed(relation: Relation): boolean {
  return relation.kind === 'values' || (relation.kind === 'project' && isListed(relation.input));
}

export function compileInsert(node: Insert, needs: Needs, outer: Outer, compiler: Compiler): Operator {
  const { table } = node.rules;
  const input = compiler.operator(node.input, variablesOf(exprsOf(node.values)), outer);
  const set = compileSetter(node.values, input.layout, outer, compiler);
  const triggers = compileTriggers(node.rules, 'insert', [], outer, compiler);
  const writer = new RowWriter(node.rules, { read: [], triggers }, outer, compiler);
  const conflicts = node.onConflict && compileOnConflict(node, node.onConflict, writer, needs, outer, compiler);
  const absent = neededOfOther(node, needs).length > 0 ? absentRow(node) : undefined;
  const hasDropped = table.columns.length + firstColumnSlot < table.width;

  const insert = (source: Row, execution: Execution): Row | undefined => {
    spend(bytesPerValue * table.width);
    const row = set(hasDropped ? blankRow(table.width).fill(null) : blankRow(table.width), source, execution);
    if (triggers && !triggers.before(undefined, row, execution)) return undefined;
    writer.complete(row, execution);
    const holder = conflicts?.holderOf(row, execution);
    if (!holder) writer.insert(row, execution);
    const result = holder ? conflicts?.resolve(holder, row, execution) : row;
    if (result) conflicts?.wrote(result, execution);
    if (result && node.counted) execution.count++;
    return result && absent ? [...result, ...(holder ?? absent)] : result;
  };
  const inserting = mapping(
    input,
    absent ? endToEnd(node, node.slots, node.otherVersion ?? noLayout) : node.slots,
    insert,
    () => [`Insert on ${table.name}`],
  );
  const blind = !conflicts && isListed(node.input);
  return triggered({ ...inserting, blind }, triggers, conflicts?.triggers);
}

/** All the rows are found before any is changed, since the trees being read may be changed in place. */
export function foundFirst(input: Operator): Operator {
  function* open(execution: Execution): Generator<Batch> {
    yield* inBatches(yield* gather(input.open(execution, Infinity)), execution);
  }
  return input.single ? input : { ...input, open };
}

/** Whether an expression adds to a column or takes from it, perhaps under a cast. */
function adds(expr: Expr, column: readonly Variable[]): boolean {
  if (expr.kind !== 'call') return false;
  if (expr.name === '+' || expr.name === '-') return usesAny(expr, new Set(column));
  return expr.args.length > 0 && adds(expr.args[0], column);
}

export function compileChange(node: Update | Delete, needs: Needs, outer: Outer, compiler: Compiler): Operator {
  const { table } = node.rules;
  const { indexes, widen } = compiler.tables.of(node.rules).shape;
  const { key } = indexes[0];
  const assignments = node.kind === 'update' ? node.assignments : [];
  const variableAt = (slot: number): Variable[] =>
    [...node.slots.keys()].filter((variable) => node.slots.get(variable) === slot);
  const identity = [recordSlot, ...key.slots].flatMap(variableAt);
  const others = [...needs].filter((variable) => !node.slots.has(variable));
  const input = compiler.operator(
    node.input,
    variablesOf(exprsOf(assignments), new Set([...identity, ...others])),
    outer,
  );
  const [recordAt, ...keyAt] = positionsIn(input.layout, identity);
  const set = compileSetter(assignments, input.layout, outer, compiler);
  const ofOther = neededOfOther(node, needs);
  const absent = absentRow(node);
  const written = node.kind === 'update' ? assignments.map(({ slot }) => slot) : undefined;
  const triggers = compileTriggers(node.rules, node.kind, written ?? [], outer, compiler);
  const read = [...slotsOf(needs, node.slots), ...ofOther];
  const writer = new RowWriter(node.rules, { set: written, read, triggers }, outer, compiler);
  const joined = ofOther.length > 0 || others.some((variable) => input.layout.has(variable));

  const change = (source: Row, execution: Execution): Row | undefined => {
    const stored = writer.find(picked(source, keyAt), source[recordAt], execution);
    if (!stored) return undefined;
    spend(bytesPerValue * table.width);
    const before = widen ? widen(stored) : stored;
    writer.touch(before, execution);
    const row = written
      ? writer.update(before, set(before.slice(), source, execution), execution)
      : writer.delete(before, execution);
    if (!row) return undefined;
    if (node.counted) execution.count++;
    return joined ? [...row, ...(written ? before : absent), ...source] : row;
  };
  const describe = (): string[] => [`${written ? 'Update' : 'Delete'} on ${table.name}`];
  const changing = mapping(
    foundFirst(input),
    joined ? endToEnd(node, node.slots, node.otherVersion ?? noLayout, input.layout) : node.slots,
    change,
    describe,
  );
  const isByKey = input.single !== undefined && node.input.kind === 'scan' && !node.input.filters?.length;
  const blind = isByKey && writer.isUnchecked && assignments.some(({ slot, expr }) => adds(expr, variableAt(slot)));
  return triggered({ ...changing, blind }, triggers);
}
