/** Everything built in that SQL can call: the registry's entries, and each type's casts, comparisons and subscripts. */
import { arrayOf } from '../../../src/common/types/array.ts';
import { findCast } from '../../../src/common/types/casts.ts';
import { builtinTypes } from '../../../src/common/types/catalog.ts';
import { allBuiltins } from '../../../src/level4/functions/registry.ts';
import { systemFunctions } from '../../../src/level4/system/library.ts';

export interface Callable {
  readonly name: string;
  /** Names of types, as in `pg_type`. */
  readonly params: readonly string[];
  /** A query that makes the call for each row of `from`. */
  query(args: readonly string[], from: string): string;
}

function scalar(name: string, params: string[], write: (args: readonly string[]) => string): Callable {
  return { name: `${name}(${params})`, params, query: (args, from) => `SELECT ${write(args)} AS v FROM ${from}` };
}

function ofEntry(entry): Callable {
  const { name, kind, variadic, orderedSet, returns } = entry;
  const declared = entry.params.map((type) => type.name);
  const params = variadic ? [...declared, declared.at(-1)] : declared;
  const call = (args) => `${entry.schema ?? 'pg_catalog'}."${name}"(${args.join(', ')})`;
  if (!/^\w/.test(name)) return scalar(name, params, (args) => [args.at(-2), name, args.at(-1)].join(' '));
  if (kind === 'window') return scalar(name, params, (args) => `${call(args)} OVER ()`);
  if (orderedSet) return scalar(name, params, ([key, ...rest]) => `${call(rest)} WITHIN GROUP (ORDER BY ${key})`);
  if (kind === 'aggregate' && params.length === 0) return scalar(name, params, () => `${name}(*)`);
  if (returns.name !== 'record' || returns.fields) return scalar(name, params, call);
  const query = (args, from) => `SELECT r AS v FROM ${from}, ${call(args)} AS r (a text, b int[], c jsonb)`;
  return { name: `${name}(${params})`, params, query };
}

/** The same aggregate over a frame that grows, so that its result is asked for at each row. */
function overFrame(entry): Callable {
  const params = entry.params.map((type) => type.name);
  const write = (args) => `${entry.name}(${args.join(', ') || '*'}) OVER (ROWS UNBOUNDED PRECEDING)`;
  return scalar(`running ${entry.name}`, params, write);
}

function sqlName(type): string {
  return type.name === 'char' ? '"char"' : type.name;
}

function ofTypes(): Callable[] {
  const plain = builtinTypes.filter((type) => type.category !== 'P' && type.name !== 'unknown');
  const types = [...plain, ...plain.filter((type) => !type.element).map(arrayOf)];
  const casts = types.flatMap((from) =>
    types
      // The other string types take the same way through text as `text` does.
      .filter((to) => from !== to && findCast(from, to) && (to.category !== 'S' || to.name === 'text' || !from.element))
      .filter((to) => from.category !== 'S' || from.name === 'text' || !to.element)
      .map((to) => scalar(`::${to.name}`, [from.name], ([value]) => `${value}::${sqlName(to)}`)),
  );
  const modified = [
    ...['varchar(9000000)', 'char(9000000)', 'char(3)', 'pair', 'pair[]', 'mood'].map((to) => ['text', to]),
    ...['char(9000000)[]', 'varchar(3)[]'].map((to) => ['_text', to]),
    ...[
      ['numeric', 'numeric(1000, 500)'],
      ['_numeric', 'numeric(1000, 500)[]'],
      ['pair', 'text'],
      ['_pair', 'text'],
    ],
  ].map(([from, to]) => scalar(`::${to}`, [from], ([value]) => `${value}::${to}`));
  const ordered = ['text', 'bpchar', 'bytea', 'numeric', 'jsonb', 'pair', '_text', '_int4', '_numeric', '_jsonb'];
  const comparisons = ordered.flatMap((type) => [
    ...['=', '<', 'IS DISTINCT FROM'].map((sign) => scalar(sign, [type, type], (args) => args.join(` ${sign} `))),
    ...['greatest', 'nullif'].map((name) => scalar(name, [type, type], (args) => `${name}(${args})`)),
    scalar('distinct', [type], ([value]) => `count(DISTINCT ${value})`),
    scalar('sort', [type], ([value]) => `rank() OVER (ORDER BY ${value})`),
    scalar('array', [type, type], (args) => `ARRAY[${args}]`),
  ]);
  return [
    ...casts,
    ...modified,
    ...comparisons,
    scalar('any', ['anyelement', 'anyarray'], ([value, list]) => `${value} = ANY (${list})`),
    scalar('all', ['anyelement', 'anyarray'], ([value, list]) => `${value} <= ALL (${list})`),
    scalar('slice', ['anyarray', 'int4', 'int4'], ([list, low, high]) => `${list}[${low}:${high}]`),
    scalar('subscript', ['jsonb', 'text'], ([json, key]) => `${json}[${key}]`),
  ];
}

export function callables(): Callable[] {
  const entries = [...allBuiltins(), ...systemFunctions()];
  const aggregates = entries.filter((entry) => entry.kind === 'aggregate' && !entry.orderedSet);
  return [...entries.map(ofEntry), ...aggregates.map(overFrame), ...ofTypes()];
}
