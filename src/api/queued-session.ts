/** The library's session: it feeds a backend one call at a time. */

import type { Backend } from '../session/backend.ts';
import { isControl } from '../session/block.ts';
import { emptyResult, type Params, type QueryOptions, type Result } from '../session/result.ts';
import { checkParameterCount, detached, type Request, requestOf } from './arguments.ts';
import type { Session } from './session.ts';
import type { Sql } from './sql.ts';

export class QueuedSession implements Session {
  readonly #backend: Backend;
  /** Settles when the last call does. Absent if none is under way. */
  #last: Promise<unknown> | undefined;

  constructor(backend: Backend) {
    this.#backend = backend;
  }

  execute(sql: string | Sql, params?: Params, options?: QueryOptions): Promise<Result> {
    try {
      const request = detached(requestOf(sql, params, options));
      return this.#inTurn(() => this.#run(request));
    } catch (error) {
      // A statement that cannot be parsed spoils its transaction like any other, when its turn comes.
      return this.#inTurn(async () => {
        this.#backend.fail();
        throw error;
      });
    }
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

  async #run(request: Request): Promise<Result> {
    const backend = this.#backend;
    const { commands, params, mode } = request;
    if (backend.canAutocommit(commands)) return backend.autocommit(commands, (attempt) => attempt.execute(request));
    let result = emptyResult();
    for (const command of commands) {
      if (isControl(command.statement)) {
        backend.guard(() => checkParameterCount(params.length, 0));
        result = emptyResult(await backend.control(command.statement));
      } else {
        const catchingUp = backend.catchUp();
        if (catchingUp) await catchingUp;
        const outcome = backend.execute(command, params, mode);
        result = outcome instanceof Promise ? await outcome : outcome;
      }
    }
    if (backend.status === 'idle') await backend.sync();
    return result;
  }
}
