/** An index cannot report an error in its own expressions, so a write tries them on each row first. */
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import type { Row } from '../../level2/row.ts';
import { BrokenKey } from '../../level3/index-key.ts';
import { ComputedKey, type Key } from '../../level3/key.ts';
import { contains, type Expr } from '../bind/expr.ts';
import type { TableRules } from '../bind/write-tree.ts';
import type { Execution } from '../execution.ts';
import type { Evaluator } from './operator.ts';

export type IndexTrial = (row: Row, execution: Execution) => void;

export function indexTrial(
  { definition, where, expressions }: TableRules['indexes'][number],
  key: Key,
  compile: (expr: Expr) => Evaluator,
): IndexTrial {
  if (key instanceof BrokenKey) {
    return () => {
      if (!definition.unique) return;
      throw new VarveError(
        sqlState.object_not_in_prerequisite_state,
        `unique index "${definition.name}" cannot be computed`,
        {
          detail: key.cause instanceof Error ? key.cause.message : undefined,
          hint: 'Drop the index.',
        },
      );
    };
  }
  const [holds, keys] = [where && compile(where), expressions.map(compile)];
  // A function that is IMMUTABLE only by its word may fail outside the session, where the key is computed.
  const callsRoutine = (expr: Expr): boolean => contains(expr, (part) => part.kind === 'call' && !!part.routine);
  const outside = key instanceof ComputedKey && [where ?? [], expressions].flat().some(callsRoutine) ? key : undefined;
  return (row, execution) => {
    if (!holds || holds(row, execution) === true) for (const evaluate of keys) evaluate(row, execution);
    outside?.test(row);
  };
}
