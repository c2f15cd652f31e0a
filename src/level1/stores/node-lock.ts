/**
 * The writer's lock. It is the system's lock on the log itself, which ends with its holder however that dies.
 *
 * The system does not say who holds a lock, so the holder also leaves a claim: an empty file in the folder
 * `FILE.lock`, whose name describes the process. Where the system's lock cannot be had, claims are the lock: each
 * contender leaves its own and then looks for others, so of two at least one sees the other and withdraws. A claim
 * lapses only when its process is known to be dead, never with time, since a busy holder is still a holder.
 */
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { errorCode, lockedError } from './disk.ts';
import { type Claim, claimName, describeHolder, fateOf, ownClaim, parseClaim } from './node-claim.ts';

/** Says whether it got the lock, or undefined where there is no such lock to be had. */
export type SystemLock = (fd: number) => boolean | undefined;

/** A new holder needs a moment between taking the lock and leaving its claim. */
const attempts = 5;
const pauseMs = 4;

/** Locks the open file at `path`. Returns what to call before the descriptor is closed. */
export async function lockFile(fd: number, path: string, systemLock: SystemLock = nativeLock): Promise<() => void> {
  const folder = `${path}.lock`;
  for (let attempt = 1; ; attempt++) {
    const locked = systemLock(fd);
    if (locked !== false) return claim(path, folder, locked === true);
    const holder = claimsIn(folder).find((other) => fateOf(other) !== 'dead');
    if (holder) throw lockedError(path, describeHolder(holder));
    if (attempt === attempts) throw lockedError(path, 'another process');
    await sleep(pauseMs);
  }
}

function nativeLock(fd: number): boolean | undefined {
  let native: { tryLock(fd: number, offset: number, length: number): boolean };
  try {
    native = createRequire(import.meta.url)('fs-native-extensions');
  } catch {
    return undefined;
  }
  try {
    // On Windows a lock keeps readers out, so it is put on a byte that no log reaches.
    return process.platform === 'win32' ? native.tryLock(fd, 2 ** 52, 1) : native.tryLock(fd, 0, 0);
  } catch (error) {
    return ['EACCES', 'EBUSY'].includes(errorCode(error)) ? false : undefined;
  }
}

function claim(path: string, folder: string, systemLocked: boolean): () => void {
  const own = claimName(ownClaim(systemLocked));
  const release = (): void => {
    tidy(() => fs.unlinkSync(join(folder, own)));
    tidy(() => fs.rmdirSync(folder));
  };
  try {
    leaveClaim(folder, own);
  } catch (error) {
    release();
    // The system's lock is enough, so a folder that cannot be written to costs only the holder's name.
    if (!systemLocked) throw error;
  }
  for (const other of claimsIn(folder)) {
    const name = claimName(other);
    if (name === own) continue;
    const fate = systemLocked && other.systemLocked ? 'dead' : fateOf(other);
    if (fate === 'dead') {
      tidy(() => fs.unlinkSync(join(folder, name)));
      continue;
    }
    release();
    const hint = fate === 'unknown' ? `If that process has ended, delete the folder "${folder}".` : undefined;
    throw lockedError(path, describeHolder(other), hint);
  }
  return release;
}

function leaveClaim(folder: string, name: string): void {
  for (let attempt = 1; ; attempt++) {
    try {
      fs.mkdirSync(folder, { recursive: true });
      fs.closeSync(fs.openSync(join(folder, name), 'wx'));
      return;
    } catch (error) {
      // A holder that was leaving has just removed the folder.
      if (errorCode(error) !== 'ENOENT' || attempt === attempts) throw error;
    }
  }
}

function claimsIn(folder: string): Claim[] {
  try {
    return fs.readdirSync(folder).flatMap((name) => parseClaim(name) ?? []);
  } catch (error) {
    if (['ENOENT', 'ENOTDIR', 'ENAMETOOLONG'].includes(errorCode(error))) return [];
    throw error;
  }
}

function tidy(remove: () => void): void {
  try {
    remove();
  } catch {
    // It is gone already, or another claim keeps the folder. Whatever is left lapses with its process.
  }
}
