/** Two streams joined in memory, with as much of a socket's behaviour as node-postgres and the server rely on. */
import { Duplex } from 'node:stream';
// Not the global, which an application's tests may replace with a timer that never fires.
import { setImmediate } from 'node:timers';

/** Bytes cross on a later turn of the event loop, or a loop of queries would starve timers and I/O. */
class PipeEnd extends Duplex {
  #peer: PipeEnd = this;
  /** Completes the peer's write that filled this end. */
  #onRoom: (() => void) | undefined;

  join(peer: PipeEnd): void {
    this.#peer = peer;
    peer.#peer = this;
  }

  override _read(): void {
    const onRoom = this.#onRoom;
    this.#onRoom = undefined;
    onRoom?.();
  }

  override _writev(writes: { chunk: Buffer }[], done: () => void): void {
    const bytes = Buffer.concat(writes.map(({ chunk }) => chunk));
    const peer = this.#peer;
    setImmediate(() => {
      if (peer.destroyed || peer.push(bytes)) done();
      else peer.#onRoom = done;
    });
  }

  override _final(done: () => void): void {
    this.#peer.push(null);
    done();
  }

  /** After an orderly end, the peer may still have bytes to read. */
  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    if (!this.writableFinished) setImmediate(() => this.#peer.destroy());
    this._read();
    done(error);
  }
}

/** Stands in for the socket of a client. Whatever address it is given, it reaches only `accept`. */
export class Pipe extends PipeEnd {
  readonly #accept: (farEnd: Duplex) => void;

  constructor(accept: (farEnd: Duplex) => void) {
    super({ allowHalfOpen: false });
    this.#accept = accept;
  }

  connect(): void {
    const farEnd = new PipeEnd();
    this.join(farEnd);
    this.#accept(farEnd);
    setImmediate(() => this.emit('connect'));
  }

  // node-postgres calls these on any stream. A pipe delays nothing, and keeps no process alive.
  setNoDelay(): void {}
  ref(): void {}
  unref(): void {}
}
