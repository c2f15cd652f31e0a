import type { Notification } from '../level4/notifications.ts';
import type { Backend } from '../session/backend.ts';
import { Driver } from '../session/driver.ts';
import type { Params, QueryOptions, Result } from '../session/result.ts';
import { ResultSink } from '../session/result-sink.ts';
import { statementsOf, withCopiedParams } from './arguments.ts';
import { notificationsOf } from './notifications.ts';
import type { Sql } from './sql.ts';

/** A SQL connection, which behaves as one to PostgreSQL does. Calls run in the order in which they are made. */
export interface Session {
  /** Runs a statement or a script. A script gives its last result. */
  execute(sql: string | Sql, params?: Params, options?: QueryOptions): Promise<Result>;
  /** What is sent to the channels that the session has said LISTEN to. It ends when the signal aborts or the session closes. */
  notifications(options?: {
    signal?: AbortSignal;
  }): AsyncIterable<{ channel: string; payload: string; processId: number }>;
  /** Rolls back what is open. */
  close(): Promise<void>;
  [Symbol.asyncDispose](): Promise<void>;
}

/** @internal Makes each call wait for the one before it, since a backend takes one at a time. */
export class QueuedSession implements Session {
  readonly #backend: Backend;
  /** Settles when the last call does. Absent if none is under way. */
  #last: Promise<unknown> | undefined;

  constructor(backend: Backend) {
    this.#backend = backend;
  }

  execute(sql: string | Sql, params?: Params, options?: QueryOptions): Promise<Result> {
    try {
      const statements = withCopiedParams(statementsOf(sql, params, options));
      return this.#inTurn(async () => {
        const sink = new ResultSink();
        const { activity } = this.#backend.session;
        activity?.start(statements[0]?.command.text ?? '');
        try {
          await new Driver(this.#backend, sink).script(statements);
        } finally {
          activity?.stop();
        }
        return sink.result;
      });
    } catch (error) {
      // A statement that cannot be parsed fails its transaction like any other, when its turn comes.
      return this.#inTurn(async () => {
        this.#backend.fail();
        throw error;
      });
    }
  }

  notifications(options: { signal?: AbortSignal } = {}): AsyncIterable<Notification> {
    return notificationsOf(this.#backend, options);
  }

  close(): Promise<void> {
    return this.#inTurn(async () => this.#backend.close());
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #inTurn<T>(call: () => Promise<T>): Promise<T> {
    const result = this.#last ? this.#last.then(call) : call();
    const done = (): void => {
      if (this.#last === last) this.#last = undefined;
    };
    const last = result.then(done, done);
    this.#last = last;
    return result;
  }
}
