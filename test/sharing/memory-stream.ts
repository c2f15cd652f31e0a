/** A stream in memory, whose links to its clients can be made to fail. */
import { onTestFinished } from 'vitest';
import { Store } from '../../src/index.ts';
import { ClusterStore } from '../../src/level1/stores/cluster/cluster-store.ts';
import { type Part, Silence } from '../../src/level1/stores/cluster/stream.ts';
import { closedError } from '../../src/level1/stores/log-store.ts';
import { nodeDisk } from '../../src/level1/stores/node-disk.ts';
import { host } from '../../src/platform/node.ts';
import { Ledger } from '../../src/txn/ledger.ts';
import { scratchFile } from '../api/fixtures.ts';

const turn = () => new Promise(setImmediate);

export class MemoryCluster {
  /** Undefined stands for a number that was spent on a refused message. */
  readonly messages: (Part | undefined)[] = [];
  readonly links = new Set<Link>();
  /** Whether bulletins arrive. */
  tells = true;

  async open(path = scratchFile(), { readOnly = false, waitMs = 30 } = {}) {
    const link = new Link(this);
    const patience = { clock: nodeDisk, waitMs };
    const bytes = await ClusterStore.open(link, patience, nodeDisk, path, { durability: 'relaxed', readOnly });
    const store = Store.on(await Ledger.load(bytes, { host, user: 'ann', readOnly, flushes: true, shared: true }));
    onTestFinished(() => store.close());
    return Object.assign(store, { link, path });
  }
}

class Link {
  readonly name = 'the stream "test"';
  mostBytes = 1000;
  down = false;
  disruptions = 0;
  asks = 0;
  gets = 0;
  readonly leaderChecks: number[] = [];
  /** Stands in for the next put. `deliver` does what that would have done. */
  onPut: ((deliver: () => 'stored' | number, part: Part) => unknown) | undefined;
  listener;
  readonly #cluster: MemoryCluster;
  #closed = false;

  constructor(cluster: MemoryCluster) {
    this.#cluster = cluster;
    cluster.links.add(this);
  }

  async #reach() {
    await turn();
    if (this.#closed) throw closedError(this.name);
    if (this.down) throw new Silence('the link is down', false);
    return this.#cluster.messages;
  }

  partBytes() {
    return this.mostBytes;
  }

  async last() {
    this.asks++;
    const { length } = await this.#reach();
    await turn();
    return length;
  }

  async get(sequence) {
    this.gets++;
    const messages = await this.#reach();
    if (sequence > messages.length) throw new Silence(`its message ${sequence} is missing`, false);
    return messages[sequence - 1];
  }

  async put(sequence, part) {
    const messages = await this.#reach();
    const deliver = () => (messages.length === sequence - 1 ? messages.push(part) && 'stored' : messages.length);
    const { onPut = deliver } = this;
    this.onPut = undefined;
    return onPut(deliver, part);
  }

  async checkLeader(known) {
    this.leaderChecks.push(known);
  }

  tell(bulletin) {
    const others = [...this.#cluster.links].filter((link) => link !== this && !link.down);
    if (this.#cluster.tells && !this.down) for (const link of others) setImmediate(() => link.listener?.(bulletin));
  }

  listen(listener) {
    this.listener = listener;
  }

  async close() {
    this.#closed = true;
    this.down = true;
  }
}
