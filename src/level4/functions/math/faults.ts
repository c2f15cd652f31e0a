/** The rules on arguments that the functions of `double precision` and of `numeric` share. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';

export function checkRoot(sign: number): void {
  if (sign < 0)
    throw new VarveError(sqlState.invalid_argument_for_power_function, 'cannot take square root of a negative number');
}

export function checkLogarithm(sign: number): void {
  if (sign <= 0)
    throw new VarveError(
      sqlState.invalid_argument_for_logarithm,
      `cannot take logarithm of ${sign === 0 ? 'zero' : 'a negative number'}`,
    );
}

export function checkPower(baseSign: number, exponentSign: number, isFractional: boolean): void {
  if (baseSign === 0 && exponentSign < 0)
    throw new VarveError(sqlState.invalid_argument_for_power_function, 'zero raised to a negative power is undefined');
  if (baseSign < 0 && isFractional) {
    throw new VarveError(
      sqlState.invalid_argument_for_power_function,
      'a negative number raised to a non-integer power yields a complex result',
    );
  }
}
