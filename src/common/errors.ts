import { limits } from './limits.ts';
import { reserve } from './meter.ts';
import { sqlState } from './sql-state.ts';

/** What an error can say besides its message. The names follow the fields of PostgreSQL's errors. */
export interface ErrorFields {
  detail?: string;
  hint?: string;
  schema?: string;
  table?: string;
  column?: string;
  constraint?: string;
  datatype?: string;
  /** The routines or the COPY that were running, a line each, innermost first. */
  context?: string;
  /** Where in the SQL text the fault is, in UTF-16 units from 0. */
  offset?: number;
  /** The same place as a person counts it, from 1. */
  location?: { readonly line: number; readonly column: number };
  cause?: unknown;
}

function clipped(text: string): string {
  if (text.length <= limits.errorLength) return text;
  // Reading any of it makes the whole take its room.
  reserve(2 * text.length);
  return `${text.slice(0, limits.errorLength).replace(/[\ud800-\udbff]$/, '')}…`;
}

/** Every failure that Varve reports. `code` is PostgreSQL's SQLSTATE for the same fault. */
export class VarveError extends Error implements ErrorFields {
  override readonly name: string = 'VarveError';
  readonly code: string;
  declare detail?: string;
  declare hint?: string;
  declare schema?: string;
  declare table?: string;
  declare column?: string;
  declare constraint?: string;
  declare datatype?: string;
  declare context?: string;
  declare offset?: number;
  declare location?: { readonly line: number; readonly column: number };

  constructor(code: string, message: string, fields?: ErrorFields) {
    super(clipped(message));
    this.code = code;
    // Bun and Safari give every error a `column` of their own: a number, for the place in the script.
    delete this.column;
    Object.assign(this, fields);
    if (this.detail) this.detail = clipped(this.detail);
  }
}

/** The error for something that PostgreSQL has and Varve does not. */
export function unsupported(feature: string, fields?: ErrorFields): VarveError {
  return new VarveError(sqlState.feature_not_supported, `${feature} is not supported`, fields);
}

/** Guards an invariant of the engine. These checks stay on: a wrong answer is worse than an error. */
export function invariant(condition: unknown, message: string): asserts condition {
  if (!condition) throw new VarveError(sqlState.internal_error, `internal error: ${message}`);
}
