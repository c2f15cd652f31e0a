/** Makes a bound query or write into a `Prepared`. */
import { collationOf } from '../../common/types/collation.ts';
import { textType } from '../../common/types/text.ts';
import { baseOf } from '../../common/types/user.ts';
import type { ForeignKeyDefinition, Id } from '../../level2/definitions.ts';
import type { Row } from '../../level2/row.ts';
import { CatalogReader } from '../../level3/catalog-reader.ts';
import type { State } from '../../level3/state.ts';
import type { Binder, BoundQuery, Library } from '../bind/binder.ts';
import { implicit } from '../bind/collation.ts';
import { createBinder } from '../bind/create-binder.ts';
import { Names } from '../bind/names.ts';
import { withCatalog } from '../bind/object-types.ts';
import { Scope } from '../bind/scope.ts';
import type { Execution } from '../execution.ts';
import type { Batch, Prepared } from '../prepared.ts';
import { parseScript } from '../syntax/parse.ts';
import type { Query } from '../syntax/tree/query.ts';
import type { Write } from '../syntax/tree/write.ts';
import type { Txn } from '../txn.ts';
import { type CompilerOptions, createCompiler, outermost } from './compile.ts';
import { runPending } from './deferred.ts';
import { ForeignKey } from './foreign-key.ts';
import { noBatch, type Operator, type PrepareInternal, positionsIn } from './operator.ts';

export interface StatementOptions {
  /** False for a write with no RETURNING. */
  readonly returnsRows?: boolean;
  /** What waits for the statement's end is left in `Execution.pending`, for its caller to take over. */
  readonly leavesPending?: boolean;
  /** Of a query: how many rows will probably be taken. See `Operator.open`. */
  readonly demand?: number;
  readonly observe?: CompilerOptions['observe'];
}

const nothing: readonly Batch[] = [];

function runner(
  { single, open }: Operator,
  { returnsRows = true, leavesPending, demand = Infinity }: StatementOptions,
  writes: boolean,
): Prepared['run'] {
  if (single) {
    return (execution) => {
      const row = single(execution);
      if (execution.pending && !leavesPending) runPending(execution);
      return row && returnsRows ? [[row]] : nothing;
    };
  }
  if (!writes) return (execution) => open(execution, demand);
  return function* run(execution): Generator<Batch> {
    for (const batch of open(execution, Infinity)) yield returnsRows ? batch : noBatch;
    if (!leavesPending) runPending(execution);
  };
}

/** For a write that must tell its own changes from those of the routines that it calls. */
function watchful(run: Prepared['run']): Prepared['run'] {
  return (execution) => {
    execution.changed = new Set();
    return run(execution);
  };
}

/** A plan is worth making again once a table that it weighed is this many times larger or smaller. */
const staleFactor = 4;

function staleness(sizes: ReadonlyMap<Id, number>): Prepared['isStale'] {
  const planned = [...sizes];
  const differs = (a: number, b: number): boolean => a > staleFactor * (b + 16);
  if (planned.length === 0) return undefined;
  return (state: State) =>
    planned.some(([id, size]) => {
      const now = state.tables.get(id)?.rows.size ?? size;
      return differs(now, size) || differs(size, now);
    });
}

export function prepareBound(
  command: string,
  query: BoundQuery,
  binder: Binder,
  txn: Txn,
  options: StatementOptions = {},
): Prepared {
  const { findings, names, library } = binder;
  const compiler = createCompiler(txn.writeSet.state, {
    catalog: names.catalog,
    parameters: findings.parameters.length,
    optimize: txn.session.settings.optimize,
    prepareInternal: internalPreparer(library),
    observe: options.observe,
  });
  const variables = query.columns.map(({ variable }) => variable);
  const operator = compiler.operator(compiler.planned(query.relation), new Set(variables), outermost);
  compiler.tables.release();
  const positions = positionsIn(operator.layout, variables);
  const columns = query.columns.map(({ name, origin, variable, variable: { type, typmod } }, i) => ({
    name,
    origin,
    // A client is told the type beneath a domain, which is the one that it knows how to read.
    type: withCatalog(baseOf(type), binder),
    typmod: type.baseTypmod ?? typmod,
    collation: collationOf(implicit(variable)),
    position: positions[i],
  }));
  const run = runner(operator, options, findings.writes);
  return {
    command,
    parameters: findings.parameters.map((type) => type ?? textType),
    columns: options.returnsRows === false ? undefined : columns,
    writes: findings.writes,
    temporary: findings.writes && !findings.writesPermanent ? 'only' : undefined,
    locks: findings.locks,
    blind: operator.blind && options.returnsRows === false && !findings.subqueries && !findings.callsRoutines,
    single: operator.single !== undefined,
    isolated: findings.isolated || findings.callsRoutines === true || (findings.writes && findings.subqueries),
    topics: names.catalog.topics,
    isStale: staleness(compiler.tables.sizes),
    run: findings.writes && findings.callsRoutines ? watchful(run) : run,
  };
}

export function prepareQuery(statement: Query | Write, binder: Binder, txn: Txn, options?: StatementOptions): Prepared {
  const query = binder.query(statement, new Scope(binder));
  const isWrite = 'table' in statement;
  const returnsRows = !isWrite || statement.returning !== undefined;
  return prepareBound(isWrite ? statement.kind.toUpperCase() : 'SELECT', query, binder, txn, {
    returnsRows,
    ...options,
  });
}

function internalPreparer(library: Library): PrepareInternal {
  return (text, uses, parameters, txn) => {
    const binder = createBinder(text, new Names(new CatalogReader(txn.writeSet.state.catalog), [], uses), library);
    binder.findings.parameters.push(...parameters);
    return prepareQuery(parseScript(text)[0] as Query | Write, binder, txn, { leavesPending: true });
  };
}

/** Throws for a row of the foreign key's table that has no parent. */
export function foreignKeyTest(
  execution: Execution,
  binder: Binder,
  definition: ForeignKeyDefinition,
): (row: Row) => void {
  const key = new ForeignKey(definition, execution.txn.writeSet.catalog, internalPreparer(binder.library));
  return (row) => key.childWritten(row, execution, true);
}
