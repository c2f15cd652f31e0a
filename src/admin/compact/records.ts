/**
 * The records that make a database from nothing. Objects keep their ids and columns their slots, so no definition
 * needs rewriting. Every prefix of the records is a database that satisfies its own constraints.
 */
import type { Definition } from '../../level2/definitions.ts';
import { blankRow, type PhysicalRecord } from '../../level2/records.ts';
import { Catalog } from '../../level3/catalog.ts';
import { isClustered } from '../../level3/index-key.ts';
import { sequenceOf } from '../../level3/names.ts';
import type { State } from '../../level3/state.ts';
import type { Table } from '../../level3/table.ts';
import { presentDefinition } from './definitions.ts';

/** In the order of insertion, which is that of a table with no key, and of equal keys in any index. */
export function* insertsOf(table: Table): Generator<PhysicalRecord, void> {
  const { shape } = table;
  const { id, columns, width } = shape.definition;
  for (const stored of table.rowsById()) {
    const whole = shape.widen ? shape.widen(stored) : stored;
    const row = blankRow(width).fill(null);
    for (const { slot } of columns) row[slot] = whole[slot];
    yield { type: 'insert', origin: 'statement', table: id, row };
  }
}

/**
 * Only an index needs other objects in order to be installed, so indexes follow the rest. All but the primary keys wait
 * for the rows as well, since a tree is built faster than it is grown; and so do foreign keys.
 */
export function* recordsOf({ catalog, tables, counters }: State): Generator<PhysicalRecord, void> {
  const define = (object: Definition): PhysicalRecord => ({
    type: 'define',
    definition: presentDefinition(object, catalog),
  });
  const objects = catalog.all().filter((object) => object !== Catalog.initial.get(object.id));
  const ordered = objects.flatMap(({ id }) => tables.get(id) ?? []);
  const indexes = ordered.flatMap(({ shape }) => shape.indexes.flatMap(({ definition }) => definition ?? []));

  for (const { id } of Catalog.initial.all()) if (!catalog.get(id)) yield { type: 'drop', id };
  yield* objects.filter(({ kind }) => kind !== 'index' && kind !== 'foreignKey').map(define);
  yield* indexes.filter(isClustered).map(define);
  for (const [counter, state] of [...counters].sort(([a], [b]) => a - b)) {
    if (sequenceOf(catalog, counter)) yield { type: 'counter', counter, ...state };
  }
  for (const table of ordered) yield* insertsOf(table);
  yield* indexes.filter((index) => !isClustered(index)).map(define);
  yield* objects.filter(({ kind }) => kind === 'foreignKey').map(define);
}
