/**
 * What differs between two databases. Objects are matched by id and columns by slot, so a rename is a rename. Rows are
 * matched by primary key, or by id where there is none or it is not the same on both sides.
 *
 * The two need not be ancestor and descendant: forks give out the same ids, slots and positions for different things.
 * So nothing is taken to be equal for its number alone, but only if it is one object or holds the same values.
 */
import type { Difference } from '../../common/btree/btree.ts';
import type { SqlType } from '../../common/types/sql-type.ts';
import type { Value } from '../../common/values/value.ts';
import { ByteWriter } from '../../level1/writer.ts';
import { definition } from '../../level2/definition-codec.ts';
import type { Column, Definition } from '../../level2/definitions.ts';
import { describingLocale } from '../../level2/describe.ts';
import { type Row, rowId } from '../../level2/row.ts';
import type { Catalog } from '../catalog.ts';
import { typeIn } from '../catalog-types.ts';
import type { State } from '../state.ts';
import { differences, paired } from '../storage/differences.ts';
import type { Table } from '../table.ts';

function encoded(object: Definition): string {
  const writer = new ByteWriter();
  definition.write(writer, object);
  return writer.view().join();
}

/** What was dropped, newest first; then what was altered or created, oldest first. */
export function schemaDifferences(earlier: Catalog, later: Catalog): Difference<Definition>[] {
  if (earlier === later) return [];
  const dropped = earlier.all().filter(({ id, kind }) => later.get(id)?.kind !== kind);
  const defined = later.all().flatMap((after): Difference<Definition>[] => {
    const before = earlier.get(after.id);
    if (before?.kind !== after.kind) return [{ after }];
    return before === after || encoded(before) === encoded(after) ? [] : [{ before, after }];
  });
  return [...dropped.reverse().map((before) => ({ before })), ...defined];
}

function columnAt({ shape }: Table, slot: number): Column | undefined {
  return shape.definition.columns.find((column) => column.slot === slot);
}

/** The pairs of rows that may differ. */
function candidates(earlier: Table, later: Table): Iterable<Difference<Row>> {
  const agree = (slot: number): boolean => {
    const [was, is] = [columnAt(earlier, slot), columnAt(later, slot)];
    return was?.type.oid === is?.type.oid && Object.is(was?.missing, is?.missing);
  };
  const { slots } = later.key;
  if (slots.join() !== earlier.key.slots.join() || !slots.every(agree)) {
    const byId = (a: Row, b: Row): number => rowId(a) - rowId(b);
    return paired(earlier.rowsById(), later.rowsById(), byId);
  }
  // Going back past a DROP COLUMN brings out values that the shared rows have held all along.
  const { width } = earlier.shape.definition;
  const readAlike = later.shape.definition.columns.every(({ slot }) => slot >= width || agree(slot));
  return readAlike
    ? differences(earlier.rows, later.rows)
    : paired(earlier.rows, later.rows, (a, b) => later.key.compare(a, b));
}

function sameValue(a: Value, aType: SqlType, b: Value, bType: SqlType): boolean {
  if (a === null || b === null) return a === b;
  if (aType === bType && Object.is(a, b)) return true;
  return aType.print(a, describingLocale) === bType.print(b, describingLocale);
}

/**
 * The rows of one of the later database's tables that differ, at their full widths. A column that the earlier one lacks
 * counts as having held what ADD COLUMN gave it.
 */
export function* rowDifferences(earlier: State, later: State, table: Table): Generator<Difference<Row>> {
  const old = earlier.tables.get(table.shape.definition.id);
  if (old === table) return;
  const widened = (row: Row | undefined, { shape }: Table): Row | undefined =>
    row && shape.widen ? shape.widen(row) : row;
  if (!old) {
    for (const row of table.rows) yield { after: widened(row, table) };
    return;
  }
  const tests = table.shape.definition.columns.map(({ slot, type, missing = null }) => {
    const is = typeIn(later.catalog, type.oid);
    const column = columnAt(old, slot);
    const was = column ? typeIn(earlier.catalog, column.type.oid) : is;
    return (before: Row, after: Row) => sameValue(column ? before[slot] : missing, was, after[slot], is);
  });
  for (const pair of candidates(old, table)) {
    const [before, after] = [widened(pair.before, old), widened(pair.after, table)];
    if (!before || !after || !tests.every((same) => same(before, after))) yield { before, after };
  }
}
