/** Commits 0, 1, 2… to a file until it is killed or half a minute is up, and prints a dot for each. */
import { writeSync } from 'node:fs';
import { Log } from '../../src/level1/log.ts';
import { FileStore } from '../../src/level1/stores/file-store.ts';
import { nodeDisk } from '../../src/level1/stores/node-disk.ts';

const log = await Log.open(await FileStore.open(nodeDisk, process.argv[2]), () => undefined);
for (let i = 0; performance.now() < 30_000; i++) {
  const batch = log.startBatch();
  batch.begin(i, '', '');
  batch.body.text(String(i));
  batch.finish();
  await log.append(batch);
  writeSync(1, '.');
}
