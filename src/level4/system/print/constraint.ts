/** Indexes and constraints as SQL. `pretty` is PostgreSQL's flag: fewer parentheses, and no needless schema. */
import type {
  CheckDefinition,
  Deferral,
  ForeignKeyDefinition,
  Id,
  IndexDefinition,
  IndexKey,
} from '../../../level2/definitions.ts';
import { collateClause, qualifiedName, shortestName, type Viewpoint } from '../../bind/object-names.ts';
import { quoteIdentifier, quoteLiteral } from '../../syntax/quote.ts';
import { type Printing, printCondition, printKeyExpression } from './expression.ts';

/** An index is one only if it has `constraint`. */
export type ConstraintDefinition = IndexDefinition | CheckDefinition | ForeignKeyDefinition;

/** Joins the clauses that are there. */
export function clauses(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(' ');
}

export function columnList(relation: Id, slots: readonly number[], { names }: Viewpoint): string {
  const { columns } = names.catalog.get(relation, 'table', 'view');
  return slots.map((slot) => quoteIdentifier(columns.find((column) => column.slot === slot)?.name ?? '')).join(', ');
}

/** Without its direction. */
export function printKey(index: IndexDefinition, key: IndexKey, at: Printing, pretty = false): string {
  if (!key.expression) return columnList(index.table, [key.slot ?? 0], at);
  return printKeyExpression(key.expression, index, at, pretty);
}

function keyList(index: IndexDefinition, at: Printing, pretty: boolean): string {
  const keys = index.keys.map((key) =>
    clauses(
      printKey(index, key, at, pretty),
      key.collated && collateClause(key.type, at),
      key.operatorClass,
      key.descending && 'DESC',
      key.nullsFirst !== key.descending && (key.nullsFirst ? 'NULLS FIRST' : 'NULLS LAST'),
    ),
  );
  const include = index.include.length > 0 && `INCLUDE (${columnList(index.table, index.include, at)})`;
  return clauses(`(${keys.join(', ')})`, include);
}

function optionList({ options }: IndexDefinition): string | undefined {
  const printed = options?.map(
    ({ name, value }) => `${name}=${quoteIdentifier(value) === value ? value : quoteLiteral(value)}`,
  );
  return printed && `WITH (${printed.join(', ')})`;
}

export function printIndex(index: IndexDefinition, at: Printing, pretty = false): string {
  const holder = at.names.catalog.get(index.table, 'table');
  const table = clauses(holder.partitionBy && 'ONLY', (pretty ? shortestName : qualifiedName)(holder, at));
  return clauses(
    index.unique ? 'CREATE UNIQUE INDEX' : 'CREATE INDEX',
    `${quoteIdentifier(index.name)} ON ${table} USING ${index.method ?? 'btree'} ${keyList(index, at, pretty)}`,
    !index.nullsDistinct && 'NULLS NOT DISTINCT',
    optionList(index),
    index.where && `WHERE ${printCondition(index.where, index.table, at, pretty)}`,
  );
}

const deferrals: Record<Deferral, string> = {
  never: '',
  immediate: 'DEFERRABLE',
  deferred: 'DEFERRABLE INITIALLY DEFERRED',
};

function printForeignKey(key: ForeignKeyDefinition, at: Viewpoint): string {
  const target = shortestName(at.names.catalog.get(key.target, 'table'), at);
  return clauses(
    `FOREIGN KEY (${columnList(key.parent, key.slots, at)})`,
    `REFERENCES ${target}(${columnList(key.target, key.targetSlots, at)})`,
    key.matchFull && 'MATCH FULL',
    key.onUpdate !== 'no action' && `ON UPDATE ${key.onUpdate.toUpperCase()}`,
    key.onDelete !== 'no action' && `ON DELETE ${key.onDelete.toUpperCase()}`,
    key.onDeleteSlots && `(${columnList(key.parent, key.onDeleteSlots, at)})`,
    deferrals[key.deferral],
    !key.validated && 'NOT VALID',
  );
}

/** What follows `CONSTRAINT name`. `pg_get_constraintdef` leaves out the options of a key's index. */
export function printConstraint(
  constraint: ConstraintDefinition,
  at: Printing,
  pretty = false,
  withOptions = false,
): string {
  switch (constraint.kind) {
    case 'foreignKey':
      return printForeignKey(constraint, at);
    case 'check':
      return clauses(
        `CHECK (${printCondition(constraint.condition, constraint.parent, at, pretty)})`,
        !constraint.validated && 'NOT VALID',
      );
    case 'index':
      return clauses(
        constraint.constraint === 'primary' ? 'PRIMARY KEY' : 'UNIQUE',
        !constraint.nullsDistinct && 'NULLS NOT DISTINCT',
        keyList(constraint, at, pretty),
        withOptions && optionList(constraint),
        deferrals[constraint.deferral],
      );
  }
}
