/** An IPv4 or IPv6 address with the length of its network's prefix: how it is held, read and printed. */

/** The 4 or 16 bytes of the address, and then the prefix's length. */
export type HeldAddress = Uint8Array;

export interface Address {
  readonly width: 32 | 128;
  readonly number: bigint;
  readonly prefix: number;
}

function numberOf(parts: Iterable<number>, bitsEach: number): bigint {
  let number = 0n;
  for (const part of parts) number = (number << BigInt(bitsEach)) | BigInt(part);
  return number;
}

function partsOf({ width, number }: Address, bitsEach: number): number[] {
  const partAt = (i: number): number => Number(BigInt.asUintN(bitsEach, number >> BigInt(width - bitsEach * (i + 1))));
  return Array.from({ length: width / bitsEach }, (_, i) => partAt(i));
}

export function addressOf(held: HeldAddress): Address {
  const last = held.length - 1;
  return { width: last === 4 ? 32 : 128, number: numberOf(held.subarray(0, last), 8), prefix: held[last] };
}

export function hold(address: Address): HeldAddress {
  return Uint8Array.of(...partsOf(address, 8), address.prefix);
}

export function hostMask({ width, prefix }: Address): bigint {
  return (1n << BigInt(width - prefix)) - 1n;
}

export function networkOf(address: Address): Address {
  return { ...address, number: address.number & ~hostMask(address) };
}

/** Compares the first so many bits of two addresses of one family. */
export function comparePrefixes(a: HeldAddress, b: HeldAddress, bits: number): number {
  for (let i = 0; 8 * i < bits; i++) {
    const ignored = Math.max(0, 8 * (i + 1) - bits);
    const order = (a[i] >> ignored) - (b[i] >> ignored);
    if (order !== 0) return order;
  }
  return 0;
}

/** By family, network, prefix length and host, so that a network comes just before what is in it. */
export function compareAddresses(a: HeldAddress, b: HeldAddress): number {
  if (a.length !== b.length) return a.length - b.length;
  const last = a.length - 1;
  return comparePrefixes(a, b, Math.min(a[last], b[last])) || a[last] - b[last] || comparePrefixes(a, b, 8 * last);
}

/** The prefix that a network had before there was CIDR, or a longer one if more octets are written. */
function classfulPrefix([first, ...rest]: readonly number[]): number {
  if (first === 224 && rest.length === 0) return 4;
  const byClass = first >= 240 ? 32 : first >= 224 ? 8 : first >= 192 ? 24 : first >= 128 ? 16 : 8;
  return Math.max(byClass, 8 * (rest.length + 1));
}

function octetsIn(text: string, isNetwork: boolean): number[] | undefined {
  if (isNetwork && /^0x[\da-f]{1,8}$/i.test(text))
    return text
      .slice(2)
      .match(/..?/g)
      ?.map((pair) => Number.parseInt(pair.padEnd(2, '0'), 16));
  const dotted = isNetwork ? text : text.replace(/\.$/, '');
  const octets = /^\d+(\.\d+){0,3}$/.test(dotted) ? dotted.split('.').map(Number) : undefined;
  return octets?.every((octet) => octet < 256) ? octets : undefined;
}

/** Octets may be left off the end: of a host, only those that lie beyond its prefix. */
function readVersion4(text: string, written: string | undefined, isNetwork: boolean): Address | undefined {
  const octets = octetsIn(text, isNetwork);
  if (!octets) return undefined;
  const prefix = written === undefined ? (isNetwork ? classfulPrefix(octets) : 32) : Number(written);
  if (prefix > 32 || (!isNetwork && prefix >> 3 > octets.length)) return undefined;
  return { width: 32, number: numberOf([...octets, 0, 0, 0].slice(0, 4), 8), prefix };
}

function groupsIn(text: string, mayEndInOctets: boolean): number[] {
  return (text === '' ? [] : text.split(':')).flatMap((group, i, all) => {
    if (/^[\da-f]{1,4}$/i.test(group)) return Number.parseInt(group, 16);
    const dotted = mayEndInOctets && i === all.length - 1 && group.includes('.') && !/\b0\d/.test(group);
    const [a, b, c = 0, d = 0] = (dotted && octetsIn(group, true)) || [Number.NaN];
    return [a * 256 + b, c * 256 + d];
  });
}

function readVersion6(text: string, written = '128'): Address | undefined {
  const [before, after, ...more] = text.split('::');
  const [head, tail] = [groupsIn(before, after === undefined), groupsIn(after ?? '', true)];
  const zeros = 8 - head.length - tail.length;
  if (more.length > 0 || (after === undefined ? zeros !== 0 : zeros < 1)) return undefined;
  const groups = [...head, ...new Array<number>(zeros).fill(0), ...tail];
  if (groups.some(Number.isNaN) || /^0\d/.test(written) || Number(written) > 128) return undefined;
  return { width: 128, number: numberOf(groups, 16), prefix: Number(written) };
}

export function readAddress(text: string, isNetwork: boolean): Address | undefined {
  const [, host, prefix] = /^([^/]{1,100})(?:\/(\d{1,100}))?$/.exec(text) ?? [];
  if (host === undefined) return undefined;
  return host.includes(':') ? readVersion6(host, prefix) : readVersion4(host, prefix, isNetwork);
}

/** The first of the longest runs of at least `least` zero groups becomes `::`. */
function printGroups(groups: readonly number[], least: number): string {
  let [start, length] = [0, 0];
  for (let i = 0, run = 0; i < groups.length; i++) {
    run = groups[i] === 0 ? run + 1 : 0;
    if (run > length) [start, length] = [i + 1 - run, run];
  }
  const hex = (some: readonly number[]): string => some.map((group) => group.toString(16)).join(':');
  if (length < least) return hex(groups);
  const rest = groups.slice(start + length);
  if (start > 0 || groups.length < 8 || !(length === 6 || (length === 5 && rest[0] === 0xffff)))
    return `${hex(groups.slice(0, start))}::${hex(rest)}`;
  const octets = groups.slice(6).flatMap((group) => [group >> 8, group & 255]);
  return `::${length === 5 ? 'ffff:' : ''}${octets.join('.')}`;
}

export function printHost(address: Address): string {
  return address.width === 32 ? partsOf(address, 8).join('.') : printGroups(partsOf(address, 16), 2);
}

export function printWithPrefix(address: Address): string {
  return `${printHost(address)}/${address.prefix}`;
}

/** A network, without the octets or groups that lie beyond its prefix. */
export function printAbbreviated(address: Address): string {
  const { width, prefix } = address;
  const [bitsEach, least] = width === 32 ? [8, 1] : [16, 2];
  const parts = partsOf(address, bitsEach).slice(0, Math.max(least, Math.ceil(prefix / bitsEach)));
  if (width === 32) return `${parts.join('.')}/${prefix}`;
  const text = printGroups(parts, 1);
  return `${prefix > 120 ? text : text.replace(/\.0$/, '')}/${prefix}`;
}
