/** How the operators that write make their rows. */
import type { Value } from '../../common/values/value.ts';
import type { Row } from '../../level2/row.ts';
import type { SlotValue, Write } from '../bind/write-tree.ts';
import type { Execution } from '../execution.ts';
import type { Compiler, Layout, Outer } from './operator.ts';

/** Computes values from one row and sets them in another. */
type Setter = (target: Value[], source: Row, execution: Execution) => Value[];

export function compileSetter(values: readonly SlotValue[], layout: Layout, outer: Outer, compiler: Compiler): Setter {
  const slots = values.map(({ slot }) => slot);
  const evaluators = values.map(({ expr }) => compiler.expression(expr, layout, outer));
  return (target: Value[], source: Row, execution: Execution): Value[] => {
    for (let i = 0; i < slots.length; i++) target[slots[i]] = evaluators[i](source, execution);
    return target;
  };
}

/** The layout of rows laid end to end, all but the last of which are rows of the table. */
export function endToEnd(node: Write, ...layouts: Layout[]): Layout {
  return laidEndToEnd(node.rules.table.width, ...layouts);
}

/** A variable that is in several of the layouts is taken from the first. */
export function laidEndToEnd(width: number, ...layouts: Layout[]): Layout {
  const shifted = layouts.map((layout, i) => [...layout].map(([variable, at]) => [variable, at + i * width] as const));
  return new Map(shifted.reverse().flat());
}

export function absentRow(node: Write): Row {
  return new Array<Value>(node.rules.table.width).fill(null);
}
