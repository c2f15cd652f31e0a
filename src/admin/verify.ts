import { VarveError } from '../common/errors.ts';
import { sqlState } from '../common/sql-state.ts';
import { rowCountIn, type State } from '../level3/state.ts';
import { checkArguments } from './arguments.ts';
import { mismatchWith, parseDigest } from './log/digest.ts';
import { LogView } from './log/log-view.ts';
import { type Monitor, silentMonitor } from './monitor.ts';
import { checkDatabase } from './verify/database.ts';
import { checkLog } from './verify/log.ts';
import type { VerifyResult } from './verify/result.ts';
import { Verdict } from './verify/verdict.ts';

export interface VerifyOptions {
  /** A result of `digest`. The log must start with the bytes that were digested. */
  digest?: string;
}

/** @internal */
export interface VerifyMonitor extends Monitor {
  digestMatched?(position: number): Promise<void>;
}

function checkState(state: State, verdict: Verdict, monitor: Monitor): VerifyResult['checked'] {
  const rows = rowCountIn(state);
  const progress = monitor.progress('Checking indexes and constraints', rows, 'rows');
  checkDatabase(state, verdict, (share) => progress.show(share * rows));
  progress.clear();
  const indexes = state.catalog.all().filter(({ kind }) => kind === 'index').length;
  return { tables: state.tables.size, rows, indexes };
}

/** Checks the log, the indexes and the constraints. Problems are in the result, and are not thrown. */
export function verify(file: string, options?: VerifyOptions): Promise<VerifyResult>;
/** @internal */
export function verify(file: string, options: VerifyOptions, monitor: VerifyMonitor): Promise<VerifyResult>;
export async function verify(
  file: string,
  options: VerifyOptions = {},
  monitor: VerifyMonitor = silentMonitor,
): Promise<VerifyResult> {
  checkArguments('verify', { file }, options, { digest: 'string' });
  const digest = options.digest === undefined ? undefined : parseDigest(options.digest);
  if (options.digest !== undefined && !digest) {
    throw new VarveError(sqlState.invalid_parameter_value, 'option digest must be POSITION:SHA256, as digest gives it');
  }
  return LogView.with(file, monitor, async (view) => {
    const verdict = new Verdict();
    const mismatch = digest && (await mismatchWith(view, digest));
    if (mismatch) verdict.fail({ message: mismatch });
    else if (digest) await monitor.digestMatched?.(digest.position);
    const { state, ...read } = await view.reading('Replaying', () => checkLog(view, verdict));
    const checked = state ? checkState(state, verdict, monitor) : null;
    return { ok: verdict.count === 0, ...read, checked, problems: verdict.shown, problemCount: verdict.count };
  });
}
