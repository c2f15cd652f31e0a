/** The names of errors, as EXCEPTION and RAISE take them. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';

const codes: ReadonlyMap<string, string> = new Map(Object.entries(sqlState));

export function isSqlState(text: string): boolean {
  return /^[0-9A-Z]{5}$/.test(text);
}

export function codeOfCondition(name: string): string {
  const code = codes.get(name);
  // Classes 00 and 01 are not errors.
  if (!code || /^0[01]/.test(code))
    throw new VarveError(sqlState.undefined_object, `unrecognized exception condition "${name}"`);
  return code;
}

/** A code that ends in 000 stands for its class. Nothing catches a cancel or a time-out, or a loop could outlive it. */
export function catches(condition: string, code: string): boolean {
  if (code.startsWith('57')) return false;
  if (condition === 'others') return code !== sqlState.assert_failure;
  return condition === code || (condition.endsWith('000') && code.startsWith(condition.slice(0, 2)));
}
