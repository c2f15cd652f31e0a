import { md5 } from '@noble/hashes/legacy.js';
import { sha224, sha256, sha384, sha512 } from '@noble/hashes/sha2.js';
import { byteaType, toHex } from '../../../common/types/bytea.ts';
import { textType } from '../../../common/types/text.ts';
import type { Builtin } from '../builtin.ts';
import { scalar } from '../define.ts';

export const hashFunctions: readonly Builtin[] = [
  scalar('md5', [textType], textType, (text: string) => toHex(md5(new TextEncoder().encode(text)))),
  scalar('md5', [byteaType], textType, (bytes: Uint8Array) => toHex(md5(bytes))),
  ...Object.entries({ sha224, sha256, sha384, sha512 }).map(([name, hash]) =>
    scalar(name, [byteaType], byteaType, (bytes: Uint8Array) => hash(bytes)),
  ),
];
