/** The process of one engine in one job. It takes a turn at each message from the parent, and is idle in between. */
import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { engines } from '../engines/index.mjs';

const { suite, engineName, directory, ...settings } = JSON.parse(process.argv[2]);
const engine = { name: engineName, ...engines[engineName] };
const driver = await engine.load();
const folder = join(directory, engineName);
const path = engine.durable ? join(folder, 'bench.db') : undefined;

const open = (durability) => driver.open(path, durability);

function create(durability) {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  return open(durability);
}

/** Lets the collector's and compiler's threads finish, so that they do not run in another engine's turn. */
async function settle() {
  for (let tries = 0; tries < 100; tries++) {
    const before = process.cpuUsage();
    await sleep(5);
    const { user, system } = process.cpuUsage(before);
    if (user + system < 1500) return;
  }
}

const { run } = await import(`../suites/${suite}.mjs`);
const turns = run({ ...settings, engine, driver, path, create, open });
process.on('disconnect', () => process.exit());
process.on('message', async () => {
  const turn = await turns.next();
  if (!settings.quick) await settle();
  process.send(turn);
});
process.send({});
