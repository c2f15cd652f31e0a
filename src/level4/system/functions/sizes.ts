/** Sizes and places on disk. Nothing has a file of its own, so every size is unknown. */

import { int8Type, oidType } from '../../../common/types/integer.ts';
import { numericType } from '../../../common/types/numeric.ts';
import { regclassType } from '../../../common/types/object.ts';
import type { Locale, SqlType } from '../../../common/types/sql-type.ts';
import { nameType, textType } from '../../../common/types/text.ts';
import type { Datum, Int64 } from '../../../common/values/value.ts';
import type { Builtin } from '../../functions/builtin.ts';
import { scalar } from '../../functions/define.ts';

const units = ['kB', 'MB', 'GB', 'TB', 'PB'];

/** In the largest unit that leaves at least ten of it. */
function prettySize(bytes: Int64): string {
  const size = BigInt(bytes) < 0n ? -BigInt(bytes) : BigInt(bytes);
  if (size < 10_240n) return `${bytes} bytes`;
  const rounded = (unit: number): bigint => ((size >> BigInt(10 * unit + 9)) + 1n) >> 1n;
  const unit = units.findIndex((_, i) => i === units.length - 1 || rounded(i) < 10_240n);
  return `${bytes < 0 ? '-' : ''}${rounded(unit)} ${units[unit]}`;
}

/** `sum` of sizes gives a numeric. */
function prettyNumeric(value: Datum, locale: Locale): string {
  const text = numericType.print(value as never, locale);
  return /^-?\d/.test(text) && Math.abs(Number(text)) >= 10_240
    ? prettySize(BigInt(text.split('.')[0]))
    : `${text} bytes`;
}

export function sizeFunctions(): Builtin[] {
  const unknown = (name: string, params: SqlType[], returns: SqlType = int8Type): Builtin =>
    scalar(name, params, returns, () => null);
  const ofRelations = ['pg_relation_size', 'pg_table_size', 'pg_indexes_size', 'pg_total_relation_size'];
  return [
    ...ofRelations.map((name) => unknown(name, [regclassType])),
    unknown('pg_relation_size', [regclassType, textType]),
    ...[nameType, oidType].flatMap((param) => [
      unknown('pg_database_size', [param]),
      unknown('pg_tablespace_size', [param]),
    ]),
    unknown('pg_relation_filenode', [regclassType], oidType),
    unknown('pg_relation_filepath', [regclassType], textType),
    scalar('pg_tablespace_location', [oidType], textType, () => ''),
    scalar('pg_size_pretty', [int8Type], textType, prettySize),
    scalar('pg_size_pretty', [numericType], textType, prettyNumeric),
  ];
}
