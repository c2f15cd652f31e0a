/** Types: the built-in ones, those that were created, the row type of each table and view, and the array of each. */
import { arrayOf } from '../../../common/types/array.ts';
import { builtinTypes } from '../../../common/types/catalog.ts';
import { noTypmod, type SqlType } from '../../../common/types/sql-type.ts';
import { type DefinitionOf, type DomainDefinition, type Id, noId, ownerRoleId } from '../../../level2/definitions.ts';
import { systemSchemaId } from '../../bind/object-names.ts';
import { bool, char, float4, int2, int4, type Listing, listing, name, oid, text, texts } from '../define-table.ts';
import type { Inspection } from '../inspection.ts';
import { printDefault } from '../print/expression.ts';
import { partId } from '../relations.ts';
import { accessList } from '../rights.ts';
import { titleOf } from './classes.ts';
import { collationOf, isPassedByValue, storageOf } from './storage.ts';

interface Entry {
  readonly type: SqlType;
  readonly schema: Id;
  readonly owner: Id;
  /** Absent for a built-in type or an array. */
  readonly definition?: DefinitionOf<'enum' | 'domain' | 'composite' | 'table' | 'view'>;
}

function entries(at: Inspection): Entry[] {
  const builtin = builtinTypes.map((type) => ({ type, schema: systemSchemaId, owner: ownerRoleId }));
  const made = at.every('enum', 'domain', 'composite', 'table', 'view').map((definition) => {
    return { type: at.catalog.type(definition.id), schema: definition.parent, owner: definition.owner, definition };
  });
  return [...builtin, ...made].flatMap((entry) =>
    entry.type.arrayOid === noId ? [entry] : [entry, { ...entry, type: arrayOf(entry.type), definition: undefined }],
  );
}

function domainOf({ definition }: Entry): DomainDefinition | undefined {
  return definition?.kind === 'domain' ? definition : undefined;
}

function kindOf({ type, definition }: Entry): string {
  if (definition) return definition.kind === 'enum' ? 'e' : definition.kind === 'domain' ? 'd' : 'c';
  return (type.element ?? type).category === 'P' || type.category === 'X' ? 'p' : 'b';
}

function defaultOf(entry: Entry, at: Inspection): string | undefined {
  const domain = domainOf(entry);
  return domain?.default && printDefault(domain.default, domain.base, at);
}

const pgType = (): Listing =>
  listing(titleOf('pg_type'), entries, {
    oid: oid((t) => t.type.oid),
    typname: name((t) => t.type.name),
    typnamespace: oid((t) => t.schema),
    typowner: oid((t) => t.owner),
    typlen: int2((t) => t.type.length),
    typbyval: bool((t) => isPassedByValue(t.type)),
    typtype: char(kindOf),
    typcategory: char((t) => (kindOf(t) === 'p' && t.type.element ? 'P' : t.type.category)),
    typispreferred: bool((t) => t.type.preferred ?? false),
    typisdefined: bool(true),
    typdelim: char(','),
    typrelid: oid((t) => (kindOf(t) === 'c' ? t.type.oid : noId)),
    typelem: oid((t) => (t.definition ? noId : (t.type.element?.oid ?? noId))),
    typarray: oid((t) => t.type.arrayOid),
    typstorage: char((t) => storageOf(t.type)),
    typnotnull: bool((t) => domainOf(t)?.notNull ?? false),
    typbasetype: oid((t) => domainOf(t)?.base.oid ?? noId),
    typtypmod: int4((t) => domainOf(t)?.base.typmod ?? noTypmod),
    typndims: int4((t) => (domainOf(t) && t.type.element ? 1 : 0)),
    typcollation: oid((t) => collationOf(t.type)),
    typdefaultbin: text(defaultOf),
    typdefault: text(defaultOf),
    typacl: texts(({ definition }, at) =>
      definition?.kind === 'table' || definition?.kind === 'view' ? undefined : accessList(definition, at),
    ),
  });

const pgEnum = (): Listing =>
  listing(
    ['pg_enum', 3501],
    (at: Inspection) =>
      at.every('enum').flatMap(({ id, labels }) => labels.map(({ label }, i) => ({ id, label, place: i + 1 }))),
    {
      oid: oid((e) => partId(e.id, e.place)),
      enumtypid: oid((e) => e.id),
      enumsortorder: float4((e) => e.place),
      enumlabel: name((e) => e.label),
    },
  );

export const typeTables = [pgType, pgEnum];
