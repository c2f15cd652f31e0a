/** The clauses that tell PostgreSQL how to store. They are checked, and then have nothing to change. */

import { sqlState } from '../../common/sql-state.ts';
import type { Setting } from '../../level2/definitions.ts';
import { mistake } from '../bind/mistake.ts';
import type { Option } from '../syntax/tree/name.ts';
import { btree, type IndexMethod } from '../system/index-methods.ts';

const storageOption =
  /^(toast\.)?(fillfactor|deduplicate_items|parallel_workers|toast_tuple_target|user_catalog_table|(log_)?(auto)?vacuum_\w+)$/;

function isStorageOption({ name, value }: Option): boolean {
  return name === 'oids' ? ['false', 'off', '0'].includes(String(value)) : storageOption.test(name);
}

export function checkStorageOptions(options: readonly Option[]): void {
  for (const option of options) {
    if (isStorageOption(option)) continue;
    if (option.name === 'oids')
      throw mistake(sqlState.feature_not_supported, 'tables declared WITH OIDS are not supported', option);
    throw mistake(sqlState.invalid_parameter_value, `unrecognized parameter "${option.name}"`, option);
  }
}

const truth = /^(t(r|ru|rue)?|y(es?)?|on|1|f(a|al|als|alse)?|no?|off?|0)$/i;
const indexOptionValues = new Map<string, RegExp | readonly [least: number, most: number]>([
  ['deduplicate_items', truth],
  ['autosummarize', truth],
  ['fastupdate', truth],
  ['buffering', /^(on|off|auto|true|false)$/i],
  ['fillfactor', [10, 100]],
  ['pages_per_range', [1, 131072]],
  ['gin_pending_list_limit', [64, 2 ** 31 - 1]],
]);

function faultIn(method: IndexMethod, { name, value = 'true' }: Option): string | undefined {
  if (!method.options.includes(name)) return `unrecognized parameter "${name}"`;
  const valid = indexOptionValues.get(name);
  const number = Number(String(value));
  if (valid instanceof RegExp ? !valid.test(String(value)) : Number.isNaN(number)) {
    const kind = valid === truth ? 'boolean' : valid instanceof RegExp ? 'enum' : 'integer';
    return `invalid value for ${kind} option "${name}": ${value}`;
  }
  const isOutside = Array.isArray(valid) && (number < valid[0] || number > valid[1]);
  return isOutside ? `value ${value} out of bounds for option "${name}"` : undefined;
}

/** Varve 0.1.0 let a B-tree have any value for any option of a table. What PostgreSQL would refuse is not kept. */
function isKept(method: IndexMethod, option: Option): boolean {
  const fault = faultIn(method, option);
  if (fault && !(method === btree && isStorageOption(option)))
    throw mistake(sqlState.invalid_parameter_value, fault, option);
  return !fault;
}

/** An index keeps its options, since tools compare them with their models. One that is set again moves to the end. */
export function indexOptions(
  method: IndexMethod,
  set: readonly Option[],
  before: readonly Setting[] = [],
  reset: readonly Option[] = set,
): Setting[] | undefined {
  const valid = set.filter((option) => isKept(method, option));
  const kept = before.filter(({ name }) => !reset.some((option) => option.name === name));
  const all = [...kept, ...valid.map(({ name, value = 'true' }) => ({ name, value: String(value) }))];
  return all.length > 0 ? all : undefined;
}
