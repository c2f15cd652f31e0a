import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { FileStore } from '../../src/level1/stores/file-store.ts';
import { claimName, ownClaim } from '../../src/level1/stores/node-claim.ts';
import { nodeDisk } from '../../src/level1/stores/node-disk.ts';
import { lockFile } from '../../src/level1/stores/node-lock.ts';
import { openLog, tempFolder } from './text-commits.ts';

const lockByClaim = async (path) => (await lockFile(-1, path, () => undefined)).release;
const heldBy = (pid) => ({ code: '55006', message: expect.stringContaining(`process ${pid}`) });

test('a second writer in this process is refused, by any name of the file', async () => {
  const folder = tempFolder();
  const [path, symbolic, hard] = ['db', 'symbolic', 'hard'].map((name) => join(folder, name));
  const store = await FileStore.open(nodeDisk, path);
  fs.symlinkSync(path, symbolic);
  fs.linkSync(path, hard);
  await expect(FileStore.open(nodeDisk, path)).rejects.toMatchObject(heldBy(process.pid));
  await expect(FileStore.open(nodeDisk, symbolic)).rejects.toMatchObject(heldBy(process.pid));
  await expect(FileStore.open(nodeDisk, hard)).rejects.toMatchObject({ code: '55006' });
  await store.close();
  await (await FileStore.open(nodeDisk, path)).close();
  expect(fs.readdirSync(folder).sort()).toEqual(['db', 'hard', 'symbolic']);
});

test('a writer that is killed in mid-commit frees the lock and loses nothing acknowledged', async () => {
  const folder = tempFolder();
  const path = join(folder, 'db');
  const script = fileURLToPath(new URL('busy-writer.ts', import.meta.url));
  const child = spawn(process.execPath, ['--import', 'tsx', script, path], { stdio: ['ignore', 'pipe', 'inherit'] });
  onTestFinished(() => void child.kill('SIGKILL'));
  let acknowledged = 0;
  child.stdout.on('data', (dots) => {
    acknowledged += dots.length;
  });
  while (acknowledged < 20) await once(child.stdout, 'data');
  await expect(FileStore.open(nodeDisk, path)).rejects.toMatchObject(heldBy(child.pid));
  await expect(lockByClaim(path)).rejects.toMatchObject(heldBy(child.pid));

  child.kill('SIGKILL');
  await once(child, 'close');
  fs.cpSync(`${path}.lock`, join(folder, 'copy.lock'), { recursive: true });
  (await lockByClaim(join(folder, 'copy')))();
  const { log, seen } = await openLog(FileStore.open(nodeDisk, path));
  await log.close();
  expect(seen.length).toBeGreaterThanOrEqual(acknowledged);
  expect(seen).toEqual(seen.map((_, i) => String(i)));
  expect(fs.readdirSync(folder).filter((name) => name.endsWith('.lock'))).toEqual([]);
});

test('without the lock of the system, a claim keeps out writers of both kinds', async () => {
  const folder = tempFolder();
  const path = join(folder, 'db');
  const release = await lockByClaim(path);
  await expect(lockByClaim(path)).rejects.toMatchObject(heldBy(process.pid));
  await expect(FileStore.open(nodeDisk, path)).rejects.toMatchObject(heldBy(process.pid));
  release();
  await (await FileStore.open(nodeDisk, path)).close();
  expect(fs.readdirSync(folder)).toEqual(['db']);
});

test('a claim from another machine is never presumed dead', async () => {
  const path = join(tempFolder(), 'db');
  fs.mkdirSync(`${path}.lock`);
  fs.writeFileSync(join(`${path}.lock`, claimName({ ...ownClaim(false), pid: 7, host: 'elsewhere' })), '');
  const hint = expect.stringContaining(`${path}.lock`);
  await expect(lockByClaim(path)).rejects.toMatchObject({ ...heldBy('7 on elsewhere'), hint });
});

test.runIf(process.platform === 'linux')('a claim lapses when its process id has been used again', async () => {
  const path = join(tempFolder(), 'db');
  fs.mkdirSync(`${path}.lock`);
  fs.writeFileSync(join(`${path}.lock`, claimName({ ...ownClaim(false), startTime: '1' })), '');
  (await lockByClaim(path))();
  expect(fs.existsSync(`${path}.lock`)).toBe(false);
});
