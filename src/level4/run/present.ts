/** For statements that cannot be bound without values, because an AS OF in them decides what their names mean. */
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import type { Value } from '../../common/values/value.ts';
import type { Binder, Present } from '../bind/binder.ts';
import { type Expr, newVariable } from '../bind/expr.ts';
import { oneRow, projected } from '../bind/relation.ts';
import { Execution } from '../execution.ts';
import { type Batch, type Prepared, start } from '../prepared.ts';
import type { Txn } from '../txn.ts';
import { prepareBound } from './statement.ts';

export function presentIn(txn: Txn, { args, bound }: Pick<Present, 'args' | 'bound'> = {}): Present {
  const execution = new Execution(txn, [], txn.writeSet.state);
  function evaluate(expr: Expr, binder: Binder): Value {
    const variable = newVariable('point', expr);
    const query = { relation: projected(oneRow, [{ variable, expr }]), columns: [{ name: 'point', variable }] };
    const prepared = prepareBound('SELECT', query, binder, txn);
    // A parameter that has no type yet is not in the expression.
    const known = binder.findings.parameters.map((type, i): Value => {
      const given = args?.[i];
      return bound?.[i] ?? (type && given !== undefined && given !== null ? type.fromJs(given, execution) : null);
    });
    const [row] = [...prepared.run(start({ ...prepared, writes: false }, txn, known))].flat();
    return row[prepared.columns?.[0].position ?? 0];
  }
  return { execution, args, bound, evaluate };
}

/** Stands for a statement that was bound by a guess. It is bound again at each run, when its values are known. */
export function rebinding(guess: Prepared, bind: (txn: Txn, values: Value[]) => Prepared): Prepared {
  const outline = ({ columns }: Prepared): string => JSON.stringify(columns?.map(({ name, type }) => [name, type.oid]));
  return {
    ...guess,
    columns: guess.columns?.map((column, position) => ({ ...column, position })),
    isolated: true,
    *run(execution: Execution): Generator<Batch> {
      const { txn, values, snapshot, caller } = execution;
      const prepared = bind(txn, values);
      if (outline(prepared) !== outline(guess)) {
        throw new VarveError(sqlState.feature_not_supported, 'cached plan must not change result type', {
          detail: 'At that point in history the statement has other columns than it was described with.',
          hint: 'Name the columns, or write the point into the statement.',
        });
      }
      const inner = new Execution(txn, values, snapshot, caller);
      const positions = prepared.columns?.map(({ position }) => position) ?? [];
      for (const batch of prepared.run(inner)) yield batch.map((row) => positions.map((position) => row[position]));
      execution.count = inner.count;
    },
  };
}
