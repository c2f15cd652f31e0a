/** The syntax of PL/pgSQL. Variables are resolved as it is parsed; the SQL within is only parsed. */
import type { Movement } from '../../syntax/tree/cursor.ts';
import type { TypeName } from '../../syntax/tree/name.ts';
import type { Statement as SqlStatement } from '../../syntax/tree/statement.ts';
import type { AssignmentTarget } from '../../syntax/tree/write.ts';
import type { Place } from '../site.ts';
import type { Local } from '../variables.ts';

/** A statement of SQL, or an expression as the SELECT that computes it. */
export interface Sql extends Place {
  readonly statement: SqlStatement;
}

/** A variable, or a part of one. */
export interface Target extends Place {
  readonly local: Local;
  readonly path: AssignmentTarget['path'];
}

export interface Into {
  readonly targets: readonly Target[];
  readonly strict: boolean;
  /** What `#print_strict_params` says, if the body has it. */
  readonly printsParameters: boolean | undefined;
}

export type DeclaredType =
  | { readonly kind: 'named' | 'rowType'; readonly name: TypeName; readonly array: boolean }
  | { readonly kind: 'column'; readonly table: TypeName; readonly column: string; readonly array: boolean }
  | { readonly kind: 'variable'; readonly local: Local; readonly fields: readonly string[]; readonly array: boolean };

export interface Declaration {
  readonly target: Target;
  readonly type: DeclaredType;
  readonly initial: Sql | undefined;
  readonly line: number;
}

/** Where rows come from: SQL as written, or a string of it with values for its parameters. */
export type Command =
  | { readonly kind: 'static'; readonly sql: Sql }
  | { readonly kind: 'dynamic'; readonly text: Sql; readonly using: readonly { sql: Sql; local: Local }[] };

/** What `name CURSOR (parameters) FOR query` declares. */
export interface BoundCursor {
  readonly parameters: readonly { readonly target: Target; readonly type: DeclaredType }[];
  readonly query: Sql;
  readonly scroll: boolean | undefined;
}

export interface OpenCursor {
  readonly kind: 'open';
  readonly variable: Local;
  readonly command: Command;
  readonly scroll: boolean | undefined;
  /** Of a bound cursor: its parameters, with their values. */
  readonly args: readonly Declaration[];
}

export interface FetchCursor {
  readonly kind: 'fetch';
  readonly variable: Local;
  readonly direction: Movement['direction'];
  readonly count: number | Sql;
  /** Absent for MOVE. */
  readonly targets: readonly Target[] | undefined;
}

export interface Handler {
  /** SQLSTATEs, or `others`. */
  readonly conditions: readonly string[];
  readonly body: readonly Statement[];
}

/** A block or a loop, as EXIT and CONTINUE name it. It is identified by the object itself. */
export interface Construct {
  readonly label: string | undefined;
  readonly loop: boolean;
}

export interface Block {
  readonly kind: 'block';
  readonly construct: Construct;
  readonly declarations: readonly Declaration[];
  readonly body: readonly Statement[];
  readonly exception?: { readonly state: Local; readonly message: Local; readonly handlers: readonly Handler[] };
}

export type Iteration =
  | { readonly kind: 'while'; readonly condition: Sql | undefined }
  | {
      readonly kind: 'range';
      readonly local: Local;
      readonly reverse: boolean;
      readonly from: Sql;
      readonly to: Sql;
      readonly by: Sql | undefined;
    }
  | { readonly kind: 'rows'; readonly targets: readonly Target[]; readonly command: Command }
  | { readonly kind: 'cursor'; readonly target: Target; readonly open: OpenCursor }
  | { readonly kind: 'elements'; readonly targets: readonly Target[]; readonly slice: number; readonly array: Sql };

export interface Loop {
  readonly kind: 'loop';
  readonly construct: Construct;
  readonly iteration: Iteration;
  readonly body: readonly Statement[];
}

/** IF and CASE. Only a CASE can lack `otherwise`, and it is then an error if no branch is taken. */
export interface Choice {
  readonly kind: 'choice';
  readonly subject?: { readonly sql: Sql; readonly local: Local };
  readonly branches: readonly { readonly condition: Sql; readonly body: readonly Statement[] }[];
  readonly otherwise: readonly Statement[] | undefined;
}

export const raiseOptions = [
  'errcode',
  'message',
  'detail',
  'hint',
  'column',
  'constraint',
  'datatype',
  'table',
  'schema',
] as const;
export type RaiseOption = (typeof raiseOptions)[number];

export interface Raise {
  readonly kind: 'raise';
  readonly level: 'debug' | 'log' | 'info' | 'notice' | 'warning' | 'exception';
  readonly condition?: { readonly written: string; readonly code: string };
  /** The text around the places for `args`. */
  readonly pieces?: readonly string[];
  readonly args: readonly Sql[];
  readonly options: readonly { readonly name: RaiseOption; readonly value: Sql }[];
}

export interface Diagnostics {
  readonly kind: 'diagnostics';
  readonly stacked: boolean;
  readonly items: readonly { readonly target: Target; readonly item: string }[];
}

export type Action =
  | Block
  | Loop
  | Choice
  | Raise
  | Diagnostics
  | OpenCursor
  | FetchCursor
  | { readonly kind: 'close'; readonly variable: Local }
  | { readonly kind: 'assign'; readonly target: Target; readonly value: Sql }
  | { readonly kind: 'jump'; readonly construct: Construct; readonly exit: boolean; readonly when: Sql | undefined }
  | { readonly kind: 'return' | 'returnNext'; readonly value: Sql | undefined }
  | { readonly kind: 'returnQuery'; readonly command: Command }
  | { readonly kind: 'run'; readonly command: Command; readonly into: Into | undefined }
  | { readonly kind: 'perform' | 'call'; readonly sql: Sql }
  | { readonly kind: 'assert'; readonly condition: Sql; readonly message: Sql | undefined }
  | { readonly kind: 'reraise' | 'nothing' };

export type Statement = Action & { readonly line: number };
