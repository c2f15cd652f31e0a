/** The routines that were created. Built-in functions have no oids, and are not listed. */
import { noId, ownerRoleId, type RoutineDefinition } from '../../../level2/definitions.ts';
import { inputTypes } from '../../bind/object-names.ts';
import {
  bool,
  char,
  chars,
  float4,
  int2,
  type Listing,
  listing,
  name,
  oid,
  oids,
  oidvector,
  text,
  texts,
} from '../define-table.ts';
import type { Inspection } from '../inspection.ts';
import { printDefault } from '../print/expression.ts';
import { accessList } from '../rights.ts';
import { titleOf } from './classes.ts';

const languageIds = { sql: 14, plpgsql: 13500 };
const modes = { in: 'i', out: 'o', inout: 'b', variadic: 'v', table: 't' };

function hasModes({ parameters }: RoutineDefinition): boolean {
  return parameters.some(({ mode }) => mode !== 'in');
}

function defaults({ parameters }: RoutineDefinition, at: Inspection): string[] {
  return parameters.flatMap((each) => (each.default ? printDefault(each.default, each.type, at) : []));
}

function variadicElement({ parameters }: RoutineDefinition, at: Inspection): number {
  const variadic = parameters.find(({ mode }) => mode === 'variadic');
  return (variadic && at.catalog.type(variadic.type.oid).element?.oid) ?? noId;
}

const pgProc = (): Listing =>
  listing(titleOf('pg_proc'), (at: Inspection) => at.every('routine'), {
    oid: oid((r) => r.id),
    proname: name((r) => r.name),
    pronamespace: oid((r) => r.parent),
    proowner: oid((r) => r.owner),
    prolang: oid((r) => languageIds[r.language]),
    procost: float4(100),
    prorows: float4((r) => (r.returnsSet ? 1000 : 0)),
    provariadic: oid(variadicElement),
    prokind: char((r) => (r.procedure ? 'p' : 'f')),
    prosecdef: bool((r) => r.securityDefiner),
    proleakproof: bool(false),
    proisstrict: bool((r) => r.strict),
    proretset: bool((r) => r.returnsSet),
    provolatile: char((r) => r.volatility[0]),
    proparallel: char('u'),
    pronargs: int2((r) => inputTypes(r).length),
    pronargdefaults: int2((r) => r.parameters.filter((each) => each.default).length),
    prorettype: oid((r) => r.returns.oid),
    proargtypes: oidvector(inputTypes),
    proallargtypes: oids((r) => (hasModes(r) ? r.parameters.map(({ type }) => type.oid) : undefined)),
    proargmodes: chars((r) => (hasModes(r) ? r.parameters.map(({ mode }) => modes[mode]) : undefined)),
    proargnames: texts((r) =>
      r.parameters.some((each) => each.name) ? r.parameters.map((each) => each.name) : undefined,
    ),
    proargdefaults: text((r, at) => defaults(r, at).join(', ') || undefined),
    prosrc: text((r) => r.body),
    probin: text(),
    prosqlbody: text(),
    proconfig: texts((r) =>
      r.settings.length > 0 ? r.settings.map((each) => `${each.name}=${each.value}`) : undefined,
    ),
    proacl: texts((r, at) => accessList(r, at)),
  });

const pgLanguage = (): Listing =>
  listing(['pg_language', 2612], () => Object.entries(languageIds), {
    oid: oid(([, id]) => id),
    lanname: name(([language]) => language),
    lanowner: oid(ownerRoleId),
    lanispl: bool(([language]) => language === 'plpgsql'),
    lanpltrusted: bool(true),
    lanplcallfoid: oid(noId),
    lanacl: texts(),
  });

export const routineTables = [pgProc, pgLanguage];
