/**
 * COPY as the query or the INSERT that it amounts to, so that it has their rights, defaults, triggers and checks.
 * The rows that come in are a table that only this statement can name. Their format is no concern of this level's.
 */

import { VarveError } from '../common/errors.ts';
import { sqlState } from '../common/sql-state.ts';
import type { Field } from '../common/types/sql-type.ts';
import type { Row } from '../level2/row.ts';
import type { Binder, SystemTable } from './bind/binder.ts';
import { createBinder } from './bind/create-binder.ts';
import { mistake } from './bind/mistake.ts';
import { withCatalog } from './bind/object-types.ts';
import { policiesHold } from './bind/policies.ts';
import type { Execution } from './execution.ts';
import type { Prepared } from './prepared.ts';
import { prepareQuery } from './run/statement.ts';
import type { Expression } from './syntax/tree/expression.ts';
import type { Span } from './syntax/tree/name.ts';
import type { Select, TableReference } from './syntax/tree/query.ts';
import type { Copy } from './syntax/tree/session.ts';
import type { Insert } from './syntax/tree/write.ts';
import type { Txn } from './txn.ts';

/** Is told the columns, and gives the source of the rows. That yields `pause` while it has none. */
export type CopyInput = (columns: readonly Field[]) => (execution: Execution) => Iterable<Row>;

type Subject = Extract<Copy['subject'], { kind: 'table' }>;

function selecting(columns: readonly Field[], from: TableReference, where?: Expression): Select {
  const span: Span = { start: from.start, end: from.end };
  const targets = columns.map(({ name }) => ({
    ...span,
    expression: { kind: 'column' as const, qualifiers: [], name, ...span },
  }));
  const clauses = { distinct: false, groupBy: [], groupDistinct: false, windows: [] };
  return { kind: 'select', targets, from: [from], where, ...clauses, ...span };
}

function columnsOf({ name, columns: listed }: Subject, { direction }: Copy, { names, library }: Binder): Field[] {
  const system = names.findRelation(name) ? undefined : library.table(name);
  const relation = system ? undefined : names.relation(name);
  if (relation && relation.kind !== 'table' && !(relation.kind === 'view' && direction === 'from')) {
    const fields = relation.kind === 'view' ? { hint: 'Try the COPY (SELECT ...) TO variant.' } : {};
    const deed = direction === 'to' ? 'from' : 'to';
    throw new VarveError(sqlState.wrong_object_type, `cannot copy ${deed} ${relation.kind} "${relation.name}"`, fields);
  }
  if (relation?.kind === 'table' && direction === 'from' && policiesHold(names, relation)) {
    throw new VarveError(sqlState.feature_not_supported, 'COPY FROM not supported with row-level security', {
      hint: 'Use INSERT statements instead.',
    });
  }
  const all = relation?.columns.map((column) => names.fieldOf(column)) ?? system?.columns ?? [];
  const generated = new Set(relation?.columns.filter((column) => column.generated).map((column) => column.name));
  if (listed.length === 0) return all.filter((field) => !generated.has(field.name));
  return listed.map((each, i) => {
    const field = all.find((column) => column.name === each.name);
    if (!field)
      throw mistake(sqlState.undefined_column, `column "${each.name}" of relation "${name.name}" does not exist`, each);
    if (generated.has(each.name))
      throw mistake(sqlState.invalid_column_reference, `column "${each.name}" is a generated column`, each);
    if (listed.findIndex((other) => other.name === each.name) < i) {
      throw mistake(sqlState.duplicate_column, `column "${each.name}" specified more than once`, each);
    }
    return field;
  });
}

function prepareLoad(subject: Subject, copy: Copy, binder: Binder, txn: Txn, input: CopyInput): Prepared {
  const span: Span = { start: subject.name.start, end: subject.name.end };
  const columns = columnsOf(subject, copy, binder).map((field) => ({
    ...field,
    type: withCatalog(field.type, binder),
  }));
  const name = { name: '', ...span };
  const source: SystemTable = { oid: 0, schema: '', name: '', columns, rows: input(columns) };
  const alias = { name: subject.name.name, columns: [], ...span };
  const insert: Insert = {
    kind: 'insert',
    table: subject.name,
    columns: columns.map((column) => ({ name: column.name, path: [], ...span })),
    overriding: 'system',
    source: selecting(columns, { kind: 'table', name, alias, ...span }, copy.where),
    ...span,
  };
  const { text, names, library } = binder;
  const table: typeof library.table = (wanted) => (wanted === name ? source : library.table(wanted));
  const loader = createBinder(text, names, { ...library, table });
  loader.findings.loads = true;
  return prepareQuery(insert, loader, txn);
}

function prepareStatement(copy: Copy, binder: Binder, txn: Txn, input: CopyInput | undefined): Prepared {
  const { subject } = copy;
  if (subject.kind === 'query') return prepareQuery(subject.statement, binder, txn);
  if (input) return prepareLoad(subject, copy, binder, txn, input);
  const { name } = subject;
  const from: TableReference = { kind: 'table', name, start: name.start, end: name.end };
  return prepareQuery(selecting(columnsOf(subject, copy, binder), from), binder, txn);
}

/** COPY FROM must have an `input`. COPY TO gives its rows as any query does. */
export function prepareCopy(copy: Copy, binder: Binder, txn: Txn, input: CopyInput | undefined): Prepared {
  binder.findings.transient = true;
  const prepared = prepareStatement(copy, binder, txn, input);
  if (!input && !prepared.columns)
    throw new VarveError(sqlState.feature_not_supported, 'COPY query must have a RETURNING clause');
  return { ...prepared, command: 'COPY' };
}
