import type { Message } from '../../cli/message.ts';
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import { reasonFor } from '../log/commit-reader.ts';

type Problem = Omit<Message, 'severity' | 'code'>;

const mostShown = 100;

/** Gathers what the checks find, so that one problem does not hide the next. */
export class Verdict {
  readonly shown: Message[] = [];
  count = 0;

  fail({ message, detail, hint }: Problem): void {
    if (++this.count <= mostShown)
      this.shown.push({ severity: 'ERROR', code: sqlState.data_corrupted, message, detail, hint });
  }

  /** Runs a check that fails by throwing. A value of the wrong type can make it fail in any way. */
  attempt(subject: string, check: () => void, place?: () => string): void {
    try {
      check();
    } catch (error) {
      const detail = error instanceof VarveError ? error.detail : undefined;
      const where = place && this.count < mostShown ? `, in ${place()}` : '';
      this.fail({ message: `${subject}: ${reasonFor(error)}${where}`, detail });
    }
  }
}
