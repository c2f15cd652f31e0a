/** Binds a name in FROM: a member of WITH, a table, a view, or a system table. */

import { sqlState } from '../../common/sql-state.ts';
import { boolType } from '../../common/types/boolean.ts';
import { int8Type, oidType } from '../../common/types/integer.ts';
import { noTypmod } from '../../common/types/sql-type.ts';
import { textType } from '../../common/types/text.ts';
import {
  isTemporary,
  type SequenceDefinition,
  type Source,
  type TableDefinition,
  type ViewDefinition,
} from '../../level2/definitions.ts';
import { firstColumnSlot, idSlot, type Row, recordSlot, versionSlot } from '../../level2/row.ts';
import { CatalogReader } from '../../level3/catalog-reader.ts';
import type { Execution } from '../execution.ts';
import type { Origin } from '../prepared.ts';
import { parseScript } from '../syntax/parse.ts';
import type { Alias, Query, TableReference } from '../syntax/tree/query.ts';
import { liveCounter } from '../temporary/counters.ts';
import type { Binder, OutputColumn, SystemTable } from './binder.ts';
import { typed } from './coerce.ts';
import { implicit } from './collation.ts';
import { constant, type Expr, newVariable, read, type Variable, withCollation } from './expr.ts';
import { mistake } from './mistake.ts';
import { isSystemName, type Name } from './names.ts';
import { withCatalog } from './object-types.ts';
import { withPartitions } from './partitions.ts';
import { bindPassedRows } from './passed-rows.ts';
import { policiesOn, restricted } from './policies.ts';
import { actingOwner, governingView, readable, requireReachToday } from './read-rights.ts';
import { behindBarrier, type Generated, projected, type Relation, type Scan } from './relation.ts';
import { type Range, Scope, type ScopeColumn } from './scope.ts';
import { bindStored } from './stored.ts';
import { endsAfter, noEnds, withPeriod } from './system-time/period-columns.ts';
import { bindPast } from './system-time/point.ts';
import { bindVersions } from './system-time/versions.ts';

/** A relation with the names by which the rest of its query sees it. */
export interface FromTree {
  readonly relation: Relation;
  readonly ranges: readonly Range[];
}

export function aliased(range: Range, alias: Alias | undefined): Range {
  if (!alias) return range;
  const available = range.columns.filter((column) => !column.hidden).length;
  if (alias.columns.length > available) {
    const counts = `${available} columns available but ${alias.columns.length} columns specified`;
    throw mistake(sqlState.invalid_column_reference, `table "${alias.name}" has ${counts}`, alias);
  }
  const columns = range.columns.map((column, i) => ({ ...column, name: alias.columns[i]?.name ?? column.name }));
  return { ...range, name: alias.name, columns };
}

export function rangeOver(name: string | undefined, columns: readonly OutputColumn[]): Range {
  return {
    name,
    columns: columns.map(({ name, origin, variable }) => ({ name, origin, expr: implicit(read(variable)) })),
  };
}

/** The place of a column that stored SQL knew and did not use, and that has been dropped since. */
function dropped(name: string): ScopeColumn {
  return { name, expr: constant(textType, null) };
}

/** A client would look a column of the past up in today's catalog. */
function originAt({ past }: Binder, relation: number, place: number): Origin | undefined {
  return past ? undefined : { relation, number: place + 1 };
}

/** A scan of a table with fresh variables. `name` is how the text names it, which makes it a dependency. */
export function scanOf(
  binder: Binder,
  table: TableDefinition,
  name?: Name,
  alias: string = table.name,
): { scan: Scan; range: Range } {
  const { names } = binder;
  const named = name ? names.use(table, name) : new Set<number>();
  const slots = new Map<Variable, number>();
  const variableFor = (slot: number, like: Variable): Variable => {
    const variable = { ...like, type: withCatalog(like.type, binder) };
    slots.set(variable, slot);
    return variable;
  };
  const bookkeeping = (slot: number, name: string): Variable =>
    variableFor(slot, { name, type: int8Type, typmod: noTypmod });
  const known = name ? names.columnsOf(table, name) : table.columns.map((column) => ({ name: column.name, column }));
  const columns = known.map(({ name, column }, i): ScopeColumn => {
    const origin = originAt(binder, table.id, i);
    return column
      ? { name, expr: read(variableFor(column.slot, names.fieldOf(column))), slot: column.slot, named, origin }
      : dropped(name);
  });
  for (const column of table.columns) {
    if (!known.some((each) => each.column === column)) variableFor(column.slot, names.fieldOf(column));
  }
  columns.push({ name: '_version', expr: read(bookkeeping(versionSlot, '_version')), hidden: true });
  bookkeeping(recordSlot, '_record');
  const id = read(bookkeeping(idSlot, '_id'));
  if (table.partitionBy) variableFor(table.width, { name: 'tableoid', type: oidType, typmod: noTypmod });
  const current = known.length === table.columns.length && known.every(({ name }, i) => name === table.columns[i].name);
  const range = { name: alias, columns, table, slots, id, rowType: current ? names.catalog.type(table.id) : undefined };
  const bindOver = (source: Source): Expr => {
    const today = [...slots].flatMap(([variable, slot]) =>
      slot < firstColumnSlot ? [] : { name: variable.name, expr: read(variable) },
    );
    return typed(binder, bindStored(binder, source, { name: table.name, columns: today }));
  };
  const when = binder.past && { past: binder.past.version.state, pastIsOpen: binder.past.open };
  const asKey: Scan['asKey'] = (expr, key) =>
    key.collated ? withCollation(expr, names.typeOf(key.type).collation) : expr;
  const scan: Scan = { kind: 'scan', table, alias, slots, bindStored: bindOver, asKey, ...when };
  return { scan: name ? withPartitions(names.catalog, scan, name.only === true) : scan, range };
}

const openViews = new Set<ViewDefinition>();

/** Binds a view's query, which must not lead back to the view. */
export function insideView<T>(view: ViewDefinition, bind: () => T): T {
  if (openViews.has(view))
    throw mistake(
      sqlState.invalid_object_definition,
      `infinite recursion detected in rules for relation "${view.name}"`,
      undefined,
    );
  openViews.add(view);
  try {
    return bind();
  } finally {
    openViews.delete(view);
  }
}

/** `exprs` has the value of each of the view's columns. */
export function viewRange(binder: Binder, view: ViewDefinition, name: Name, exprs: readonly Expr[]): Range {
  const named = binder.names.use(view, name);
  const columns = binder.names.columnsOf(view, name).map(({ name, column }, i): ScopeColumn => {
    const origin = originAt(binder, view.id, i);
    return column
      ? { name, expr: exprs[view.columns.indexOf(column)], slot: column.slot, named, origin }
      : dropped(name);
  });
  const current =
    columns.length === view.columns.length && columns.every(({ name }, i) => name === view.columns[i].name);
  return { name: name.name, columns, rowType: current ? binder.names.catalog.type(view.id) : undefined };
}

function outgrown(view: ViewDefinition): never {
  throw mistake(
    sqlState.invalid_object_definition,
    `a system table has gained columns since view "${view.name}" was made`,
    undefined,
    {
      hint: 'Drop the view and create it again.',
    },
  );
}

/** A `*` over a system table may stand for more columns, or for another order, than in the release that stored the view. */
function columnsMeant(view: ViewDefinition, columns: readonly OutputColumn[]): readonly OutputColumn[] {
  const byName = view.columns.map(({ name }) => columns.find((each) => each.name === name));
  const hasTypes = (some: typeof byName): boolean =>
    view.columns.every(({ type }, i) => some[i]?.variable.type.oid === type.oid);
  const isAsStored = columns.length === view.columns.length && (hasTypes([...columns]) || !hasTypes(byName));
  return isAsStored ? columns : byName.map((column) => column ?? outgrown(view));
}

/** A view's rows, and the value of each of its columns. */
export function viewQuery(binder: Binder, view: ViewDefinition): { relation: Relation; exprs: Expr[] } {
  const inner = binder.stored(view.query, actingOwner(binder, view));
  const query = insideView(view, () => inner.query(parseScript(view.query.text)[0] as Query, new Scope(inner)));
  const isBarrier = view.securityBarrier || governingView(binder, view).securityBarrier;
  return {
    relation: isBarrier ? behindBarrier(query.relation) : query.relation,
    exprs: columnsMeant(view, query.columns).map(({ variable }) => implicit(read(variable))),
  };
}

function bindView(binder: Binder, view: ViewDefinition, name: Name): FromTree {
  const { relation, exprs } = viewQuery(binder, view);
  return { relation, ranges: [readable(binder, view, viewRange(binder, view, name, exprs))] };
}

/** It is computed for each row, so that an outer join makes it NULL as it does the other columns. */
function withTableoid(scan: Generated, range: Range, oid: number): FromTree {
  const variable = newVariable('tableoid', { type: oidType });
  const columns = [...range.columns, { name: variable.name, expr: read(variable), hidden: true }];
  return { relation: projected(scan, [{ variable, expr: constant(oidType, oid) }]), ranges: [{ ...range, columns }] };
}

function bindSystemTable(binder: Binder, table: Omit<SystemTable, 'oid' | 'schema'>, oid?: number): FromTree {
  const columns = table.columns.map(({ name, type }) => newVariable(name, { type: withCatalog(type, binder) }));
  const produce = (_: unknown, execution: Execution): Iterable<Row> => table.rows(execution);
  const shown = columns.map((variable): ScopeColumn => ({ name: variable.name, expr: read(variable) }));
  const range = { name: table.name, columns: shown };
  if (table.relation) return { relation: table.relation(columns, binder.past), ranges: [range] };
  if (binder.past)
    throw mistake(sqlState.feature_not_supported, `FOR SYSTEM_TIME is not supported for "${table.name}"`, undefined);
  if (table.scan && oid !== undefined) return withTableoid(table.scan(columns), range, oid);
  return {
    relation: {
      kind: 'generated',
      label: table.name,
      columns,
      args: [],
      volatility: 'reading',
      estimate: 100,
      produce,
    },
    ranges: [range],
  };
}

function withOrigins(binder: Binder, oid: number, { relation, ranges: [range] }: FromTree): FromTree {
  const columns = range.columns.map((each, i) => (each.hidden ? each : { ...each, origin: originAt(binder, oid, i) }));
  return { relation, ranges: [{ ...range, columns }] };
}

function bindSequence(binder: Binder, sequence: SequenceDefinition, name: Name): FromTree {
  binder.names.use(sequence, name);
  binder.names.reader?.require(sequence, 'select');
  const types = { last_value: int8Type, log_cnt: int8Type, is_called: boolType };
  const columns = Object.entries(types).map(([name, type]) => ({ name, type, typmod: noTypmod }));
  const rows = (execution: Execution): Row[] => {
    const { value, given } = liveCounter(sequence, execution.txn);
    return [[value, 0, given]];
  };
  return bindSystemTable(binder, { name: name.name, columns, rows });
}

function bindTable(
  binder: Binder,
  scan: Scan,
  range: Range,
  { systemTime }: TableReference,
  policy?: readonly Expr[],
): FromTree {
  const { table } = scan;
  if (systemTime && table.partitionBy) {
    const hint = 'Ask each partition for the versions of its rows.';
    if (systemTime.kind !== 'asOf')
      throw mistake(
        sqlState.feature_not_supported,
        'BETWEEN and ALL are not supported for a partitioned table',
        systemTime,
        { hint },
      );
    const past = withPeriod({ ...range, table: undefined }, noEnds);
    // When a version ended is known only to its partition.
    const columns = past.columns.filter(({ hidden, name }) => !hidden || !name.startsWith('_to'));
    return { relation: scan, ranges: [{ ...past, columns }] };
  }
  if (systemTime && systemTime.kind !== 'asOf') return bindVersions(binder, systemTime, scan, range, policy);
  if (!systemTime || !binder.past || !range.id) return { relation: scan, ranges: [withPeriod(range, noEnds)] };
  // The rest of the query would look for the table's keys in today's catalog.
  const shown = withPeriod({ ...range, table: undefined }, endsAfter(binder.past, table.id, range.id));
  return { relation: scan, ranges: [shown] };
}

/** No other session can change the answer, so asking is no read of today's catalog. */
function namesTemporary({ names }: Binder, name: Name): boolean {
  return isTemporary(names.over(new CatalogReader(names.catalog.catalog)).findRelation(name)?.id ?? 0);
}

function bindName(node: TableReference, scope: Scope): FromTree {
  const { name, systemTime } = node;
  const binder =
    systemTime?.kind === 'asOf' ? scope.binder.asOf(bindPast(scope.binder, systemTime.point)) : scope.binder;
  const member = name.schema === undefined ? scope.member(name.name)?.(node) : undefined;
  if (member) {
    if (systemTime)
      throw mistake(sqlState.wrong_object_type, `"${name.name}" is a WITH query, and has no history`, systemTime);
    member.shared.references++;
    binder.trace?.members.add(node);
    const columns = member.columns.map(({ name, origin, variable }) => ({ name, origin, variable: { ...variable } }));
    const relation: Relation = {
      kind: 'sharedScan',
      shared: member.shared,
      columns: columns.map((each) => each.variable),
    };
    return { relation, ranges: [rangeOver(name.name, columns)] };
  }
  if (systemTime && namesTemporary(scope.binder, name)) {
    throw mistake(sqlState.wrong_object_type, `"${name.name}" is temporary, and has no history`, systemTime);
  }
  const passed = name.schema === undefined && !systemTime ? binder.external?.table(name.name) : undefined;
  if (passed) return bindPassedRows(passed, name.name);
  const system = isSystemName(name) && binder.names.findRelation(name) ? undefined : binder.library.table(name);
  const wantsVersions = systemTime && systemTime.kind !== 'asOf';
  if (wantsVersions && (system || binder.names.relation(name).kind !== 'table')) {
    const hint = 'BETWEEN and ALL list the versions of the rows of a table. A view can be read AS OF a point.';
    throw mistake(sqlState.wrong_object_type, `"${name.name}" is not a table with a history`, systemTime, { hint });
  }
  if (system) return withOrigins(binder, system.oid, bindSystemTable(binder, system, system.oid));
  const found = binder.names.relation(name);
  if (systemTime?.kind === 'asOf' && found.kind !== 'index') requireReachToday(binder, found);
  if (found.kind === 'view') return bindView(binder, found, name);
  if (found.kind === 'sequence') return bindSequence(binder, found, name);
  if (found.kind !== 'table')
    throw mistake(sqlState.wrong_object_type, `cannot open relation "${name.name}"`, node, {
      detail: `It is a ${found.kind}.`,
    });
  const { scan, range } = scanOf(binder, found, name, node.alias?.name ?? name.name);
  const policies = policiesOn(binder, scan);
  const conditions = policies?.filters('select');
  const { relation, ranges } = bindTable(binder, policies ? { ...scan, policies } : scan, range, node, conditions);
  return { relation: restricted(relation, conditions), ranges: [readable(binder, found, ranges[0])] };
}

export function bindTableReference(node: TableReference, scope: Scope): FromTree {
  const { relation, ranges } = bindName(node, scope);
  return { relation, ranges: [aliased(ranges[0], node.alias)] };
}
