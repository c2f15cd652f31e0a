/** Functions, procedures and triggers. A body stays a string, for its language to parse. */
import type { Call, Expression, StringLiteral } from './expression.ts';
import type { Identifier, QualifiedName, Span, TypeName } from './name.ts';
import type { TypedName } from './query.ts';
import type { RoutineReference } from './schema.ts';
import type { Reset, SetVariable } from './session.ts';
import type { Deferral } from './table.ts';

export type RoutineStatement = CreateRoutine | AlterRoutine | CreateTrigger | CallProcedure | Do;

export interface CreateRoutine extends Span {
  readonly kind: 'createRoutine';
  readonly routineType: 'function' | 'procedure';
  readonly name: QualifiedName;
  readonly orReplace: boolean;
  readonly parameters: readonly RoutineParameter[];
  readonly returns?: RoutineResult;
  readonly language: string;
  /** The standard's `RETURN x` arrives as the text `SELECT x`, and `BEGIN ATOMIC … END` as the text inside. */
  readonly body: StringLiteral;
  readonly attributes: RoutineAttributes;
}

export interface RoutineParameter extends Span {
  readonly name?: string;
  readonly mode: 'in' | 'out' | 'inout' | 'variadic';
  readonly type: TypeName;
  readonly default?: Expression;
}

export type RoutineResult =
  | (Span & { readonly kind: 'value' | 'setOf'; readonly type: TypeName })
  | (Span & { readonly kind: 'table'; readonly columns: readonly TypedName[] });

/** COST, ROWS, PARALLEL and LEAKPROOF only advise PostgreSQL's planner, and leave no trace. */
export interface RoutineAttributes {
  readonly volatility?: 'immutable' | 'stable' | 'volatile';
  readonly strict?: boolean;
  readonly securityDefiner?: boolean;
  readonly settings: readonly (SetVariable | Reset)[];
}

export interface AlterRoutine extends Span {
  readonly kind: 'alterRoutine';
  readonly routine: RoutineReference;
  readonly attributes: RoutineAttributes;
}

export type TriggerEvent = 'insert' | 'update' | 'delete' | 'truncate';

export interface CreateTrigger extends Span, Deferral {
  readonly kind: 'createTrigger';
  readonly name: string;
  readonly orReplace: boolean;
  /** `CREATE CONSTRAINT TRIGGER` */
  readonly constraint: boolean;
  readonly timing: 'before' | 'after' | 'insteadOf';
  readonly events: readonly TriggerEvent[];
  /** `UPDATE OF columns` */
  readonly columns: readonly Identifier[];
  readonly table: QualifiedName;
  readonly oldTable?: string;
  readonly newTable?: string;
  readonly level: 'row' | 'statement';
  readonly when?: Expression;
  readonly function: QualifiedName;
  readonly args: readonly string[];
}

export interface CallProcedure extends Span {
  readonly kind: 'callProcedure';
  readonly call: Call;
}

export interface Do extends Span {
  readonly kind: 'do';
  readonly language: string;
  readonly body: StringLiteral;
}
