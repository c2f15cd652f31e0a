/** A write to a view whose INSTEAD OF triggers do the work. Its rows are those that the triggers return. */
import type { Value } from '../../common/values/value.ts';
import type { Row } from '../../level2/row.ts';
import { variablesOf } from '../bind/analysis.ts';
import { read, type Variable } from '../bind/expr.ts';
import type { Write } from '../bind/write-tree.ts';
import type { Execution } from '../execution.ts';
import { type Compiler, noLayout, type Operator, type Outer } from './operator.ts';
import { mapping } from './simple.ts';
import { compileTriggers, triggered } from './triggers.ts';
import { viewViolation } from './violations.ts';
import { absentRow, compileSetter, endToEnd } from './write-layout.ts';

export function compileInstead(node: Write, needs: ReadonlySet<Variable>, outer: Outer, compiler: Compiler): Operator {
  const { kind, rules, slots, otherVersion = noLayout } = node;
  const given = node.kind === 'insert' ? node.values : node.kind === 'update' ? node.assignments : [];
  const isShown = (slot: number): boolean => rules.table.columns.some((column) => column.slot === slot);
  const shown = [...slots].flatMap(([variable, slot]) =>
    kind !== 'insert' && isShown(slot) ? { slot, expr: read(variable) } : [],
  );
  const others = [...needs].filter((variable) => !slots.has(variable));
  const input = compiler.operator(
    node.input,
    variablesOf(
      [...given, ...shown].map(({ expr }) => expr),
      new Set(others),
    ),
    outer,
  );
  const [setOld, setNew] = [shown, given].map((values) => compileSetter(values, input.layout, outer, compiler));
  const triggers = compileTriggers(rules, kind, [], outer, compiler);
  const checks = rules.viewChecks.map((check) => ({
    ...check,
    holds: compiler.expression(check.condition, check.slots, outer),
  }));
  const absent = absentRow(node);
  // Whatever is not NULL where a table's row has its id says that there is a row.
  const blank: Value[] = absent.map((_, slot) => (isShown(slot) ? null : 0));

  const write = (source: Row, execution: Execution): Row | undefined => {
    const old = kind === 'insert' ? undefined : setOld(blank.slice(), source, execution);
    const row = setNew((old ?? blank).slice(), source, execution);
    if (!triggers?.before(old, kind === 'delete' ? undefined : row, execution)) return undefined;
    const broken = kind !== 'delete' && checks.find(({ holds }) => holds(row, execution) !== true);
    if (broken) throw viewViolation(broken.view, undefined);
    if (node.counted) execution.count++;
    return [...row, ...((kind === 'update' && old) || absent), ...source];
  };
  const describe = (): string[] => [`Instead of ${kind} on ${rules.table.name}`];
  return triggered(mapping(input, endToEnd(node, slots, otherVersion, input.layout), write, describe), triggers);
}
