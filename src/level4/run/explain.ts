/** EXPLAIN: the operators as a tree, each scan with the read constraint that it takes. With ANALYZE it runs them. */

import { sqlState } from '../../common/sql-state.ts';
import { noTypmod } from '../../common/types/sql-type.ts';
import { textType } from '../../common/types/text.ts';
import type { Binder } from '../bind/binder.ts';
import { mistake } from '../bind/mistake.ts';
import type { Execution } from '../execution.ts';
import type { Batch, Prepared } from '../prepared.ts';
import type { Explain } from '../syntax/tree/session.ts';
import type { Txn } from '../txn.ts';
import { barrierTitle } from './barrier.ts';
import { noBatch, type Operator } from './operator.ts';
import { prepareQuery } from './statement.ts';

interface ExplainNode {
  readonly inputs: ExplainNode[];
  lines: readonly string[];
}

type Counts = Map<ExplainNode, { rows: number; loops: number }>;

/** These only add or hide what Varve does not show. */
const meaninglessOptions = ['verbose', 'costs', 'buffers', 'timing', 'summary', 'settings', 'wal', 'memory'];

function analyzes({ options }: Explain): boolean {
  for (const option of options) {
    const known = option.name === 'analyze' || meaninglessOptions.includes(option.name);
    if (option.name === 'format' && option.value !== 'text')
      throw mistake(sqlState.feature_not_supported, `EXPLAIN in the format ${option.value} is not supported`, option);
    if (!known && option.name !== 'format')
      throw mistake(sqlState.syntax_error, `unrecognized EXPLAIN option "${option.name}"`, option);
  }
  return options.some(({ name, value }) => name === 'analyze' && !['false', 'off', '0'].includes(String(value)));
}

function render(step: ExplainNode, depth: number, counts: Counts | undefined): string[] {
  const [title, ...details] = step.lines;
  if (title === undefined) return step.inputs.flatMap((input) => render(input, depth, counts));
  const count = counts?.get(step);
  const actual = count ? ` (actual rows=${count.rows} loops=${count.loops})` : counts ? ' (never executed)' : '';
  // The counts behind a barrier would tell of the rows that it hides.
  const below = title === barrierTitle ? undefined : counts;
  const margin = ' '.repeat(depth * 6);
  return [
    `${depth > 0 ? `${margin.slice(4)}->  ` : ''}${title}${actual}`,
    ...details.map((line) => `${margin}  ${line}`),
    ...step.inputs.flatMap((input) => render(input, depth + 1, below)),
  ];
}

export function prepareExplain(node: Explain, binder: Binder, txn: Txn): Prepared {
  const { statement } = node;
  if (statement.kind === 'execute' || statement.kind === 'createTableAs')
    throw mistake(sqlState.feature_not_supported, 'EXPLAIN of this statement is not supported', statement);
  const analyze = analyzes(node);
  const runs = new WeakMap<Execution, Counts>();
  const root: ExplainNode = { inputs: [], lines: [] };
  let current = root;

  function observe(make: () => Operator): Operator {
    const parent = current;
    const step: ExplainNode = { inputs: [], lines: [] };
    parent.inputs.push(step);
    current = step;
    const operator = make();
    current = parent;
    step.lines = operator.describe();
    function* open(execution: Execution, demand: number): Generator<Batch> {
      const count = runs.get(execution)?.get(step) ?? { rows: 0, loops: 0 };
      runs.get(execution)?.set(step, count);
      count.loops++;
      for (const batch of operator.open(execution, demand)) {
        count.rows += batch.length;
        yield batch;
      }
    }
    return { layout: operator.layout, describe: operator.describe, open };
  }

  const inner = prepareQuery(statement, binder, txn, { observe });
  function* run(execution: Execution): Generator<Batch> {
    const counts: Counts | undefined = analyze ? new Map() : undefined;
    const began = performance.now();
    if (counts) {
      runs.set(execution, counts);
      for (const _ of inner.run(execution)) yield noBatch;
    }
    const timing = counts ? [`Execution Time: ${(performance.now() - began).toFixed(3)} ms`] : [];
    yield [...render(root, 0, counts), ...timing].map((line) => [line]);
  }
  const columns = [{ name: 'QUERY PLAN', type: textType, typmod: noTypmod, position: 0 }];
  return { ...inner, command: 'EXPLAIN', columns, writes: analyze && inner.writes, run };
}
