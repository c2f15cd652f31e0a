/** What can be wrong with a part of a log, and how it is described. */
import { sqlState } from '../../common/sql-state.ts';
import type { Damage } from '../../level1/scan.ts';
import type { Diagnostic } from '../monitor.ts';

/** A record, in a frame whose checksum is right, that cannot be decoded or does not fit the database before it. */
export interface Unreadable {
  readonly kind: 'unreadable';
  readonly start: number;
  readonly reason: string;
}

export type Fault = Damage | Unreadable;

/** An error's message without "internal error": here a broken invariant means a bad file, not a bug. */
export function reasonFor(error: unknown): string {
  return (error instanceof Error ? error.message : String(error)).replace(/^internal error: /, '');
}

export function describeFault(fault: Fault): string {
  if (fault.kind === 'unreadable') return `the record at position ${fault.start} cannot be read: ${fault.reason}`;
  const stretch = `the ${fault.end - fault.start} bytes from position ${fault.start}`;
  return fault.kind === 'corrupt'
    ? `${stretch} are corrupt, and the commits in them are lost`
    : `${stretch} are an unfinished commit, torn by a crash or still being written; the database ends before them`;
}

export function diagnosticOf(fault: Fault): Diagnostic {
  const message = describeFault(fault);
  return fault.kind === 'torn'
    ? { severity: 'WARNING', message }
    : { severity: 'ERROR', code: sqlState.data_corrupted, message };
}
