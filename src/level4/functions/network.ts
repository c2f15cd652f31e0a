/** The operators and functions of `inet` and `cidr`. A `cidr` passes for an `inet` wherever it has no entry of its own. */
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import { boolType } from '../../common/types/boolean.ts';
import { int4Type, int8Type } from '../../common/types/integer.ts';
import { cidrType, inetType } from '../../common/types/network.ts';
import type { SqlType } from '../../common/types/sql-type.ts';
import { textType } from '../../common/types/text.ts';
import {
  type Address,
  addressOf,
  comparePrefixes,
  type HeldAddress,
  hold,
  hostMask,
  networkOf,
  printAbbreviated,
  printHost,
  printWithPrefix,
} from '../../common/values/address.ts';
import { type Int64, toInt64, type Value } from '../../common/values/value.ts';
import type { Builtin } from './builtin.ts';
import { scalar } from './define.ts';

const pair = [inetType, inetType];

function ofOne(name: string, returns: SqlType, compute: (address: Address) => Value): Builtin {
  return scalar(name, [inetType], returns, (held: HeldAddress) => compute(addressOf(held)));
}

function ofTwo(name: string, returns: SqlType, refusal: string, compute: (a: Address, b: Address) => Value): Builtin {
  return scalar(name, pair, returns, (a: HeldAddress, b: HeldAddress) => {
    if (a.length !== b.length) throw new VarveError(sqlState.invalid_parameter_value, refusal);
    return compute(addressOf(a), addressOf(b));
  });
}

/** True if the shorter prefix is common to both, and their lengths pass a test. */
function containment(name: string, test: (left: number, right: number) => boolean): Builtin {
  return scalar(name, pair, boolType, (a: HeldAddress, b: HeldAddress) => {
    const [left, right] = [a[a.length - 1], b[b.length - 1]];
    return a.length === b.length && test(left, right) && comparePrefixes(a, b, Math.min(left, right)) === 0;
  });
}

function bitwise(name: string, word: string, combine: (a: bigint, b: bigint) => bigint): Builtin {
  return ofTwo(name, inetType, `cannot ${word} inet values of different sizes`, (a, b) =>
    hold({ ...a, number: combine(a.number, b.number), prefix: Math.max(a.prefix, b.prefix) }),
  );
}

function inRange(number: bigint, fitted: bigint): bigint {
  if (number === fitted) return number;
  throw new VarveError(sqlState.numeric_value_out_of_range, 'result is out of range');
}

function moved(held: HeldAddress, by: bigint): HeldAddress {
  const address = addressOf(held);
  const number = address.number + by;
  return hold({ ...address, number: inRange(number, BigInt.asUintN(address.width, number)) });
}

/** As in PostgreSQL, the difference of two IPv6 addresses wraps around. */
function distance(a: Address, b: Address): Int64 {
  const difference = BigInt.asIntN(128, a.number - b.number);
  return toInt64(inRange(difference, BigInt.asIntN(64, difference)));
}

function withPrefix(held: HeldAddress, prefix: number): Address {
  const address = addressOf(held);
  if (prefix >= -1 && prefix <= address.width) return { ...address, prefix: prefix === -1 ? address.width : prefix };
  throw new VarveError(sqlState.invalid_parameter_value, `invalid mask length: ${prefix}`);
}

function merged(a: Address, b: Address): HeldAddress {
  const differing = a.number === b.number ? 0 : (a.number ^ b.number).toString(2).length;
  return hold(networkOf({ ...a, prefix: Math.min(a.prefix, b.prefix, a.width - differing) }));
}

export const networkFunctions: readonly Builtin[] = [
  containment('<<', (left, right) => left > right),
  containment('<<=', (left, right) => left >= right),
  containment('>>', (left, right) => left < right),
  containment('>>=', (left, right) => left <= right),
  containment('&&', () => true),
  ofOne('~', inetType, (a) => hold({ ...a, number: ~a.number })),
  bitwise('&', 'AND', (a, b) => a & b),
  bitwise('|', 'OR', (a, b) => a | b),
  scalar('+', [inetType, int8Type], inetType, (held: HeldAddress, by: Int64) => moved(held, BigInt(by))),
  scalar('+', [int8Type, inetType], inetType, (by: Int64, held: HeldAddress) => moved(held, BigInt(by))),
  scalar('-', [inetType, int8Type], inetType, (held: HeldAddress, by: Int64) => moved(held, -BigInt(by))),
  ofTwo('-', int8Type, 'cannot subtract inet values of different sizes', distance),
  ofOne('abbrev', textType, (a) => (a.prefix < a.width ? printWithPrefix(a) : printHost(a))),
  scalar('abbrev', [cidrType], textType, (held: HeldAddress) => printAbbreviated(addressOf(held))),
  ofOne('host', textType, printHost),
  ofOne('family', int4Type, ({ width }) => (width === 32 ? 4 : 6)),
  ofOne('masklen', int4Type, ({ prefix }) => prefix),
  ofOne('network', cidrType, (a) => hold(networkOf(a))),
  ofOne('broadcast', inetType, (a) => hold({ ...a, number: a.number | hostMask(a) })),
  ofOne('hostmask', inetType, (a) => hold({ ...a, number: hostMask(a), prefix: a.width })),
  ofOne('netmask', inetType, (a) => hold({ ...a, number: ~hostMask(a), prefix: a.width })),
  scalar('set_masklen', [inetType, int4Type], inetType, (held: HeldAddress, prefix: number) =>
    hold(withPrefix(held, prefix)),
  ),
  scalar('set_masklen', [cidrType, int4Type], cidrType, (held: HeldAddress, prefix: number) =>
    hold(networkOf(withPrefix(held, prefix))),
  ),
  ofTwo('inet_merge', cidrType, 'cannot merge addresses from different families', merged),
  scalar('inet_same_family', pair, boolType, (a: HeldAddress, b: HeldAddress) => a.length === b.length),
];
