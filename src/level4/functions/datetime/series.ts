/** `generate_series` over timestamps. Each value is the last plus the step, so a month after the 31st can drift. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { signOf } from '../../../common/time/interval-arithmetic.ts';
import { addInterval } from '../../../common/time/timestamp-arithmetic.ts';
import { type Zone, zoneOrAbbreviation } from '../../../common/time/zone.ts';
import { intervalType } from '../../../common/types/interval.ts';
import type { SqlType } from '../../../common/types/sql-type.ts';
import { textType } from '../../../common/types/text.ts';
import { timestamptzType } from '../../../common/types/timestamp.ts';
import type { Interval } from '../../../common/values/interval.ts';
import type { Int64 } from '../../../common/values/value.ts';
import type { Builtin, Volatility } from '../builtin.ts';
import { timestampKinds } from './zones.ts';

function* series(start: Int64, stop: Int64, step: Interval, zone: Zone): Generator<Int64> {
  const sign = signOf(step);
  if (sign === 0) throw new VarveError(sqlState.invalid_parameter_value, 'step size cannot equal zero');
  if (step.infinity !== 0) throw new VarveError(sqlState.invalid_parameter_value, 'step size cannot be infinite');
  for (let value = start; sign > 0 ? value <= stop : value >= stop; value = addInterval(value, step, zone)) yield value;
}

/** The fourth argument is a zone's name if `extra` declares one, and otherwise the context. */
function overload<Z>(type: SqlType, extra: SqlType[], zoneOf: (fourth: Z) => Zone, volatility: Volatility): Builtin {
  return {
    kind: 'set',
    name: 'generate_series',
    params: [type, type, intervalType, ...extra],
    returns: type,
    volatility,
    specialize: () => (start: Int64, stop: Int64, step: Interval, fourth: Z) =>
      series(start, stop, step, zoneOf(fourth)),
  };
}

export const seriesFunctions: Builtin[] = [
  ...timestampKinds.map(({ type, zoneOf, traits }) => overload(type, [], zoneOf, traits.volatility)),
  overload(timestamptzType, [textType], zoneOrAbbreviation, 'immutable'),
];
