import { Readable } from 'node:stream';
import { open } from '../../src/index.ts';
import { scratchPath, varve } from '../support/command.ts';

/** Imports into `t` from standard input, and reads the table back as text. */
export async function load(stdin, { flags = [], schema = '', query = 'table t' } = {}) {
  const file = scratchPath();
  if (schema) await varve(['sql', file, '-c', schema]);
  const outcome = await varve(['import', file, 't', '-', ...flags], { stdin });
  await using store = await open(file);
  const result = await store.execute(query, [], { rows: 'text' }).catch(() => undefined);
  return { ...outcome, rows: result?.rows, columns: result?.columns.map(({ name, type }) => `${name} ${type}`) };
}

export const byteByByte = (data) => Readable.from([...Buffer.from(data)].map((byte) => Buffer.of(byte)));
