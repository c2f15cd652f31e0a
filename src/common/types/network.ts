/** `inet`, a host with its network, and `cidr`, a network alone. They are held alike, and share one order. */
import { malformed } from '../bytes.ts';
import { VarveError } from '../errors.ts';
import { sqlState } from '../sql-state.ts';
import {
  type Address,
  addressOf,
  compareAddresses,
  type HeldAddress,
  hold,
  hostMask,
  networkOf,
  printHost,
  printWithPrefix,
  readAddress,
} from '../values/address.ts';
import { toHex } from './bytea.ts';
import { type CastRule, castRule } from './cast-rule.ts';
import { invalidInput, wrongJsType } from './input.ts';
import type { BinaryForm, Ordering, SqlType } from './sql-type.ts';
import { bpcharType, textType, varcharType } from './text.ts';

/** PostgreSQL's numbers for the two families, by the length of an address in bytes. */
const families = new Map([
  [4, 2],
  [16, 3],
]);

/** The family, and then the first 48 bits of the network. */
function rank(held: HeldAddress): number {
  const last = held.length - 1;
  let packed = last === 4 ? 0 : 1;
  for (let i = 0; i < 6; i++) {
    const kept = Math.min(8, Math.max(0, held[last] - 8 * i));
    packed = packed * 256 + (held[i] & (0xff00 >> kept));
  }
  return packed;
}

const ordering: Ordering<HeldAddress> = { compare: compareAddresses, rank, hashKey: toHex };

function hasHostBits(address: Address): boolean {
  return (address.number & hostMask(address)) !== 0n;
}

function binaryForm(isNetwork: boolean): BinaryForm<HeldAddress> {
  return {
    encode(held) {
      const last = held.length - 1;
      return Uint8Array.of(families.get(last) ?? 0, held[last], Number(isNetwork), last, ...held.subarray(0, last));
    },
    decode(input) {
      const [family, prefix, , length] = input.take(4);
      if (families.get(length) !== family) throw malformed('an address has no known family of its length');
      if (prefix > 8 * length) throw malformed('a prefix is longer than its address');
      const held = Uint8Array.of(...input.take(length), prefix);
      if (isNetwork && hasHostBits(addressOf(held))) throw malformed('a cidr value has bits set to right of mask');
      return held;
    },
  };
}

function addressType(oid: number, arrayOid: number, name: 'inet' | 'cidr'): SqlType<HeldAddress> {
  const isNetwork = name === 'cidr';
  const parse = (text: string): HeldAddress => {
    const address = readAddress(text, isNetwork);
    if (!address) throw invalidInput(name, text);
    if (!isNetwork || !hasHostBits(address)) return hold(address);
    throw new VarveError(sqlState.invalid_text_representation, `invalid cidr value: "${text}"`, {
      detail: 'Value has bits set to right of mask.',
    });
  };
  const print = (held: HeldAddress): string => {
    const address = addressOf(held);
    return isNetwork || address.prefix < address.width ? printWithPrefix(address) : printHost(address);
  };
  return {
    oid,
    arrayOid,
    name,
    label: name,
    category: 'I',
    preferred: !isNetwork,
    length: -1,
    ordering,
    parse,
    print,
    binary: binaryForm(isNetwork),
    toJs: print,
    fromJs(input) {
      if (typeof input === 'string') return parse(input);
      throw wrongJsType(name, input);
    },
  };
}

export const inetType = addressType(869, 1041, 'inet');
export const cidrType = addressType(650, 651, 'cidr');

export const networkCasts: readonly CastRule[] = [
  castRule(cidrType, inetType, 'implicit'),
  castRule(inetType, cidrType, 'assignment', (held) => hold(networkOf(addressOf(held)))),
  // Unlike the type's own text, a cast shows the prefix of a single host too.
  ...[inetType, cidrType].flatMap((from) =>
    [textType, varcharType, bpcharType].map((to) =>
      castRule(from, to, 'assignment', (held) => printWithPrefix(addressOf(held))),
    ),
  ),
];
