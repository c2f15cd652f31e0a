/** Array types. Each is derived from its element type, which does the work on every element. */
import { int32s, joined, malformed, sized } from '../bytes.ts';
import { VarveError } from '../errors.ts';
import { append, mapped } from '../meter.ts';
import { sqlState } from '../sql-state.ts';
import {
  checkDimensionCount,
  checkedSize,
  concatenated,
  flattenArray,
  foldArray,
  printDimensions,
  SqlArray,
} from '../values/sql-array.ts';
import { joinText } from '../values/text-builder.ts';
import type { Value } from '../values/value.ts';
import { mapValues, settled } from '../values/weight.ts';
import { parseArray, printArray } from './array-literal.ts';
import { checkTypeOid, fromBinary, toBinary } from './binary.ts';
import { wrongJsType } from './input.ts';
import { isJsonType } from './json.ts';
import type { BinaryForm, Locale, Modifier, Ordering, SqlType } from './sql-type.ts';
import { checkText } from './text.ts';
import { comparePart, partKey, rankPart } from './tuple-order.ts';

const arrayTypes = new WeakMap<SqlType, SqlType>();

/** The array of a type. The number of dimensions is no part of a type, so the array of `int[]` is `int[]`. */
export function arrayOf(element: SqlType): SqlType {
  if (element.element && !element.base) return element;
  let type = arrayTypes.get(element);
  if (!type) {
    type = arrayType(element);
    arrayTypes.set(element, type);
  }
  return type;
}

function arrayType(element: SqlType): SqlType<SqlArray> {
  if (element.arrayOid === 0) {
    throw new VarveError(sqlState.undefined_object, `could not find array type for data type ${element.label}`);
  }
  const parse = (text: string, locale: Locale): SqlArray => parseArray(text, (item) => element.parse(item, locale));
  return {
    oid: element.arrayOid,
    arrayOid: 0,
    name: `_${element.name}`,
    label: `${element.label}[]`,
    category: 'A',
    length: -1,
    element,
    collation: element.collation,
    ordering: element.ordering && arrayOrdering(element.ordering),
    modifier: element.modifier && arrayModifier(element.modifier),
    parse,
    print: (array, locale) => printArray(array, (item) => element.print(item, locale)),
    binary: arrayBinary(element),
    toJs: (array, locale) =>
      foldArray<unknown>(
        array,
        (item) =>
          item !== null && element.toJs ? element.toJs(item, locale) : typeof item === 'string' ? settled(item) : item,
        (items) => items,
      ),
    fromJs: (input, locale) =>
      typeof input === 'string' ? parse(checkText(input), locale) : fromJs(element, input, locale),
  };
}

function fromJs(element: SqlType, input: unknown, locale: Locale): SqlArray {
  if (!Array.isArray(input)) throw wrongJsType(`${element.label}[]`, input);
  const read = (item: unknown): Value => (item === null || item === undefined ? null : element.fromJs(item, locale));
  // Where an element may itself be a JavaScript array, an inner array is an element and not a dimension.
  if (isJsonType(element) || element.element) return new SqlArray(mapped(Array.from(input), read));
  const array = flattenArray(input, read);
  if (!array)
    throw new VarveError(
      sqlState.invalid_text_representation,
      'multidimensional arrays must have sub-arrays with matching dimensions',
    );
  return array;
}

/**
 * A header (the number of dimensions, whether any element is NULL, and the elements' oid), then the length and lower
 * bound of each dimension, then each element with a length prefix.
 */
function arrayBinary(element: SqlType): BinaryForm<SqlArray> {
  return {
    encode: ({ elements, dimensions }, locale) =>
      joined([
        int32s(dimensions.length, Number(elements.includes(null)), element.oid),
        ...dimensions.map(({ length, lower }) => int32s(length, lower)),
        ...concatenated(mapValues(elements, (item) => sized(toBinary(element, item, locale)))),
      ]),
    decode(input, locale): SqlArray {
      const [count, flags] = [input.int32(), input.int32()];
      if (count < 0 || flags >>> 1 !== 0) throw malformed('an array has an invalid header');
      checkDimensionCount(count);
      checkTypeOid(input.int32() >>> 0, element);
      const dimensions = Array.from({ length: count }, () => ({ length: input.int32(), lower: input.int32() }));
      const length = checkedSize(dimensions);
      if (dimensions.some((each) => each.length < 0) || 4 * length > input.remaining) {
        throw malformed('an array does not have the elements that its dimensions call for');
      }
      const elements: Value[] = [];
      while (elements.length < length) append(elements, fromBinary(element, input.sized(), locale));
      return new SqlArray(elements, dimensions);
    },
  };
}

export function arrayOrdering(ordering: Ordering): Ordering<SqlArray> {
  return {
    coarse: ordering.coarse,
    collator: ordering.collator,
    compare(a, b): number {
      const shared = Math.min(a.elements.length, b.elements.length);
      for (let i = 0; i < shared; i++) {
        const order = comparePart(ordering, a.elements[i], b.elements[i]);
        if (order !== 0) return order;
      }
      return a.elements.length - b.elements.length || compareShapes(a, b);
    },
    rank: ({ elements }) => (elements.length === 0 ? -Infinity : rankPart(ordering, elements[0])),
    hashKey: ({ elements, dimensions }) =>
      printDimensions(dimensions) +
      joinText(
        mapped(elements, (item) => partKey(ordering, item)),
        '',
      ),
  };
}

function compareShapes({ dimensions: a }: SqlArray, { dimensions: b }: SqlArray): number {
  if (a.length !== b.length) return a.length - b.length;
  for (let i = 0; i < a.length; i++) if (a[i].length !== b[i].length) return a[i].length - b[i].length;
  for (let i = 0; i < a.length; i++) if (a[i].lower !== b[i].lower) return a[i].lower - b[i].lower;
  return 0;
}

function arrayModifier(modifier: Modifier): Modifier<SqlArray> {
  return {
    pack: (args) => modifier.pack(args),
    label: (typmod) => `${modifier.label(typmod)}[]`,
    apply: ({ elements, dimensions }, typmod, explicit) =>
      new SqlArray(
        mapValues(elements, (item) => (item === null ? null : modifier.apply(item, typmod, explicit))),
        dimensions,
      ),
  };
}
