/** Which views are simple enough to be written through: those whose every row is one row of one table or view. */
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import type { ViewDefinition } from '../../level2/definitions.ts';
import { parseScript } from '../syntax/parse.ts';
import type { Query, Select, TableReference } from '../syntax/tree/query.ts';
import type { Write } from '../syntax/tree/write.ts';
import type { Names } from './names.ts';
import type { Lifted } from './scope.ts';

const deeds = { insert: 'insert into', update: 'update', delete: 'delete from' };
const manySources = 'that do not select from a single table or view';

export const notUpdatableCode = sqlState.object_not_in_prerequisite_state;

export function notUpdatable(view: ViewDefinition, event: Write['kind'], obstacle: string): VarveError {
  return new VarveError(notUpdatableCode, `cannot ${deeds[event]} view "${view.name}"`, {
    detail: `Views ${obstacle} are not automatically updatable.`,
    hint: `Provide an INSTEAD OF ${event.toUpperCase()} trigger.`,
  });
}

function obstacleIn(select: Select): string | undefined {
  if (select.distinct) return 'containing DISTINCT';
  if (select.groupBy.length > 0) return 'containing GROUP BY';
  if (select.having) return 'containing HAVING';
  if (select.with) return 'containing WITH';
  return select.limit || select.offset ? 'containing LIMIT or OFFSET' : undefined;
}

/** What only binding the select list can tell. */
export function obstacleAmong({ aggregates, windows, sets }: Lifted, hasColumns: boolean): string | undefined {
  if (aggregates.length > 0) return 'that return aggregate functions';
  if (windows.length > 0) return 'that return window functions';
  if (sets.length > 0) return 'that return set-returning functions';
  return hasColumns ? undefined : 'that have no updatable columns';
}

/** `names` are those of the view's text. */
export function simpleQueryOf(
  view: ViewDefinition,
  names: Names,
  event: Write['kind'],
): { select: Select; from: TableReference } {
  const select = parseScript(view.query.text)[0] as Query;
  if (select.kind !== 'select') {
    throw notUpdatable(view, event, select.kind === 'values' ? manySources : 'containing UNION, INTERSECT, or EXCEPT');
  }
  const obstacle = obstacleIn(select);
  if (obstacle) throw notUpdatable(view, event, obstacle);
  const [from] = select.from;
  if (select.from.length !== 1 || from.kind !== 'table') throw notUpdatable(view, event, manySources);
  if (from.systemTime) throw notUpdatable(view, event, 'containing FOR SYSTEM_TIME');
  const kind = names.findRelation(from.name)?.kind;
  if (kind !== 'table' && kind !== 'view') throw notUpdatable(view, event, manySources);
  return { select, from };
}
