/**
 * The functions behind the standard's JSON constructors. They are in no table: the binder asks for one that follows the
 * clauses of a call. Their text is that of `json_build_object` and its like.
 */
import { VarveError } from '../../../common/errors.ts';
import { reserve } from '../../../common/meter.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { anyType } from '../../../common/types/pseudo.ts';
import type { Locale, SqlType } from '../../../common/types/sql-type.ts';
import type { Value } from '../../../common/values/value.ts';
import type { JsonClauses } from '../../syntax/tree/expression.ts';
import { aggregate } from '../aggregate/entry.ts';
import type { AggregateFunction, CallTypes, ScalarFunction } from '../builtin.ts';
import { generic } from '../define.ts';
import { JsonCollector } from './aggregates.ts';
import { enclose, encoderFor, isStructured, keyEncoderFor } from './encode.ts';
import type { Flavor } from './flavor.ts';

/** Gives the text of an element or of a member, or undefined if it is left out. `seen` has the keys so far. */
type ItemWriter = (first: Value, second: Value, seen: Set<string>, locale: Locale) => string | undefined;

function itemWriter(clauses: JsonClauses, flavor: Flavor, [first, second]: readonly SqlType[]): ItemWriter {
  const { isObject, absentOnNull, uniqueKeys } = clauses;
  const encode = encoderFor(isObject ? second : first);
  if (!isObject) return (value, _, __, locale) => (absentOnNull && value === null ? undefined : encode(value, locale));
  const encodeKey = keyEncoderFor(first, flavor);
  return (name, value, seen, locale) => {
    const key = encodeKey(name, locale);
    if (uniqueKeys) {
      if (seen.has(key)) {
        throw new VarveError(sqlState.duplicate_json_object_key_value, `duplicate JSON object key value: ${key}`);
      }
      reserve(40 + 2 * key.length);
      seen.add(key);
    }
    return absentOnNull && value === null ? undefined : `${key} : ${encode(value, locale)}`;
  };
}

function construct(clauses: JsonClauses, flavor: Flavor, { args }: CallTypes) {
  const step = clauses.isObject ? 2 : 1;
  const [opener, closer] = clauses.isObject ? '{}' : '[]';
  const writers = args.flatMap((_, i) => (i % step === 0 ? [itemWriter(clauses, flavor, args.slice(i, i + 2))] : []));
  return (values: Value[], locale: Locale) => {
    const seen = new Set<string>();
    const items = writers.flatMap((write, i) => write(values[i * step], values[i * step + 1], seen, locale) ?? []);
    return flavor.finish(enclose(opener, items, ', ', closer));
  };
}

function collect(clauses: JsonClauses, flavor: Flavor, { args }: CallTypes) {
  const write = itemWriter(clauses, flavor, args);
  const breaksLines = !clauses.isObject && isStructured(args[0]);
  return (locale: Locale) => {
    const seen = new Set<string>();
    return new JsonCollector({
      item(first, second, isFirst) {
        const item = write(first, second, seen, locale);
        if (item === undefined || isFirst) return item ?? '';
        return `${breaksLines && first !== null ? ', \n ' : ', '}${item}`;
      },
      finish: (items) => flavor.finish(clauses.isObject ? `{ ${items} }` : `[${items}]`),
    });
  };
}

/** The clauses that differ from the defaults, as PostgreSQL prints them. */
export function jsonClausesText({ isObject, absentOnNull, uniqueKeys }: JsonClauses): string {
  const onNull = absentOnNull === isObject ? ` ${absentOnNull ? 'ABSENT' : 'NULL'} ON NULL` : '';
  return onNull + (uniqueKeys ? ' WITH UNIQUE KEYS' : '');
}

/** Calls are told apart by name, so the function's has the clauses in it. */
export function jsonConstructor(
  name: string,
  clauses: JsonClauses,
  flavor: Flavor,
): ScalarFunction | AggregateFunction {
  const label = name.toUpperCase() + jsonClausesText(clauses);
  if (clauses.isAggregate) {
    return aggregate(label, [anyType], flavor.type, (types) => collect(clauses, flavor, types), { acceptsNull: true });
  }
  const traits = { variadic: true, acceptsNull: true, volatility: 'stable', castsToText: true } as const;
  return generic(label, [anyType], flavor.type, (types) => construct(clauses, flavor, types), traits);
}
