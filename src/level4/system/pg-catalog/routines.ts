/** Routines, both those that were created and the built-in ones, and their languages. */

import { internalType } from '../../../common/types/pseudo.ts';
import { type Id, noId, ownerRoleId, type RoutineDefinition } from '../../../level2/definitions.ts';
import { inputTypes } from '../../bind/object-names.ts';
import { findRoutine } from '../../bind/object-types.ts';
import type { Signature } from '../../functions/builtin.ts';
import { isBuiltinRoutine, plpgsqlHandlers } from '../builtin-routines.ts';
import {
  acl,
  bool,
  char,
  chars,
  float4,
  int2,
  int4,
  type Listing,
  listing,
  listOf,
  name,
  oid,
  oids,
  oidvector,
  regproc,
  type Source,
  type SystemColumn,
  text,
  texts,
} from '../define-table.ts';
import type { Inspection } from '../inspection.ts';
import { printDefault } from '../print/expression.ts';
import { accessList } from '../rights.ts';
import { titleOf } from './classes.ts';

export const languages = {
  internal: { id: 12, name: 'internal', comment: 'built-in functions' },
  sql: { id: 14, name: 'sql', comment: 'SQL-language functions' },
  plpgsql: { id: 13500, name: 'plpgsql', comment: 'PL/pgSQL procedural language' },
};

const modes = { in: 'i', out: 'o', inout: 'b', variadic: 'v', table: 't' };

function hasModes({ parameters }: RoutineDefinition): boolean {
  return parameters.some(({ mode }) => mode !== 'in');
}

function defaults({ parameters }: RoutineDefinition, at: Inspection): string[] {
  return parameters.flatMap((each) => (each.default ? printDefault(each.default, each.type, at) : []));
}

function variadicElement({ parameters }: RoutineDefinition, at: Inspection): number {
  const variadic = parameters.find(({ mode }) => mode === 'variadic');
  return variadic ? (at.catalog.type(variadic.type.oid).element ?? variadic.type).oid : noId;
}

const routines: Source<RoutineDefinition> = {
  all: (at) => [...at.builtins.routines.all, ...at.every('routine')],
  by: { oid: (id: Id, at) => listOf(findRoutine(id, at)) },
};

function kindOf(routine: RoutineDefinition): string {
  if (isBuiltinRoutine(routine)) return routine.form === 'o' ? 'a' : routine.form;
  return routine.procedure ? 'p' : 'f';
}

const pgProc = (): Listing =>
  listing(titleOf('pg_proc'), routines, {
    oid: oid((r) => r.id),
    proname: name((r) => r.name),
    pronamespace: oid((r) => r.parent),
    proowner: oid((r) => r.owner),
    prolang: oid((r) => languages[isBuiltinRoutine(r) ? 'internal' : r.language].id),
    procost: float4((r) => (isBuiltinRoutine(r) ? 1 : 100)),
    prorows: float4((r) => (r.returnsSet ? 1000 : 0)),
    provariadic: oid(variadicElement),
    prosupport: regproc(noId),
    prokind: char(kindOf),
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
    protrftypes: oids(),
    prosrc: text((r) => r.body),
    probin: text(),
    prosqlbody: text(),
    proconfig: texts((r) =>
      r.settings.length > 0 ? r.settings.map((each) => `${each.name}=${each.value}`) : undefined,
    ),
    proacl: acl((r, at) => accessList(r, at)),
  });

function handler({ name }: Signature): SystemColumn<{ readonly id: Id }> {
  return oid(({ id }, at) => (id === languages.plpgsql.id ? at.builtins.routines.named(name)[0].id : noId));
}

const pgLanguage = (): Listing =>
  listing(titleOf('pg_language'), () => Object.values(languages), {
    oid: oid((l) => l.id),
    lanname: name((l) => l.name),
    lanowner: oid(ownerRoleId),
    lanispl: bool((l) => l === languages.plpgsql),
    lanpltrusted: bool((l) => l !== languages.internal),
    lanplcallfoid: handler(plpgsqlHandlers.call),
    laninline: handler(plpgsqlHandlers.inline),
    lanvalidator: handler(plpgsqlHandlers.validator),
    lanacl: acl(),
  });

/** An aggregate is one piece of code here, so it has no functions for its steps. */
const noSteps = Object.fromEntries(
  ['trans', 'final', 'combine', 'serial', 'deserial', 'mtrans', 'minvtrans', 'mfinal'].map((step) => [
    `agg${step}fn`,
    regproc(noId),
  ]),
);

const pgAggregate = (): Listing =>
  listing(['pg_aggregate', 2600], (at: Inspection) => at.builtins.routines.all.filter((r) => kindOf(r) === 'a'), {
    aggfnoid: regproc((r) => r.id),
    aggkind: char((r) => (r.form === 'o' ? 'o' : 'n')),
    aggnumdirectargs: int2((r) => (r.form === 'o' ? r.parameters.length - 1 : 0)),
    ...noSteps,
    aggfinalextra: bool(false),
    aggmfinalextra: bool(false),
    aggfinalmodify: char('r'),
    aggmfinalmodify: char('r'),
    aggsortop: oid(noId),
    aggtranstype: oid(internalType.oid),
    aggtransspace: int4(0),
    aggmtranstype: oid(noId),
    aggmtransspace: int4(0),
    agginitval: text(),
    aggminitval: text(),
  });

export const routineTables = [pgProc, pgLanguage, pgAggregate];
