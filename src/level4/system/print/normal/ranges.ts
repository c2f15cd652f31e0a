/** The typed trees of the items of FROM. Each of the binder's columns is tied here to the column that it is today. */
import { recordType } from '../../../../common/types/record.ts';
import type { Column } from '../../../../level2/definitions.ts';
import {
  collationName,
  isSystemTableVisible,
  qualifiedName,
  shortestName,
  typeName,
} from '../../../bind/object-names.ts';
import type { Range, ScopeColumn } from '../../../bind/scope.ts';
import { tokensOf } from '../../../schema/source-text.ts';
import { quoteIdentifier } from '../../../syntax/quote.ts';
import type { Alias, FromItem, FunctionTable, Join, TableReference } from '../../../syntax/tree/query.ts';
import { type Analysis, NoNormalForm, traced, watched } from './analysis.ts';
import { asCondition, resolved } from './casts.ts';
import type { RangeColumn, RangeEntry, RangeSource } from './tree.ts';

type Naming = Pick<RangeEntry, 'source' | 'name'>;

/** `today` has the columns of a table or view. Without it, the range's columns cannot have changed. */
export function entryOver(
  analysis: Analysis,
  range: Range,
  naming: Naming,
  alias?: Alias,
  today?: readonly Column[],
): RangeEntry {
  const columns: RangeColumn[] = [];
  const entry = { ...naming, alias: alias?.name, columns };
  const bySlot = new Map<number | undefined, RangeColumn>();
  const names = new Map(today?.map(({ slot, name }) => [slot, name]));
  for (const [i, bound] of range.columns.entries()) {
    const name = (bound.slot === undefined ? undefined : names.get(bound.slot)) ?? bound.name;
    const column = { range: entry, name, alias: alias?.columns[i]?.name };
    analysis.columns.set(bound, column);
    bySlot.set(bound.slot, column);
    if (!today && !bound.hidden) columns.push(column);
  }
  columns.push(...(today ?? []).map(({ slot, name }) => bySlot.get(slot) ?? { range: entry, name, added: true }));
  analysis.ranges.set(range.columns, entry);
  return entry;
}

function tableEntry(analysis: Analysis, node: TableReference, range: Range): RangeEntry {
  const { binder, at, trace } = analysis;
  const { name, alias } = node;
  if (node.systemTime) throw new NoNormalForm();
  const named = (bare: string, text: string, qualified?: string): Naming => ({
    source: { kind: 'relation', text, qualified },
    name: bare,
  });
  const bare = quoteIdentifier(name.name);
  if (trace.members.has(node)) {
    return entryOver(analysis, range, named(name.name, bare), alias);
  }
  const relation = binder.names.findRelation(name);
  if (relation) {
    const only = name.only ? 'ONLY ' : '';
    const naming = named(relation.name, only + shortestName(relation, at), only + qualifiedName(relation, at));
    return entryOver(analysis, range, naming, alias, 'columns' in relation ? relation.columns : undefined);
  }
  const system = binder.library.table(name);
  if (!system) throw new NoNormalForm();
  const qualified = `${system.schema}.${bare}`;
  return entryOver(
    analysis,
    range,
    named(name.name, isSystemTableVisible(system, at) ? bare : qualified, qualified),
    alias,
  );
}

function functionEntry(analysis: Analysis, node: FunctionTable, range: Range): RangeEntry {
  const { binder, at } = analysis;
  const { call: written, ordinality, alias } = node;
  const { name } = written.name;
  if (range.columns.length > 0)
    analysis.results.set(written, range.rowType ? { type: range.rowType } : range.columns[0].expr);
  const { term: call, varies } = watched(analysis, () => {
    if (name !== 'unnest' || written.args.length < 2) return analysis.term(written);
    const args = written.args.map((arg) => resolved(analysis, analysis.term(arg)));
    return { kind: 'call', type: recordType, name: 'UNNEST', form: 'construct', args };
  });
  const lateral = varies || tokensOf({ text: binder.text.slice(node.start, written.start) }).length > 0;
  const types = node.columnDefinitions?.map((each) => {
    const { type, typmod } = binder.names.type(each.type);
    const collation = each.collation && collationName(binder.names.findCollation(each.collation).id, at);
    return typeName({ oid: type.oid, typmod }, at) + (collation ? ` COLLATE ${collation}` : '');
  });
  return entryOver(analysis, range, { source: { kind: 'function', call, lateral, ordinality, types }, name }, alias);
}

function openColumns(analysis: Analysis, item: FromItem): ScopeColumn[] {
  const ranges = traced(analysis.trace.ranges, item);
  return ranges.flatMap((range) => (range.qualifiedOnly ? [] : range.columns.filter((column) => !column.hidden)));
}

/** The pairs of columns that USING or NATURAL joins. */
function pairsOf(analysis: Analysis, node: Join): ScopeColumn[][] {
  const [left, right] = [openColumns(analysis, node.left), openColumns(analysis, node.right)];
  const names = (node.using ?? (node.natural ? left : [])).map(({ name }) => name);
  const pairs = names.map((name) => [left, right].flatMap((side) => side.find((each) => each.name === name) ?? []));
  return pairs.filter((pair) => pair.length === 2);
}

const sidesThatServe = { inner: [0, 1], left: [0], right: [1], full: [] };

function joinEntry(analysis: Analysis, node: Join): RangeEntry {
  const { type, alias, usingAlias } = node;
  const [left, right] = [entryOf(analysis, node.left), entryOf(analysis, node.right)];
  const on = node.on && asCondition(analysis, analysis.term(node.on));
  const [using, columns]: RangeColumn[][] = [[], []];
  const source: RangeSource = { kind: 'join', type, left, right, on, using, usingAlias };
  const entry = { source, alias: alias?.name, columns };
  const bound = openColumns(analysis, node);
  const pairs = pairsOf(analysis, node);
  for (const [i, pair] of pairs.entries()) {
    const merges = pair.map((each) => traced(analysis.columns, each));
    const { type: common, typmod } = bound[i].expr;
    const side = sidesThatServe[type].find(
      (n) => pair[n].expr.type.oid === common.oid && pair[n].expr.typmod === typmod,
    );
    const same = side === undefined ? undefined : merges[side];
    using.push({ range: entry, name: pair[0].name, alias: alias?.columns[i]?.name, merges, same });
    analysis.columns.set(bound[i], using[i]);
  }
  const rest = [...left.columns, ...right.columns].filter(
    (each) => !using.some(({ merges }) => merges?.includes(each)),
  );
  if (!alias) {
    columns.push(...using, ...rest);
    return entry;
  }
  const beneath = [node.left, node.right]
    .flatMap((side) => openColumns(analysis, side))
    .filter((each) => !pairs.some((pair) => pair.includes(each)))
    .map((each) => analysis.columns.get(each));
  const above = rest.map((column) => {
    const place = column.added ? -1 : using.length + beneath.indexOf(column);
    const own = {
      range: entry,
      name: column.name,
      alias: alias.columns[place]?.name,
      source: column,
      added: column.added,
    };
    if (place >= 0) analysis.columns.set(bound[place], own);
    return own;
  });
  columns.push(...using, ...above);
  analysis.ranges.set(traced(analysis.trace.ranges, node)[0].columns, entry);
  return entry;
}

function entryByKind(analysis: Analysis, node: FromItem): RangeEntry {
  const [range] = traced(analysis.trace.ranges, node);
  switch (node.kind) {
    case 'table':
      return tableEntry(analysis, node, range);
    case 'function':
      return functionEntry(analysis, node, range);
    case 'join':
      return joinEntry(analysis, node);
    case 'derived': {
      const source = { kind: 'query', query: analysis.query(node.query), lateral: node.lateral } as const;
      return entryOver(analysis, range, { source, name: 'unnamed_subquery' }, node.alias);
    }
  }
}

export function entryOf(analysis: Analysis, node: FromItem): RangeEntry {
  const entry = entryByKind(analysis, node);
  analysis.levels.at(-1)?.add(entry);
  return entry;
}
