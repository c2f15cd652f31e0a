/** Errors and notices as they appear on standard error. */

import type { Diagnostic } from '../admin/monitor.ts';
import { printable } from '../admin/text/printable.ts';
import { VarveError } from '../common/errors.ts';
import { sqlState } from '../common/sql-state.ts';

export interface Place {
  /** Such as `shop.sql:12:8`. */
  readonly label?: string;
  /** Lines that show the text at fault, already escaped. */
  readonly excerpt?: string;
}

/** Ends a command whose failure has been told already. */
export class Exit extends Error {
  readonly status: 1 | 2;

  constructor(status: 1 | 2 = 1) {
    super(`exit status ${status}`);
    this.status = status;
  }
}

export function formatMessage(
  { severity, code, message, detail, hint, context }: Diagnostic,
  place: Place = {},
): string {
  const head = `${place.label ? `${place.label}: ` : ''}${severity}${code ? ` ${code}` : ''}: ${message}`;
  // PostgreSQL's details may be lists, with an item a line.
  const field = (name: string, text: string | undefined): string =>
    text ? `${name}: ${text.split('\n').map(printable).join('\n  ')}\n` : '';
  return `${printable(head)}\n${place.excerpt ?? ''}${field('DETAIL', detail)}${field('HINT', hint)}${field('CONTEXT', context)}`;
}

/** Anything but a `VarveError` is a fault in Varve, so it alone comes with its stack. */
export function formatError(error: unknown, place?: Place): string {
  if (error instanceof VarveError) {
    const { code, message, detail, hint, context } = error;
    return formatMessage({ severity: 'ERROR', code, message, detail, hint, context }, place);
  }
  const detail = error instanceof Error ? error.stack : undefined;
  return formatMessage(
    { severity: 'ERROR', code: sqlState.internal_error, message: `internal error: ${error}`, detail },
    place,
  );
}
