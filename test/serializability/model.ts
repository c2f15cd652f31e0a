/**
 * The database that the engine is judged by: arrays of plain objects, used by one transaction at a time. It has no
 * indexes and no read constraints, and it enforces a constraint by testing every row after every write.
 */

export type Cell = number | null;
export type ModelRow = Record<string, Cell>;

export interface Rule {
  /** The SQLSTATEs that breaking it may give. */
  readonly codes: readonly string[];
  readonly deferred?: boolean;
  /** Of a rule about one row of `item`. */
  readonly allows?: (row: ModelRow) => boolean;
  holds(db: Model): boolean;
}

export interface Model {
  item: ModelRow[];
  child: ModelRow[];
  note: ModelRow[];
  /** It has triggers. */
  card: ModelRow[];
  /** Absent while there is no such table. */
  extra: ModelRow[] | undefined;
  rules: Readonly<Record<string, Rule>>;
  /** Whether `item.g` is computed. */
  generated: boolean;
  /** What happens to a child when its item goes, or changes its key. */
  action: 'none' | 'cascade' | 'set null';
  /** Whether `item` has the column `d`. */
  widened: boolean;
  /** Whether the running transaction has said SET CONSTRAINTS ALL IMMEDIATE. */
  immediate: boolean;
  /** The items as each commit left them, oldest first. Absent before the set-up. */
  past?: readonly { readonly position: number; readonly item: ModelRow[] }[];
}

/** A statement's failure. If it breaks several rules, the engine may report any one of them. */
export class Refusal {
  readonly codes: readonly string[];

  constructor(...codes: string[]) {
    this.codes = codes;
  }
}

export function refuseIf(condition: unknown, code: string): void {
  if (condition) throw new Refusal(code);
}

export function copyOf(db: Model): Model {
  const copy = (rows: ModelRow[]) => rows.map((row) => ({ ...row }));
  return {
    ...db,
    item: copy(db.item),
    child: copy(db.child),
    note: copy(db.note),
    card: copy(db.card),
    extra: db.extra && copy(db.extra),
  };
}

/** Ends a statement that wrote, or with `committing` a transaction. */
export function enforce(db: Model, committing = false): void {
  if (db.generated) for (const row of db.item) row.g = row.a + row.b;
  const codes = [];
  for (const rule of Object.values(db.rules)) {
    if ((committing || db.immediate || !rule.deferred) && !rule.holds(db)) codes.push(...rule.codes);
  }
  if (codes.length > 0) throw new Refusal(...codes);
}

export function unique(values: (db: Model) => Cell[], deferred = false): Rule {
  const distinct = (value: Cell, i: number, all: Cell[]) => value === null || all.indexOf(value) === i;
  return { codes: ['23505'], deferred, holds: (db) => values(db).every(distinct) };
}

export function eachItem(code: string, allows: (row: ModelRow) => boolean): Rule {
  return { codes: [code], allows, holds: (db) => db.item.every(allows) };
}

export function references(table: 'child' | 'note', column: string, parent: 'item' | 'child' = 'item'): Rule {
  const found = (db: Model, id: Cell) => id === null || db[parent].some((row) => row.id === id);
  return { codes: ['23503'], holds: (db) => db[table].every((row) => found(db, row[column])) };
}

export function newItem(db: Model, id: Cell, a: Cell, b: Cell, c: Cell): ModelRow {
  const row = { id, a, b, c, g: db.generated ? a + b : 0 };
  return db.widened ? { ...row, d: 2 } : row;
}

/** Carries out the foreign key's action for an item that now has the key `to`, or has been deleted. */
export function moveChildren(db: Model, from: Cell, to?: Cell): void {
  if (db.action === 'none' || from === to) return;
  if (db.action === 'cascade' && to === undefined) db.child = db.child.filter((row) => row.item !== from);
  for (const row of db.child) if (row.item === from) row.item = db.action === 'cascade' ? to : null;
}
