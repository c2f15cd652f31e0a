/** Gives an expression another type: types a literal or a parameter, casts, fits a modifier, and checks a domain. */

import { sqlState } from '../../common/sql-state.ts';
import { readInterval } from '../../common/time/read-interval.ts';
import { boolType } from '../../common/types/boolean.ts';
import type { CastContext } from '../../common/types/cast-rule.ts';
import { findCast } from '../../common/types/casts.ts';
import { collationOf, isCollatable } from '../../common/types/collation.ts';
import { intervalType } from '../../common/types/interval.ts';
import { unknownType } from '../../common/types/pseudo.ts';
import { recordType } from '../../common/types/record.ts';
import { type Collation, type Locale, noTypmod, type SqlType } from '../../common/types/sql-type.ts';
import { textType } from '../../common/types/text.ts';
import type { Datum, Value } from '../../common/values/value.ts';
import { commonType } from '../functions/resolve.ts';
import type { Span } from '../syntax/tree/name.ts';
import type { Binder } from './binder.ts';
import { commonCollation } from './collation.ts';
import { asDomain, checkedLike, withDomainChecks } from './domain-check.ts';
import { withDomainModifiers } from './domain-fit.ts';
import { anyLocale, call, constant, type Expr, withCollation } from './expr.ts';
import { locatedAt, mistake } from './mistake.ts';
import { readsConnection, withCatalog } from './object-types.ts';

export interface Target {
  readonly type: SqlType;
  readonly typmod?: number;
  /** No cast applies it. */
  readonly collation?: Collation;
}

const strengths: readonly CastContext[] = ['implicit', 'assignment', 'explicit'];

export function isUntyped(expr: Expr): boolean {
  return expr.type.oid === unknownType.oid;
}

/** Whether reading it can depend on the time zone or the time, so that a cached plan must read it at each run. */
function readsLocale(type: SqlType): boolean {
  if (type.element) return readsLocale(type.element);
  return type.category === 'D' || (type.fields?.some((field) => readsLocale(field.type)) ?? false);
}

function typeLiteral(text: string, type: SqlType): Expr {
  if (readsConnection(type)) {
    return call('cast', type, [constant(unknownType, text)], type.parse, { volatility: 'reading' });
  }
  let value = type.parse(text, anyLocale);
  // Most dates come out the same anywhere and at any time, and those are constants.
  const elsewhere: Locale = { timeZone: 'UTC+5', now: 1e15 + 1 };
  const fixed =
    !readsLocale(type) || type.print(type.parse(text, elsewhere), anyLocale) === type.print(value, anyLocale);
  if (fixed) return constant(type, value);
  let readIn = anyLocale;
  const parse = (literal: string, { timeZone, now }: Locale): Value => {
    if (timeZone !== readIn.timeZone || now !== readIn.now) {
      value = type.parse(literal, { timeZone, now });
      readIn = { timeZone, now };
    }
    return value;
  };
  return call('cast', type, [constant(unknownType, text)], parse, { volatility: 'stable' });
}

function isRowConstructor(expr: Expr): boolean {
  return expr.kind === 'call' && expr.name === 'row';
}

function convert(binder: Binder, expr: Expr, type: SqlType, typmod: number, context: CastContext): Expr | undefined {
  if (isUntyped(expr) && expr.kind === 'constant') {
    return expr.value === null ? constant(type, null) : typeLiteral(String(expr.value), type);
  }
  if (isUntyped(expr) && expr.kind === 'parameter') {
    const { parameters } = binder.findings;
    parameters[expr.index] ??= type;
    return convert(binder, { ...expr, type: parameters[expr.index] ?? type }, type, typmod, context);
  }
  if (expr.type.oid === type.oid && type.oid !== recordType.oid) return expr;
  if (type === recordType && expr.type.fields) return expr;
  if (isRowConstructor(expr) && type.fields?.length === expr.args.length) {
    const args = type.fields.map((field, i) => tryCoerce(binder, expr.args[i], field, context));
    return args.every((arg) => arg !== undefined) ? checkedLike(args, { ...expr, type, args }) : undefined;
  }
  const rule = findCast(expr.type, type, typmod);
  if (!rule || strengths.indexOf(rule.context) > strengths.indexOf(context)) return undefined;
  if (!rule.apply) return { ...expr, type, typmod: noTypmod };
  const reading = readsConnection(expr.type) || readsConnection(type);
  const volatility = reading ? 'reading' : rule.stable ? 'stable' : 'immutable';
  return call('cast', type, [expr], rule.apply, { volatility });
}

function withModifier(expr: Expr, typmod: number, explicit: boolean): Expr {
  const { modifier } = expr.type;
  if (typmod === noTypmod || typmod === expr.typmod || !modifier) return expr;
  const apply = (value: Datum): Value => modifier.apply(value, typmod, explicit);
  return call(explicit ? 'cut' : 'fit', expr.type, [expr], apply, { typmod });
}

function intoDomain(binder: Binder, expr: Expr, type: SqlType, context: CastContext): Expr | undefined {
  const domain = binder.names.catalog.get(type.oid, 'domain');
  const beneath = tryCoerce(binder, expr, binder.names.typeOf(domain.base), context);
  return beneath && asDomain(binder, beneath, type);
}

/** Undefined if there is no such cast in this context. Text keeps its collation, unless it enters a domain that has one. */
export function tryCoerce(binder: Binder, expr: Expr, target: Target, context: CastContext): Expr | undefined {
  const result = cast(binder, expr, target, context);
  const { type } = target;
  const collation = (type.oid !== expr.type.oid && type.collation) || collationOf(expr);
  if (!result || !collation) return result;
  return isCollatable(type) ? withCollation(result, collation) : { ...result, collation: undefined };
}

function cast(binder: Binder, expr: Expr, target: Target, context: CastContext): Expr | undefined {
  const type = withCatalog(target.type, binder);
  const changes = expr.type.oid !== type.oid;
  if (type.base && changes) return intoDomain(binder, expr, type, context);
  const { typmod = noTypmod } = target;
  // In INTERVAL '2' DAY the modifier says what the number means.
  if (type === intervalType && isUntyped(expr) && expr.kind === 'constant' && expr.value !== null) {
    return withModifier(constant(type, readInterval(String(expr.value), typmod)), typmod, false);
  }
  const converted = convert(binder, expr, type, typmod, context);
  const fitted = converted && withModifier(converted, typmod, context === 'explicit');
  // The fields of ROW(…) have been cast one by one, and any record passes for `record` as it is.
  const made = changes && type !== recordType && !isRowConstructor(expr);
  if (!fitted || !made) return fitted;
  // Text is read by the domain's own input, which never cuts a value short.
  const cuts = context === 'explicit' && !isUntyped(expr) && expr.type.category !== 'S';
  return withDomainChecks(binder, cuts ? withDomainModifiers(binder.names, fitted, true) : fitted);
}

export function coerce(binder: Binder, expr: Expr, target: Target, context: CastContext, at?: Span): Expr {
  const attempt = (): Expr | undefined => tryCoerce(binder, expr, target, context);
  const result = at ? locatedAt(at, attempt) : attempt();
  if (!result) throw mistake(sqlState.cannot_coerce, `cannot cast type ${expr.type.label} to ${target.type.label}`, at);
  return result;
}

/** For where a clause or an operator wants one type. */
export function expectType(binder: Binder, expr: Expr, type: SqlType, user: string, at?: Span): Expr {
  const attempt = (): Expr | undefined => tryCoerce(binder, expr, { type }, 'assignment');
  const result = at ? locatedAt(at, attempt) : attempt();
  if (!result)
    throw mistake(
      sqlState.datatype_mismatch,
      `argument of ${user} must be type ${type.label}, not type ${expr.type.label}`,
      at,
    );
  return result;
}

export function asCondition(binder: Binder, expr: Expr, user: string, at?: Span): Expr {
  return expectType(binder, expr, boolType, user, at);
}

/** A literal that nothing has given a type is text. */
export function typed(binder: Binder, expr: Expr): Expr {
  if (!isUntyped(expr)) return expr;
  const known = expr.kind === 'parameter' ? binder.findings.parameters[expr.index] : undefined;
  return coerce(binder, expr, { type: known ?? textType }, 'implicit');
}

/** Brings the branches of a CASE, a UNION or the like to one type. */
export function unify(binder: Binder, exprs: readonly Expr[], construct: string, at: Span): { exprs: Expr[] } & Target {
  const types = [...new Set(exprs.map((expr) => expr.type))];
  const type = commonType(types);
  if (!type) {
    const known = types.filter((each) => each !== unknownType);
    const other = known.find((each) => each.category !== known[0].category);
    if (!other)
      throw mistake(
        sqlState.cannot_coerce,
        `${construct} could not convert type ${known.at(-1)?.label} to ${known[0].label}`,
        at,
      );
    throw mistake(
      sqlState.datatype_mismatch,
      `${construct} types ${known[0].label} and ${other.label} cannot be matched`,
      at,
    );
  }
  const same = exprs.every((expr) => expr.type.oid === type.oid && expr.typmod === exprs[0].typmod);
  const coerced = exprs.map((expr) => coerce(binder, expr, { type }, 'implicit', at));
  return {
    exprs: coerced,
    type: withCatalog(type, binder),
    typmod: same ? exprs[0].typmod : noTypmod,
    collation: commonCollation(coerced, at),
  };
}
