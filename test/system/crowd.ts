/** Several processes under the list workload on one database, and the judgement of all that they were told. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { expect, onTestFinished } from 'vitest';
import { open } from '../../src/index.ts';
import { scratchFolder } from '../api/fixtures.ts';
import { checkListAppend } from '../support/list-append.ts';
import { listSchema, readLists } from '../support/list-workload.ts';
import { until } from './nats.ts';

const valuesPerLife = 1_000_000;
const near = (path) => fileURLToPath(new URL(path, import.meta.url));

export class Crowd {
  readonly #folder = scratchFolder();
  readonly #options;
  readonly #members = [];
  readonly #transactions = new Map();
  readonly #tickets: number[] = [];
  #lives = 0;

  private constructor(options) {
    this.#options = options;
    onTestFinished(() => Promise.all(this.#members.map((_, i) => this.kill(i))));
  }

  static async start(size: number, options) {
    const crowd = new Crowd(options);
    fs.symlinkSync(near('../../node_modules'), join(crowd.#folder, 'node_modules'), 'junction');
    const bundling = { bundle: true, platform: 'node', format: 'esm', packages: 'external' } as const;
    await build({ ...bundling, entryPoints: [near('member.ts')], outfile: join(crowd.#folder, 'member.mjs') });
    const store = await open(crowd.#pathOf(0), options);
    await store.execute(`${listSchema}; create table drawn (ticket serial, filler text)`);
    await store.close();
    for (let i = 0; i < size; i++) crowd.revive(i);
    return crowd;
  }

  revive(i: number) {
    const args = [this.#pathOf(i), JSON.stringify(this.#options), `${this.#lives++ * valuesPerLife}`];
    const child = spawn(process.execPath, [join(this.#folder, 'member.mjs'), ...args]);
    const member = { child, commits: 0, errors: '', ended: once(child, 'close') };
    this.#members[i] = member;
    child.stderr.on('data', (chunk) => {
      member.errors += chunk;
    });
    createInterface(child.stdout).on('line', (line) => {
      const { id, transaction, ticket } = JSON.parse(line);
      if (transaction) this.#transactions.set(id, transaction);
      else this.#tickets.push(ticket);
      if (transaction?.outcome === 'ok' && transaction.operations.some(({ kind }) => kind === 'append'))
        member.commits++;
    });
  }

  signal(i: number, signal: 'SIGSTOP' | 'SIGCONT') {
    this.#members[i].child.kill(signal);
  }

  async kill(i: number) {
    this.#members[i].child.kill('SIGKILL');
    await this.#members[i].ended;
  }

  /** Waits until each of these members has had some more commits acknowledged. */
  async progress(which = [...this.#members.keys()], limitMs?: number) {
    const goals = which.map((i) => [this.#members[i], this.#members[i].commits + 8]);
    const dead = () => goals.find(([{ child }]) => child.exitCode !== null)?.[0];
    await until('commits', () => dead() || goals.every(([{ commits }, goal]) => commits >= goal), limitMs);
    if (dead()) throw new Error(`a member has failed:\n${dead().errors}`);
  }

  /** Stops the load, and checks the history, the counter and the copies. */
  async judge() {
    for (const { child } of this.#members) child.stdin.end();
    for (const member of this.#members) expect((await member.ended)[0], member.errors).toBe(0);
    const paths = [...new Set([...this.#members.keys(), 'new'].map((i) => this.#pathOf(i)))];
    for (const path of paths) await (await open(path, this.#options)).close();
    const [first, ...others] = paths.map((path) => fs.readFileSync(path));
    expect(others.map((bytes) => bytes.equals(first))).not.toContain(false);

    const store = await open(paths[0], { readOnly: true });
    const database = store.snapshot();
    await store.close();
    const transactions = [...this.#transactions.values()];
    const { order, ...verdict } = checkListAppend({ transactions, final: readLists(database) });
    expect(verdict).toEqual({ kind: 'order' });
    const stored = database.query('select ticket from drawn');
    const tickets = new Set(stored.map(({ ticket }) => ticket));
    expect([tickets.size, new Set(this.#tickets).size]).toEqual([stored.length, this.#tickets.length]);
    expect(this.#tickets.filter((ticket) => !tickets.has(ticket))).toEqual([]);
    expect(database.query('select ticket from item group by ticket having count(*) > 1')).toEqual([]);
    expect(database.query('select max(length(filler)) n from drawn')).toEqual([{ n: 1_200_000 }]);
  }

  #pathOf(member: number | string) {
    return join(this.#folder, this.#options.shared ? 'shared.db' : `copy-${member}.db`);
  }
}
