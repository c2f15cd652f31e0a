/** `setseed`, which makes a connection's random numbers repeatable. They are not the ones that PostgreSQL gives. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { float8Type } from '../../../common/types/float.ts';
import { voidType } from '../../../common/types/pseudo.ts';
import type { Execution } from '../../execution.ts';
import type { Builtin } from '../../functions/builtin.ts';
import { scalar } from '../../functions/define.ts';

function setSeed(seed: number, { txn }: Execution): string {
  if (!(Math.abs(seed) <= 1))
    throw new VarveError(sqlState.invalid_parameter_value, `setseed parameter ${seed} is out of allowed range [-1,1]`);
  txn.session.seed = BigInt(Math.round(seed * 2 ** 52));
  return '';
}

export const seedFunction: Builtin = scalar('setseed', [float8Type], voidType, setSeed, { volatility: 'volatile' });
