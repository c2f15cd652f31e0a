/** A classification as text for a terminal, and as a graph for Graphviz. */
import type { Classification, HistoryClass } from './classify.ts';
import { endingIn, formatStep } from './history.ts';
import { maxSearchedTransactions } from './search.ts';
import type { Edge, Verdict } from './verdict.ts';

const classNames: readonly (readonly [HistoryClass, string])[] = [
  ['CSR', 'conflict serializable'],
  ['OCSR', 'order-preserving'],
  ['COCSR', 'commit-order serializable'],
  ['VSR', 'view serializable'],
  ['FSR', 'final-state serializable'],
  ['MVSR', 'multiversion serializable'],
  ['RC', 'recoverable'],
  ['ACA', 'avoids cascading aborts'],
];

/** One line for each class, with its evidence. Ends with a newline. */
export function formatReport(classification: Classification): string {
  const rows = classNames.map(([abbreviation, name]) => {
    const verdict = classification.verdicts[abbreviation];
    return `${abbreviation.padEnd(7)}${name.padEnd(27)}${answer(verdict).padEnd(9)}${evidence(verdict)}`.trimEnd();
  });
  return [classification.history.map(formatStep).join(' '), ...notes(classification), '', ...rows, ''].join('\n');
}

function notes({ history, commitsImplied, committed }: Classification): string[] {
  if (commitsImplied) return ['No commit or abort was given, so each transaction commits after its last step.'];
  const ended = new Set([...committed, ...endingIn('abort', history)]);
  const unfinished = [...new Set(history.map((step) => step.transaction))].filter((id) => !ended.has(id));
  return unfinished.length > 0 ? [`Unfinished, and so left out of the serial orders: ${names(unfinished)}`] : [];
}

function answer({ holds, kind }: Verdict): string {
  if (holds !== undefined) return holds ? 'yes' : 'no';
  return kind === 'too-large' ? 'unknown' : 'n/a';
}

function evidence(verdict: Verdict): string {
  switch (verdict.kind) {
    case 'order':
      return verdict.order.length > 0 ? `order ${names(verdict.order)}` : 'nothing commits';
    case 'clean':
      return '';
    case 'cycle': {
      const path = [...verdict.cycle, verdict.cycle[0]].map(({ from }) => `t${from}`).join(' -> ');
      return `cycle ${path}: ${verdict.cycle.map(cause).join(', ')}`;
    }
    case 'steps':
      return `${verdict.steps.map(formatStep).join(' ')}: ${verdict.reason}`;
    case 'exhausted':
      return 'no serial order is equivalent';
    case 'too-large':
      return `the search is limited to ${maxSearchedTransactions} committed transactions`;
    case 'inapplicable':
      return 'the history names versions';
  }
}

/** The graph of the committed transactions, each edge labelled with a pair of steps that causes it; a cycle is red. */
export function formatDot({ committed, edges, verdicts }: Classification): string {
  const verdict = verdicts.CSR.kind === 'inapplicable' ? verdicts.MVSR : verdicts.CSR;
  const cycle = new Set(verdict.kind === 'cycle' ? verdict.cycle.map(arrow) : []);
  const lines = new Map<string, string>();
  for (const edge of edges) {
    const key = arrow(edge);
    if (lines.has(key)) continue;
    lines.set(key, `  ${key} [label=${JSON.stringify(cause(edge))}${cycle.has(key) ? ', color=red' : ''}];`);
  }
  return ['digraph history {', ...committed.map((id) => `  t${id};`), ...lines.values(), '}', ''].join('\n');
}

function names(transactions: readonly number[]): string {
  return transactions.map((id) => `t${id}`).join(' ');
}

function arrow({ from, to }: Edge): string {
  return `t${from} -> t${to}`;
}

function cause({ steps }: Edge): string {
  return steps.map(formatStep).join(' < ');
}
