/** What a statement told the program, in one form for the engine and the model. */
import { VarveError } from '../../src/index.ts';
import type { Statement } from './history.ts';
import { copyOf, enforce, type Model, Refusal } from './model.ts';
import type { Outcome } from './operations/operation.ts';

/** Rows or a count as text, or the SQLSTATEs of a failure. */
export type Answer = string | Refusal;

export function answerOf({ operation }: Statement, outcome: Outcome): Answer {
  if (typeof outcome === 'number') return `count ${outcome}`;
  const rows = outcome.map((row) => `(${row.join()})`);
  return (operation.ordered ? rows : rows.sort()).join(' ');
}

/** Any other error is a fault in the engine or in the model. */
export function refusalOf(error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  if (error instanceof VarveError && !error.code.startsWith('XX')) return new Refusal(error.code);
  throw error;
}

/** Gives the model's answer, and the database after it. `db` stays as it is. */
export function ask(db: Model, statement: Statement): [Answer, Model] {
  const { operation, params } = statement;
  try {
    const after = operation.kind === 'read' ? db : copyOf(db);
    const outcome = operation.model(after, ...params);
    if (after !== db) enforce(after);
    return [answerOf(statement, outcome), after];
  } catch (error) {
    return [refusalOf(error), db];
  }
}

export function agree(seen: Answer, expected: Answer): boolean {
  if (typeof seen === 'string' || typeof expected === 'string') return seen === expected;
  return expected.codes.includes(seen.codes[0]);
}

export function showAnswer(answer: Answer): string {
  return typeof answer === 'string' ? answer || 'no rows' : `error ${answer.codes.join(' or ')}`;
}

export function showStatement({ operation, params }: Statement): string {
  return operation.sql.replace(/\$(\d)/g, (_, n) => String(params[n - 1]));
}
