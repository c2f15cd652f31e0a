/** Calls a built-in function or operator without the SQL pipeline, through the real overload rules and casts. */
import { VarveError } from '../../src/common/errors.ts';
import { findCast } from '../../src/common/types/casts.ts';
import { typeByName } from '../../src/common/types/catalog.ts';
import { builtinsNamed } from '../../src/level4/functions/registry.ts';
import { resolveCall } from '../../src/level4/functions/resolve.ts';

/** A type's name in `pg_type` (`int4`, `_text`, `unknown`) and a value as text. */
export type Argument = readonly [type: string, text: string | null];

/** The result's type with each value as printed (one, unless the function returns a set), or the SQLSTATE. */
export type Outcome = { type: string; values: (string | null)[] } | { code: string };

export const callContext = {
  timeZone: 'UTC',
  now: 1_772_366_400_000_000,
  statementTime: 1_772_366_400_000_000,
  clock: () => 1_772_366_400_000_000,
  random: Math.random,
};

export const isOperator = (name: string) => !/^\w/.test(name);

function typeNamed(name) {
  const type = typeByName(name);
  if (!type) throw new Error(`no type is named ${name}`);
  return type;
}

function read([typeName, text]: Argument, target, context) {
  const type = typeNamed(typeName);
  const rule = findCast(type, target);
  if (!rule) throw new VarveError('42846', `cannot cast type ${type.label} to ${target.label}`);
  const value = text === null ? null : type.parse(text, context);
  return value !== null && rule.apply ? rule.apply(value, context) : value;
}

function outcome(context, compute): Outcome {
  try {
    const { type, values } = compute();
    return { type: type.name, values: values.map((value) => (value === null ? null : type.print(value, context))) };
  } catch (error) {
    if (error instanceof VarveError) return { code: error.code };
    throw error;
  }
}

function invoke(builtin, types, written, context) {
  const fixed = builtin.params.length - (builtin.variadic ? 1 : 0);
  const missing = builtin.params.length - written.length;
  const args = [...written.slice(0, fixed), ...(missing > 0 ? builtin.defaults.slice(-missing) : [])];
  if (builtin.variadic && missing <= 0) args.push(written.slice(fixed));
  if (!builtin.acceptsNull && written.includes(null)) return builtin.kind === 'set' ? [] : [null];
  const result = builtin.specialize(types)(...args, context);
  return builtin.kind === 'set' ? [...result] : [result];
}

export function callBuiltin(name: string, args: readonly Argument[], context = callContext): Outcome {
  return outcome(context, () => {
    const types = args.map(([type]) => typeNamed(type));
    const call = resolveCall(builtinsNamed(name), types, { operator: isOperator(name) });
    if (typeof call === 'string') throw new VarveError(call === 'none' ? '42883' : '42725', `${name}: ${call}`);
    const written = args.map((arg, i) => read(arg, call.args[i], context));
    return { type: call.returns, values: invoke(call.signature, call, written, context) };
  });
}

/** An explicit cast, with the arguments of the target's modifier if it has any. */
export function castValue(arg: Argument, target: string, modifier: number[] = [], context = callContext): Outcome {
  return outcome(context, () => {
    const type = typeNamed(target);
    const typmod = modifier.length > 0 ? type.modifier.pack(modifier) : undefined;
    const value = read(arg, type, context);
    return {
      type,
      values: [value === null || typmod === undefined ? value : type.modifier.apply(value, typmod, true)],
    };
  });
}

export function argumentSql([type, text]: Argument) {
  const literal = text === null ? 'NULL' : `'${text.replaceAll("'", "''")}'`;
  return type === 'unknown' ? literal : `${literal}::"${type}"`;
}

/** The same call as SQL, to put to PostgreSQL. */
export function callSql(name: string, args: readonly Argument[]) {
  const written = args.map(argumentSql);
  if (!isOperator(name)) return `"${name}"(${written.join(', ')})`;
  return written.length === 1 ? `${name} ${written[0]}` : written.join(` ${name} `);
}
