/** One call of one routine. A compiled body is shared, so all that varies between calls is here. */

import type { VarveError } from '../../common/errors.ts';
import { append } from '../../common/meter.ts';
import { collationOf, isCollatable } from '../../common/types/collation.ts';
import { type Collation, noTypmod, type SqlType } from '../../common/types/sql-type.ts';
import type { Value } from '../../common/values/value.ts';
import type { RoutineDefinition, TriggerDefinition } from '../../level2/definitions.ts';
import type { Library } from '../bind/binder.ts';
import type { Typed } from '../bind/names.ts';
import type { Execution } from '../execution.ts';
import type { Txn } from '../txn.ts';

export interface TypedValue extends Typed {
  readonly value: Value;
}

export function plain(type: SqlType): Typed {
  return { type, typmod: noTypmod };
}

/** A parameter or variable that has no collation of its own takes that of the call. */
export function inCall(typed: Typed, collation: Collation | undefined): Typed {
  return collation && !collationOf(typed) && isCollatable(typed.type) ? { ...typed, collation } : typed;
}

/** What is the same for all the calls from one place. */
export interface Callee {
  readonly routine: RoutineDefinition;
  readonly library: Library;
  /** By slot: the types of the result and the parameters, with polymorphic ones resolved. */
  readonly types: readonly Typed[];
  /** That of the call's arguments. */
  readonly collation?: Collation;
  readonly trigger?: TriggerDefinition;
  /** The body is only being checked, which takes no right on what it names. */
  readonly inert?: boolean;
}

export class Frame {
  readonly callee: Callee;
  readonly caller: Execution;
  readonly txn: Txn;
  readonly values: Value[] = [];
  readonly declared: Typed[];
  /** As `declared`, except that a `record` has the type of what it holds. */
  readonly types: Typed[];
  /** What it returns: one value, or the members of a set. */
  readonly results: Value[] = [];
  /** Of the last SQL statement. */
  rowCount = 0;
  /** The error whose handler is running. */
  handling: VarveError | undefined;
  /** The line of the body that is running. */
  line = 0;

  constructor(callee: Callee, caller: Execution) {
    this.callee = callee;
    this.caller = caller;
    this.txn = caller.txn;
    this.declared = callee.types.slice();
    this.types = callee.types.slice();
  }

  declare(slot: number, typed: Typed, value: Value): void {
    this.declared[slot] = typed;
    this.types[slot] = typed;
    this.values[slot] = value;
  }

  addResult(value: Value): void {
    this.caller.checkInterrupts();
    append(this.results, value);
  }
}
