/** `setseed`, which makes a connection's random numbers repeatable. They are not the ones that PostgreSQL gives. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { float8Type } from '../../../common/types/float.ts';
import { voidType } from '../../../common/types/pseudo.ts';
import type { Execution } from '../../execution.ts';
import type { Builtin } from '../../functions/builtin.ts';
import { scalar } from '../../functions/define.ts';

/** Knuth's 64-bit linear congruential generator, of which only the high bits are used. */
function generator(seed: number): () => number {
  let state = BigInt(Math.round(seed * 2 ** 52));
  return () => {
    state = BigInt.asUintN(64, state * 6364136223846793005n + 1442695040888963407n);
    return Number(state >> 11n) / 2 ** 53;
  };
}

function setSeed(seed: number, { txn }: Execution): string {
  if (!(Math.abs(seed) <= 1))
    throw new VarveError(sqlState.invalid_parameter_value, `setseed parameter ${seed} is out of allowed range [-1,1]`);
  txn.session.seeded = generator(seed);
  return '';
}

export const seedFunction: Builtin = scalar('setseed', [float8Type], voidType, setSeed, { volatility: 'volatile' });
