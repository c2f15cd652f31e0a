/**
 * The extended query protocol: a connection's prepared statements and portals. Bind checks and converts the
 * parameters, but nothing starts until Execute, so a portal that is never executed changes nothing.
 */

import { unsupported, VarveError } from '../common/errors.ts';
import { limits } from '../common/limits.ts';
import { sqlState } from '../common/sql-state.ts';
import type { SqlType } from '../common/types/sql-type.ts';
import { textType } from '../common/types/text.ts';
import type { Cursor } from '../level4/cursors/cursor.ts';
import { Command } from '../level4/engine.ts';
import type { Prepared } from '../level4/prepared.ts';
import type { CursorStatement } from '../level4/syntax/tree/cursor.ts';
import type { Backend } from '../session/backend.ts';
import type { Driver } from '../session/driver.ts';
import type { Portal } from '../session/portal.ts';
import { type ClientStatement, parse } from '../session/statement.ts';
import { violation } from './protocol/fatal.ts';
import type { Message } from './protocol/message.ts';
import { type Argument, declaredType, withArguments } from './protocol/parameters.ts';
import { type Formats, isBinary, type Replies } from './protocol/replies.ts';
import { checkSameColumns, type ReplySink } from './reply-sink.ts';

/** What Parse keeps. */
interface ParsedStatement {
  /** Absent for an empty query. */
  readonly command: Command | undefined;
  readonly declared: readonly (SqlType | undefined)[] | undefined;
  readonly described: Prepared | undefined;
  /** Those that it uses, and then any more that the client declared, which Bind must be given all the same. */
  readonly parameters: readonly SqlType[];
  /** Whether the client may be relying on its columns. With AS OF $n, the columns depend on the parameter. */
  columnsDescribed: boolean;
}

/** What Bind keeps. */
interface NamedPortal {
  /** Absent for an empty query. */
  readonly bound: ClientStatement | undefined;
  executed?: boolean;
  /** Present once it has been executed, unless it cannot go on. */
  started?: Portal;
  /** Whether it was bound, or has started, in a savepoint that has been rolled back. */
  isUndone: () => boolean;
}

/** The statements that may close prepared statements or portals. */
const closingKinds = new Set<Command['statement']['kind']>([
  'closeCursor',
  'deallocate',
  'discard',
  'commit',
  'rollback',
  'rollbackTo',
]);

const cursorKinds = new Set<Command['statement']['kind']>(['declareCursor', 'fetch', 'move', 'closeCursor']);

function formatsIn(message: Message): Formats {
  return message.list(() => {
    const code = message.uint16();
    if (code > 1) throw new VarveError(sqlState.invalid_parameter_value, `unsupported format code: ${code}`);
    return code === 1;
  });
}

function checkFormats(formats: Formats, count: number, what: string): void {
  if (formats.length <= 1 || formats.length === count) return;
  throw new VarveError(sqlState.protocol_violation, `bind message has ${formats.length} formats for ${count} ${what}`);
}

function checkRoom(kept: ReadonlyMap<string, unknown>, what: string): void {
  if (kept.size < limits.preparedStatements) return;
  throw new VarveError(
    sqlState.program_limit_exceeded,
    `a connection may keep at most ${limits.preparedStatements} ${what}`,
  );
}

/** What Describe and Close are about. */
function subjectOf(message: Message): { isPortal: boolean; name: string } {
  const [kind, name] = [message.letter(), message.string()];
  message.end();
  if (kind !== 'S' && kind !== 'P') throw violation(`invalid message subtype ${kind.charCodeAt(0)}`);
  return { isPortal: kind === 'P', name };
}

export class ExtendedProtocol {
  /** The SQL that the last message was about, which an error's position refers to. */
  text = '';
  readonly #backend: Backend;
  readonly #driver: Driver;
  readonly #sink: ReplySink;
  readonly #replies: Replies;
  readonly #statements = new Map<string, ParsedStatement>();
  readonly #portals = new Map<string, NamedPortal>();

  constructor(backend: Backend, driver: Driver, sink: ReplySink, replies: Replies) {
    this.#backend = backend;
    this.#driver = driver;
    this.#sink = sink;
    this.#replies = replies;
  }

  parse(message: Message): void {
    const name = message.string();
    if (name === '') this.#statements.delete(name);
    this.text = message.string();
    const oids = message.list(() => message.int32() >>> 0);
    message.end();
    if (this.#statements.has(name))
      throw new VarveError(sqlState.duplicate_prepared_statement, `prepared statement "${name}" already exists`);
    checkRoom(this.#statements, 'prepared statements');
    const commands = parse(this.text);
    if (commands.length > 1)
      throw new VarveError(sqlState.syntax_error, 'cannot insert multiple commands into a prepared statement');
    const command = commands.at(0);
    // The columns of a FETCH are those of whichever cursor has the name by then.
    this.#statements.set(name, this.#prepared(command, oids, name !== '' && command?.statement.kind !== 'fetch'));
    this.#replies.signal('parseComplete');
  }

  bind(message: Message): void {
    const name = message.string();
    const statementName = message.string();
    const given = formatsIn(message);
    const args = message.list((i): Argument => {
      const length = message.int32();
      return length === -1 ? null : isBinary(given, i) ? message.bytes(length) : message.text(length);
    });
    const formats = formatsIn(message);
    message.end();
    const statement = this.#statement(statementName);
    const wanted = statement.parameters.length;
    checkFormats(given, args.length, 'parameters');
    if (args.length !== wanted) {
      const need = `prepared statement "${statementName}" requires ${wanted}`;
      throw new VarveError(sqlState.protocol_violation, `bind message supplies ${args.length} parameters, but ${need}`);
    }
    if (name !== '' && (this.#portals.has(name) || this.#cursor(name)))
      throw new VarveError(sqlState.duplicate_cursor, `portal "${name}" already exists`);
    checkRoom(this.#portals, 'portals');
    const bound = this.#bound(statement, args, formats);
    this.#closePortal(name);
    this.#portals.set(name, { bound, isUndone: this.#backend.rollbackTest() });
    this.#replies.signal('bindComplete');
  }

  describe(message: Message): void {
    const { isPortal, name } = subjectOf(message);
    const cursor = isPortal ? this.#cursor(name)?.definition : undefined;
    if (cursor) {
      this.#backend.checkNotFailed();
      this.#replies.rowDescription(cursor.plan.columns ?? [], [cursor.binary === true]);
      return;
    }
    const bound = isPortal ? this.#portal(name).bound : undefined;
    const statement = isPortal ? undefined : this.#statement(name);
    const described = (bound ?? statement)?.described;
    if (statement) statement.columnsDescribed = true;
    if (statement) this.#replies.parameterDescription(statement.parameters);
    if (described?.columns) this.#replies.rowDescription(described.columns, bound?.formats ?? []);
    else this.#replies.signal('noData');
  }

  async execute(message: Message): Promise<void> {
    const name = message.string();
    const limit = message.int32();
    message.end();
    const cursor = this.#cursor(name);
    if (cursor) return this.#executeCursor(cursor, limit);
    const portal = this.#portal(name);
    const { bound, started } = portal;
    if (!bound) return this.#replies.signal('emptyQueryResponse');
    this.#backend.session.activity?.start(bound.command.text);
    const rows = limit > 0 && bound.described?.columns ? limit : Infinity;
    if (!portal.executed) {
      portal.executed = true;
      // Its query starts now, and so sees what this savepoint has written.
      portal.isUndone = this.#backend.rollbackTest();
      portal.started = await this.run(bound, rows);
    } else {
      this.#backend.checkNotFailed();
      if (!started?.prepared.columns)
        throw new VarveError(sqlState.object_not_in_prerequisite_state, `portal "${name}" cannot be run`);
      // A failure here may lose a row, so the portal can go on only if this succeeds.
      portal.started = undefined;
      await this.#driver.resume(started, rows);
      portal.started = started;
    }
  }

  close(message: Message): void {
    const { isPortal, name } = subjectOf(message);
    if (isPortal && this.#cursor(name)) this.#backend.closeCursor(name);
    else if (isPortal) this.#closePortal(name);
    else this.#statements.delete(name);
    this.#replies.signal('closeComplete');
  }

  /** Executes a statement of either protocol, and closes the prepared statements and portals that it ends. */
  run(bound: ClientStatement, rows?: number): Promise<Portal | undefined> {
    const { statement } = bound.command;
    if (this.#portals.size > 0 && this.#namesPortal(statement)) return this.#runOnPortal(statement);
    if (closingKinds.has(statement.kind)) return this.#runAndForget(bound);
    // Bind's formats override the cursor's.
    const isBinary = statement.kind === 'fetch' && !bound.formats && this.#cursor(statement.name)?.definition.binary;
    return this.#driver.execute(isBinary ? { ...bound, formats: [true] } : bound, rows);
  }

  /** Called for each simple query. */
  forgetUnnamed(): void {
    this.#statements.delete('');
    this.#closePortal('');
  }

  /** Called when a transaction ends. */
  closePortals(): void {
    if (this.#portals.size > 0) this.#portals.clear();
  }

  /** Its transaction can then move to a newer snapshot again. */
  #closePortal(name: string): void {
    this.#portals.get(name)?.started?.close();
    this.#portals.delete(name);
  }

  #namesPortal(statement: Command['statement']): statement is CursorStatement & { readonly name: string } {
    return cursorKinds.has(statement.kind) && 'name' in statement && this.#portals.has(statement.name as string);
  }

  /** Portals and cursors share their names. */
  async #runOnPortal(statement: CursorStatement & { readonly name: string }): Promise<undefined> {
    const { name } = statement;
    this.#backend.checkNotFailed();
    if (statement.kind === 'declareCursor')
      throw new VarveError(sqlState.duplicate_cursor, `cursor "${name}" already exists`);
    if (statement.kind !== 'closeCursor')
      throw unsupported(`${statement.kind.toUpperCase()} from a portal that Bind has made`);
    this.#closePortal(name);
    this.#sink.complete('CLOSE CURSOR', 0);
  }

  /** To the protocol, a cursor is a portal. */
  async #executeCursor({ definition: { name, text, plan, binary } }: Cursor, limit: number): Promise<void> {
    const count = limit > 0 ? limit : Infinity;
    const command = new Command({ kind: 'fetch', name, direction: 'forward', count, start: 0, end: 0 }, text);
    this.text = text;
    this.#backend.session.activity?.start(text);
    const sent = (await this.#driver.execute({ command, formats: [binary === true], described: plan }))?.sent ?? 0;
    this.#sink.retractTag();
    if (sent === count) this.#sink.suspend();
    else this.#sink.complete(plan.command, sent);
  }

  async #runAndForget(bound: ClientStatement): Promise<undefined> {
    const { statement } = bound.command;
    if (statement.kind === 'deallocate' && statement.name !== undefined && this.#statements.has(statement.name)) {
      this.#backend.checkNotFailed();
      this.#statements.delete(statement.name);
      this.#sink.complete('DEALLOCATE', 0);
      return;
    }
    await this.#driver.execute(bound);
    const all = statement.kind === 'discard' && statement.target === 'all';
    if (all || statement.kind === 'commit' || statement.kind === 'rollback') this.closePortals();
    if (statement.kind === 'closeCursor' && statement.name === undefined) {
      for (const [name, portal] of this.#portals) if (portal.bound !== bound) this.#closePortal(name);
    }
    if (statement.kind === 'rollbackTo') {
      for (const [name, portal] of this.#portals) if (portal.isUndone()) this.#closePortal(name);
    }
    if (all || (statement.kind === 'deallocate' && statement.name === undefined)) {
      for (const name of this.#statements.keys()) if (name !== '') this.#statements.delete(name);
    }
  }

  #prepared(command: Command | undefined, oids: readonly number[], columnsDescribed: boolean): ParsedStatement {
    const declared = oids.some(Boolean) ? oids.map((oid) => declaredType(this.#backend.catalog, oid)) : undefined;
    const described = command && this.#backend.describe({ command, types: declared });
    const used = described?.parameters ?? [];
    const unused = oids.slice(used.length).map((_, i) => declared?.[used.length + i] ?? textType);
    return { command, declared, columnsDescribed, described, parameters: [...used, ...unused] };
  }

  #bound(statement: ParsedStatement, args: readonly Argument[], formats: Formats): ClientStatement | undefined {
    const { command, declared, columnsDescribed, described: told } = statement;
    if (!command || !told) return undefined;
    const used = args.length > told.parameters.length ? args.slice(0, told.parameters.length) : args;
    const bound = this.#backend.bind(withArguments(command, used, formats, declared, told.parameters));
    const { described } = bound;
    if (columnsDescribed && (told.columns || command.statement.kind !== 'fetch')) checkSameColumns(told, described);
    if (described.columns) checkFormats(formats, described.columns.length, 'columns');
    return bound;
  }

  #statement(name: string): ParsedStatement {
    const statement = this.#statements.get(name);
    if (statement === undefined) {
      const which = name === '' ? 'unnamed prepared statement' : `prepared statement "${name}"`;
      throw new VarveError(sqlState.invalid_sql_statement_name, `${which} does not exist`);
    }
    this.text = statement.command?.text ?? '';
    return statement;
  }

  #cursor(name: string): Cursor | undefined {
    return this.#backend.session.cursors?.find(name);
  }

  #portal(name: string): NamedPortal {
    const portal = this.#portals.get(name);
    if (!portal) throw new VarveError(sqlState.invalid_cursor_name, `portal "${name}" does not exist`);
    this.text = portal.bound?.command.text ?? '';
    return portal;
  }
}
