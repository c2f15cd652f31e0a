import type { Command } from 'commander';
import { VarveError } from '../../common/errors.ts';
import { classify } from '../../schedule/classify.ts';
import { type History, parseHistory } from '../../schedule/history.ts';
import { formatDot, formatReport } from '../../schedule/report.ts';
import { excerpt } from '../excerpt.ts';
import type { Io } from '../io.ts';
import { Exit, formatError } from '../message.ts';

async function historyOf(text: string, io: Io): Promise<History> {
  try {
    return parseHistory(text);
  } catch (error) {
    if (!(error instanceof VarveError) || error.offset === undefined) throw error;
    await io.tell(formatError(error, { excerpt: excerpt(text, error.offset) }));
    throw new Exit();
  }
}

export function define(command: Command, io: Io): void {
  command
    .argument('<history...>', "steps such as 'r1(x) w2(x) c2 w1(x) c1'")
    .option('--dot', 'print the graph of the transactions, for Graphviz')
    .action(async (steps: string[], { dot }: { dot?: boolean }) => {
      const classification = classify(await historyOf(steps.join(' '), io));
      await io.print(dot ? formatDot(classification) : formatReport(classification));
    });
}
