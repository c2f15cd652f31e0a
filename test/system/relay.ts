/** A TCP relay on loopback, which stands for a slow link or a cut one. */
import { once } from 'node:events';
import { connect, createServer, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

const sliceBytes = 2 ** 13;

export class Relay {
  address = '';
  /** In each direction. */
  bytesPerMs = Infinity;
  /** In both together. */
  carried = 0;
  readonly #listener = createServer();
  readonly #sockets = new Set<Socket>();
  #blocked: string | undefined;

  static async to(target: string) {
    const relay = new Relay();
    relay.#listener.on('connection', (near) => {
      const far = connect(Number(target.split(':')[1]), '127.0.0.1');
      const greetings = new Set<string | undefined>();
      void relay.#carry(near, far, greetings);
      void relay.#carry(far, near, greetings);
    });
    await once(relay.#listener.listen(0, '127.0.0.1'), 'listening');
    relay.address = `127.0.0.1:${relay.#listener.address().port}`;
    return relay;
  }

  /** Holds up every connection on which either end's greeting has this text, and closes none. With no text, lets them go on. */
  block(text: string | undefined) {
    this.#blocked = text;
  }

  close() {
    this.#listener.close();
    for (const socket of this.#sockets) socket.destroy();
  }

  async #carry(from: Socket, to: Socket, greetings) {
    this.#sockets.add(from.setNoDelay().on('error', () => undefined));
    let freeAtMs = 0;
    let own: string | undefined;
    try {
      for await (const chunk of from) {
        // Only the first INFO is about its sender. Later ones tell of other servers.
        own ??= /^INFO .*/m.exec(`${chunk}`)?.[0];
        greetings.add(own);
        while (this.#blocked && [...greetings].join().includes(this.#blocked) && !from.destroyed) await sleep(20);
        for (let at = 0; at < chunk.length && !to.destroyed; at += sliceBytes) {
          const slice = chunk.subarray(at, at + sliceBytes);
          freeAtMs = Math.max(freeAtMs, performance.now() - 50) + slice.length / this.bytesPerMs;
          if (freeAtMs > performance.now()) await sleep(freeAtMs - performance.now());
          this.carried += slice.length;
          to.write(slice);
        }
      }
    } catch {
      // Either end may reset the connection.
    }
    to.destroy();
    this.#sockets.delete(from);
  }
}
