/** A barrier hands on its input's rows as they are. Its work was done in planning. */
import type { Variable } from '../bind/expr.ts';
import type { Barrier } from '../bind/relation.ts';
import type { Execution } from '../execution.ts';
import type { Batch } from '../prepared.ts';
import { type Compiler, noLayout, noRow, type Operator, type Outer, singleOperator } from './operator.ts';
import { detail, show } from './show.ts';

export const barrierTitle = 'Security Barrier';

export function compileBarrier(
  node: Barrier,
  needs: ReadonlySet<Variable>,
  outer: Outer,
  compiler: Compiler,
): Operator {
  const registers = new Map(outer.registers);
  const values = node.computed.map(({ variable, expr }) => {
    const register = compiler.newRegister();
    registers.set(variable, register);
    return { register, evaluate: compiler.expression(expr, noLayout, outer) };
  });
  const input = compiler.operator(node.input, needs, { ...outer, registers });
  const compute = (execution: Execution): void => {
    for (const { register, evaluate } of values) execution.values[register] = evaluate(noRow, execution);
  };
  const shown = node.computed.map(({ variable, expr }) => `${variable.name} = ${show(expr)}`);
  const describe = (): string[] => [barrierTitle, ...detail('Values', shown)];
  const { layout, single } = input;
  if (single) {
    const row: typeof single = (execution) => {
      compute(execution);
      return single(execution);
    };
    return singleOperator(layout, row, describe);
  }
  function* open(execution: Execution, demand: number): Generator<Batch> {
    compute(execution);
    yield* input.open(execution, demand);
  }
  return { layout, open, describe };
}
