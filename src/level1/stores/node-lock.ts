/**
 * The writer's lock. It is the system's lock on the log itself, which ends with its holder however that dies.
 *
 * The system does not say who holds a lock, so the holder also leaves a claim: an empty file in the folder
 * `FILE.lock`, whose name describes the process. Where the system's lock cannot be had, claims are the lock: each
 * contender leaves its own and then looks for others, so of two at least one sees the other and withdraws. A claim
 * lapses only when its process is known to be dead, never with time, since a busy holder is still a holder.
 *
 * Writers that share a file hold that lock in its shared mode, and take turns by locks on the bytes after it. Where
 * bytes cannot be locked, as on macOS, the turn is a claim in the folder `FILE.lock/turn`.
 */
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { errorCode } from '../../common/disk-error.ts';
import type { VarveError } from '../../common/errors.ts';
import { lockedError, type Turn } from './disk.ts';
import { type Claim, claimName, describeHolder, fateOf, ownClaim, parseClaim } from './node-claim.ts';
import { fairTurn, type Latch } from './node-turn.ts';

/** Says whether it got the lock, or undefined where there is no such lock to be had. */
export type SystemLock = (fd: number) => boolean | undefined;

/** A new holder needs a moment between taking the lock and leaving its claim. */
const attempts = 5;
const pauseMs = 4;
/** On Windows a lock keeps readers out, so locks are put on bytes that no log reaches. */
const lockedBytes = { open: 2 ** 52, turn: 2 ** 52 + 1, door: 2 ** 52 + 2 };

interface Native {
  tryLock(fd: number, offset: number, length: number, options?: { shared: boolean }): boolean;
  unlock(fd: number, offset: number, length: number): void;
}

export interface Hold {
  /** Whether it is the system's lock, and not a claim alone. */
  readonly systemLocked: boolean;
  /** To be called before the descriptor is closed. */
  release(): void;
}

/** Locks the open file at `path`. */
export async function lockFile(fd: number, path: string, systemLock: SystemLock = nativeLock): Promise<Hold> {
  const { own, release } = await enter(fd, path, systemLock, false);
  return { systemLocked: own.systemLocked, release };
}

/** As `lockFile`, for a writer that shares. */
export async function shareFile(
  fd: number,
  path: string,
  systemLock: SystemLock = nativeSharedLock,
): Promise<Hold & { turn: Turn }> {
  const { own, release } = await enter(fd, path, systemLock, true);
  const native = own.systemLocked ? loadNative() : undefined;
  const latch = (name: 'turn' | 'door'): Latch =>
    native ? byteLatch(native, fd, lockedBytes[name]) : claimLatch(join(`${path}.lock`, name), own);
  const turn = fairTurn(latch('turn'), latch('door'));
  const unlock = (): void => {
    turn.release();
    release();
  };
  return { turn, systemLocked: own.systemLocked, release: unlock };
}

async function enter(
  fd: number,
  path: string,
  systemLock: SystemLock,
  shared: boolean,
): Promise<{ own: Claim; release: () => void }> {
  const folder = `${path}.lock`;
  for (let attempt = 1; ; attempt++) {
    const locked = systemLock(fd);
    const own = ownClaim(locked === true, shared);
    if (locked !== false) {
      const rival = claim(folder, own);
      if (rival) throw refusal(path, own, rival);
      return { own, release: () => withdraw(folder, own) };
    }
    const holder = claimsIn(folder).find((other) => fateOf(other) !== 'dead' && !(shared && other.shared));
    if (holder) throw lockedError(path, describeHolder(holder), sharingHint(own, holder));
    if (attempt === attempts) throw lockedError(path, 'another process');
    await sleep(pauseMs);
  }
}

function sharingHint(own: Claim, holder: Claim): string | undefined {
  if (own.shared && holder.shared) return "Only one of the two can use the system's locks, so they cannot take turns.";
  if (holder.shared) return 'It shares the file. To write beside it, open the file with shared: true, or --shared.';
  return own.shared
    ? 'It does not share the file. Every writer must open it with shared: true, or --shared.'
    : undefined;
}

function refusal(path: string, own: Claim, rival: Claim): VarveError {
  const ended =
    fateOf(rival) === 'unknown' ? `If that process has ended, delete the folder "${path}.lock".` : undefined;
  return lockedError(path, describeHolder(rival), ended ?? sharingHint(own, rival));
}

function loadNative(): Native | undefined {
  // The addon loads on Deno, but calls into libuv. That ends the process, with no error to catch.
  if (process.versions.deno) return undefined;
  try {
    return createRequire(import.meta.url)('fs-native-extensions');
  } catch {
    return undefined;
  }
}

function tryNative(lock: (native: Native) => boolean, native = loadNative()): boolean | undefined {
  try {
    return native && lock(native);
  } catch (error) {
    return ['EACCES', 'EBUSY'].includes(errorCode(error)) ? false : undefined;
  }
}

function nativeLock(fd: number): boolean | undefined {
  const [offset, length] = process.platform === 'win32' ? [lockedBytes.open, 1] : [0, 0];
  return tryNative((native) => native.tryLock(fd, offset, length));
}

function nativeSharedLock(fd: number): boolean | undefined {
  if (process.platform === 'darwin') return undefined;
  return tryNative((native) => native.tryLock(fd, lockedBytes.open, 1, { shared: true }));
}

function byteLatch(native: Native, fd: number, offset: number): Latch {
  let held = false;
  return {
    take(): boolean {
      held = tryNative(() => native.tryLock(fd, offset, 1), native) === true;
      return held;
    },
    release(): void {
      if (held) native.unlock(fd, offset, 1);
      held = false;
    },
  };
}

function claimLatch(folder: string, sharer: Claim): Latch {
  const own = { ...sharer, shared: false };
  return { take: () => claim(folder, own) === undefined, release: () => withdraw(folder, own) };
}

/** Leaves a claim, or gives the one that stands in its way. */
function claim(folder: string, own: Claim): Claim | undefined {
  try {
    leaveClaim(folder, claimName(own));
  } catch (error) {
    withdraw(folder, own);
    // The system's lock is enough, so a folder that cannot be written to costs only the holder's name.
    if (!own.systemLocked) throw error;
  }
  for (const other of claimsIn(folder)) {
    if (claimName(other) === claimName(own)) continue;
    const together = own.shared && other.shared && own.systemLocked === other.systemLocked;
    if ((own.systemLocked && other.systemLocked && !together) || fateOf(other) === 'dead') {
      tidy(() => fs.unlinkSync(join(folder, claimName(other))));
    } else if (!together) {
      withdraw(folder, own);
      return other;
    }
  }
  return undefined;
}

function withdraw(folder: string, own: Claim): void {
  tidy(() => fs.unlinkSync(join(folder, claimName(own))));
  tidy(() => fs.rmdirSync(folder));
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
