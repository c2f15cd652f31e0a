/** The fields of an error or a notice, as a PostgreSQL client gets them. */
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';

/** The names are those that node-postgres gives the fields. */
export interface Report {
  readonly severity: string;
  readonly code: string;
  readonly message: string;
  readonly detail?: string;
  readonly hint?: string;
  /** In characters of the statement's text, from 1. */
  readonly position?: string;
  readonly where?: string;
  readonly schema?: string;
  readonly table?: string;
  readonly column?: string;
  readonly constraint?: string;
  readonly routine?: string;
}

/** A statement that a client has prepared now gives other columns than the client was told of. */
export class StalePlanError extends VarveError {
  constructor() {
    super(sqlState.feature_not_supported, 'cached plan must not change result type');
  }
}

function positionIn(text: string, offset: number): string {
  let position = 1;
  for (let i = 0; i < offset; i++) if ((text.charCodeAt(i) & 0xfc00) !== 0xdc00) position++;
  return String(position);
}

/** `text` is the SQL that was being run. */
export function reportOf(error: unknown, text = '', severity = 'ERROR'): Report {
  if (!(error instanceof VarveError)) {
    return {
      severity,
      code: sqlState.internal_error,
      message: `internal error: ${error instanceof Error ? error.message : error}`,
    };
  }
  const { code, message, detail, hint, offset, context: where, schema, table, column, constraint } = error;
  const position = offset === undefined || offset > text.length ? undefined : positionIn(text, offset);
  // Drivers prepare the statement again when they see this name.
  const routine = error instanceof StalePlanError ? 'RevalidateCachedQuery' : undefined;
  return { severity, code, message, detail, hint, position, where, schema, table, column, constraint, routine };
}
