/** Logs whose every commit is one piece of text, and folders to keep them in. */
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import type { Frame } from '../../src/level1/frame.ts';
import { Log } from '../../src/level1/log.ts';
import { ByteReader } from '../../src/level1/reader.ts';
import type { LogStore } from '../../src/level1/stores/log-store.ts';

export function textOf(frame: Frame) {
  return new ByteReader(frame.bytes, frame.bodyStart, frame.bodyEnd).text();
}

export function textsOf(log: Log) {
  return [...log.frames()].map(textOf);
}

/** Appends one batch, with a commit for each text. */
export function commit(log: Log, ...texts: string[]) {
  const batch = log.startBatch();
  for (const text of texts) {
    batch.begin(log.time + 1, 'ann', '');
    batch.body.text(text);
    batch.finish();
  }
  return log.append(batch);
}

export async function openLog(store: LogStore | Promise<LogStore>) {
  const seen: string[] = [];
  const onFrame = (frame: Frame) => void seen.push(textOf(frame));
  const log = await Log.open(await store, onFrame);
  return { log, seen, catchUp: () => log.catchUp(onFrame) };
}

export function tempFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'varve-')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function failureOf(work: () => unknown) {
  try {
    work();
  } catch (error) {
    return error;
  }
  return undefined;
}
