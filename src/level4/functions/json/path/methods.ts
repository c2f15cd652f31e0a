/** The methods of a `jsonpath` that give one item for one. */
import { sqlState } from '../../../../common/sql-state.ts';
import { boolType } from '../../../../common/types/boolean.ts';
import { float8Type } from '../../../../common/types/float.ts';
import { int4Type, int8Type } from '../../../../common/types/integer.ts';
import { numericType } from '../../../../common/types/numeric.ts';
import { noTypmod } from '../../../../common/types/sql-type.ts';
import { Decimal } from '../../../../common/values/decimal.ts';
import { jsonKind, quoteJson, unquote } from '../../../../common/values/json-text.ts';
import { jsonNumber } from '../../../../common/values/jsonb.ts';
import { fault, type Item, type PathContext, softly } from './item.ts';
import { printMoment, readMoment } from './moment.ts';

export function typeOfItem(item: Item): string {
  if (typeof item === 'string') return jsonKind(item);
  return item.type.replace(/^(time(?:stamp)?)(tz)?$/, (_, base, tz) => `${base} with${tz ? '' : 'out'} time zone`);
}

export function jsonOfItem(item: Item): string {
  return typeof item === 'string' ? item : quoteJson(printMoment(item));
}

export function numberOfItem(item: Item | undefined): Decimal | undefined {
  return typeof item === 'string' && jsonKind(item) === 'number' ? jsonNumber(item) : undefined;
}

export function stringOfItem(item: Item): string | undefined {
  return typeof item === 'string' && item[0] === '"' ? unquote(item) : undefined;
}

const nonNumeric = sqlState.non_numeric_sql_json_item;

function convert(name: string, text: string, number: Decimal | undefined, { locale }: PathContext): unknown {
  if (name === 'boolean') return number ? int4Type.parse(text, locale) !== 0 : boolType.parse(text, locale);
  if (name === 'integer' || name === 'bigint')
    return (name === 'integer' ? int4Type : int8Type).parse(String(number?.round(0) ?? text), locale);
  const value =
    name === 'double' ? Decimal.fromNumber(float8Type.parse(text, locale), 15) : numericType.parse(text, locale);
  if (!value.isFinite) fault(nonNumeric, `NaN or Infinity is not allowed for jsonpath item method .${name}()`);
  return number ?? value;
}

export function applyMethod(item: Item, name: string, args: readonly string[], context: PathContext): Item {
  const [number, text, type] = [numberOfItem(item), stringOfItem(item), typeOfItem(item)];
  const needs = (what: string, code: string = nonNumeric): never =>
    fault(code, `jsonpath item method .${name}() can only be applied to ${what}`);
  if (name === 'type') return quoteJson(type);
  if (name === 'abs' || name === 'floor' || name === 'ceiling')
    return String((number ?? needs('a numeric value'))[name === 'ceiling' ? 'ceil' : name]());
  if (/date|time/.test(name)) {
    const given = text ?? needs('a string', sqlState.invalid_argument_for_sql_json_datetime_function);
    return readMoment(given, name, args[0], context);
  }
  if (name === 'string') {
    if (/array|object|null/.test(type)) needs('a boolean, string, numeric, or datetime value');
    return text === undefined && typeof item === 'string' ? `"${item}"` : jsonOfItem(item);
  }
  if (name === 'boolean' && type === 'boolean') return item;
  const given = text ?? number?.toString() ?? needs('a string or numeric value');
  const value = String(softly(() => convert(name, given, number, context), nonNumeric));
  if (args.length === 0) return value;
  const { modifier } = numericType;
  const sizes = args.map((arg) => softly(() => int4Type.parse(arg, context.locale), nonNumeric));
  const typmod = softly(() => modifier?.pack(sizes)) ?? noTypmod;
  return String(softly(() => modifier?.apply(jsonNumber(value), typmod, true), nonNumeric));
}
