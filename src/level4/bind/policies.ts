/** Row security in a bound tree. A table's policies become a filter, behind a barrier that keeps the query's own out. */

import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import { boolType } from '../../common/types/boolean.ts';
import type { Id, PolicyDefinition, Source, TableDefinition } from '../../level2/definitions.ts';
import { isUnderPolicies, policiesFor } from '../../level3/row-security.ts';
import { parseExpression } from '../syntax/parse.ts';
import type { Expression } from '../syntax/tree/expression.ts';
import { walk } from '../syntax/walk.ts';
import { variablesOf, volatilityOf } from './analysis.ts';
import type { Binder } from './binder.ts';
import { conjunctsOf, constant, type Expr, logical, read, rewrite } from './expr.ts';
import type { Names } from './names.ts';
import { bindPolicyCondition } from './policy-condition.ts';
import { behindBarrier, filtered, type Relation, type Scan } from './relation.ts';
import type { Policies, PolicyCheck } from './write-tree.ts';

/** Whether policies hold for the text's reader. If they do while `row_security` is off, that is an error. */
export function policiesHold({ reader, user, refusesPolicies }: Names, table: TableDefinition): boolean {
  if (!reader || !isUnderPolicies(reader, table)) return false;
  if (!refusesPolicies) return true;
  const message = `query would be affected by row-level security policy for table "${table.name}"`;
  const hint = "To disable the policy for the table's owner, use ALTER TABLE NO FORCE ROW LEVEL SECURITY.";
  throw new VarveError(sqlState.insufficient_privilege, message, user?.owns(table) ? { hint } : {});
}

/** The tables whose policies' subqueries are being bound. */
const openTables = new Set<Id>();

function hasQuery({ using, check }: PolicyDefinition): boolean {
  let found = false;
  const visit = (node: Expression): void => {
    found ||= 'query' in node;
  };
  for (const source of [using, check]) if (source) walk(parseExpression(source.text), visit);
  return found;
}

/** A subquery may read the table again only if the policies that it then meets have none of their own. */
function insidePolicies<T>(table: TableDefinition, policies: readonly PolicyDefinition[], bind: () => T): T {
  if (!policies.some(hasQuery)) return bind();
  if (openTables.has(table.id)) {
    const message = `infinite recursion detected in policy for relation "${table.name}"`;
    throw new VarveError(sqlState.invalid_object_definition, message);
  }
  openTables.add(table.id);
  try {
    return bind();
  } finally {
    openTables.delete(table.id);
  }
}

/** With `current_user` and its like computed once, a condition narrows the read constraint to the rows that it shows. */
function withValuesKept(condition: Expr): Expr {
  return rewrite(condition, (part) =>
    volatilityOf(part) === 'reading' && variablesOf([part]).size === 0
      ? { kind: 'once', type: part.type, typmod: part.typmod, args: [part] }
      : undefined,
  );
}

/** They are today's, and their subqueries read the present, also where the scan reads the past. */
export function policiesOn(binder: Binder, scan: Pick<Scan, 'table' | 'slots'>): Policies | undefined {
  const { reader } = binder.names;
  if (!reader || !policiesHold(binder.names, scan.table)) return undefined;
  const { slots } = scan;
  const today = binder.today();
  const table = reader.catalog.get(scan.table.id, 'table');
  const present = new Set(scan.table.columns.map(({ slot }) => slot));
  const values = new Map([...slots].flatMap(([variable, slot]) => (present.has(slot) ? [[slot, read(variable)]] : [])));
  // A row from before one of the columns cannot be judged: that column may have taken another's place.
  const bind = (source: Source): Expr =>
    source.slots.every((slot) => present.has(slot))
      ? bindPolicyCondition(today, table, source, (slot) => values.get(slot))
      : constant(boolType, false);
  const checks = (command: PolicyDefinition['command'], isNew: boolean): PolicyCheck[] => {
    const policies = policiesFor(reader, table.id, command);
    const bound = insidePolicies(table, policies, () =>
      policies.flatMap(({ name, permissive, using, check }) => {
        const source = isNew ? (check ?? using) : using;
        return source ? { name, permissive, condition: bind(source) } : [];
      }),
    );
    const permits = bound.flatMap(({ permissive, condition }) => (permissive ? condition : []));
    const restrictions = bound.filter(({ permissive }) => !permissive);
    return [
      { table: table.name, condition: logical('or', permits), slots },
      ...restrictions.map(({ name, condition }) => ({ table: table.name, policy: name, condition, slots })),
    ];
  };
  return {
    filters: (command) => checks(command, false).flatMap(({ condition }) => conjunctsOf(condition).map(withValuesKept)),
    ofOldRow: (command) => checks(command, false),
    ofNewRow: (command) => checks(command, command !== 'select'),
  };
}

export function restricted(rows: Relation, conditions: readonly Expr[] | undefined): Relation {
  return conditions ? behindBarrier(filtered(rows, conditions)) : rows;
}
