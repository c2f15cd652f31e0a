/** Puts what validation found into an error that a person can act on. It shows only what the loser may read now. */

import { VarveError } from '../common/errors.ts';
import { sqlState } from '../common/sql-state.ts';
import type { Definition, Id } from '../level2/definitions.ts';
import { describeSchemaChange, describeValue, describingLocale, type Names, nameOf } from '../level2/describe.ts';
import { versionSlot } from '../level2/row.ts';
import { CatalogReader } from './catalog-reader.ts';
import type { RowEffect } from './draft.ts';
import { mayReadColumn, mayReadDefinitions, mayReadRows } from './history/past-rights.ts';
import { keySlotsOf, namesIn } from './names.ts';
import { Rights } from './rights.ts';
import { isUnderPolicies } from './row-security.ts';
import type { State } from './state.ts';
import type { Conflict } from './validate.ts';

interface Winner {
  readonly position: number;
  readonly time: Date;
  readonly user: string;
}

interface Subject {
  readonly table?: string;
  readonly key?: Readonly<Record<string, unknown>>;
  readonly columns?: readonly string[];
}

/** A commit was refused, because an earlier one changed something that it had used. Running it again may succeed. */
export class ConflictError extends VarveError {
  override readonly name: string = 'ConflictError';
  /** The primary key of the row that was changed, by column. Absent if there is no such row or key. */
  readonly key: Readonly<Record<string, unknown>> | undefined;
  /** The columns at fault. Empty unless a row was changed in place. */
  readonly columns: readonly string[];
  /** The commit that came first. Its user is empty if the role may not read what it changed. */
  readonly winner: Winner;

  constructor(message: string, winner: Winner, { table, key, columns = [] }: Subject = {}) {
    super(sqlState.serialization_failure, message, { table, hint: 'The transaction might succeed if retried.' });
    this.key = key;
    this.columns = columns;
    this.winner = winner;
  }
}

interface Deed extends Subject {
  readonly words: string;
}

function rowDeed({ shape, before, after }: RowEffect, slots: readonly number[], names: Names, rights: Rights): Deed {
  const { definition } = shape;
  const mayShow = (slot: number): boolean => mayReadColumn(rights, definition, slot);
  const table = nameOf(definition, names);
  const row = before ?? after ?? [];
  const parts = (keySlotsOf(shape).every(mayShow) ? keySlotsOf(shape) : [])
    .flatMap((slot) => definition.columns.filter((column) => column.slot === slot))
    .map(({ name, slot, type }) => ({ name, value: row[slot], type: names.type(type.oid) }));
  const columns = definition.columns
    .filter(({ slot }) => slots.includes(slot) && mayShow(slot))
    .map(({ name }) => name);
  if (slots.includes(versionSlot)) columns.push('_version');

  const which = parts.map(({ name, value, type }) => `${name} = ${describeValue(value, type)}`).join(' and ');
  const place = which ? `the row of ${table} with ${which}` : `a row of ${table}`;
  const updated = columns.length > 0 ? `changed ${columns.join(', ')} in` : 'changed';
  const entries = parts.map(({ name, value, type }) => [
    name,
    value !== null && type?.toJs ? type.toJs(value, describingLocale) : value,
  ]);
  return {
    words: `${before ? (after ? updated : 'deleted') : 'inserted'} ${place}`,
    table,
    key: which ? Object.fromEntries(entries) : undefined,
    columns,
  };
}

function tableOf(object: Definition | undefined, names: Names): string | undefined {
  if (!object || object.kind === 'table') return object && nameOf(object, names);
  const holder = names.object(object.kind === 'index' ? object.table : object.parent);
  return holder?.kind === 'table' ? nameOf(holder, names) : undefined;
}

function isHidden({ effect }: Conflict, rights: Rights): boolean {
  if (effect?.kind === 'row') {
    const table = effect.shape.definition;
    // Whether a policy shows this row is a question for SQL, so it counts as hidden.
    return !mayReadRows(rights, table) || isUnderPolicies(rights, table);
  }
  if (effect?.kind === 'truncate') return !mayReadRows(rights, effect.before.shape.definition);
  const object = effect?.kind === 'schema' ? (effect.after ?? effect.before) : undefined;
  return !(object ? mayReadDefinitions(rights, object) : rights.superuser);
}

function deedOf({ effect, slots }: Conflict, names: Names, rights: Rights): Deed {
  switch (effect?.kind) {
    case 'row':
      return rowDeed(effect, slots, names, rights);
    case 'schema':
      return {
        words: `changed the schema: ${describeSchemaChange(effect.before, effect.after, names)}`,
        table: tableOf(effect.before ?? effect.after, names),
      };
    case 'counter': {
      const sequence = names.sequenceOf(effect.counter);
      return {
        words: `took the same values from ${sequence ? `the sequence ${nameOf(sequence, names)}` : 'a sequence'}`,
      };
    }
    case 'truncate': {
      const table = nameOf(effect.before.shape.definition, names);
      return { words: `truncated ${table}`, table };
    }
    default:
      return { words: 'added to the history that this transaction read to its end' };
  }
}

/** Names come from the `newest` state, or from the loser's `own` for what has since been dropped. */
export function conflictError(conflict: Conflict, newest: State, own: State, role: Id): ConflictError {
  const rights = new Rights(new CatalogReader(newest.catalog), role);
  const { position, user } = conflict.winner;
  const time = new Date(conflict.winner.time / 1000);
  if (isHidden(conflict, rights)) {
    const what = conflict.effect?.kind === 'schema' ? 'the schema or the rights' : 'data';
    const message = `could not serialize access: the commit at position ${position} changed ${what} that this transaction relied on`;
    return new ConflictError(message, { position, time, user: '' });
  }
  const [now, then] = [namesIn(newest), namesIn(own)];
  const deed = deedOf(
    conflict,
    {
      ...now,
      object: (id) => now.object(id) ?? then.object(id),
      type: (oid) => now.type(oid) ?? then.type(oid),
    },
    rights,
  );
  const winner = `the commit at position ${position} (${time.toISOString()}, by ${user})`;
  return new ConflictError(`could not serialize access: ${winner} ${deed.words}`, { position, time, user }, deed);
}
