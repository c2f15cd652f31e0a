/**
 * The commits that a transaction is validated against, arranged for searching. Each arrangement is made when it is
 * first asked for and then kept up, so that a group of transactions shares the work as its members commit in turn.
 */
import { firstWhere } from '../common/binary-search.ts';
import type { Id } from '../level2/definitions.ts';
import { type Row, rowId } from '../level2/row.ts';
import type { Effect, RowEffect } from './draft.ts';
import type { Key } from './key.ts';

/** A commit as validation sees it. */
export interface Committed {
  readonly position: number;
  /** Microseconds since 1970. */
  readonly time: number;
  readonly user: string;
  readonly effects: readonly Effect[];
}

/**
 * A place in the list of a store's commits, which is linked forwards. The store holds only the empty last link, and each
 * unfinished transaction the link that was last when it began. The garbage collector therefore drops a commit as soon
 * as no transaction can be validated against it.
 */
export interface CommitLink {
  filled: { readonly commit: Committed; readonly next: CommitLink } | undefined;
}

export interface Change<E extends Effect = RowEffect> {
  readonly winner: Committed;
  readonly effect: E;
}

/** A row as it was before or after a change. */
export interface Image {
  readonly row: Row;
  readonly change: Change;
}

/** Up to this many images are put in their places one by one. More are sorted in. */
const mostInserted = 64;

class TableChanges {
  readonly all: Change[] = [];
  readonly #byRow = { rows: new Map<number, Change[]>(), count: 0 };
  readonly #sorted = new Map<Key, { images: Image[]; count: number }>();

  /** The updates and deletes, by the id of their row. */
  byRow(): ReadonlyMap<number, readonly Change[]> {
    const { rows } = this.#byRow;
    while (this.#byRow.count < this.all.length) {
      const change = this.all[this.#byRow.count++];
      const { before } = change.effect;
      if (before && !rows.get(rowId(before))?.push(change)) rows.set(rowId(before), [change]);
    }
    return rows;
  }

  sortedBy(key: Key): readonly Image[] {
    const known = this.#sorted.get(key) ?? { images: [], count: 0 };
    this.#sorted.set(key, known);
    const { images } = known;
    const sorts = this.all.length - known.count > mostInserted;
    while (known.count < this.all.length) {
      const change = this.all[known.count++];
      for (const row of [change.effect.before, change.effect.after]) {
        if (!row || (key.holds && !key.holds(row))) continue;
        if (sorts) images.push({ row, change });
        else
          images.splice(
            firstWhere(images.length, (i) => key.compare(images[i].row, row) > 0),
            0,
            { row, change },
          );
      }
    }
    return sorts ? images.sort((a, b) => key.compare(a.row, b.row)) : images;
  }
}

export class LaterCommits {
  /** Oldest first. More may be pushed at any time. */
  readonly commits: Committed[];
  readonly #schemaChanges: Change<Effect>[] = [];
  #tables: Map<Id, TableChanges> | undefined;
  #arranged = 0;

  constructor(commits: Committed[] = []) {
    this.commits = commits;
  }

  /** With the truncations. */
  get schemaChanges(): readonly Change<Effect>[] {
    this.#arrange();
    return this.#schemaChanges;
  }

  changesTo(table: Id): TableChanges | undefined {
    return this.#arrange().get(table);
  }

  #arrange(): Map<Id, TableChanges> {
    this.#tables ??= new Map();
    while (this.#arranged < this.commits.length) {
      const winner = this.commits[this.#arranged++];
      for (const effect of winner.effects) {
        if (effect.kind === 'row') {
          const { id } = effect.shape.definition;
          const changes = this.#tables.get(id) ?? new TableChanges();
          if (changes.all.push({ winner, effect }) === 1) this.#tables.set(id, changes);
        } else if (effect.kind !== 'counter') {
          this.#schemaChanges.push({ winner, effect });
        }
      }
    }
    return this.#tables;
  }
}

const followed = new WeakMap<CommitLink, { readonly later: LaterCommits; end: CommitLink }>();

/** The commits from a link on. They are arranged once, however often the transactions that began there ask. */
export function laterCommitsFrom(start: CommitLink): LaterCommits {
  const known = followed.get(start) ?? { later: new LaterCommits(), end: start };
  followed.set(start, known);
  for (let link = known.end.filled; link; link = link.next.filled) {
    known.later.commits.push(link.commit);
    known.end = link.next;
  }
  return known.later;
}
