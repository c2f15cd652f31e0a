/** What a `jsonpath` works on, and how it fails. */
import { VarveError } from '../../../../common/errors.ts';
import type { Locale } from '../../../../common/types/sql-type.ts';
import type { Int64 } from '../../../../common/values/value.ts';

/** A date or time that a method has read. A time counts from midnight, and the others from 1970. */
export interface Moment {
  readonly type: 'date' | 'time' | 'timetz' | 'timestamp' | 'timestamptz';
  /** In microseconds, on the clock of its own zone. */
  readonly local: Int64;
  /** Seconds east, or 0 if it has no zone. */
  readonly offset: number;
}

/** A string is the text of a `jsonb`. */
export type Item = string | Moment;

export interface PathContext {
  readonly locale: Locale;
  /** Whether the session's time zone may be used. */
  readonly zoned: boolean;
  variable(name: string): Item | undefined;
}

/** An error that a filter takes for unknown, and `silent` hides. It is no `Error`, whose stack would cost too much. */
export class PathFault {
  readonly code: string;
  readonly message: string;

  constructor(code: string, message: string) {
    this.code = code;
    this.message = message;
  }
}

export function fault(code: string, message: string): never {
  throw new PathFault(code, message);
}

/** Turns an error in the data into a fault, with another code if one is given. */
export function softly<T>(work: () => T, code?: string): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof VarveError && error.code.startsWith('22')) fault(code ?? error.code, error.message);
    throw error;
  }
}

export function unlessFault<T, U>(work: () => T, otherwise: (fault: PathFault) => U): T | U {
  try {
    return work();
  } catch (error) {
    if (error instanceof PathFault) return otherwise(error);
    throw error;
  }
}

export function raise({ code, message }: PathFault): never {
  throw new VarveError(code, message);
}
