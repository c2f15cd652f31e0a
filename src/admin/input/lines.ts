/** Lines as people count them: each ends with LF, CRLF or CR. */
import { type ErrorFields, VarveError } from '../../common/errors.ts';
import { limits } from '../../common/limits.ts';
import { extended } from '../../common/long-input.ts';
import { sqlState } from '../../common/sql-state.ts';

export function lineEndsIn(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  for (let at = text.indexOf('\r'); at >= 0; at = text.indexOf('\r', at + 1)) if (text[at + 1] !== '\n') count++;
  return count;
}

/** A fault in a file that is being read. */
export class LineError extends VarveError {
  readonly line: number;

  constructor(code: string, line: number, message: string, fields?: ErrorFields) {
    super(code, message, fields);
    this.line = line;
  }
}

/** Gives the error a line number, unless it has one. */
export function placedAt(line: number, error: unknown, detail?: string): unknown {
  if (!(error instanceof VarveError) || error instanceof LineError) return error;
  return new LineError(error.code, line, error.message, { detail: error.detail ?? detail, hint: error.hint });
}

const lookForQuote = 'Look for a quote that is never closed.';

/** Adds to a text that must be held whole: the row, object, line or statement that begins on `line`. */
export function gathered(
  text: string,
  more: string,
  what: string,
  line: number,
  advice: string = lookForQuote,
): string {
  try {
    if (text.length + more.length > limits.valueLength)
      throw new VarveError(sqlState.program_limit_exceeded, `the ${what} is too long`);
    return extended(text, more);
  } catch (error) {
    const length = `${Math.floor(text.length / 1e6)} million characters`;
    throw placedAt(line, error, `The ${what} has not ended after ${length}. ${advice}`);
  }
}

/** A value from a file, short enough for a message. */
export function shown(text: string): string {
  return `"${text.length > 60 ? `${text.slice(0, 60)}…` : text}"`;
}
