/** Lines as people count them: each ends with LF, CRLF or CR. */
import { type ErrorFields, VarveError } from '../../common/errors.ts';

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

/** A value from a file, short enough for a message. */
export function shown(text: string): string {
  return `"${text.length > 60 ? `${text.slice(0, 60)}…` : text}"`;
}
