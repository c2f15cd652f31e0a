/** A digest is a position and the SHA-256 of the bytes before it, as `head -c POSITION FILE | sha256sum` gives it. */
import { createHash } from 'node:crypto';
import type { LogView } from './log-view.ts';

export interface Digest {
  readonly position: number;
  readonly sha256: string;
}

export function formatDigest({ position, sha256 }: Digest): string {
  return `${position}:${sha256}`;
}

/** Undefined if the text is not a digest. */
export function parseDigest(text: string): Digest | undefined {
  const match = /^(\d{1,15})[:\s]+([0-9a-f]{64})$/i.exec(text.trim());
  return match ? { position: Number(match[1]), sha256: match[2].toLowerCase() } : undefined;
}

export async function digestOf(view: LogView, position: number): Promise<Digest> {
  const hash = createHash('sha256');
  const feed = async (): Promise<void> => {
    for (const chunk of view.chunks(0, position)) {
      hash.update(chunk);
      if (view.turnIsDue) await view.yieldTurn();
    }
  };
  await view.reading('Hashing', feed, position);
  return { position, sha256: hash.digest('hex') };
}

/** Describes how the log differs from the digest. Undefined if it starts with the bytes that were digested. */
export async function mismatchWith(view: LogView, { position, sha256 }: Digest): Promise<string | undefined> {
  if (position <= view.length && (await digestOf(view, position)).sha256 === sha256) return undefined;
  const fault =
    position > view.length
      ? `the digest covers ${position} bytes, and the log has only ${view.length}`
      : `the first ${position} bytes of the log are not those that were digested`;
  return position <= view.header.ancestorLength ? `${fault}; the digest may be from before it was compacted` : fault;
}
