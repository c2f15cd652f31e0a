/** WHERE CURRENT OF is a condition on `ctid`, so it finds its row, and leaves its read constraint, as any such does. */
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import { refcursorType } from '../../common/types/refcursor.ts';
import { tidType } from '../../common/types/tid.ts';
import type { TableDefinition } from '../../level2/definitions.ts';
import { OpenCursors } from '../cursors/open-cursors.ts';
import type { Execution } from '../execution.ts';
import type { Identifier } from '../syntax/tree/name.ts';
import type { Binder } from './binder.ts';
import { compare } from './compare.ts';
import { ctidOf, hintedTid, primaryOf } from './ctid.ts';
import { call, constant, type Expr } from './expr.ts';
import { mistake } from './mistake.ts';
import type { WriteTarget } from './write-target.ts';

function currentTid(name: string, table: TableDefinition, execution: Execution): number | null {
  const cursor = OpenCursors.of(execution.txn).get(name);
  const refusal = (reason: string): VarveError =>
    new VarveError(sqlState.invalid_cursor_state, `cursor "${name}" ${reason}`);
  if (cursor.isHeld) throw refusal('is held from a previous transaction');
  const { addresses, locks } = cursor.definition.plan;
  const [address, second] = addresses.filter((each) => each.table === table.id);
  if (second) throw refusal(`has multiple FOR UPDATE/SHARE references to table "${table.name}"`);
  if (!address) {
    const reason = locks ? 'does not have a FOR UPDATE/SHARE reference to' : 'is not a simply updatable scan of';
    throw refusal(`${reason} table "${table.name}"`);
  }
  const row = cursor.currentRow(execution);
  if (!row) throw refusal('is not positioned on a row');
  const [id, ...key] = address.positions.map((position) => row[position]);
  // An outer join may have made the row up.
  return typeof id === 'number' ? hintedTid(address.primary, id, key) : null;
}

export function bindCurrentOf(cursor: Identifier, { relation, table, scan }: WriteTarget, binder: Binder): Expr {
  if (relation.kind === 'view')
    throw mistake(sqlState.feature_not_supported, 'WHERE CURRENT OF on a view is not implemented', cursor);
  const variable = binder.external?.value({ kind: 'column', qualifiers: [], ...cursor });
  const name = variable?.type === refcursorType ? variable : constant(refcursorType, cursor.name);
  const find = (given: string | null, execution: Execution): number | null => {
    if (given === null) throw new VarveError(sqlState.undefined_object, `cursor variable "${cursor.name}" is null`);
    return currentTid(given, table, execution);
  };
  const current = call('current_of', tidType, [name], find, { volatility: 'reading', strict: false });
  return compare(binder, ctidOf(scan.slots, primaryOf(table.id, binder.names.catalog)), '=', current);
}
