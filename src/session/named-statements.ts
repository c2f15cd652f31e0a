/** PREPARE, EXECUTE and DEALLOCATE. Type names and arguments are put to the engine as the columns of a SELECT. */
import { VarveError } from '../common/errors.ts';
import { sqlState } from '../common/sql-state.ts';
import type { SqlType } from '../common/types/sql-type.ts';
import type { Catalog } from '../level3/catalog.ts';
import { Command, explainError, prepare } from '../level4/engine.ts';
import { Execution } from '../level4/execution.ts';
import { type Batch, type Prepared, start } from '../level4/prepared.ts';
import { namesFor } from '../level4/session-names.ts';
import type { NamedStatement, SessionState } from '../level4/session-state.ts';
import type { Expression } from '../level4/syntax/tree/expression.ts';
import type { Span, TypeName } from '../level4/syntax/tree/name.ts';
import type { Select } from '../level4/syntax/tree/query.ts';
import type { Deallocate, Execute, Explain, Prepare } from '../level4/syntax/tree/session.ts';
import type { Txn } from '../level4/txn.ts';
import { action } from './utility.ts';

function castTo(type: TypeName, operand: Expression): Expression {
  return { kind: 'cast', operand, type, start: operand.start, end: operand.end };
}

function selecting(expressions: readonly Expression[], { start, end }: Span, text: string): Command {
  const targets = expressions.map((expression) => ({ expression, start: expression.start, end: expression.end }));
  const clauses = { distinct: false, from: [], groupBy: [], groupDistinct: false, windows: [] };
  const select: Select = { kind: 'select', targets, ...clauses, start, end };
  return new Command(select, text);
}

function nameOfType(type: SqlType, catalog: Catalog, { start, end }: Span): TypeName {
  const { oid, name } = type.element ?? type;
  const object = catalog.get(oid);
  const schema = (object && catalog.get(object.parent)?.name) ?? 'pg_catalog';
  // A modifier would let the cast cut a value short in silence; a parameter has none.
  return { schema, name: object?.name ?? name, modifiers: [], array: type.element !== undefined, start, end };
}

function statementNamed(name: string, session: SessionState): NamedStatement {
  const statement = session.statements.get(name);
  if (!statement)
    throw new VarveError(sqlState.invalid_sql_statement_name, `prepared statement "${name}" does not exist`);
  return statement;
}

export function preparePrepare(statement: Prepare, text: string, txn: Txn): Prepared {
  const { session } = txn;
  return action('PREPARE', () => {
    const { name, parameterTypes } = statement;
    if (session.statements.has(name))
      throw new VarveError(sqlState.duplicate_prepared_statement, `prepared statement "${name}" already exists`);
    const nulls = parameterTypes.map((type) => castTo(type, { kind: 'null', start: type.start, end: type.end }));
    // A column of a result has the type beneath its domain.
    const declared = prepare(selecting(nulls, statement, text), txn).columns?.map(({ type }, i) => {
      const written = namesFor(txn).type(parameterTypes[i]).type;
      return written.base ? written : type;
    });
    const command = new Command(statement.statement, text);
    const types = prepare(command, txn, { types: declared, inert: true }).parameters;
    session.statements = new Map(session.statements).set(name, { command, types });
  });
}

export function prepareDeallocate({ name }: Deallocate, { session }: Txn): Prepared {
  return action(name === undefined ? 'DEALLOCATE ALL' : 'DEALLOCATE', () => {
    if (name !== undefined) statementNamed(name, session);
    session.statements = new Map(name === undefined ? [] : [...session.statements].filter(([each]) => each !== name));
  });
}

/** An error in the body has an offset in the text of the PREPARE. Drop it, or it would point into the EXECUTE. */
function inBody(error: unknown, body: Command): unknown {
  const explained = explainError(error, body.text);
  if (explained instanceof VarveError) explained.offset = undefined;
  return explained;
}

/** With `explain`, the statement is `EXPLAIN EXECUTE`. */
export function prepareExecute(statement: Execute, text: string, txn: Txn, explain?: Explain): Prepared {
  const { name, args } = statement;
  const { command, types } = statementNamed(name, txn.session);
  if (args.length !== types.length) {
    throw new VarveError(sqlState.syntax_error, `wrong number of parameters for prepared statement "${name}"`, {
      detail: `Expected ${types.length} parameters but got ${args.length}.`,
    });
  }
  const casts = args.map((arg, i) => castTo(nameOfType(types[i], txn.writeSet.state.catalog, arg), arg));
  const argumentsQuery = prepare(selecting(casts, statement, text), txn);
  let body: Prepared;
  try {
    // A PREPARE holds nothing but what EXPLAIN can take.
    const explained = explain && { ...explain, statement: command.statement as Prepare['statement'] };
    body = prepare(explained ? new Command(explained, command.text) : command, txn, { types });
  } catch (error) {
    throw inBody(error, command);
  }
  return {
    command: body.command,
    columns: body.columns,
    writes: body.writes,
    temporary: body.temporary,
    locks: body.locks,
    blind: body.blind,
    single: body.single,
    topics: body.topics,
    transient: body.transient ?? argumentsQuery.transient,
    parameters: argumentsQuery.parameters,
    isolated: body.isolated || argumentsQuery.isolated,
    *run(execution: Execution): Iterable<Batch> {
      const [row] = [...argumentsQuery.run(start(argumentsQuery, execution.txn, execution.values))].flat();
      const values = (argumentsQuery.columns ?? []).map(({ position }) => row[position]);
      const inner = new Execution(execution.txn, values, execution.snapshot);
      try {
        yield* body.run(inner);
      } catch (error) {
        throw inBody(error, command);
      }
      execution.count = inner.count;
    },
  };
}
