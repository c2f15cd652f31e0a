/**
 * node-postgres hands a released client to its next user as it is, with any transaction that is open. This one goes
 * back to its pool only when its queries are over, and is closed there if they left a transaction open.
 */
import type pg from 'pg';
import type { Store } from '../api/store.ts';
import { Client } from './client.ts';

type Release = pg.PoolClient['release'];

export class PooledClient extends Client {
  #busy = false;
  #inTransaction = false;
  #ended = false;
  #release: Release = () => undefined;
  /** A release that waits for the queries under way. */
  #postponed: (() => void) | undefined;

  constructor(store: Store, config: pg.ClientConfig) {
    super(store, config);
    this.connection.prependListener('readyForQuery', ({ status }) => {
      this.#inTransaction = status !== 'I';
    });
    this.on('drain', () => this.#rest());
    this.on('end', () => {
      this.#ended = true;
      this.#rest();
    });
  }

  /** `never` fits each of the overloads, and what they give passes through. */
  override query(...args: unknown[]): never {
    const result = Reflect.apply(super.query, this, args);
    this.#busy = !this.#ended;
    return result as never;
  }

  get release(): Release {
    return this.#release;
  }

  /** The pool sets this each time that it hands the client out. */
  set release(giveBack: Release) {
    let released = false;
    this.#release = (error): void => {
      if (released) throw new Error('Release called on client which has already been released to the pool.');
      released = true;
      if (error) giveBack(error);
      else if (this.#busy) this.#postponed = (): void => giveBack(this.#mustClose());
      else giveBack(this.#mustClose());
    };
  }

  #rest(): void {
    const postponed = this.#postponed;
    this.#busy = false;
    this.#postponed = undefined;
    postponed?.();
  }

  #mustClose(): true | undefined {
    if (!this.#inTransaction || this.#ended) return undefined;
    process.emitWarning('A client was released with a transaction open, which has been rolled back.', {
      type: 'VarveWarning',
      code: 'VARVE_OPEN_TRANSACTION',
      detail: 'Run BEGIN and COMMIT on one client from pool.connect(), and not through pool.query().',
    });
    return true;
  }
}
