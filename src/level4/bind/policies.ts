/** Row security in a bound tree. A table's policies become a filter, behind a barrier that keeps the query's own out. */
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import { boolType } from '../../common/types/boolean.ts';
import type { TableDefinition } from '../../level2/definitions.ts';
import { isUnderPolicies } from '../../level3/row-security.ts';
import type { Binder } from './binder.ts';
import { constant, type Expr } from './expr.ts';
import type { Names } from './names.ts';
import { behindBarrier, filtered, type Relation, type Scan } from './relation.ts';
import type { Policies } from './write-tree.ts';

/** Whether policies hold for the text's reader. If they do while `row_security` is off, that is an error. */
export function policiesHold({ reader, user, refusesPolicies }: Names, table: TableDefinition): boolean {
  if (!reader || !isUnderPolicies(reader, table)) return false;
  if (!refusesPolicies) return true;
  const message = `query would be affected by row-level security policy for table "${table.name}"`;
  const hint = "To disable the policy for the table's owner, use ALTER TABLE NO FORCE ROW LEVEL SECURITY.";
  throw new VarveError(sqlState.insufficient_privilege, message, user?.owns(table) ? { hint } : {});
}

export function policiesOn(binder: Binder, { table, slots }: Pick<Scan, 'table' | 'slots'>): Policies | undefined {
  if (!policiesHold(binder.names, table)) return undefined;
  const condition = constant(boolType, false);
  const checks = [{ table: table.name, condition, slots }];
  return { filters: () => [condition], ofOldRow: () => checks, ofNewRow: () => checks };
}

export function restricted(rows: Relation, conditions: readonly Expr[] | undefined): Relation {
  return conditions ? behindBarrier(filtered(rows, conditions)) : rows;
}
