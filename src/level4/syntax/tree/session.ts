/** Statements about transactions and the session, and the maintenance commands. */
import type { TableMode } from '../../locks/lock.ts';
import type { Expression } from './expression.ts';
import type { Identifier, Option, QualifiedName, Span, TypeName } from './name.ts';
import type { Query } from './query.ts';
import type { CreateTableAs } from './table.ts';
import type { Write } from './write.ts';

export type SessionStatement =
  | Begin
  | EndTransaction
  | SavepointStatement
  | SetSnapshot
  | SetTransaction
  | SetConstraints
  | SetVariable
  | Reset
  | Show
  | Prepare
  | Execute
  | Deallocate
  | Discard
  | Explain
  | Maintenance
  | Checkpoint
  | Lock
  | Listen
  | Notify
  | Copy
  | DatabaseCommand
  | AlterDatabase;

export interface TransactionModes {
  readonly isolation?: 'serializable' | 'repeatable read' | 'read committed' | 'read uncommitted';
  readonly readOnly?: boolean;
  readonly deferrable?: boolean;
}

export interface Begin extends Span {
  readonly kind: 'begin';
  readonly command: 'BEGIN' | 'START TRANSACTION';
  readonly modes: TransactionModes;
}

export interface EndTransaction extends Span {
  readonly kind: 'commit' | 'rollback';
  readonly chain: boolean;
}

export interface SavepointStatement extends Span {
  readonly kind: 'savepoint' | 'release' | 'rollbackTo';
  readonly name: string;
}

export interface SetSnapshot extends Span {
  readonly kind: 'setSnapshot';
  readonly id: string;
}

export interface SetTransaction extends Span {
  readonly kind: 'setTransaction';
  /** `SET SESSION CHARACTERISTICS AS TRANSACTION` */
  readonly session: boolean;
  readonly modes: TransactionModes;
}

export interface SetConstraints extends Span {
  readonly kind: 'setConstraints';
  /** Absent for ALL. */
  readonly names?: readonly QualifiedName[];
  readonly deferred: boolean;
}

/**
 * Names of settings are in lower case. The special forms arrive under their setting's name: `timezone`, `role`,
 * `session_authorization`, `search_path`, `client_encoding`, `xmloption`, `transaction_isolation`.
 */
export interface SetVariable extends Span {
  readonly kind: 'set';
  readonly name: string;
  readonly local: boolean;
  /** Words, strings and numbers as text; absent for DEFAULT. */
  readonly values?: readonly string[];
}

export interface Reset extends Span {
  readonly kind: 'reset';
  /** Absent for ALL. */
  readonly name?: string;
}

export interface Show extends Span {
  readonly kind: 'show';
  /** Absent for ALL. */
  readonly name?: string;
}

export interface Prepare extends Span {
  readonly kind: 'prepare';
  readonly name: string;
  readonly parameterTypes: readonly TypeName[];
  readonly statement: Query | Write;
}

export interface Execute extends Span {
  readonly kind: 'execute';
  readonly name: string;
  readonly args: readonly Expression[];
}

export interface Deallocate extends Span {
  readonly kind: 'deallocate';
  /** Absent for ALL. */
  readonly name?: string;
}

export interface Discard extends Span {
  readonly kind: 'discard';
  readonly target: 'all' | 'plans' | 'sequences' | 'temp';
}

/** `EXPLAIN ANALYZE VERBOSE` arrives as the options `analyze` and `verbose`. */
export interface Explain extends Span {
  readonly kind: 'explain';
  readonly options: readonly Option[];
  readonly statement: Query | Write | Execute | CreateTableAs;
}

export interface Maintenance extends Span {
  readonly kind: 'vacuum' | 'analyze';
  readonly options: readonly Option[];
  readonly tables: readonly { readonly name: QualifiedName; readonly columns: readonly Identifier[] }[];
}

export interface Checkpoint extends Span {
  readonly kind: 'checkpoint';
}

export interface Lock extends Span {
  readonly kind: 'lock';
  readonly tables: readonly QualifiedName[];
  readonly mode: TableMode;
  readonly nowait: boolean;
}

export interface Listen extends Span {
  readonly kind: 'listen' | 'unlisten';
  /** Absent for `UNLISTEN *`. */
  readonly channel: string | undefined;
}

export interface Notify extends Span {
  readonly kind: 'notify';
  readonly channel: string;
  readonly payload: string;
}

/** The old option syntax (`CSV HEADER`) arrives as the new (`format csv, header`). */
export interface Copy extends Span {
  readonly kind: 'copy';
  readonly direction: 'from' | 'to';
  readonly subject:
    | { readonly kind: 'table'; readonly name: QualifiedName; readonly columns: readonly Identifier[] }
    | { readonly kind: 'query'; readonly statement: Query | Write };
  /** Absent for STDIN and STDOUT. */
  readonly file?: { readonly path: string; readonly program: boolean };
  readonly options: readonly Option[];
  readonly where?: Expression;
}

export type DatabaseCommand =
  | (Span & { readonly kind: 'createDatabase'; readonly name: string; readonly options: readonly Option[] })
  | (Span & {
      readonly kind: 'dropDatabase';
      readonly name: string;
      readonly ifExists: boolean;
      readonly force: boolean;
    });

export interface AlterDatabase extends Span {
  readonly kind: 'alterDatabase';
  readonly name: string;
  readonly options: readonly Option[];
}
