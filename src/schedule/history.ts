/**
 * Histories in the textbooks' notation. `r1(x)`, `w1(x)`, `c1` and `a1` are a read, write, commit and abort by t1.
 * `r2(x1)` reads the version of x that t1 wrote. An implicit t0 wrote the first version of everything.
 */
import { VarveError } from '../common/errors.ts';
import { sqlState } from '../common/sql-state.ts';

/** Steps in one history. The graphs may have an edge for each pair of steps, so they grow as its square. */
export const maxSteps = 500;

export interface Access {
  readonly kind: 'read' | 'write';
  readonly transaction: number;
  readonly item: string;
  /** The transaction whose version the step names, if it names one. */
  readonly version?: number;
}

export interface Ending {
  readonly kind: 'commit' | 'abort';
  readonly transaction: number;
}

export type Step = Access | Ending;
export type History = readonly Step[];

export function isAccess(step: Step): step is Access {
  return step.kind === 'read' || step.kind === 'write';
}

export function formatStep(step: Step): string {
  const head = `${step.kind[0]}${step.transaction}`;
  return isAccess(step) ? `${head}(${step.item}${step.version ?? ''})` : head;
}

const accessPattern = /([rw])(\d{1,9})(?=\([^\]()]*\)|\[[^\][)]*\]).\s*([\p{L}_]+)(\d{1,9})?\s*[)\]]/u;
const endingPattern = /([ca])(\d{1,9})(?![\d([])/;
/** The last choice catches whatever is not a step, so that nothing is passed over. */
const stepPattern = new RegExp(`${accessPattern.source}|${endingPattern.source}|[^\\s,;]+`, 'giu');

/** Also takes capitals for the operations, square brackets, and commas, semicolons or nothing between steps. */
export function parseHistory(text: string): History {
  const steps: Step[] = [];
  for (const match of text.matchAll(stepPattern)) {
    if (steps.length === maxSteps)
      throw new VarveError(sqlState.program_limit_exceeded, `a history may have at most ${maxSteps} steps`);
    const step = toStep(match);
    checkStep(step, steps, match.index);
    steps.push(step);
  }
  if (steps.length === 0)
    throw new VarveError(sqlState.syntax_error, 'the history is empty', { hint: notationHint, offset: 0 });
  return steps;
}

const notationHint = 'Steps look like r1(x), w1(x), c1 and a1; r2(x1) reads the version of x that t1 wrote.';

function toStep(match: RegExpExecArray): Step {
  const [text, access, accessor, item, version, ending, ender] = match;
  if (ending) return { kind: ending.toLowerCase() === 'c' ? 'commit' : 'abort', transaction: Number(ender) };
  if (!access) {
    const shown = text.slice(0, 40).replace(/\p{C}/gu, '\ufffd');
    throw new VarveError(sqlState.syntax_error, `"${shown}" is not a step`, {
      hint: notationHint,
      offset: match.index,
    });
  }
  const step: Access = { kind: access.toLowerCase() === 'r' ? 'read' : 'write', transaction: Number(accessor), item };
  return version ? { ...step, version: Number(version) } : step;
}

function checkStep(step: Step, earlier: History, offset: number): void {
  const refuse = (fault: string, hint?: string): never => {
    throw new VarveError(sqlState.invalid_parameter_value, `${formatStep(step)} ${fault}`, { hint, offset });
  };
  const { transaction } = step;
  if (transaction === 0) refuse('belongs to t0, which is implicit', 'Number the transactions from 1.');
  const ending = earlier.find((other) => other.transaction === transaction && !isAccess(other));
  if (ending) refuse(`comes after ${formatStep(ending)}, which ended t${transaction}`);
  if (!isAccess(step) || step.version === undefined) return;

  const { item, version } = step;
  const hint = 'Digits after the name of an item say which transaction wrote that version.';
  if (step.kind === 'write') {
    if (version !== transaction) refuse(`writes a version that belongs to t${version}`, hint);
  } else if (version !== 0) {
    const written = earlier.some(
      (other) => other.kind === 'write' && other.transaction === version && other.item === item,
    );
    if (!written) refuse(`reads a version that t${version} has not written`, hint);
  }
}

/** The transactions that end in the given way, in the order in which they do. */
export function endingIn(kind: Ending['kind'], history: History): number[] {
  return history.filter((step) => step.kind === kind).map((step) => step.transaction);
}

/** The history with only the steps of transactions that commit. */
export function committedProjection(history: History): History {
  const committed = new Set(endingIn('commit', history));
  return history.filter((step) => committed.has(step.transaction));
}

/** A read, and the write whose value it got; no write means the initial value. */
export interface ReadFrom {
  readonly read: Access;
  readonly write: Access | undefined;
}

/** A read gets the latest write of the version that it names, or else the latest that no abort has undone. */
export function readsFrom(history: History): ReadFrom[] {
  const result: ReadFrom[] = [];
  const writes: Access[] = [];
  const aborted = new Set<number>();
  for (const step of history) {
    if (step.kind === 'abort') aborted.add(step.transaction);
    else if (step.kind === 'write') writes.push(step);
    else if (step.kind === 'read') {
      const isVisible = ({ transaction }: Access): boolean =>
        step.version === undefined ? !aborted.has(transaction) : transaction === step.version;
      result.push({ read: step, write: writes.findLast((write) => write.item === step.item && isVisible(write)) });
    }
  }
  return result;
}
