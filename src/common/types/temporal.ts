/** What the date and time types share: their order, their precision, and how they take JavaScript values. */
import { VarveError } from '../errors.ts';
import { sqlState } from '../sql-state.ts';
import { checkTimestamp, instantOf } from '../time/instant.ts';
import type { Int64 } from '../values/value.ts';
import type { Modifier, Ordering } from './sql-type.ts';

export const countOrdering: Ordering<Int64> = {
  compare: (a, b) => (a < b ? -1 : a > b ? 1 : 0),
  rank: (value) => Number(value),
  hashKey: (value) => value,
};

/** The `(3)` of `timestamp(3) with time zone`. More than six digits means six. */
export function precisionModifier<T extends Int64>(
  name: string,
  suffix: string,
  round: (value: T, digits: number) => T,
): Modifier<T> {
  return {
    pack(args) {
      if (args.length !== 1) throw new VarveError(sqlState.invalid_parameter_value, 'invalid type modifier');
      if (args[0] < 0)
        throw new VarveError(sqlState.invalid_parameter_value, `${name}(${args[0]}) precision must not be negative`);
      return Math.min(args[0], 6);
    },
    label: (typmod) => `${name}${typmod < 0 ? '' : `(${typmod})`} ${suffix}`,
    apply: (value, typmod) => (typmod < 0 ? value : round(value, typmod)),
  };
}

const millisPerDay = 86_400_000;

export function instantOfDate(date: Date): Int64 {
  const millis = date.getTime();
  if (Number.isNaN(millis))
    throw new VarveError(sqlState.invalid_datetime_format, 'an invalid Date cannot be used as a date or time');
  const days = Math.floor(millis / millisPerDay);
  return checkTimestamp(instantOf(days, (millis - days * millisPerDay) * 1000));
}

/** The text of a parameter that is no `Date`. A finite number is refused: its unit would be a guess. */
export function parameterText(input: unknown, label: string): string {
  if (typeof input === 'string') return input;
  if (input === Infinity || input === -Infinity) return String(input);
  throw new VarveError(
    sqlState.invalid_datetime_format,
    `invalid input for type ${label}: a JavaScript ${typeof input}`,
    {
      hint: label === 'interval' ? "Pass a string such as '90 seconds'." : 'Pass a string or a Date.',
    },
  );
}
