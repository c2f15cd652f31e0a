/** Prepares the statements that a routine's body may hold. */

import { unsupported } from '../../common/errors.ts';
import { int8Type } from '../../common/types/integer.ts';
import type { Binder, BoundQuery } from '../bind/binder.ts';
import { fieldOf, type NamedExpr } from '../bind/containers.ts';
import { constant, type Expr, newVariable, read } from '../bind/expr.ts';
import { resolveProcedure } from '../bind/overloads.ts';
import { oneRow, projected, type Relation } from '../bind/relation.ts';
import { Scope } from '../bind/scope.ts';
import { prepareClose, prepareDeclare, prepareFetch } from '../cursors/statements.ts';
import type { Execution } from '../execution.ts';
import type { Batch, Prepared } from '../prepared.ts';
import { prepareExplain } from '../run/explain.ts';
import { prepareBound, prepareQuery } from '../run/statement.ts';
import { prepareSchemaStatement } from '../schema/index.ts';
import { prepareCreateTableAs } from '../schema/table/create-table-as.ts';
import { settingsWith } from '../session-role.ts';
import { settingText } from '../settings.ts';
import type { Expression } from '../syntax/tree/expression.ts';
import type { Query } from '../syntax/tree/query.ts';
import type { CallProcedure } from '../syntax/tree/routine.ts';
import type { Statement } from '../syntax/tree/statement.ts';
import type { Write } from '../syntax/tree/write.ts';
import type { Txn } from '../txn.ts';

const queryKinds = new Set<Statement['kind']>(['select', 'values', 'setOperation', 'insert', 'update', 'delete']);
const transactionKinds = new Set<Statement['kind']>([
  'begin',
  'commit',
  'rollback',
  'savepoint',
  'release',
  'rollbackTo',
  'setSnapshot',
]);

export function isQueryOrWrite(statement: Statement): statement is Query | Write {
  return queryKinds.has(statement.kind);
}

/** A statement that binds nothing ahead of its run, and returns no rows. */
export function prepareAction(command: string, perform: (execution: Execution) => void): Prepared {
  const run = (execution: Execution): Batch[] => {
    perform(execution);
    return [];
  };
  return { command, parameters: [], columns: undefined, writes: false, isolated: false, topics: new Set(), run };
}

/** Computes some columns from each row of a relation. */
export function computing(outputs: readonly NamedExpr[], input: Relation = oneRow): BoundQuery {
  const computed = outputs.map(({ name, expr }) => ({ name, variable: newVariable(name, expr), expr }));
  return { relation: projected(input, computed), columns: computed.map(({ name, variable }) => ({ name, variable })) };
}

export function prepareValue(expr: Expr, binder: Binder, txn: Txn): Prepared {
  return prepareBound('SELECT', computing([{ name: 'value', expr }]), binder, txn);
}

/** Reads no more rows than will be looked at. A write goes to its end, and a query with no FROM needs no limit. */
export function limited(query: BoundQuery, rows: number, binder: Binder): BoundQuery {
  const { relation } = query;
  if (binder.findings.writes || (relation.kind === 'project' && relation.input === oneRow)) return query;
  return { ...query, relation: { kind: 'limit', input: relation, count: constant(int8Type, rows) } };
}

export interface PreparedCall extends Prepared {
  /** For each of its columns, the argument that was written for that output parameter. */
  readonly outputs: readonly (Expression | undefined)[];
}

/** CALL gives one row of the procedure's output parameters, if it has any. */
export function prepareCall({ call }: CallProcedure, binder: Binder, txn: Txn): PreparedCall {
  const { expr, outputs } = resolveProcedure(call, new Scope(binder, { clause: { name: 'CALL arguments' } }));
  const called = computing([{ name: 'call', expr }]);
  const result = read(called.columns[0].variable);
  const fields = (expr.type.fields ?? []).map(({ name }, i) => ({ name, expr: fieldOf(result, i) }));
  const query = fields.length > 0 ? computing(fields, called.relation) : called;
  return { ...prepareBound('CALL', query, binder, txn, { returnsRows: fields.length > 0 }), outputs };
}

function prepareSetting(name: string, value: string | undefined, local: boolean): Prepared {
  if (/^transaction_/i.test(name)) throw unsupported(`setting ${name} in a routine`);
  return prepareAction('SET', ({ txn }) => {
    txn.session.settings = settingsWith(txn, name, value, local);
  });
}

/** `rows` is how many of its rows will be looked at. */
export function prepareNested(statement: Statement, binder: Binder, txn: Txn, rows?: number): Prepared {
  if (isQueryOrWrite(statement)) {
    if (rows === undefined || 'table' in statement) return prepareQuery(statement, binder, txn);
    return prepareBound('SELECT', limited(binder.query(statement, new Scope(binder)), rows, binder), binder, txn);
  }
  if (transactionKinds.has(statement.kind)) throw unsupported('beginning or ending a transaction in a routine');
  switch (statement.kind) {
    case 'callProcedure':
      return prepareCall(statement, binder, txn);
    case 'createTableAs':
      return prepareCreateTableAs(statement, binder, txn);
    case 'declareCursor':
      return prepareDeclare(statement, binder, txn);
    case 'fetch':
    case 'move':
      binder.findings.transient = true;
      return prepareFetch(statement, txn);
    case 'closeCursor':
      return prepareClose(statement);
    case 'do':
      return prepareAction('DO', binder.library.routines.block(statement, binder.library));
    case 'explain':
      return prepareExplain(statement, binder, txn);
    case 'set':
      return prepareSetting(
        statement.name,
        statement.values && settingText(statement.name, statement.values),
        statement.local,
      );
    case 'reset':
      if (statement.name === undefined) throw unsupported('RESET ALL in a routine');
      return prepareSetting(statement.name, undefined, false);
    default:
      return prepareSchemaStatement(statement, binder.text, binder.library);
  }
}
