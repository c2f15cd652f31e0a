/** Functions that give a row for each element, subscript or step. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { boolType } from '../../../common/types/boolean.ts';
import { int4Type, int8Type } from '../../../common/types/integer.ts';
import { numericType } from '../../../common/types/numeric.ts';
import { anyarrayType, anyelementType } from '../../../common/types/pseudo.ts';
import { Decimal } from '../../../common/values/decimal.ts';
import { type SqlArray, upperBound } from '../../../common/values/sql-array.ts';
import { type Int64, toInt64 } from '../../../common/values/value.ts';
import type { Builtin } from '../builtin.ts';
import { setOf } from '../define-set.ts';

function zeroStep(): VarveError {
  return new VarveError(sqlState.invalid_parameter_value, 'step size cannot equal zero');
}

function* integerSeries(start: Int64, stop: Int64, step: Int64): Iterable<Int64> {
  if (step === 0) throw zeroStep();
  if (typeof start === 'number' && typeof stop === 'number' && typeof step === 'number') {
    for (let value = start; step > 0 ? value <= stop : value >= stop; value += step) yield value;
    return;
  }
  for (let value = BigInt(start); step > 0 ? value <= stop : value >= stop; value += BigInt(step)) yield toInt64(value);
}

function* decimalSeries(start: Decimal, stop: Decimal, step: Decimal): Iterable<Decimal> {
  for (const [name, value] of Object.entries({ 'start value': start, 'stop value': stop, 'step size': step })) {
    if (!value.isFinite)
      throw new VarveError(sqlState.invalid_parameter_value, `${name} cannot be ${value.isNaN ? 'NaN' : 'infinity'}`);
  }
  if (step.sign === 0) throw zeroStep();
  for (let value = start; value.compare(stop) * step.sign <= 0; value = value.add(step)) yield value;
}

function subscripts({ dimensions }: SqlArray, axis: number, reverse: boolean): Iterable<Int64> {
  if (axis < 1 || axis > dimensions.length) return [];
  const { lower } = dimensions[axis - 1];
  const upper = upperBound(dimensions[axis - 1]);
  return reverse ? integerSeries(upper, lower, -1) : integerSeries(lower, upper, 1);
}

export const seriesFunctions: Builtin[] = [
  setOf('unnest', [anyarrayType], anyelementType, () => (array: SqlArray) => array.elements),
  setOf('generate_subscripts', [anyarrayType, int4Type, boolType], int4Type, () => subscripts, { defaults: [false] }),
  ...[int4Type, int8Type].map((type) =>
    setOf('generate_series', [type, type, type], type, () => integerSeries, { defaults: [1] }),
  ),
  setOf('generate_series', [numericType, numericType, numericType], numericType, () => decimalSeries, {
    defaults: [Decimal.one],
  }),
];
