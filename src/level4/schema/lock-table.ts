import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import type { TableDefinition, ViewDefinition } from '../../level2/definitions.ts';
import { partitionsOf } from '../../level3/partitions.ts';
import { permissionDenied } from '../../level3/rights.ts';
import { type TableMode, tableLock, tableModes } from '../locks/lock.ts';
import type { Lock } from '../syntax/tree/session.ts';
import type { Editor } from './editor.ts';
import { expectKind, findRelation } from './lookup.ts';

/** As in PostgreSQL, only a role that may change rows can keep writers out. */
function privilegesFor(mode: TableMode): string[] {
  const place = tableModes.indexOf(mode);
  const weaker = [
    ...(place === 0 ? ['select'] : []),
    ...(place <= tableModes.indexOf('row exclusive') ? ['insert'] : []),
  ];
  return ['update', 'delete', 'truncate', ...weaker];
}

/** A view stands for itself and all that it reads, and a table for its partitions. */
function relationsUnder({ catalog }: Editor, relation: TableDefinition | ViewDefinition): Set<typeof relation> {
  const found = new Set([relation]);
  for (const each of found) {
    if (each.kind === 'table') for (const partition of partitionsOf(catalog, each)) found.add(partition);
    for (const { id } of each.kind === 'view' ? each.query.uses : []) {
      const used = catalog.find(id);
      if (used?.kind === 'table' || used?.kind === 'view') found.add(used);
    }
  }
  return found;
}

export function lockTables(editor: Editor, { tables, mode, nowait }: Lock): void {
  const { txn } = editor.execution;
  const { locks } = txn.session;
  txn.lockWrites();
  for (const name of tables) {
    const named = expectKind(findRelation(editor, name), 'table', 'view');
    if (!privilegesFor(mode).some((privilege) => editor.rights.has(named, privilege))) throw permissionDenied(named);
    for (const relation of relationsUnder(editor, named)) {
      const lock = tableLock(relation.id, mode, true);
      if (nowait && !locks.isFree(lock)) {
        throw new VarveError(sqlState.lock_not_available, `could not obtain lock on relation "${relation.name}"`);
      }
      locks.take(lock);
    }
  }
}
