import { castsImplicitly, sameType } from '../../common/types/casts.ts';
import { unknownType } from '../../common/types/pseudo.ts';
import { recordOf, recordType } from '../../common/types/record.ts';
import { noTypmod, type SqlType } from '../../common/types/sql-type.ts';
import { textType } from '../../common/types/text.ts';
import { baseOf } from '../../common/types/user.ts';

export function isUnknown(type: SqlType): boolean {
  return type.oid === unknownType.oid;
}

/** The one type that the branches of a UNION, CASE, ARRAY or VALUES are cast to, if they have one. */
export function commonType(types: readonly SqlType[]): SqlType | undefined {
  const known = types.filter((type) => !isUnknown(type));
  if (known.length === 0) return textType;
  if (types.every((type) => sameType(type, types[0]))) return types[0];
  const bases = [...new Set(known.map(baseOf))];
  if (bases.every((type) => type.oid === recordType.oid)) return commonRecord(bases);
  if (bases.some((type) => type.category !== bases[0].category)) return undefined;
  const common = bases.reduce((best, next) =>
    !best.preferred && castsImplicitly(best, next) && !castsImplicitly(next, best) ? next : best,
  );
  return bases.every((type) => castsImplicitly(type, common)) ? common : undefined;
}

/** A value does not carry its type, so records of different shapes must be brought to one, field by field. */
function commonRecord(records: readonly SqlType[]): SqlType | undefined {
  const shapes = records.map((record) => record.fields ?? []);
  if (shapes.some((shape) => shape.length !== shapes[0].length)) return undefined;
  const fields = shapes[0].flatMap(({ name }, i) => {
    const type = commonType(shapes.map((shape) => shape[i].type));
    return type ? [{ name, type, typmod: noTypmod }] : [];
  });
  return fields.length === shapes[0].length ? recordOf(fields) : undefined;
}
