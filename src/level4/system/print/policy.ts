/** Prints policies. A condition has the names of its time for its table and that table's columns. */
import { boolType } from '../../../common/types/boolean.ts';
import { noTypmod } from '../../../common/types/sql-type.ts';
import type { Id, PolicyDefinition, Source, TableDefinition } from '../../../level2/definitions.ts';
import { anyLocale } from '../../bind/expr.ts';
import { schemaName, shortestName, type Viewpoint } from '../../bind/object-names.ts';
import { tableNameIn } from '../../bind/policy-condition.ts';
import { tokensOf } from '../../schema/source-text.ts';
import { quoteIdentifier } from '../../syntax/quote.ts';
import { clauses } from './constraint.ts';
import type { Printing } from './expression.ts';
import { normalExpression } from './normal/index.ts';
import { printRoleName } from './role-name.ts';
import { writtenExpression } from './written.ts';

/** Each column that the text names, as it is called there and as it is today. */
function namesOfColumns({ uses: [{ columns = [] }], slots }: Source, table: TableDefinition): [string, string][] {
  return columns.flatMap(({ slot, name }): [string, string][] => {
    const today = slots.includes(slot) && table.columns.find((column) => column.slot === slot);
    return today ? [[name, today.name]] : [];
  });
}

function isOutdated(source: Source, table: TableDefinition, at: Viewpoint): boolean {
  const { schema, name } = tableNameIn(source);
  const words = tokensOf(source).map(({ value }) => value);
  const hasMoved = schema !== schemaName(table.parent, at) && words.some((word) => word === schema);
  const isRenamed = (name !== table.name || hasMoved) && words.includes(name);
  return isRenamed || namesOfColumns(source, table).some(([then, now]) => then !== now);
}

/** As it was written, in a subquery that gives it the old names. */
function underOldNames(source: Source, table: TableDefinition, at: Viewpoint): string {
  const columns = namesOfColumns(source, table).map(
    ([then, now]) => `${quoteIdentifier(table.name)}.${quoteIdentifier(now)} AS ${quoteIdentifier(then)}`,
  );
  const row = `(SELECT ${columns.join(', ')}) AS ${quoteIdentifier(tableNameIn(source).name)}`;
  return `(SELECT ${writtenExpression(source, at, true)} FROM ${row})`;
}

export function printPolicyCondition(source: Source, owner: Id, at: Printing, pretty = false): string {
  const table = at.names.catalog.get(owner, 'table');
  const outdated = isOutdated(source, table, at);
  const { locale = outdated ? anyLocale : undefined, names, library } = at;
  const place = { owner, policy: true, type: { oid: boolType.oid, typmod: noTypmod } };
  const normal = locale && normalExpression(source, place, { names, library, locale }, { pretty });
  return normal ?? (outdated ? underOldNames(source, table, at) : writtenExpression(source, at, pretty));
}

export function printPolicy(policy: PolicyDefinition, at: Viewpoint): string {
  const { name, parent, permissive, command, roles, using, check } = policy;
  return clauses(
    `CREATE POLICY ${quoteIdentifier(name)} ON ${shortestName(at.names.catalog.get(parent, 'table'), at)}`,
    !permissive && 'AS RESTRICTIVE',
    command !== 'all' && `FOR ${command.toUpperCase()}`,
    `TO ${roles.map((role) => printRoleName(role, at)).join(', ')}`,
    using && `USING (${printPolicyCondition(using, parent, at, true)})`,
    check && `WITH CHECK (${printPolicyCondition(check, parent, at, true)})`,
  );
}
