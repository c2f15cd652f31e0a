import { type ErrorFields, VarveError } from '../../common/errors.ts';
import type { Span } from '../syntax/tree/name.ts';

/** An error about one place in the SQL text. */
export function mistake(code: string, message: string, at: Span | undefined, fields?: ErrorFields): VarveError {
  return new VarveError(code, message, { offset: at?.start, ...fields });
}

/** Gives a place to the errors that have none. */
export function locatedAt<T>(at: Span, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof VarveError) error.offset ??= at.start;
    throw error;
  }
}
