/** Splitting text into an array, and joining an array into text. */

import { append } from '../../../common/meter.ts';
import { arrayOf } from '../../../common/types/array.ts';
import { anyarrayType } from '../../../common/types/pseudo.ts';
import type { Locale, SqlType } from '../../../common/types/sql-type.ts';
import { textType } from '../../../common/types/text.ts';
import { checkElementCount, SqlArray } from '../../../common/values/sql-array.ts';
import { fieldsOf, TextBuilder } from '../../../common/values/text-builder.ts';
import type { Value } from '../../../common/values/value.ts';
import type { Builtin } from '../builtin.ts';
import { generic, scalar } from '../define.ts';
import { setOf } from '../define-set.ts';
import { elementOf } from './element.ts';

type Text = string | null;

function* splitIntoRows(text: Text, delimiter: Text, nullText: Text): Generator<Value> {
  if (text === null || text === '') return;
  for (const part of delimiter === null ? text : fieldsOf(text, delimiter)) yield part === nullText ? null : part;
}

function split(text: Text, delimiter: Text, nullText: Text): SqlArray | null {
  if (text === null) return null;
  const parts: Value[] = [];
  for (const part of splitIntoRows(text, delimiter, nullText)) checkElementCount(append(parts, part));
  return new SqlArray(parts);
}

function join(element: SqlType, array: SqlArray, delimiter: string, nullText: Text, locale: Locale): string {
  const result = new TextBuilder();
  let before = '';
  for (const item of array.elements) {
    const part = item === null ? nullText : element.print(item, locale);
    if (part === null) continue;
    result.add(before).add(part);
    before = delimiter;
  }
  return result.toString();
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
