/** The checks that `plpgsql.extra_errors` and `plpgsql.extra_warnings` turn on. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import type { Notice } from '../../notice.ts';
import type { ExtraCheck } from '../../settings.ts';
import type { Frame } from '../frame.ts';

const levels = ['debug', 'log', 'notice', 'warning', 'error'];

/** Sends a notice, unless `client_min_messages` hides it. INFO is always sent. */
export function notify({ txn: { session } }: Frame, notice: Notice): void {
  const least = session.settings.get('client_min_messages').replace(/\d$/, '').replace('info', 'notice');
  const { severity } = notice;
  if (severity === 'INFO' || levels.indexOf(severity.toLowerCase()) >= levels.indexOf(least)) session.notice(notice);
}

export function isChecked({ txn }: Frame, check: ExtraCheck): boolean {
  return txn.session.settings.extraChecks.has(check);
}

/** Call it where a check finds fault. It fails, warns or does nothing, as the settings say. */
export function complain(frame: Frame, check: ExtraCheck, code: string, message: string, detail?: string): void {
  const severity = frame.txn.session.settings.extraChecks.get(check);
  if (severity === 'errors') throw new VarveError(code, message, { detail });
  if (severity) notify(frame, { severity: 'WARNING', code, message, detail });
}

export function checkFieldCount(frame: Frame, given: number, wanted: number): void {
  if (given === wanted) return;
  complain(
    frame,
    'strict_multi_assignment',
    sqlState.datatype_mismatch,
    'number of source and target fields in assignment does not match',
  );
}
