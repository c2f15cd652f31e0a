/** The present moment. Only `clock_timestamp` moves during a statement. */
import { dayOf, timeOf } from '../../../common/time/instant.ts';
import { toLocal } from '../../../common/time/zone.ts';
import { dateType } from '../../../common/types/date.ts';
import { timeType } from '../../../common/types/time.ts';
import { timestampType, timestamptzType } from '../../../common/types/timestamp.ts';
import type { Int64 } from '../../../common/values/value.ts';
import type { Builtin, CallContext } from '../builtin.ts';
import { scalar } from '../define.ts';
import { sessionZone, stable } from './zones.ts';

export function localNow(context: CallContext): Int64 {
  return toLocal(context.now, sessionZone(context));
}

export const currentFunctions: Builtin[] = [
  ...['now', 'transaction_timestamp', 'current_timestamp'].map((name) =>
    scalar(name, [], timestamptzType, (context: CallContext) => context.now, stable),
  ),
  scalar('statement_timestamp', [], timestamptzType, (context: CallContext) => context.statementTime, {
    volatility: 'reading',
  }),
  scalar('clock_timestamp', [], timestamptzType, (context: CallContext) => context.clock(), { volatility: 'volatile' }),
  scalar('localtimestamp', [], timestampType, localNow, stable),
  scalar('current_date', [], dateType, (context: CallContext) => dayOf(localNow(context)), stable),
  scalar('localtime', [], timeType, (context: CallContext) => timeOf(localNow(context)), stable),
];
