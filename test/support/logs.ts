/** Log files for the inspector's tests: made by SQL, or by records that no statement would write. */
import { readFileSync, writeFileSync } from 'node:fs';
import { Store } from '../../src/api/store.ts';
import { Log } from '../../src/level1/log.ts';
import { MemoryStore } from '../../src/level1/stores/memory-store.ts';
import { blankRow, writeRecord } from '../../src/level2/records.ts';
import { host } from '../../src/platform/node.ts';
import { Ledger } from '../../src/txn/ledger.ts';
import { scratchPath } from './command.ts';

export const noon = Date.UTC(2026, 2, 1, 12);

/** Each script is a commit by ann, or `[user, script]`. They are a minute apart, from `noon`. */
export async function logOf(...scripts) {
  const file = scratchPath();
  const bytes = MemoryStore.create();
  const positions = [];
  const clock = () => (noon + 60_000 * positions.length) * 1000;
  const options = { host: { ...host, clock }, user: 'ann', readOnly: false, flushes: false };
  const store = Store.on(await Ledger.load(bytes, options));
  for (const each of scripts) {
    const [user, script] = Array.isArray(each) ? each : ['ann', each];
    store.ledger.home.user = user;
    const session = store.session();
    await session.execute(script);
    await session.close();
    positions.push(store.snapshot().position);
  }
  const { log, head } = store.ledger;
  writeFileSync(file, log.read(0, log.position));
  const object = (name) => head.state.catalog.all().find((each) => each.name === name);
  return { file, positions, store, object, out: `${file}.out` };
}

export function insertOf(table, ...values) {
  return { type: 'insert', origin: 'statement', table: table.id, row: [...blankRow(3), ...values] };
}

/** Appends a sound frame for each list of records, or of raw bytes. Gives the position of the last. */
export async function appendCommits(file, commits, { time = () => noon * 1000 + 3600e6, user = () => 'eve' } = {}) {
  const log = await Log.open(MemoryStore.from(readFileSync(file)), () => undefined);
  let i = 0;
  for (const records of commits) {
    const batch = log.startBatch();
    batch.begin(time(i), user(i++), '');
    for (const record of records) {
      if (typeof record === 'number') batch.body.byte(record);
      else writeRecord(batch.body, record);
    }
    batch.finish();
    log.append(batch);
  }
  writeFileSync(file, log.read(0, log.position));
  return log.position;
}

export function flipBit(file, position) {
  const bytes = readFileSync(file);
  bytes[position] ^= 1;
  writeFileSync(file, bytes);
}
