/** Splitting text into an array, and joining an array into text. */
import { arrayOf } from '../../../common/types/array.ts';
import { anyarrayType } from '../../../common/types/pseudo.ts';
import type { Locale, SqlType } from '../../../common/types/sql-type.ts';
import { checkValueLength, textType } from '../../../common/types/text.ts';
import { checkElementCount, SqlArray } from '../../../common/values/sql-array.ts';
import type { Value } from '../../../common/values/value.ts';
import type { Builtin } from '../builtin.ts';
import { generic, scalar } from '../define.ts';
import { setOf } from '../define-set.ts';
import { elementOf } from './element.ts';

type Text = string | null;

function split(text: Text, delimiter: Text, nullText: Text): SqlArray | null {
  if (text === null) return null;
  if (text === '') return new SqlArray([]);
  const parts = delimiter === null ? Array.from(text) : delimiter === '' ? [text] : text.split(delimiter);
  checkElementCount(parts.length);
  return new SqlArray(parts.map((part) => (part === nullText ? null : part)));
}

function splitIntoRows(text: Text, delimiter: Text, nullText: Text): Iterable<Value> {
  return split(text, delimiter, nullText)?.elements ?? [];
}

function join(element: SqlType, array: SqlArray, delimiter: string, nullText: Text, locale: Locale): string {
  const parts = array.elements.flatMap((item) => (item === null ? (nullText ?? []) : element.print(item, locale)));
  checkValueLength(parts.reduce((length, part) => length + part.length + delimiter.length, -delimiter.length));
  return parts.join(delimiter);
}

export const stringFunctions: Builtin[] = [
  scalar('string_to_array', [textType, textType, textType], arrayOf(textType), split, {
    acceptsNull: true,
    defaults: [null],
  }),
  setOf('string_to_table', [textType, textType, textType], textType, () => splitIntoRows, {
    acceptsNull: true,
    defaults: [null],
  }),
  generic(
    'array_to_string',
    [anyarrayType, textType, textType],
    textType,
    ({ args }) => {
      const element = elementOf(args[0]);
      return (array: SqlArray | null, delimiter: Text, nullText: Text, locale: Locale) =>
        array === null || delimiter === null ? null : join(element, array, delimiter, nullText, locale);
    },
    { acceptsNull: true, defaults: [null], volatility: 'stable' },
  ),
];
