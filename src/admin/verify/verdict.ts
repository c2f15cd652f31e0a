import { VarveError } from '../../common/errors.ts';
import { isInterruption } from '../../common/meter.ts';
import { reasonFor } from '../log/faults.ts';
import type { Problem } from './result.ts';

const mostShown = 100;

/** Gathers what the checks find, so that one problem does not hide the next. */
export class Verdict {
  readonly shown: Problem[] = [];
  count = 0;

  fail(problem: Problem): void {
    if (++this.count <= mostShown) this.shown.push(problem);
  }

  /** Runs a check, and records its error as a problem. A value of the wrong type can cause almost any error. */
  attempt(subject: string, check: () => void, place?: () => string): void {
    try {
      check();
    } catch (error) {
      if (isInterruption(error)) throw error;
      const detail = error instanceof VarveError ? error.detail : undefined;
      const where = place && this.count < mostShown ? `, in ${place()}` : '';
      this.fail({ message: `${subject}: ${reasonFor(error)}${where}`, ...(detail && { detail }) });
    }
  }
}
