import { toHex } from '../../common/types/bytea.ts';
import { int2Type } from '../../common/types/integer.ts';
import { formatUuid, uuidType } from '../../common/types/uuid.ts';
import type { Builtin, CallContext } from './builtin.ts';
import { scalar } from './define.ts';

/** `prefix` is the first hexadecimal digits; the rest are random, but for the version and the variant. */
function makeUuid(version: number, prefix: string, context: CallContext): string {
  const words = Uint32Array.from({ length: 4 }, () => context.random() * 2 ** 32);
  const bytes = new Uint8Array(words.buffer);
  bytes[8] = (bytes[8] & 0x3f) | 0x80;
  const hex = prefix + toHex(bytes).slice(prefix.length);
  return formatUuid(`${hex.slice(0, 12)}${version}${hex.slice(13)}`);
}

/** Milliseconds in 48 bits, then 4096ths of one in 12, so that later values sort later. */
function timeOrderedUuid(context: CallContext): string {
  const micros = context.clock();
  const millis = Math.floor(micros / 1000).toString(16);
  const fraction = Math.floor((micros % 1000) * 4.096).toString(16);
  return makeUuid(7, millis.padStart(12, '0') + fraction.padStart(4, '0'), context);
}

function versionOf(uuid: string): number | null {
  return '89ab'.includes(uuid[19]) ? Number.parseInt(uuid[14], 16) : null;
}

const volatile = { volatility: 'volatile' } as const;

export const uuidFunctions: readonly Builtin[] = [
  // The last name is that of the extension uuid-ossp, which many schemas use in a DEFAULT.
  ...['gen_random_uuid', 'uuidv4', 'uuid_generate_v4'].map((name) =>
    scalar(name, [], uuidType, (context: CallContext) => makeUuid(4, '', context), volatile),
  ),
  scalar('uuidv7', [], uuidType, timeOrderedUuid, volatile),
  scalar('uuid_extract_version', [uuidType], int2Type, versionOf),
];
