/** The door to level 4: text becomes commands, and a command becomes a plan. Both steps are cached. */

import { VarveError } from '../common/errors.ts';
import { locate } from '../common/location.ts';
import { watch, watching } from '../common/meter.ts';
import { sqlState } from '../common/sql-state.ts';
import type { SqlType } from '../common/types/sql-type.ts';
import type { Value } from '../common/values/value.ts';
import type { Catalog } from '../level3/catalog.ts';
import { CatalogReader } from '../level3/catalog-reader.ts';
import type { ExpressionCompiler } from '../level3/index-key.ts';
import type { Findings } from './bind/binder.ts';
import { createBinder } from './bind/create-binder.ts';
import { type CopyInput, prepareCopy } from './copy.ts';
import { prepareDeclare } from './cursors/statements.ts';
import { Execution } from './execution.ts';
import type { Prepared } from './prepared.ts';
import { prepareNested } from './routines/statement.ts';
import { runDeferred } from './run/deferred.ts';
import { prepareExplain } from './run/explain.ts';
import { keyCompiler } from './run/key-compiler.ts';
import { presentIn, rebinding } from './run/present.ts';
import { prepareQuery } from './run/statement.ts';
import { prepareSchemaStatement } from './schema/index.ts';
import { prepareCreateTableAs } from './schema/table/create-table-as.ts';
import { namesFor } from './session-names.ts';
import { parseScript } from './syntax/parse.ts';
import type { Statement } from './syntax/tree/statement.ts';
import { library } from './system/library.ts';
import type { Txn } from './txn.ts';

/** One parsed statement, and the plans that have been made for it. */
export class Command {
  readonly statement: Statement;
  /** The whole text, which the statement's offsets refer to. */
  readonly text: string;
  /** A plan is good for one catalog, which forks and snapshots share, and for what else its key names. */
  readonly plans = new WeakMap<Catalog, Map<string, Prepared>>();

  constructor(statement: Statement, text: string) {
    this.statement = statement;
    this.text = text;
  }
}

/** The cache has two generations. When the young one fills, what was not used during its life is dropped. */
const generationLength = 2 ** 18;
const longestCachedText = 2 ** 16;
let young = new Map<string, readonly Command[]>();
let old = young;
let youngLength = 0;

export function commandsOf(text: string): readonly Command[] {
  const known = young.get(text);
  if (known) return known;
  const commands = old.get(text) ?? parseScript(text).map((statement) => new Command(statement, text));
  if (text.length > longestCachedText) return commands;
  youngLength += Math.max(text.length, 256);
  if (youngLength > generationLength) [old, young, youngLength] = [young, new Map(), 0];
  young.set(text, commands);
  return commands;
}

export interface PrepareOptions {
  /** The types that a client has given to some parameters. */
  readonly types?: readonly (SqlType | undefined)[];
  /** The parameters as they were passed. */
  readonly args?: readonly unknown[];
  /** The plan will never run, so no right on a relation is needed, and it is not kept. */
  readonly inert?: boolean;
  /** Or as values of `types`. */
  readonly bound?: readonly Value[];
  /** The caller carries COPY's data. */
  readonly copy?: boolean;
  readonly copyInput?: CopyInput;
}

/** Gives a plan that is `transient` its `isStale`, so that no cache uses it again. */
function settled(prepared: Prepared, { transient, provisional }: Findings, command: Command): Prepared {
  if (!transient) return prepared;
  const types = prepared.parameters;
  const usable = provisional
    ? rebinding(prepared, (txn, bound) => prepareAnew(command, txn, { types, bound }))
    : prepared;
  return { ...usable, transient, isStale: always };
}

const always = (): boolean => true;

function prepareAnew(command: Command, txn: Txn, options: PrepareOptions | undefined): Prepared {
  const { statement, text } = command;
  const names = namesFor(txn, new CatalogReader(txn.writeSet.state.catalog));
  const binder = createBinder(text, options?.inert ? names.inert() : names, library);
  for (const type of options?.types ?? []) binder.findings.parameters.push(type);
  binder.findings.present = presentIn(txn, options);
  // Binding computes what is constant, which can take as long as anything.
  const outer = watch(new Execution(txn, [], txn.writeSet.state));
  try {
    switch (statement.kind) {
      case 'select':
      case 'values':
      case 'setOperation':
      case 'insert':
      case 'update':
      case 'delete':
        return settled(prepareQuery(statement, binder, txn), binder.findings, command);
      case 'createTableAs':
        return settled(prepareCreateTableAs(statement, binder, txn), binder.findings, command);
      case 'copy':
        return settled(prepareCopy(statement, binder, txn, options?.copyInput), binder.findings, command);
      case 'explain':
        return settled(prepareExplain(statement, binder, txn), binder.findings, command);
      case 'declareCursor':
        return settled(prepareDeclare(statement, binder, txn), binder.findings, command);
      case 'closeCursor':
      case 'callProcedure':
      case 'do':
        return prepareNested(statement, binder, txn);
      default:
        return prepareSchemaStatement(statement, text, library);
    }
  } finally {
    watch(outer);
    binder.findings.present = undefined;
    // A statement that is refused has still shown what the catalog holds.
    txn.writeSet.reads?.topics.add(binder.names.catalog.topics);
  }
}

export function prepare(command: Command, txn: Txn, options?: PrepareOptions): Prepared {
  const { state } = txn.writeSet;
  const { planKey } = txn.session.settings;
  const key = options?.types?.length ? planKey + options.types.map((type) => type?.oid) : planKey;
  const plans = command.plans.get(state.catalog);
  const known = plans?.get(key);
  if (known && !known.isStale?.(state)) return known;
  const prepared = prepareAnew(command, txn, options);
  if (prepared.isStale !== always && !options?.inert)
    command.plans.set(state.catalog, (plans ?? new Map()).set(key, prepared));
  return prepared;
}

/**
 * Until its stack is read, an error keeps the objects of each call alive. Through them, a program that keeps the error
 * would keep the whole transaction, and every commit after it.
 */
function releaseCalls(error: unknown): void {
  if (error instanceof Error) void error.stack;
}

/** Call it before every commit. */
export function checkDeferred(txn: Txn): void {
  if (!txn.writeSet.deferred) return;
  try {
    watching(new Execution(txn, [], txn.writeSet.state), () => runDeferred(txn, () => true));
  } catch (error) {
    releaseCalls(error);
    throw error;
  }
}

/** Call it before every commit, after `checkDeferred`: runs the queries of the cursors WITH HOLD as far as they must go. */
export function holdCursors(txn: Txn): void {
  const { cursors } = txn.session;
  if (!cursors?.needSnapshot) return;
  const committer = new Execution(txn, [], txn.writeSet.state);
  if (watching(committer, () => cursors.hold(committer))) checkDeferred(txn);
}

export const compileKey: ExpressionCompiler = keyCompiler(library);

/** Gives an error its line and column, and a SQLSTATE to the limits of JavaScript itself. */
export function explainError(error: unknown, text: string): unknown {
  releaseCalls(error);
  if (error instanceof RangeError) {
    const deep = error.message.includes('call stack');
    return new VarveError(
      deep ? sqlState.statement_too_complex : sqlState.program_limit_exceeded,
      deep ? 'stack depth limit exceeded' : `a result is too large: ${error.message}`,
      { cause: error },
    );
  }
  if (error instanceof VarveError && error.offset !== undefined) error.location ??= locate(text, error.offset);
  return error;
}
