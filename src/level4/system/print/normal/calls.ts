/** The typed trees of calls, with their windows. */
import { arrayOf } from '../../../../common/types/array.ts';
import { int8Type } from '../../../../common/types/integer.ts';
import { intervalType } from '../../../../common/types/interval.ts';
import { anyType } from '../../../../common/types/pseudo.ts';
import type { RoutineDefinition } from '../../../../level2/definitions.ts';
import { qualifiedName, shortestName } from '../../../bind/object-names.ts';
import type { Signature } from '../../../functions/builtin.ts';
import { isUnknown } from '../../../functions/common-type.ts';
import type { ResolvedCall } from '../../../functions/resolve.ts';
import { tokensOf } from '../../../schema/source-text.ts';
import { quoteIdentifier } from '../../../syntax/quote.ts';
import type { Call, FrameBound, SortKey, Window } from '../../../syntax/tree/expression.ts';
import { type Analysis, NoNormalForm, traced } from './analysis.ts';
import { asCondition, cast, resolved, unified, withoutImplicitCasts } from './casts.ts';
import { operation } from './operators.ts';
import { type CallTerm, type FrameEdge, type SortTerm, sameTree, type Term, type WindowTree } from './tree.ts';

export function sortTerm({ descending, nulls }: SortKey, term: Term): SortTerm {
  return { term, descending, nullsFirst: nulls ? nulls === 'first' : descending };
}

/** A key that repeats one of `known` is that one, with the casts that it was given. */
export function keyAmong(analysis: Analysis, term: Term, known: readonly Term[]): Term {
  return known.find((each) => sameTree(withoutImplicitCasts(each), term)) ?? resolved(analysis, term);
}

function hasToken({ binder }: Analysis, start: number, end: number, key: string): boolean {
  return tokensOf({ text: binder.text.slice(start, end) }).some((token) => token.key === key);
}

export function windowTree(analysis: Analysis, node: Window): WindowTree {
  const key = (expression: SortKey['expression']): Term => resolved(analysis, analysis.term(expression));
  const orderBy = node.orderBy.map((each) => sortTerm(each, key(each.expression)));
  const window = { base: node.base?.name, partitionBy: node.partitionBy.map(key), orderBy };
  if (!node.frame) return window;
  const { unit, exclude, from, to, start } = node.frame;
  const edge = (bound: FrameBound): FrameEdge => {
    if (!('offset' in bound)) return { kind: bound.kind };
    const offset = analysis.term(bound.offset);
    const sorted = orderBy[0]?.term.type;
    const step = sorted && (sorted.category === 'N' ? sorted : intervalType);
    const type = unit !== 'range' ? int8Type : isUnknown(offset.type) && step ? step : offset.type;
    return { kind: bound.kind, offset: cast(analysis, offset, { type }) };
  };
  const edges = (hasToken(analysis, start, from.start, 'between') ? [from, to] : [from]).map(edge);
  return { ...window, frame: { unit, exclude, edges } };
}

function overOf(analysis: Analysis, node: Call): CallTerm['over'] {
  const { over, start, end } = node;
  if (!over || over.bare) return over?.base?.name;
  const text = analysis.binder.text.slice(start, end);
  const first = over.partitionBy[0] ?? over.orderBy[0]?.expression;
  if (!first || analysis.trace.expressions.has(first)) analysis.windows.set(text, windowTree(analysis, over));
  const window = traced(analysis.windows, text);
  const named = traced(analysis.trace.scopes, node).lifted?.namedWindows ?? [];
  return named.find((each) => sameTree(windowTree(analysis, each.window), window))?.name ?? window;
}

/** The parser gives the name of a call that it has lowered the span of the whole. */
function isLowered({ name, end }: Call): boolean {
  return name.end === end;
}

function hasStandardForm(analysis: Analysis, node: Call, args: readonly Term[]): boolean {
  const { name } = node.name;
  if (!isLowered(node)) return false;
  if (name !== 'substring' && name !== 'overlay') {
    return ['timezone', 'overlaps', 'extract', 'normalize', 'position', 'btrim', 'ltrim', 'rtrim'].includes(name);
  }
  if (args.length === 2 && args[1].type.category === 'S') return false;
  return args.length > 1 && !hasToken(analysis, node.args[0].end, node.args[1].start, ',');
}

/** Arguments of any type are left as they are, and variadic ones of one type go into an array. */
function fitted(
  analysis: Analysis,
  node: Call,
  given: readonly Term[],
  { signature: { params, variadic }, args: types, positions }: ResolvedCall<Signature>,
): { args: Term[]; variadic?: boolean } {
  const last = params.length - 1;
  const args = given.map((arg, i) => {
    if (params[positions[i]] === anyType) return arg;
    return cast(analysis, arg, { type: node.variadic && i === given.length - 1 ? arrayOf(types[i]) : types[i] });
  });
  if (!variadic || node.variadic || params[last] === anyType || args.length <= last) {
    return { args, variadic: node.variadic };
  }
  const rest: Term = { kind: 'array', type: arrayOf(types[last]), args: args.slice(last) };
  return { args: [...args.slice(0, last), rest], variadic: true };
}

function specialForm(analysis: Analysis, node: Call, given: readonly Term[]): Term {
  const { name } = node.name;
  const { type, typmod } = analysis.trace.expressions.get(node) ?? traced(analysis.results, node);
  const call = { kind: 'call', type, typmod, name: name.toUpperCase(), form: 'construct', args: given } as const;
  if (name === 'grouping') return call;
  if (['coalesce', 'greatest', 'least'].includes(name)) return { ...call, args: unified(analysis, given) };
  if (name === 'nullif') {
    const { args } = operation(analysis, '=', given);
    return { ...call, type: args[0].type, args };
  }
  const converted = name === 'pg_typeof' ? undefined : cast(analysis, given[0], { type }, false);
  const isFunction = !converted || (converted.kind === 'cast' && converted.method === 'function');
  return isFunction ? { ...call, name: quoteIdentifier(name), form: 'function' } : converted;
}

/** A built-in function that takes the same types hides it. */
function routineName({ at }: Analysis, routine: RoutineDefinition, args: readonly Term[]): string {
  const takesThem = ({ params, extension }: Signature): boolean =>
    !extension && params.length === args.length && params.every(({ oid }, i) => oid === args[i].type.oid);
  return (at.library.functions(routine.name).some(takesThem) ? qualifiedName : shortestName)(routine, at);
}

function aggregateClauses(analysis: Analysis, node: Call, args: readonly Term[]): Partial<CallTerm> {
  return {
    orderBy: node.orderBy?.map((key) => sortTerm(key, keyAmong(analysis, analysis.term(key.expression), args))),
    withinGroup: node.withinGroup?.map((key, i) => sortTerm(key, args[i])),
    filter: node.filter && asCondition(analysis, analysis.term(node.filter)),
    over: overOf(analysis, node),
  };
}

function jsonConstructorTerm(analysis: Analysis, node: Call, given: readonly Term[]): Term {
  const { json } = node;
  if (json?.formatted.length) throw new NoNormalForm();
  const { type, typmod } = analysis.trace.expressions.get(node) ?? traced(analysis.results, node);
  const args = given.map((arg, i) => (json?.isObject && i % 2 === 0 ? arg : resolved(analysis, arg)));
  const name = node.name.name.toUpperCase();
  return { kind: 'call', type, typmod, name, form: 'construct', args, json, ...aggregateClauses(analysis, node, args) };
}

export function callTerm(analysis: Analysis, node: Call): Term {
  if (node.jsonQuery) throw new NoNormalForm();
  const sorted = node.withinGroup ?? [];
  const given = [...sorted.map((key) => key.expression), ...node.args].map(analysis.term);
  if (node.json) return jsonConstructorTerm(analysis, node, given);
  const found = analysis.trace.calls.get(node);
  if (!found) return specialForm(analysis, node, given);
  const { type } = analysis.trace.expressions.get(node) ?? { type: found.returns };
  const { name } = node.name;
  if (isLowered(node) && given.length === 0) return { kind: 'keyword', type, text: name.toUpperCase(), args: [] };
  const { args, variadic } = fitted(analysis, node, given, found);
  const { routine }: Signature & { routine?: RoutineDefinition } = found.signature;
  const standard = hasStandardForm(analysis, node, args);
  return {
    kind: 'call',
    type,
    name: routine ? routineName(analysis, routine, args) : standard ? name : quoteIdentifier(name),
    form: standard ? 'standard' : 'function',
    args: args.slice(sorted.length),
    argumentNames: node.argumentNames,
    variadic,
    star: node.star,
    distinct: node.distinct,
    ...aggregateClauses(analysis, node, args),
  };
}
