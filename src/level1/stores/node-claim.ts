/**
 * A claim on a file names a process well enough to tell later whether it is dead. A process id alone would not do:
 * ids are used again, and mean nothing in another container or on another machine. What only Linux tells is empty
 * elsewhere, which errs on the side of "alive".
 */
import fs from 'node:fs';
import { hostname } from 'node:os';
import { errorCode } from '../../common/disk-error.ts';

export interface Claim {
  readonly pid: number;
  readonly host: string;
  readonly boot: string;
  /** The namespace in which `pid` has its meaning. */
  readonly namespace: string;
  readonly startTime: string;
  /** Whether the process also holds the system's lock. */
  readonly systemLocked: boolean;
  /** Whether it lets in other writers that share. */
  readonly shared: boolean;
  /** Tells apart the claims of one process. */
  readonly token: string;
}

export function ownClaim(systemLocked: boolean, shared = false): Claim {
  return {
    pid: process.pid,
    host: hostname()
      .replace(/[^\w.-]/g, '_')
      .slice(0, 64),
    boot: orEmpty(() => fs.readFileSync('/proc/sys/kernel/random/boot_id', 'latin1').slice(0, 8)),
    namespace: orEmpty(() => fs.readlinkSync('/proc/self/ns/pid').replace(/\D/g, '')),
    startTime: statusOf(process.pid).startTime,
    systemLocked,
    shared,
    token: Math.random().toString(36).slice(2),
  };
}

export function claimName({ pid, host, boot, namespace, startTime, systemLocked, shared, token }: Claim): string {
  const name = [pid, host, boot, namespace, startTime, systemLocked ? 'system' : 'claim', token].join('+');
  return shared ? `${name}+shared` : name;
}

export function parseClaim(name: string): Claim | undefined {
  const match = /^([1-9]\d*)\+([\w.-]*)\+(\w*)\+(\d*)\+(\d*)\+(system|claim)\+(\w*)(\+shared)?$/.exec(name);
  if (!match) return undefined;
  const [, pid, host, boot, namespace, startTime, kind, token, suffix] = match;
  const shared = suffix !== undefined;
  return { pid: Number(pid), host, boot, namespace, startTime, systemLocked: kind === 'system', shared, token };
}

export function fateOf(claim: Claim): 'alive' | 'dead' | 'unknown' {
  const own = ownClaim(false);
  if (claim.host !== own.host) return 'unknown';
  if (differ(claim.boot, own.boot)) return 'dead';
  if (claim.namespace !== own.namespace) return 'unknown';
  try {
    process.kill(claim.pid, 0);
  } catch (error) {
    if (errorCode(error) === 'ESRCH') return 'dead';
  }
  const { zombie, startTime } = statusOf(claim.pid);
  return zombie || differ(claim.startTime, startTime) ? 'dead' : 'alive';
}

export function describeHolder({ pid, host }: Claim): string {
  const own = ownClaim(false);
  if (host !== own.host) return `process ${pid} on ${host}`;
  return pid === own.pid ? `process ${pid} (this one)` : `process ${pid}`;
}

function statusOf(pid: number): { zombie: boolean; startTime: string } {
  const line = orEmpty(() => fs.readFileSync(`/proc/${pid}/stat`, 'latin1'));
  // The fields from the third on follow the command's name, which may itself hold spaces and brackets.
  const fields = line.slice(line.lastIndexOf(')') + 2).split(' ');
  return { zombie: fields[0] === 'Z', startTime: fields.at(19) ?? '' };
}

function differ(a: string, b: string): boolean {
  return a !== '' && b !== '' && a !== b;
}

function orEmpty(read: () => string): string {
  try {
    return read();
  } catch {
    return '';
  }
}
