/**
 * Chooses among the overloads of a function or operator, by the steps of the chapter "Type Conversion" of
 * PostgreSQL's manual: an exact match wins; otherwise the candidates that the arguments can be cast to are narrowed
 * by one rule after another until one is left.
 */
import { castsImplicitly } from '../../common/types/casts.ts';
import { anyType } from '../../common/types/pseudo.ts';
import { recordType } from '../../common/types/record.ts';
import type { SqlType } from '../../common/types/sql-type.ts';
import { textType } from '../../common/types/text.ts';
import { baseOf } from '../../common/types/user.ts';
import type { Signature } from './builtin.ts';
import { isUnknown } from './common-type.ts';
import { bindTypes, isPolymorphic, substitute } from './polymorphism.ts';

export { commonType } from './common-type.ts';

export interface CallOptions {
  readonly operator?: boolean;
  /** For each written argument, the parameter that it names, if any. */
  readonly argNames?: readonly (string | undefined)[];
}

export interface ResolvedCall<S extends Signature> {
  readonly signature: S;
  /** For each written argument, the type that it must be cast to. */
  readonly args: SqlType[];
  readonly returns: SqlType;
  /** For each written argument, the index of its parameter. Variadic arguments share the last. */
  readonly positions: number[];
}

/** A signature laid against the written arguments. */
interface Candidate<S extends Signature = Signature> {
  readonly signature: S;
  readonly positions: number[];
  readonly params: readonly SqlType[];
}

type Rule = <C extends Candidate>(candidates: C[], args: readonly SqlType[]) => C[];

/** Of candidates with the same parameters the first wins, so list them in the order of the search path. */
export function resolveCall<S extends Signature>(
  signatures: readonly S[],
  argTypes: readonly SqlType[],
  options: CallOptions = {},
): ResolvedCall<S> | 'none' | 'ambiguous' {
  const laid = signatures.flatMap((signature) => layOut(signature, argTypes.length, options.argNames) ?? []);
  let candidates = exactMatches(laid, argTypes, options.operator ?? false);
  if (candidates.length === 0) candidates = laid.filter((candidate) => accepts(candidate, argTypes));
  candidates = candidates.filter((candidate, index, all) => !isHidden(candidate, index, all));
  const bases = argTypes.map(baseOf);
  for (const rule of rules) {
    const kept = candidates.length > 1 ? rule(candidates, bases) : candidates;
    if (kept.length > 0) candidates = kept;
  }
  if (candidates.length > 1) return 'ambiguous';
  return candidates.length === 0 ? 'none' : instantiate(candidates[0], argTypes);
}

function layOut<S extends Signature>(
  signature: S,
  count: number,
  names: CallOptions['argNames'],
): Candidate<S> | undefined {
  const { params, paramNames = [], optional = 0, variadic } = signature;
  if (count < params.length - optional || (count > params.length && !variadic)) return undefined;
  const positions = Array.from({ length: count }, (_, i) => {
    const name = names?.[i];
    return name === undefined ? Math.min(i, params.length - 1) : paramNames.indexOf(name);
  });
  if (names?.some((name) => name !== undefined)) {
    const given = new Set(positions);
    const lacksRequired = params.some((_, i) => i < params.length - optional && !given.has(i));
    if (given.has(-1) || given.size < count || lacksRequired) return undefined;
  }
  return { signature, positions, params: positions.map((position) => params[position]) };
}

function sameOids(a: readonly SqlType[], b: readonly SqlType[]): boolean {
  return a.length === b.length && a.every((type, i) => type.oid === b[i].oid);
}

/** An unknown operand of a binary operator is first taken to have the type of the other. */
function exactMatches<C extends Candidate>(candidates: C[], args: readonly SqlType[], operator: boolean): C[] {
  const matching = (types: readonly SqlType[]): C[] => candidates.filter(({ params }) => sameOids(params, types));
  const known = args.filter((type) => !isUnknown(type));
  if (!operator || args.length !== 2 || known.length !== 1) return matching(args);
  const matches = matching([known[0], known[0]]);
  return matches.length > 0 ? matches : matching([baseOf(known[0]), baseOf(known[0])]);
}

function accepts({ params }: Candidate, args: readonly SqlType[]): boolean {
  const fits = (param: SqlType, i: number): boolean =>
    param === anyType || isPolymorphic(param) || castsImplicitly(args[i], param);
  return params.every(fits) && bindTypes(params, args) !== undefined;
}

/** A variadic form yields to a plain one that takes the same arguments, and any form to an earlier twin. */
function isHidden({ signature, params }: Candidate, index: number, all: readonly Candidate[]): boolean {
  return all.some((other, otherIndex) => {
    if (!sameOids(other.params, params)) return false;
    if (Boolean(signature.variadic) !== Boolean(other.signature.variadic)) return signature.variadic;
    return otherIndex < index && sameOids(other.signature.params, signature.params);
  });
}

function mostOften(holds: (param: SqlType, arg: SqlType) => boolean): Rule {
  return (candidates, args) => {
    const scores = candidates.map(
      ({ params }) => args.filter((arg, i) => !isUnknown(arg) && holds(params[i], arg)).length,
    );
    const best = Math.max(...scores);
    return candidates.filter((_, i) => scores[i] === best);
  };
}

/** An unknown literal is a string if any candidate takes one there, or else of the category that all agree on. */
const byCategoryOfUnknowns: Rule = (candidates, args) => {
  let kept = candidates;
  for (const [i, arg] of args.entries()) {
    if (!isUnknown(arg)) continue;
    const offered = candidates.map(({ params }) => params[i]);
    const categories = new Set(offered.map((type) => type.category));
    if (categories.size > 1 && !categories.has('S')) return candidates;
    const category = categories.has('S') ? 'S' : offered[0].category;
    const hasPreferred = offered.some((type) => type.category === category && type.preferred);
    kept = kept.filter(({ params }) => params[i].category === category && (params[i].preferred || !hasPreferred));
  }
  return kept;
};

/** If all known arguments are of one type, the unknown ones may be too. */
const byTypeOfKnowns: Rule = (candidates, args) => {
  const known = args.filter((arg) => !isUnknown(arg));
  if (known.length === 0 || known.some((arg) => arg.oid !== known[0].oid)) return candidates;
  const assumed = args.map(() => known[0]);
  return candidates.filter((candidate) => accepts(candidate, assumed));
};

const rules: readonly Rule[] = [
  mostOften((param, arg) => param.oid === arg.oid),
  mostOften((param, arg) => param.oid === arg.oid || (param.preferred === true && param.category === arg.category)),
  byCategoryOfUnknowns,
  byTypeOfKnowns,
];

function instantiate<S extends Signature>(
  candidate: Candidate<S>,
  argTypes: readonly SqlType[],
): ResolvedCall<S> | 'none' {
  const { signature, params, positions } = candidate;
  const bindings = bindTypes(params, argTypes);
  if (!bindings) return 'none';
  const args = params.map((param, i) => {
    const given = argTypes[i];
    if (param === anyType) return isUnknown(given) ? textType : given;
    const isAnyRecord = param === recordType || param.element === recordType;
    return isAnyRecord && !isUnknown(given) ? given : substitute(param, bindings);
  });
  return { signature, args, returns: substitute(signature.returns, bindings), positions };
}
