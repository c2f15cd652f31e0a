/** `@?`, `@@` and the `jsonb_path_*` functions. */
import { VarveError } from '../../../../common/errors.ts';
import { mapped } from '../../../../common/meter.ts';
import { sqlState } from '../../../../common/sql-state.ts';
import { boolType } from '../../../../common/types/boolean.ts';
import { jsonbType } from '../../../../common/types/json.ts';
import { jsonpathType } from '../../../../common/types/jsonpath.ts';
import type { Locale, SqlType } from '../../../../common/types/sql-type.ts';
import { jsonMember } from '../../../../common/values/json-text.ts';
import { jsonbArray } from '../../../../common/values/jsonb.ts';
import { parsePath } from '../../../../common/values/path-syntax.ts';
import type { Value } from '../../../../common/values/value.ts';
import type { Builtin } from '../../builtin.ts';
import { generic } from '../../define.ts';
import { setOf } from '../../define-set.ts';
import { rememberLast } from '../../remember.ts';
import { PathRun } from './evaluate.ts';
import { type Item, raise, unlessFault } from './item.ts';
import { jsonOfItem } from './methods.ts';

type Answer<T> = (run: PathRun, silent: boolean) => T;

const exists: Answer<Value> = (run, silent) => unlessFault(() => run.exists(), silent ? () => null : raise);

const query: Answer<string[]> = (run, silent) => {
  const found: Item[] = [];
  unlessFault(() => run.collect(found), silent ? () => null : raise);
  return mapped(found, jsonOfItem);
};

const match: Answer<Value> = (run, silent) => {
  const [json, extra] = query(run, silent);
  if (!extra && /^(true|false|null)$/.test(json)) return JSON.parse(json);
  if (silent) return null;
  throw new VarveError(sqlState.singleton_sql_json_item_required, 'single boolean result is expected');
};

function running<T>(answer: Answer<T>, zoned: boolean): (...args: [string, string, string, boolean, Locale]) => T {
  const pathOf = rememberLast(parsePath);
  return (json, path, vars, silent, locale) => {
    if (vars[0] !== '{') throw new VarveError(sqlState.invalid_parameter_value, '"vars" argument is not an object');
    const variable = (name: string): Item | undefined => jsonMember(vars, name) ?? undefined;
    return answer(new PathRun(pathOf(path, locale), json, { locale, zoned, variable }, silent), silent);
  };
}

function operator(name: string, answer: Answer<Value>): Builtin {
  return generic(name, [jsonbType, jsonpathType], boolType, () => {
    const run = running(answer, false);
    return (json: string, path: string, locale: Locale) => run(json, path, '{}', true, locale);
  });
}

function family(suffix: string): Builtin[] {
  const zoned = suffix !== '';
  const params = [jsonbType, jsonpathType, jsonbType, boolType];
  const paramNames = ['target', 'path', 'vars', 'silent'];
  const traits = { defaults: ['{}', false], paramNames, volatility: zoned ? 'stable' : 'immutable' } as const;
  const single = (name: string, returns: SqlType, answer: Answer<Value>): Builtin =>
    generic(`jsonb_path_${name}${suffix}`, params, returns, () => running(answer, zoned), traits);
  return [
    single('exists', boolType, exists),
    single('match', boolType, match),
    single('query_array', jsonbType, (run, silent) => jsonbArray(query(run, silent))),
    single('query_first', jsonbType, (run, silent) => query(run, silent)[0] ?? null),
    setOf(`jsonb_path_query${suffix}`, params, jsonbType, () => running(query, zoned), traits),
  ];
}

export const pathFunctions: Builtin[] = [operator('@?', exists), operator('@@', match), ...['', '_tz'].flatMap(family)];
