/**
 * FOR SYSTEM_TIME BETWEEN and ALL: the committed versions of a table's rows, under today's columns. Conditions that fix
 * the whole primary key make it a walk along those rows' records; otherwise it replays the period.
 */

import { int8Type } from '../../../common/types/integer.ts';
import { timestamptzType } from '../../../common/types/timestamp.ts';
import { SqlArray } from '../../../common/values/sql-array.ts';
import type { Value } from '../../../common/values/value.ts';
import type { Id } from '../../../level2/definitions.ts';
import type { Row } from '../../../level2/row.ts';
import { commitAdding } from '../../../level3/history/column-age.ts';
import { commitNear, type Point, reachesPresent } from '../../../level3/history/point.ts';
import { recordRows } from '../../../level3/history/reads.ts';
import {
  isWalkable,
  type Period,
  type RowVersion,
  versionsOfKey,
  versionsOfTable,
} from '../../../level3/history/row-versions.ts';
import { isClustered, widener } from '../../../level3/index-key.ts';
import type { Key } from '../../../level3/key.ts';
import type { Execution } from '../../execution.ts';
import type { SystemTime } from '../../syntax/tree/query.ts';
import { variablesOf } from '../analysis.ts';
import type { Binder } from '../binder.ts';
import { type Expr, newVariable, read } from '../expr.ts';
import type { Constraint, Generated, Scan } from '../relation.ts';
import type { Range } from '../scope.ts';
import { withPeriod } from './period-columns.ts';
import { bindPoint, type Hindsight, hindsightOf, lookingUp, pointFrom } from './point.ts';

const allTime: readonly Point[] = [
  { kind: 'time', value: -Infinity },
  { kind: 'time', value: Infinity },
];

/** The keys that some lists of values, one for each part, allow. Each comes once, and none has a NULL. */
function keysAmong(key: Key, lists: readonly (readonly Value[])[]): Value[][] {
  return lists.reduce<Value[][]>(
    (keys, list, i) => {
      const { ordering } = key.parts[i];
      const distinct = new Map(list.flatMap((value) => (value === null ? [] : [[ordering.hashKey(value), value]])));
      return keys.flatMap((start) => [...distinct.values()].map((value) => [...start, value]));
    },
    [[]],
  );
}

interface Search {
  readonly table: Id;
  readonly points: readonly Point[];
  readonly ends: boolean;
  /** The slots of the primary key, and the values that each may have. Absent for all rows. */
  readonly key: { readonly slots: readonly number[]; readonly lists: readonly (readonly Value[])[] } | undefined;
}

function* search(hindsight: Hindsight, wanted: Search, pause: () => void): Generator<RowVersion> {
  const { history, reads } = hindsight;
  const [low, high] = wanted.points;
  const [from, to] = wanted.points.map((point) => lookingUp(hindsight, () => commitNear(history, point)).position);
  const table = history.last.state.tables.get(wanted.table);
  if (!table) return;
  // The transaction may have given the table another key than its history knows.
  const byKey = wanted.key?.slots.join() === table.key.slots.join() && isWalkable(history, wanted.table);
  const keys = byKey && wanted.key ? keysAmong(table.key, wanted.key.lists) : undefined;
  const isOpen = reachesPresent(history, high);
  // Which of a time and a position comes first may be decided only by a later commit.
  if (reads && low.kind !== high.kind && reachesPresent(history, low)) reads.sawEndOfLog = true;
  if (reads && isOpen) for (const key of keys ?? [[]]) recordRows(reads, table.shape, key);
  if (from > to || (low.kind === high.kind && low.value > high.value)) return;
  const period: Period = { from, to, ends: wanted.ends };
  for (const key of keys ?? [[]]) {
    let mustRecord = wanted.ends && !isOpen;
    const found = keys
      ? versionsOfKey(history, table, key, period, pause)
      : versionsOfTable(history, wanted.table, period, pause);
    for (const version of found) {
      // That a version has not ended is a fact about the present.
      if (reads && mustRecord && !version.end) {
        recordRows(reads, table.shape, key);
        mustRecord = false;
      }
      yield version;
    }
  }
}

function valuesAllowed({ operator }: Constraint, value: Value): readonly Value[] {
  if (operator === '=') return [value];
  return value instanceof SqlArray ? value.elements : [];
}

/** The slots of the primary key. None if each search by it would be a replay, which a join must not do for each row. */
function walkableKey({ names, findings }: Binder, table: Id): number[] {
  const history = findings.present?.execution.txn.writeSet.history;
  if (history && !isWalkable(history, table)) return [];
  return (
    names.catalog
      .dependents(table, 'index')
      .find(isClustered)
      ?.keys.flatMap(({ slot }) => slot ?? []) ?? []
  );
}

/** Takes over the variables of a scan of the table. The caller tests the conditions of `policy`. */
export function bindVersions(
  binder: Binder,
  node: SystemTime & { kind: 'between' | 'all' },
  { table, slots }: Scan,
  range: Range,
  policy: readonly Expr[] = [],
): { relation: Generated; ranges: Range[] } {
  const { past } = binder;
  const bounds = node.kind === 'between' ? [bindPoint(binder, node.from), bindPoint(binder, node.to)] : [];
  const [time, position] = [
    newVariable('_to', { type: timestamptzType }),
    newVariable('_to_version', { type: int8Type }),
  ];
  const began = newVariable('_from', { type: timestamptzType });
  const named = new Set<number>();
  const keySlots = walkableKey(binder, table.id);
  const keyColumns = keySlots.flatMap((slot) => [...slots.keys()].filter((variable) => slots.get(variable) === slot));
  const order = [...slots.values()];
  const widen = widener(table);
  // Policies cannot judge a version that ended before one of their columns came: it may have taken another's place.
  const judged = new Set([...variablesOf(policy)].map((variable) => slots.get(variable)));
  const added = table.columns.filter(({ slot, missing }) => missing !== undefined && judged.has(slot));

  const relationFor = (fixed: readonly Constraint[] | undefined): Generated => ({
    kind: 'generated',
    label: `${table.name} FOR SYSTEM_TIME ${node.kind.toUpperCase()}${fixed ? ' using its primary key' : ''}`,
    columns: [...slots.keys(), began, time, position],
    args: [...bounds, ...(fixed ?? []).map(({ value }) => value)],
    volatility: 'reading',
    estimate: fixed ? 10 : 100_000,
    *produce(args: readonly Value[], execution: Execution): Generator<Row> {
      const hindsight = hindsightOf(execution, past);
      const given = bounds.map(({ type }, i) =>
        lookingUp(hindsight, () => pointFrom(args[i], type, hindsight.history, execution)),
      );
      const key = fixed && {
        slots: keySlots,
        lists: fixed.map((each, i) => valuesAllowed(each, args[bounds.length + i])),
      };
      const pause = (): void => execution.checkInterrupts();
      const judgedFrom = Math.max(
        0,
        ...added.map(({ slot }) => commitAdding(hindsight.history, table.id, slot, pause)),
      );
      const ends = named.size > 0 || added.length > 0;
      const wanted = { table: table.id, points: given.length > 0 ? given : allTime, ends, key };
      for (const { row, time: since = null, end } of search(hindsight, wanted, pause)) {
        if (judgedFrom > 0 && (end?.position ?? Infinity) <= judgedFrom) continue;
        const wide = widen(row);
        yield [...order.map((slot) => wide[slot]), since, end?.time ?? null, end?.position ?? null];
      }
    },
    narrow(constraintsOn): Generated {
      const found = keyColumns.flatMap(
        (column) => constraintsOn(column).find(({ operator }) => operator === '=' || operator === 'any') ?? [],
      );
      return relationFor(found.length > 0 && found.length === keyColumns.length ? found : undefined);
    },
  });
  // With no `table`, nothing takes the primary key to be unique here.
  const shown = withPeriod(
    { ...range, table: undefined },
    { time: read(time), position: read(position), named },
    read(began),
  );
  return { relation: relationFor(undefined), ranges: [shown] };
}
