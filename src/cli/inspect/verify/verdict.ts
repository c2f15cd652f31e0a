import type { Message } from '../../message.ts';

type Problem = Omit<Message, 'severity'>;

const mostShown = 100;

/** Gathers what the checks find, so that one problem does not hide the next. */
export class Verdict {
  readonly shown: Message[] = [];
  count = 0;

  fail({ code = 'XX001', message, detail, hint }: Problem): void {
    if (++this.count <= mostShown) this.shown.push({ severity: 'ERROR', code, message, detail, hint });
  }

  /** Runs a check that fails by throwing. A value of the wrong type can make it fail in any way. */
  attempt(subject: string, check: () => void): void {
    try {
      check();
    } catch (error) {
      const { message, detail }: Problem = error instanceof Error ? error : { message: String(error) };
      this.fail({ message: `${subject}: ${message.replace(/^internal error: /, '')}`, detail });
    }
  }
}
