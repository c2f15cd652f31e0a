/** Functions that make JSON from SQL values. Each writes the text of the `json` form, spaced as PostgreSQL does. */
import { VarveError } from '../../../common/errors.ts';
import { append, mapped } from '../../../common/meter.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { arrayOf } from '../../../common/types/array.ts';
import { boolType } from '../../../common/types/boolean.ts';
import { jsonType } from '../../../common/types/json.ts';
import { anyarrayType, anyelementType, anyType } from '../../../common/types/pseudo.ts';
import { recordType } from '../../../common/types/record.ts';
import type { Locale, SqlType } from '../../../common/types/sql-type.ts';
import { textType } from '../../../common/types/text.ts';
import { checkNesting, quoteJson } from '../../../common/values/json-text.ts';
import { concatenated, type SqlArray } from '../../../common/values/sql-array.ts';
import type { Value } from '../../../common/values/value.ts';
import { subscriptError } from '../array/subscript.ts';
import type { Builtin, CallTypes, Implementation } from '../builtin.ts';
import { generic, scalar } from '../define.ts';
import { enclose, encoderFor, keyEncoderFor } from './encode.ts';
import { type Flavor, flavors } from './flavor.ts';

/** An object from the JSON text of its keys and values, in turn. */
function objectOf(items: readonly string[]): string {
  const members: string[] = [];
  for (let i = 0; i < items.length; i += 2) append(members, `${items[i]} : ${items[i + 1]}`);
  return enclose('{', members, ', ', '}');
}

function buildArray({ finish }: Flavor, { args }: CallTypes): Implementation<Value> {
  const encoders = args.map((type) => encoderFor(type));
  return (values: Value[], locale: Locale) => {
    const items = values.map((value, i) => encoders[i](value, locale));
    return finish(enclose('[', items, ', ', ']'));
  };
}

function buildObject(flavor: Flavor, { args }: CallTypes): Implementation<Value> {
  const encoders = args.map((type, i) => (i % 2 === 0 ? keyEncoderFor(type, flavor) : encoderFor(type)));
  return (values: Value[], locale: Locale) => {
    if (values.length % 2 !== 0) {
      const hint = `The arguments of ${flavor.name}_build_object() must consist of alternating keys and values.`;
      throw new VarveError(sqlState.invalid_parameter_value, 'argument list must have even number of elements', {
        hint,
      });
    }
    return flavor.finish(objectOf(values.map((value, i) => encoders[i](value, locale))));
  };
}

function objectOfTexts(texts: readonly Value[]): string {
  if (texts.some((text, i) => text === null && i % 2 === 0)) {
    throw new VarveError(sqlState.null_value_not_allowed, 'null value not allowed for object key');
  }
  return objectOf(mapped(texts, (text) => (text === null ? 'null' : quoteJson(String(text)))));
}

function objectFromPairs({ elements, dimensions }: SqlArray): string {
  if (dimensions.length > 2) throw subscriptError('wrong number of array subscripts');
  if (dimensions.length === 2 && dimensions[1].length !== 2) throw subscriptError('array must have two columns');
  if (elements.length % 2 !== 0) throw subscriptError('array must have even number of elements');
  return objectOfTexts(elements);
}

function objectFromLists(keys: SqlArray, values: SqlArray): string {
  if (keys.dimensions.length > 1 || keys.dimensions.length !== values.dimensions.length) {
    throw subscriptError('wrong number of array subscripts');
  }
  if (keys.elements.length !== values.elements.length) throw subscriptError('mismatched array dimensions');
  return objectOfTexts(concatenated(mapped(keys.elements, (key, i) => [key, values.elements[i]])));
}

/** `row_to_json` or `array_to_json`, whose flag puts each outermost item on a line of its own. */
function withLineFeeds(name: string, param: SqlType): Builtin {
  const specialize = ({ args }: CallTypes): Implementation<Value> => {
    const plain = encoderFor(args[0]);
    const lined = encoderFor(args[0], ',\n ');
    return (value: Value, pretty: boolean, locale: Locale) => checkNesting((pretty ? lined : plain)(value, locale));
  };
  return generic(name, [param, boolType], jsonType, specialize, { volatility: 'stable', defaults: [false] });
}

function builders(flavor: Flavor): Builtin[] {
  const { name, type, finish } = flavor;
  const texts = arrayOf(textType);
  const variadic = { variadic: true, acceptsNull: true, volatility: 'stable' } as const;
  const convert = ({ args }: CallTypes): Implementation<Value> => {
    const encode = encoderFor(args[0]);
    return (value: Value, locale: Locale) => finish(encode(value, locale));
  };
  return [
    generic(`to_${name}`, [anyelementType], type, convert, { volatility: 'stable' }),
    scalar(`${name}_build_array`, [], type, () => '[]'),
    generic(`${name}_build_array`, [anyType], type, (types) => buildArray(flavor, types), variadic),
    scalar(`${name}_build_object`, [], type, () => '{}'),
    generic(`${name}_build_object`, [anyType], type, (types) => buildObject(flavor, types), variadic),
    scalar(`${name}_object`, [texts], type, (pairs: SqlArray) => finish(objectFromPairs(pairs))),
    scalar(`${name}_object`, [texts, texts], type, (keys: SqlArray, values: SqlArray) =>
      finish(objectFromLists(keys, values)),
    ),
  ];
}

export const buildFunctions: Builtin[] = [
  ...flavors.flatMap(builders),
  withLineFeeds('row_to_json', recordType),
  withLineFeeds('array_to_json', anyarrayType),
];
