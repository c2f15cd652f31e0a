import { md5 } from '@noble/hashes/legacy.js';
import { sha224, sha256, sha384, sha512 } from '@noble/hashes/sha2.js';
import type { CHash } from '@noble/hashes/utils.js';
import { lookup3 } from '../../../common/lookup3.ts';
import { spend } from '../../../common/meter.ts';
import { byteaType, toHex } from '../../../common/types/bytea.ts';
import { int4Type, int8Type } from '../../../common/types/integer.ts';
import { textType } from '../../../common/types/text.ts';
import { type Int64, toInt64 } from '../../../common/values/value.ts';
import type { Builtin } from '../builtin.ts';
import { scalar } from '../define.ts';

const chunkBytes = 2 ** 16;

function digest(hash: CHash, bytes: Uint8Array): Uint8Array {
  const state = hash.create();
  for (let at = 0; at < bytes.length; at += chunkBytes) {
    const chunk = bytes.subarray(at, at + chunkBytes);
    spend(8 * chunk.length);
    state.update(chunk);
  }
  return state.digest();
}

export const hashFunctions: readonly Builtin[] = [
  scalar('md5', [textType], textType, (text: string) => toHex(digest(md5, new TextEncoder().encode(text)))),
  scalar('md5', [byteaType], textType, (bytes: Uint8Array) => toHex(digest(md5, bytes))),
  scalar('hashtext', [textType], int4Type, (text: string) =>
    Number(BigInt.asIntN(32, lookup3(new TextEncoder().encode(text)))),
  ),
  scalar('hashtextextended', [textType, int8Type], int8Type, (text: string, seed: Int64) =>
    toInt64(BigInt.asIntN(64, lookup3(new TextEncoder().encode(text), BigInt(seed)))),
  ),
  ...Object.entries({ sha224, sha256, sha384, sha512 }).map(([name, hash]) =>
    scalar(name, [byteaType], byteaType, (bytes: Uint8Array) => digest(hash, bytes)),
  ),
];
