/** Reads a partitioned table, one partition after another. One that is passed over is not read, and cannot conflict. */
import type { Variable } from '../bind/expr.ts';
import { partitionVariable } from '../bind/partitions.ts';
import type { Partitioned, Scan } from '../bind/relation.ts';
import type { Execution } from '../execution.ts';
import { prune } from '../partitions/prune.ts';
import type { Batch } from '../prepared.ts';
import {
  type Compiler,
  evaluated,
  layoutOf,
  noLayout,
  noRow,
  type Operator,
  type Outer,
  picked,
  positionsIn,
} from './operator.ts';
import { mapping } from './simple.ts';

export function compilePartitionScan(
  scan: Scan,
  { tree, leaves, constraints }: Partitioned,
  needs: ReadonlySet<Variable>,
  outer: Outer,
  compiler: Compiler,
): Operator {
  const which = partitionVariable(scan);
  const columns = [...needs].filter((variable) => scan.slots.has(variable) && variable !== which);
  const layout = layoutOf(which ? [...columns, which] : columns);
  const inputs = new Map(
    [...leaves].map(([table, relation]) => {
      const input = compiler.operator(relation, new Set(columns), outer);
      const positions = positionsIn(input.layout, columns);
      return [
        table,
        mapping(
          input,
          layout,
          (row) => [...picked(row, positions), table.id],
          () => [],
        ),
      ] as const;
    }),
  );
  const values = constraints.map(({ value }) => compiler.expression(value, noLayout, outer));
  function* open(execution: Execution, demand: number): Generator<Batch> {
    const tables = values.length > 0 ? prune(tree, constraints, evaluated(values, noRow, execution)) : inputs.keys();
    for (const table of tables) yield* inputs.get(table)?.open(execution, demand) ?? [];
  }
  const describe = (): string[] => [
    `Append on ${scan.table.name}`,
    ...(values.length > 0 ? ['Partitions: chosen as it runs'] : []),
  ];
  return { layout, open, describe };
}
