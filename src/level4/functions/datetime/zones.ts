/** `AT TIME ZONE`, and the zone in which other functions read each kind of timestamp. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { checkTimestamp, isInfinite, microsPerSecond } from '../../../common/time/instant.ts';
import { printInterval } from '../../../common/time/print.ts';
import {
  fixedZone,
  fromLocal,
  toLocal,
  utc,
  type Zone,
  zoneNamed,
  zoneOrAbbreviation,
} from '../../../common/time/zone.ts';
import { intervalType } from '../../../common/types/interval.ts';
import type { Locale, SqlType } from '../../../common/types/sql-type.ts';
import { textType } from '../../../common/types/text.ts';
import { timestampType, timestamptzType } from '../../../common/types/timestamp.ts';
import type { Interval } from '../../../common/values/interval.ts';
import type { Int64 } from '../../../common/values/value.ts';
import type { Builtin, Volatility } from '../builtin.ts';
import { scalar } from '../define.ts';

export const stable = { volatility: 'stable' } as const;

export function sessionZone(locale: Locale): Zone {
  return zoneNamed(locale.timeZone);
}

export interface TimestampKind {
  readonly type: SqlType;
  readonly zoneOf: (locale: Locale) => Zone;
  /** Of a function that calls `zoneOf`. */
  readonly traits: { readonly volatility: Volatility };
}

/** A plain timestamp behaves as an instant in UTC, so one implementation serves both types. */
export const timestampKinds: readonly TimestampKind[] = [
  { type: timestampType, zoneOf: () => utc, traits: { volatility: 'immutable' } },
  { type: timestamptzType, zoneOf: sessionZone, traits: stable },
];

function zoneOfInterval(offset: Interval): Zone {
  if (offset.months !== 0 || offset.days !== 0) {
    throw new VarveError(
      sqlState.invalid_parameter_value,
      `interval time zone "${printInterval(offset)}" must not include months or days`,
    );
  }
  const seconds = Math.trunc(Number(offset.micros) / microsPerSecond);
  if (seconds !== (seconds | 0))
    throw new VarveError(
      sqlState.invalid_parameter_value,
      `interval time zone "${printInterval(offset)}" is out of range`,
    );
  return fixedZone(seconds);
}

function conversions(from: SqlType, to: SqlType, convert: (value: Int64, zone: Zone) => Int64): Builtin[] {
  const through =
    <Z>(find: (zone: Z) => Zone) =>
    (zone: Z, value: Int64): Int64 =>
      isInfinite(value) ? value : checkTimestamp(convert(value, find(zone)));
  const atLocal = through(sessionZone);
  return [
    scalar('timezone', [textType, from], to, through(zoneOrAbbreviation)),
    scalar('timezone', [intervalType, from], to, through(zoneOfInterval)),
    scalar('timezone', [from], to, (value: Int64, locale: Locale) => atLocal(locale, value), stable),
  ];
}

export const timezoneFunctions: Builtin[] = [
  ...conversions(timestampType, timestamptzType, fromLocal),
  ...conversions(timestamptzType, timestampType, toLocal),
];
