/** Functions that count characters, or go between characters and their codes. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { boolType } from '../../../common/types/boolean.ts';
import { checkInt4, int4Type, int8Type } from '../../../common/types/integer.ts';
import { bpcharType, textType, trimPadding } from '../../../common/types/text.ts';
import { countBytes, countCodePoints } from '../../../common/values/code-points.ts';
import type { Int64 } from '../../../common/values/value.ts';
import { readText } from '../../../common/values/weight.ts';
import type { Builtin } from '../builtin.ts';
import { scalar } from '../define.ts';
import { normalize } from './normalize.ts';

function chr(code: number): string {
  if (code < 0) throw new VarveError(sqlState.invalid_parameter_value, 'character number must be positive');
  if (code === 0) throw new VarveError(sqlState.program_limit_exceeded, 'null character not permitted');
  if (code > 0x10ffff)
    throw new VarveError(sqlState.program_limit_exceeded, `requested character too large for encoding: ${code}`);
  if (code >> 11 === 0xd800 >> 11)
    throw new VarveError(sqlState.program_limit_exceeded, `requested character not valid for encoding: ${code}`);
  return String.fromCodePoint(code);
}

function isNormalized(text: string, form: string): boolean {
  return readText(normalize(text, form)) === text;
}

/** A negative number is shown in two's complement. */
function radixFunctions(name: string, radix: number): Builtin[] {
  return [int4Type, int8Type].map((type) =>
    scalar(name, [type], textType, (value: Int64) => BigInt.asUintN(type.length * 8, BigInt(value)).toString(radix)),
  );
}

export const characterFunctions: readonly Builtin[] = [
  ...['length', 'char_length', 'character_length'].flatMap((name) => [
    scalar(name, [textType], int4Type, countCodePoints),
    scalar(name, [bpcharType], int4Type, (text: string) => countCodePoints(trimPadding(text))),
  ]),
  scalar('octet_length', [textType], int4Type, countBytes),
  scalar('octet_length', [bpcharType], int4Type, countBytes),
  scalar('bit_length', [textType], int4Type, (text: string) => checkInt4(countBytes(text) * 8)),
  scalar('ascii', [textType], int4Type, (text: string) => text.codePointAt(0) ?? 0),
  scalar('chr', [int4Type], textType, chr),
  scalar('normalize', [textType, textType], textType, normalize, { defaults: ['NFC'] }),
  scalar('is_normalized', [textType, textType], boolType, isNormalized, { defaults: ['NFC'] }),
  ...radixFunctions('to_bin', 2),
  ...radixFunctions('to_oct', 8),
  ...radixFunctions('to_hex', 16),
];
