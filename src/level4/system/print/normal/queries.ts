/** Makes the typed tree of a query that has been bound. */
import { int8Type } from '../../../../common/types/integer.ts';
import type { SqlType } from '../../../../common/types/sql-type.ts';
import { textType } from '../../../../common/types/text.ts';
import { columnName } from '../../../bind/column-name.ts';
import { commonType, isUnknown } from '../../../functions/common-type.ts';
import type { Expression } from '../../../syntax/tree/expression.ts';
import type { GroupingItem, Query, Select, SetOperation, Values } from '../../../syntax/tree/query.ts';
import { type Analysis, NoNormalForm } from './analysis.ts';
import { keyAmong, sortTerm, windowTree } from './calls.ts';
import { asCondition, cast, resolved, unified } from './casts.ts';
import { starOutputs } from './columns.ts';
import { entryOf } from './ranges.ts';
import { fieldTerms } from './terms.ts';
import {
  entriesIn,
  type GroupTree,
  type Output,
  type QueryTree,
  type RangeColumn,
  type RangeEntry,
  type SelectBody,
  type SetBody,
  sameTree,
  type Term,
} from './tree.ts';

/** An item of ORDER BY, GROUP BY or DISTINCT ON. The binder has bound it, unless it stands for an output. */
function keyOf(analysis: Analysis, node: Expression, outputs: readonly Output[]): Term {
  if (analysis.trace.expressions.has(node)) {
    const terms = outputs.map(({ term }) => term);
    return keyAmong(analysis, analysis.term(node), terms);
  }
  const output =
    node.kind === 'number' ? outputs[Number(node.text) - 1] : outputs.find(({ name }) => name === columnName(node));
  if (!output) throw new NoNormalForm();
  return resolved(analysis, output.term);
}

function withoutRepeats<T>(items: readonly T[], termOf: (item: T) => Term): T[] {
  return items.filter((item, i) => items.findIndex((other) => sameTree(termOf(other), termOf(item))) === i);
}

function groupTrees(analysis: Analysis, items: readonly GroupingItem[], outputs: readonly Output[]): GroupTree[] {
  const termsOf = (item: Expression): Term[] =>
    item.kind === 'row' ? item.fields.flatMap(termsOf) : [keyOf(analysis, item, outputs)];
  const keysOf = (item: Expression): Term[] => withoutRepeats(termsOf(item), (term) => term);
  const inSets = (item: GroupingItem): GroupTree[] =>
    item.kind === 'groupingSets' ? item.items.flatMap(inSets) : [treeOf(item)];
  const treeOf = (item: GroupingItem): GroupTree =>
    'items' in item ? { kind: item.kind, items: item.items.flatMap(inSets) } : { kind: 'keys', keys: keysOf(item) };
  const single = (key: Term): GroupTree => ({ kind: 'keys', keys: [key] });
  const given = items.map(treeOf);
  // Where there is only one set, it is a plain GROUP BY.
  const sole = given.map((tree) => (tree.kind === 'groupingSets' && tree.items.length === 1 ? tree.items[0] : tree));
  const trees = sole.every(({ kind }) => kind === 'keys') ? sole : given;
  const plain = trees.flatMap((tree) => (tree.kind === 'keys' ? tree.keys : []));
  if (trees.some(({ kind }) => kind !== 'keys')) {
    return trees.flatMap((tree) => (tree.kind === 'keys' ? tree.keys.map(single) : tree));
  }
  return plain.length === 0 ? trees.slice(0, 1) : withoutRepeats(plain, (term) => term).map(single);
}

function selectBody(analysis: Analysis, node: Select, keepsLiterals: boolean): SelectBody {
  const from = node.from.map((item) => entryOf(analysis, item));
  const untyped = keepsLiterals && !node.distinct;
  const outputs = node.targets.flatMap(({ expression, alias }) => {
    if (expression.kind === 'star') return starOutputs(analysis, expression);
    const term = analysis.term(expression);
    return { name: alias ?? columnName(expression), term: untyped ? term : resolved(analysis, term) };
  });
  const condition = (written: Expression | undefined): Term | undefined =>
    written && asCondition(analysis, analysis.term(written));
  return {
    kind: 'select',
    distinct: node.distinct,
    distinctOn: node.distinctOn?.map((each) => keyOf(analysis, each, outputs)),
    outputs,
    from,
    where: condition(node.where),
    groupBy: groupTrees(analysis, node.groupBy, outputs),
    groupDistinct: node.groupDistinct,
    having: condition(node.having),
    windows: node.windows.map(({ name, window }) => ({ name, window: windowTree(analysis, window) })),
  };
}

/** VALUES is a SELECT of all the columns of a list of rows. */
function valuesBody(analysis: Analysis, node: Values): SelectBody {
  const given = node.rows.map((row) => fieldTerms(analysis, row));
  const byColumn = given[0].map((_, i) =>
    unified(
      analysis,
      given.map((row) => row[i]),
    ),
  );
  const rows = given.map((_, row) => byColumn.map((terms) => terms[row]));
  const columns: RangeColumn[] = [];
  const range: RangeEntry = { source: { kind: 'values', rows }, name: '*VALUES*', columns };
  const outputs = rows[0].map(({ type }, i): Output => {
    columns.push({ range, name: `column${i + 1}` });
    return { name: columns[i].name, term: { kind: 'column', type, range, column: columns[i], args: [] } };
  });
  return { kind: 'select', outputs, from: [range] };
}

function withLiteralsAs(analysis: Analysis, query: QueryTree, types: readonly SqlType[]): QueryTree {
  const outputs = query.body.outputs.map(({ name, term }, i) => ({
    name,
    term: isUnknown(term.type) ? cast(analysis, term, { type: types[i] }) : term,
  }));
  return { ...query, body: { ...query.body, outputs } };
}

function setBody(analysis: Analysis, node: SetOperation): SetBody {
  const sides = [node.left, node.right].map((side) => queryOf(analysis, side, true));
  const names = sides[0].body.outputs.map(({ name }) => name);
  const types = names.map((_, i) => commonType(sides.map(({ body }) => body.outputs[i].term.type)) ?? textType);
  const [left, right] = sides.map((side) => withLiteralsAs(analysis, side, types));
  const outputs = names.map(
    (name, i): Output => ({ name, term: { kind: 'keyword', type: types[i], text: `${i + 1}`, args: [] } }),
  );
  return { kind: 'set', operator: node.operator, all: node.all, left, right, outputs };
}

const strengths = ['update', 'no key update', 'share', 'key share'] as const;
const waits = ['nowait', 'skip locked'] as const;

function locksOf(node: Query, body: QueryTree['body']): QueryTree['locks'] {
  if (node.kind !== 'select' || body.kind !== 'select') return [];
  const written = (items: Select['from']): (string | undefined)[] =>
    items.flatMap((item) => {
      if (item.kind === 'join') return [...written([item.left, item.right]), undefined];
      return item.kind === 'function'
        ? [undefined]
        : [item.alias?.name ?? (item.kind === 'table' ? item.name.name : '')];
    });
  const names = written(node.from);
  const entries = entriesIn(body.from);
  // A range has one lock: the strongest, and the least patient, of those that name it.
  const locks = new Map<RangeEntry, QueryTree['locks'][number]>();
  for (const lock of node.locks ?? []) {
    const all = entries.filter((_, i) => names[i] !== undefined);
    const ranges = lock.tables.length > 0 ? lock.tables.flatMap(({ name }) => entries[names.indexOf(name)] ?? []) : all;
    for (const range of ranges) {
      const both = [lock, locks.get(range)];
      const strength = strengths.find((each) => both.some((other) => other?.strength === each)) ?? lock.strength;
      locks.set(range, { range, strength, wait: waits.find((each) => both.some((other) => other?.wait === each)) });
    }
  }
  return [...locks.values()];
}

/** With `keepsLiterals`, the set operation around it gives its bare literals their types. */
export function queryOf(analysis: Analysis, node: Query, keepsLiterals = false): QueryTree {
  analysis.levels.push(new Set());
  const members = (node.with?.members ?? []).map(({ name, columns, materialized, statement }) => {
    if ('table' in statement) throw new NoNormalForm();
    return { name, columns: columns.map((each) => each.name), materialized, query: queryOf(analysis, statement) };
  });
  const body =
    node.kind === 'select'
      ? selectBody(analysis, node, keepsLiterals)
      : node.kind === 'values'
        ? valuesBody(analysis, node)
        : setBody(analysis, node);
  const count = (written: Expression | undefined): Term | undefined =>
    written && cast(analysis, analysis.term(written), { type: int8Type });
  const keys = (node.orderBy ?? []).map((key) => sortTerm(key, keyOf(analysis, key.expression, body.outputs)));
  // Two outputs are two keys, even if they are alike.
  const isOutput = (term: Term): boolean => body.outputs.some((output) => output.term === term);
  const repeats = (a: Term, b: Term): boolean => a === b || (!isOutput(a) && sameTree(a, b));
  const [offset, limit] = [count(node.offset), count(node.limit)];
  analysis.levels.pop();
  return {
    recursive: node.with?.recursive ?? false,
    members,
    body,
    orderBy: keys.filter(({ term }, i) => !keys.slice(0, i).some((earlier) => repeats(term, earlier.term))),
    offset,
    limit,
    withTies: node.withTies,
    locks: locksOf(node, body),
  };
}
