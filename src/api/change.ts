/** Changes as a program is given them, by `diff` and by the feed: with names, and JavaScript's values. */
import type { Locale } from '../common/types/sql-type.ts';
import type { Definition, TableDefinition } from '../level2/definitions.ts';
import { type Names, nameOf } from '../level2/describe.ts';
import type { Row as StoredRow } from '../level2/row.ts';
import type { Catalog } from '../level3/catalog.ts';
import { typeIn } from '../level3/catalog-types.ts';
import { rowDifferences, schemaDifferences } from '../level3/history/difference.ts';
import type { Replayed } from '../level3/history/history.ts';
import { namesAcross, relationName, schemaChangeInWords } from '../level3/history/words.ts';
import { namesIn } from '../level3/names.ts';
import type { State } from '../level3/state.ts';
import type { Row } from '../session/result.ts';
import { converterOf } from '../session/rows.ts';

export type Change =
  | { table: string; kind: 'insert' | 'update' | 'delete'; before?: Row; after?: Row }
  | { table?: string; kind: 'schema'; description: string };

export interface Commit {
  position: number;
  time: Date;
  user: string;
  changes: Change[];
}

/** How one table of one catalog is shown. */
interface Face {
  readonly name: string;
  convert(row: StoredRow): Row;
}

const utc: Locale = { timeZone: 'UTC', now: 0 };
const faces = new WeakMap<Catalog, Map<TableDefinition, Face>>();

function faceOf(state: State, table: TableDefinition): Face {
  const { catalog } = state;
  const known = faces.get(catalog)?.get(table);
  if (known) return known;
  const columns = table.columns.map(({ name, slot, type }) => {
    return { name, type: typeIn(catalog, type.oid), typmod: type.typmod, position: slot };
  });
  const converter = converterOf(columns, 'object');
  const face = { name: nameOf(table, namesIn(state)), convert: (row: StoredRow) => converter(row, utc) };
  faces.set(catalog, (faces.get(catalog) ?? new Map()).set(table, face));
  return face;
}

function rowChange(was: Face, before: StoredRow | undefined, is: Face, after: StoredRow | undefined): Change {
  return {
    table: is.name,
    kind: before ? (after ? 'update' : 'delete') : 'insert',
    ...(before && { before: was.convert(before) }),
    ...(after && { after: is.convert(after) }),
  };
}

function schemaChange(before: Definition | undefined, after: Definition | undefined, names: Names): Change {
  const table = relationName(after ?? before, names);
  const description = schemaChangeInWords(before, after, names);
  return table === undefined ? { kind: 'schema', description } : { table, kind: 'schema', description };
}

/** The schema's changes, and then the rows', a table at a time. */
export function* changesBetween(earlier: State, later: State): Generator<Change, void> {
  for (const { before, after } of schemaDifferences(earlier.catalog, later.catalog)) {
    yield schemaChange(before, after, after ? namesAcross(later, earlier.catalog) : namesIn(earlier));
  }
  const changed = [...later.tables].filter(([id, table]) => earlier.tables.get(id) !== table);
  for (const [id, table] of changed.sort(([a], [b]) => a - b)) {
    const old = earlier.tables.get(id);
    const is = faceOf(later, table.shape.definition);
    const was = old ? faceOf(earlier, old.shape.definition) : is;
    for (const { before, after } of rowDifferences(earlier, later, table)) yield rowChange(was, before, is, after);
  }
}

/** A change for each record, in order. A TRUNCATE is its deletes, and the moves of counters are left out. */
export function commitOf({ frame, catalog, steps }: Replayed): Commit {
  const changes: Change[] = [];
  for (const { effect, schema } of steps) {
    if (effect.kind === 'row') {
      const face = faceOf(schema, effect.shape.definition);
      changes.push(rowChange(face, effect.before, face, effect.after));
    } else if (effect.kind === 'truncate') {
      const { definition, widen } = effect.before.shape;
      const face = faceOf(schema, definition);
      for (const row of effect.before.rows) changes.push(rowChange(face, widen ? widen(row) : row, face, undefined));
    } else if (effect.kind === 'schema') {
      changes.push(schemaChange(effect.before, effect.after, namesAcross(schema, catalog)));
    }
  }
  return { position: frame.position, time: new Date(frame.time / 1000), user: frame.user, changes };
}
