/** Looks up the field that `extract` or `date_trunc` is asked for. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { findUnit, type Unit } from '../../../common/time/units.ts';
import type { SqlType } from '../../../common/types/sql-type.ts';

export type FieldName = Unit | 'epoch' | 'dow' | 'doy' | 'isodow' | 'isoyear' | 'julian';

const extraFields = new Map<string, FieldName>([
  ...(['epoch', 'dow', 'doy', 'isodow', 'isoyear', 'julian'] as const).map((name) => [name, name] as const),
  ['j', 'julian'],
  ['jd', 'julian'],
  ['mm', 'minute'],
]);

export function unitNamed(name: string, type: SqlType): Unit {
  const unit = findUnit(name.toLowerCase());
  if (!unit)
    throw new VarveError(sqlState.invalid_parameter_value, `unit "${name}" not recognized for type ${type.label}`);
  return unit;
}

export function fieldNamed(name: string, type: SqlType): FieldName {
  return extraFields.get(name.toLowerCase()) ?? unitNamed(name, type);
}

export function unsupportedField(name: string, type: SqlType): never {
  throw new VarveError(sqlState.feature_not_supported, `unit "${name}" not supported for type ${type.label}`);
}
