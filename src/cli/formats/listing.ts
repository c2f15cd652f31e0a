/** Commits and records as `varve log` prints them. A commit comes in parts, since it may hold millions of records. */

import type { LoggedCommit, LoggedRecord } from '../../admin/log/commit-reader.ts';
import { type CommitHeader, commitAsData, recordAsData, recordInWords } from '../../admin/log/record.ts';
import { jsonText } from '../../admin/text/json-text.ts';
import { printable } from '../../admin/text/printable.ts';

export interface Listing {
  commit(commit: LoggedCommit): Iterable<string>;
  /** One record in full. `bytes` is absent if they may not be shown. */
  record(commit: LoggedCommit, logged: LoggedRecord, bytes: Uint8Array | undefined): Iterable<string>;
}

const dumpWidth = 16;

export function heading(commit: CommitHeader): string {
  const { position, time, user, role } = commitAsData(commit);
  return `commit ${position}  ${time}  ${printable(role ? `${user} as ${role}` : user)}\n`;
}

function* hexDump(bytes: Uint8Array, position: number): Generator<string> {
  const digits = String(position + bytes.length).length;
  for (let offset = 0; offset < bytes.length; offset += dumpWidth) {
    const line = Buffer.from(bytes.subarray(offset, offset + dumpWidth));
    const hex = line.toString('hex').replace(/../g, '$& ');
    const text = line.toString('latin1').replace(/[^ -~]/g, '.');
    yield `  ${String(position + offset).padStart(digits)}  ${hex.padEnd(3 * dumpWidth)} ${text}\n`;
  }
}

export const textListing: Listing = {
  *commit(commit: LoggedCommit): Generator<string> {
    yield heading(commit);
    const digits = String(commit.position).length;
    for (const logged of commit.records) {
      yield `  ${String(logged.position).padStart(digits)}  ${printable(recordInWords(logged))}\n`;
    }
    yield '\n';
  },
  *record(commit: LoggedCommit, logged: LoggedRecord, bytes: Uint8Array | undefined): Generator<string> {
    yield `${heading(commit)}${printable(recordInWords(logged))}\n\n`;
    for (const [name, value] of Object.entries({ ...recordAsData(logged), length: logged.length })) {
      if (value === undefined || value === null || name === 'description') continue;
      yield `  ${name.padEnd(10)}${typeof value === 'string' ? printable(value) : jsonText(value)}\n`;
    }
    yield '\n';
    yield* bytes ? hexDump(bytes, logged.position) : ['  The bytes hold a password verifier, and are not shown.\n'];
  },
};

export const jsonListing: Listing = {
  *commit(commit: LoggedCommit): Generator<string> {
    yield `${jsonText(commitAsData(commit)).slice(0, -1)},"records":[`;
    for (const [i, logged] of commit.records.entries()) yield `${i > 0 ? ',' : ''}${jsonText(recordAsData(logged))}`;
    yield ']}\n';
  },
  *record(commit: LoggedCommit, logged: LoggedRecord, bytes: Uint8Array | undefined): Generator<string> {
    const full = { ...recordAsData(logged), length: logged.length, bytes: bytes && Buffer.from(bytes).toString('hex') };
    yield `${jsonText({ ...commitAsData(commit), records: [full] })}\n`;
  },
};
