/** Listens where PostgreSQL's clients look for a server when their host is a folder. */
import { once } from 'node:events';
import { lstatSync, unlinkSync } from 'node:fs';
import { connect, type Server } from 'node:net';
import { resolve } from 'node:path';
import { errorCode } from '../common/disk-error.ts';

/** The shortest limit among the systems. Node would cut a longer path short, and listen somewhere else. */
const longestPathBytes = 103;

export function socketPath(folder: string, port: number): string {
  return resolve(folder, `.s.PGSQL.${port}`);
}

/** Whether it is a socket that a server left behind as it was killed. */
async function isAbandoned(path: string): Promise<boolean> {
  if (!lstatSync(path, { throwIfNoEntry: false })?.isSocket()) return false;
  const probe = connect(path);
  try {
    await once(probe, 'connect');
    return false;
  } catch (error) {
    return errorCode(error) === 'ECONNREFUSED';
  } finally {
    probe.destroy();
  }
}

/** As in PostgreSQL, everybody may use the socket: the folder's permissions decide who can reach it. */
export async function listenOnSocket(listener: Server, path: string): Promise<void> {
  if (Buffer.byteLength(path) > longestPathBytes) throw new Error(`the path is longer than ${longestPathBytes} bytes`);
  if (await isAbandoned(path)) unlinkSync(path);
  await once(listener.listen({ path, readableAll: true, writableAll: true }), 'listening');
}
