/**
 * What `_commits` and `_log` share: rows in the order of the log, with conditions on positions and times turned into
 * the stretch of it that is read. A read that stays in the past records nothing. One that gets to the end of the log,
 * and could have gone on, conflicts with any later commit.
 */
import { noTypmod, type SqlType } from '../../../common/types/sql-type.ts';
import type { Value } from '../../../common/values/value.ts';
import type { Row } from '../../../level2/row.ts';
import type { History } from '../../../level3/history/history.ts';
import type { Past, SystemTable } from '../../bind/binder.ts';
import type { Variable } from '../../bind/expr.ts';
import type { Constraint, Generated } from '../../bind/relation.ts';
import { hindsightOf } from '../../bind/system-time/point.ts';
import type { Execution } from '../../execution.ts';

/** What a column tells of where its row is: the position of a commit or of a record in it, or the commit's time. */
export type Locator = 'commit' | 'record' | 'time';

export interface LogColumn<T> {
  readonly type: SqlType;
  readonly locator?: Locator;
  value(item: T, execution: Execution): Value;
}

/** Lists the items of the commits after the one at `after`, up to the one at `to`. */
export type Lister<T> = (history: History, after: number, to: number, execution: Execution) => Iterable<T>;

interface Limit extends Constraint {
  readonly locator: Locator;
}

interface Stretch {
  readonly after: number;
  readonly to: number;
  /** Whether a later commit could be in it. */
  readonly open: boolean;
}

function lastCommitUpTo(history: History, locator: Locator, value: number): number {
  if (locator !== 'record') return history.commitAt(locator === 'time' ? 'time' : 'position', value).position;
  if (value < history.start) return history.start;
  return value < history.last.position ? history.commitHolding(value).position : history.last.position;
}

function stretchWithin(history: History, limits: readonly Limit[], values: readonly Value[]): Stretch {
  const { start, last } = history;
  let [after, to, open] = [start, last.position, true];
  for (const [i, { locator, operator }] of limits.entries()) {
    if (values[i] === null) return { after, to: after, open: false };
    const value = Number(values[i]);
    if (operator !== '<' && operator !== '<=') {
      const least = operator === '>' ? value + 1 : value;
      const before =
        locator === 'record'
          ? history.commitAt('position', least).position
          : lastCommitUpTo(history, locator, least - 1);
      after = Math.max(after, before);
    }
    if (operator !== '>' && operator !== '>=') {
      const greatest = operator === '<' ? value - 1 : value;
      to = Math.min(to, lastCommitUpTo(history, locator, greatest));
      open &&= locator === 'time' ? greatest >= last.time : greatest > last.position;
    }
  }
  return { after, to, open };
}

const ordering = new Set<Constraint['operator']>(['=', '<', '<=', '>', '>=']);

/** `rowsPerLookup` is what the planner should charge for finding one commit. */
export function logTable<T>(
  name: string,
  rowsPerLookup: number,
  list: Lister<T>,
  columns: Readonly<Record<string, LogColumn<T>>>,
): Omit<SystemTable, 'oid' | 'schema'> {
  const cells = Object.values(columns);
  function* rowsWithin(
    limits: readonly Limit[],
    values: readonly Value[],
    past: Past | undefined,
    execution: Execution,
  ): Generator<Row> {
    const { history, reads } = hindsightOf(execution, past);
    const { after, to, open } = stretchWithin(history, limits, values);
    for (const item of after < to ? list(history, after, to, execution) : []) {
      yield cells.map((cell) => cell.value(item, execution));
    }
    if (reads && open) reads.sawEndOfLog = true;
  }
  const relationFor = (
    variables: readonly Variable[],
    past: Past | undefined,
    limits: readonly Limit[],
  ): Generated => ({
    kind: 'generated',
    label: name,
    columns: variables,
    args: limits.map(({ value }) => value),
    volatility: 'reading',
    estimate: limits.some(({ operator }) => operator === '=') ? rowsPerLookup : 1_000_000 / (1 + limits.length),
    produce: (values, execution) => rowsWithin(limits, values, past, execution),
    narrow(constraintsOn): Generated {
      const found = cells.flatMap(({ locator }, i) =>
        locator
          ? constraintsOn(variables[i]).flatMap((each) => (ordering.has(each.operator) ? { ...each, locator } : []))
          : [],
      );
      return relationFor(variables, past, found);
    },
  });
  return {
    name,
    columns: Object.entries(columns).map(([name, { type }]) => ({ name, type, typmod: noTypmod })),
    rows: (execution) => rowsWithin([], [], undefined, execution),
    relation: (variables, past) => relationFor(variables, past, []),
  };
}
