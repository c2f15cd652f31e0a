/** Functions that find or take out a part of a text. Positions count code points from 1. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { boolType } from '../../../common/types/boolean.ts';
import { int4Type } from '../../../common/types/integer.ts';
import { textType } from '../../../common/types/text.ts';
import { countCodePoints, skipCodePoints } from '../../../common/values/code-points.ts';
import { fieldsOf, findText } from '../../../common/values/text-builder.ts';
import type { Builtin } from '../builtin.ts';
import { scalar } from '../define.ts';

export function negativeLength(): VarveError {
  return new VarveError(sqlState.substring_error, 'negative substring length not allowed');
}

function substring(text: string, start: number, count: number): string {
  if (count < 0) throw negativeLength();
  const from = skipCodePoints(text, start - 1);
  return text.slice(from, skipCodePoints(text, count + Math.min(start - 1, 0), from));
}

export function substringFrom(text: string, start: number): string {
  return text.slice(skipCodePoints(text, start - 1));
}

export function left(text: string, count: number): string {
  return text.slice(0, skipCodePoints(text, count < 0 ? countCodePoints(text) + count : count));
}

function right(text: string, count: number): string {
  return text.slice(skipCodePoints(text, count < 0 ? -count : countCodePoints(text) - count));
}

/** The SQL position of the character at a JavaScript index. */
export function positionAt(text: string, index: number): number {
  return countCodePoints(text.slice(0, index)) + 1;
}

function position(text: string, part: string): number {
  const index = findText(text, part);
  return index < 0 ? 0 : positionAt(text, index);
}

function splitPart(text: string, delimiter: string, field: number): string {
  if (field === 0) throw new VarveError(sqlState.invalid_parameter_value, 'field position must not be zero');
  let remaining = field;
  if (field < 0) {
    for (const _ of fieldsOf(text, delimiter)) remaining++;
    remaining++;
  }
  for (const part of fieldsOf(text, delimiter)) if (--remaining === 0) return part;
  return '';
}

export const sliceFunctions: readonly Builtin[] = [
  ...['substring', 'substr'].flatMap((name) => [
    scalar(name, [textType, int4Type, int4Type], textType, substring),
    scalar(name, [textType, int4Type], textType, substringFrom),
  ]),
  scalar('left', [textType, int4Type], textType, left),
  scalar('right', [textType, int4Type], textType, right),
  ...['position', 'strpos'].map((name) => scalar(name, [textType, textType], int4Type, position)),
  ...['starts_with', '^@'].map((name) =>
    scalar(name, [textType, textType], boolType, (text: string, prefix: string) => text.startsWith(prefix)),
  ),
  scalar('split_part', [textType, textType, int4Type], textType, splitPart),
];
