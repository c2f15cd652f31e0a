/** Functions that take values of any type and, but for `num_nulls`, make text of them. */
import { VarveError } from '../../../common/errors.ts';
import { mapped, spend } from '../../../common/meter.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { findCast } from '../../../common/types/casts.ts';
import { checkInt4, int4Type } from '../../../common/types/integer.ts';
import { anyelementType, anynonarrayType, anyType } from '../../../common/types/pseudo.ts';
import type { Locale, SqlType } from '../../../common/types/sql-type.ts';
import { textType } from '../../../common/types/text.ts';
import { countCodePoints } from '../../../common/values/code-points.ts';
import { TextBuilder } from '../../../common/values/text-builder.ts';
import type { Value } from '../../../common/values/value.ts';
import { readText } from '../../../common/values/weight.ts';
import { quoteIdentifier, quoteLiteral } from '../../syntax/quote.ts';
import type { Builtin, CallTypes, Implementation, ScalarFunction } from '../builtin.ts';
import { generic, scalar } from '../define.ts';
import { concatenate, padEnd, padStart } from './edit.ts';

type Printed = readonly (string | null)[];

function printAll(types: readonly SqlType[], values: readonly Value[], locale: Locale): Printed {
  return mapped(values, (value, i) => (value === null ? null : types[i].print(value, locale)));
}

/** Casting differs from printing: a boolean gives `true` and not `t`, and `char(n)` loses its padding. */
function textCast(type: SqlType): (value: Value, locale: Locale) => string {
  const apply = findCast(type, textType)?.apply;
  return (value, locale) => String(apply ? apply(value, locale) : value);
}

function join(parts: Printed, separator: string): string {
  const result = new TextBuilder();
  for (const [i, part] of parts.filter((each) => each !== null).entries()) result.add(i > 0 ? separator : '').add(part);
  return result.toString();
}

function quoteNullable(text: string | null): string {
  return text === null ? 'NULL' : quoteLiteral(text);
}

function convert(conversion: string, text: string | null): string {
  if (conversion === 's') return text ?? '';
  if (conversion === 'L') return quoteNullable(text);
  if (text === null)
    throw new VarveError(sqlState.null_value_not_allowed, 'null values cannot be formatted as an SQL identifier');
  return quoteIdentifier(text);
}

function badFormat(message: string): VarveError {
  return new VarveError(sqlState.invalid_parameter_value, message, { hint: 'For a single "%" use "%%".' });
}

/** `%%`, or `%[position$][-][width | *[position$]]conversion`. */
const specifier = /%%|%(?:(\d+)\$)?(-*)(?:(\d+)|(\*)(?:(\d+)\$)?)?(.?)/gsu;

function format(template: string, args: Printed, locale: Locale): string {
  let next = 1;
  const take = (position: string | undefined): string | null => {
    if (position !== undefined) next = checkInt4(Number(position));
    if (next === 0)
      throw new VarveError(
        sqlState.invalid_parameter_value,
        'format specifies argument 0, but arguments are numbered from 1',
      );
    if (next > args.length) throw new VarveError(sqlState.invalid_parameter_value, 'too few arguments for format()');
    return args[next++ - 1];
  };
  const result = new TextBuilder();
  let from = 0;
  for (const match of template.matchAll(specifier)) {
    const [whole, position, minus, digits = '0', star, widthPosition, conversion] = match;
    spend(256);
    result.add(template.slice(from, match.index));
    from = match.index + whole.length;
    if (whole === '%%') {
      result.add('%');
      continue;
    }
    if (conversion === '') throw badFormat('unterminated format() type specifier');
    if (!'sIL'.includes(conversion)) throw badFormat(`unrecognized format() type specifier "${conversion}"`);
    const width = int4Type.parse(star ? (take(widthPosition) ?? '0') : digits, locale);
    const text = convert(conversion, take(position));
    const pad = minus || width < 0 ? padEnd : padStart;
    result.add(pad(text, Math.max(Math.abs(width), countCodePoints(readText(text))), ' '));
  }
  return result.add(template.slice(from)).toString();
}

/** For the functions that take one text and then any values. */
function afterText(combine: (first: string, rest: Printed, locale: Locale) => string): ScalarFunction['specialize'] {
  return ({ args }) => {
    const types = args.slice(1);
    return (first: string | null, values: Value[], locale: Locale) =>
      first === null ? null : combine(first, printAll(types, values, locale), locale);
  };
}

function concat({ args }: CallTypes): Implementation<string> {
  return (values: Value[], locale: Locale) => join(printAll(args, values, locale), '');
}

function appendValue({ args }: CallTypes): Implementation<string> {
  const cast = textCast(args[1]);
  return (text: string, value: Value, locale: Locale) => concatenate(text, cast(value, locale));
}

function prependValue({ args }: CallTypes): Implementation<string> {
  const cast = textCast(args[0]);
  return (value: Value, text: string, locale: Locale) => concatenate(cast(value, locale), text);
}

function quoteValue({ args }: CallTypes): Implementation<string> {
  const cast = textCast(args[0]);
  return (value: Value, locale: Locale) => quoteNullable(value === null ? null : cast(value, locale));
}

function countNulls(values: Value[]): number {
  return values.filter((value) => value === null).length;
}

const stable = { volatility: 'stable' } as const;
const asCast = { ...stable, castsToText: true } as const;
const anyValues = { variadic: true, acceptsNull: true } as const;

export const formatFunctions: readonly Builtin[] = [
  ...['||', 'textanycat'].map((name) => generic(name, [textType, anynonarrayType], textType, appendValue, asCast)),
  ...['||', 'anytextcat'].map((name) => generic(name, [anynonarrayType, textType], textType, prependValue, asCast)),
  generic('concat', [anyType], textType, concat, { ...anyValues, ...stable }),
  generic(
    'concat_ws',
    [textType, anyType],
    textType,
    afterText((separator, parts) => join(parts, separator)),
    { ...anyValues, ...stable },
  ),
  generic('format', [textType, anyType], textType, afterText(format), {
    ...anyValues,
    ...stable,
    nullSpreadsToNothing: true,
  }),
  scalar('format', [textType], textType, (template: string, locale: Locale) => format(template, [], locale), stable),
  scalar('quote_ident', [textType], textType, (name: string) => quoteIdentifier(name)),
  scalar('quote_literal', [textType], textType, quoteNullable),
  scalar('quote_nullable', [textType], textType, quoteNullable, { acceptsNull: true }),
  generic('quote_literal', [anyelementType], textType, quoteValue, stable),
  generic('quote_nullable', [anyelementType], textType, quoteValue, { ...stable, acceptsNull: true }),
  scalar('num_nulls', [anyType], int4Type, countNulls, anyValues),
  scalar('num_nonnulls', [anyType], int4Type, (values: Value[]) => values.length - countNulls(values), anyValues),
];
