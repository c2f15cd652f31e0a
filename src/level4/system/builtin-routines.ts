/**
 * The built-in functions as `pg_proc` lists them: those of the registries, one for each cast that computes, and the
 * input and output functions of the types. Tools tell kinds of type apart by the last, which SQL cannot call.
 */

import { arrayOf } from '../../common/types/array.ts';
import { byteaType } from '../../common/types/bytea.ts';
import type { CastRule } from '../../common/types/cast-rule.ts';
import { listedCasts } from '../../common/types/casts.ts';
import { builtinTypes } from '../../common/types/catalog.ts';
import { oidType } from '../../common/types/integer.ts';
import {
  anyarrayType,
  anyenumType,
  anyType,
  cstringType,
  internalType,
  languageHandlerType,
  voidType,
} from '../../common/types/pseudo.ts';
import { recordType } from '../../common/types/record.ts';
import { refcursorType } from '../../common/types/refcursor.ts';
import { noTypmod, type SqlType } from '../../common/types/sql-type.ts';
import { textType } from '../../common/types/text.ts';
import { type Id, ownerRoleId, type Parameter, type RoutineDefinition } from '../../level2/definitions.ts';
import { anyLocale } from '../bind/expr.ts';
import { informationSchemaId, systemSchemaId } from '../bind/object-names.ts';
import type { Builtin, Signature } from '../functions/builtin.ts';
import { quoteLiteral } from '../syntax/quote.ts';
import { idAllocator } from './oids.ts';

/** It has the form of a created routine, so that one piece of code lists and prints both. Its `language` means nothing. */
export interface BuiltinRoutine extends RoutineDefinition {
  /** As `prokind`, or `o` for an ordered-set aggregate. */
  readonly form: 'f' | 'a' | 'o' | 'w';
}

export function isBuiltinRoutine(routine: RoutineDefinition): routine is BuiltinRoutine {
  return 'form' in routine;
}

export function isOperator({ name }: Signature): boolean {
  return !/^\w/.test(name);
}

export type Conversion = 'in' | 'out' | 'recv' | 'send';

/** Clients compare `typinput` with these numbers as well as with the names. */
const knownIds = new Map(Object.entries({ array_in: 750, array_out: 751, array_recv: 2400, array_send: 2401 }));

/** The oldest of PostgreSQL's types have no underscore in the names of their functions. */
const joinsItsName =
  /^(bool|bytea|(var|bp)?char|name|text|int\d(vector)?|float\d|[ocxt]id(vector)?|reg.*|aclitem|unknown)$/;

/** The types that stand for all arrays, enums and domains in the signatures of their conversions. */
const ofKinds = { array: anyarrayType, enum: anyenumType, domain: anyType };

function stemOf(type: SqlType, conversion: Conversion): string {
  if (type.base) return conversion === 'in' || conversion === 'recv' ? 'domain_' : stemOf(type.base, conversion);
  if (type === refcursorType) return textType.name;
  if (joinsItsName.test(type.name) && builtinTypes.includes(type)) return type.name;
  if (type.element) return 'array_';
  return type.members ? 'enum_' : type.fields ? 'record_' : `${type.name}_`;
}

/** The name of the function that reads or writes a type's text or its binary form. */
export function conversionName(type: SqlType, conversion: Conversion): string {
  return stemOf(type, conversion) + conversion;
}

function conversionSignatures(): Signature[] {
  const stems = [
    ...builtinTypes.filter((type) => type !== refcursorType).map((type) => [stemOf(type, 'in'), type] as const),
    ...Object.entries(ofKinds).map(([kind, type]) => [`${kind}_`, type] as const),
  ];
  return stems.flatMap(([stem, type]) => {
    const inputs = [
      { name: `${stem}in`, params: [cstringType], returns: type },
      { name: `${stem}recv`, params: [internalType], returns: type },
    ];
    const outputs = [
      { name: `${stem}out`, params: [type], returns: cstringType },
      { name: `${stem}send`, params: [type], returns: byteaType },
    ];
    return stem === 'domain_' ? inputs : [...inputs, ...outputs];
  });
}

/** psql takes a language for a procedural one only if it has a handler. */
export const plpgsqlHandlers = {
  call: { name: 'plpgsql_call_handler', params: [], returns: languageHandlerType },
  inline: { name: 'plpgsql_inline_handler', params: [internalType], returns: voidType },
  validator: { name: 'plpgsql_validator', params: [oidType], returns: voidType },
} satisfies Record<string, Signature>;

/** Whether a value stays as it is, which `pg_cast` calls binary coercible. */
export function isRelabelling({ from, to, apply }: CastRule): boolean {
  return !apply && from.length === to.length;
}

function parametersOf(entry: Signature | Builtin): Parameter[] {
  const { params, paramNames, variadic } = entry;
  const defaults = ('defaults' in entry && entry.defaults) || [];
  const inputs = params.map((declared, i): Parameter => {
    const gathers = variadic === true && i === params.length - 1;
    const type = gathers && declared.arrayOid !== 0 ? arrayOf(declared) : declared;
    const value = defaults[i - params.length + defaults.length];
    const text = value === undefined ? undefined : value === null ? 'NULL' : quoteLiteral(type.print(value, anyLocale));
    return {
      name: paramNames?.[i] ?? '',
      mode: gathers ? 'variadic' : 'in',
      type: { oid: type.oid, typmod: noTypmod },
      default: text === undefined ? undefined : { text, uses: [], slots: [] },
    };
  });
  const columns = ('columns' in entry && entry.columns) || [];
  const outputs = columns.map(
    ({ name, type, typmod }): Parameter => ({ name, mode: 'out', type: { oid: type.oid, typmod } }),
  );
  return [...inputs, ...outputs];
}

function formOf(entry: Signature | Builtin): BuiltinRoutine['form'] {
  if (!('kind' in entry)) return 'f';
  if (entry.kind === 'aggregate') return entry.orderedSet ? 'o' : 'a';
  return entry.kind === 'window' ? 'w' : 'f';
}

function routineOf(entry: Signature | Builtin, id: Id): BuiltinRoutine {
  const volatility = 'volatility' in entry ? entry.volatility : 'immutable';
  const form = formOf(entry);
  const returns = 'columns' in entry && (entry.columns?.length ?? 0) > 1 ? recordType : entry.returns;
  return {
    kind: 'routine',
    id,
    name: entry.name,
    parent: entry.schema ? informationSchemaId : systemSchemaId,
    owner: ownerRoleId,
    form,
    procedure: false,
    parameters: parametersOf(entry),
    returns: { oid: returns.oid, typmod: noTypmod },
    returnsSet: 'kind' in entry && entry.kind === 'set',
    language: 'sql',
    body: entry.name,
    volatility: volatility === 'reading' ? 'stable' : volatility,
    strict: form === 'f' && !('acceptsNull' in entry && entry.acceptsNull),
    securityDefiner: false,
    settings: [],
  };
}

export function builtinRoutines(functions: readonly Builtin[]): BuiltinRoutine[] {
  const casts = listedCasts
    .filter((rule) => !isRelabelling(rule))
    .map(({ from, to, stable }) => ({
      name: to.name,
      params: [from],
      returns: to,
      volatility: stable ? 'stable' : 'immutable',
    }));
  const entries = [
    ...conversionSignatures(),
    ...Object.values(plpgsqlHandlers),
    ...casts,
    ...functions.filter((each) => !isOperator(each)),
  ];
  const bySignature = new Map(entries.map((each) => [`${each.name}(${each.params.map(({ oid }) => oid)})`, each]));
  const idFor = idAllocator();
  return [...bySignature].map(([key, entry]) => routineOf(entry, knownIds.get(entry.name) ?? idFor(key)));
}
