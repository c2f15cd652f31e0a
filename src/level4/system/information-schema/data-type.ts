/** The columns in which the standard describes a data type, and those in which it names an object. */

import { unpackNumeric } from '../../../common/types/numeric.ts';
import type { SqlType } from '../../../common/types/sql-type.ts';
import { maxNameBytes } from '../../../common/types/text.ts';
import type { Definition, Id, TypeRef } from '../../../level2/definitions.ts';
import { defaultCollationId } from '../../../level3/collations.ts';
import { typeOwner } from '../../../level3/dependencies.ts';
import { systemSchemaId } from '../../bind/object-names.ts';
import { type Columns, columnsOf, int4, name, varchar } from '../define-table.ts';
import type { Inspection } from '../inspection.ts';
import { collationAt, collationIdOf, schemaOfCollation } from '../pg-catalog/collations.ts';

export interface Located {
  readonly schema: Id;
  readonly name: string;
}

export function located({ parent, name }: Definition): Located {
  return { schema: parent, name };
}

/** `prefix_catalog`, `prefix_schema` and `prefix_name`. */
export function nameColumns<T>(
  prefix: string,
  of: (item: T, at: Inspection) => Located | undefined,
  last = 'name',
): Columns<T> {
  const part = (get: (found: Located, at: Inspection) => string | undefined): Columns<T>[string] =>
    name((item, at) => {
      const found = of(item, at);
      return found && get(found, at);
    });
  return {
    [`${prefix}_catalog`]: part((_, at) => at.database),
    [`${prefix}_schema`]: part(({ schema }, at) => at.schemaName(schema)),
    [`${prefix}_${last}`]: part((found) => found.name),
  };
}

/** A domain is described by the type beneath it. */
function described(type: TypeRef, at: Inspection): TypeRef {
  return at.find(type.oid, 'domain')?.base ?? type;
}

export function dataType(ref: TypeRef, at: Inspection): string {
  const type = at.catalog.type(ref.oid);
  if (type.element && !type.base) return 'ARRAY';
  return typeOwner(ref.oid) === undefined ? type.label : 'USER-DEFINED';
}

export function locatedType({ oid }: TypeRef, at: Inspection): Located {
  const owner = typeOwner(oid);
  return { schema: (owner && at.catalog.find(owner)?.parent) ?? systemSchemaId, name: at.catalog.type(oid).name };
}

const binaryPrecisions = new Map(Object.entries({ int2: 16, int4: 32, int8: 64, float4: 24, float8: 53 }));
const characterTypes = ['bpchar', 'varchar', 'text'];
const clockTypes = ['time', 'timestamp', 'timestamptz'];
const bytesPerCharacter = 4;
const maxTextBytes = 2 ** 30;
const anyPrecision = 0xffff;

interface Facets {
  readonly length?: number;
  readonly octets?: number;
  readonly precision?: number;
  readonly radix?: number;
  readonly scale?: number;
  /** Digits after the point of the seconds. */
  readonly fraction?: number;
  readonly intervalFields?: string;
}

function intervalFacets({ modifier }: SqlType, typmod: number): Facets {
  const fraction = typmod < 0 || (typmod & anyPrecision) === anyPrecision ? 6 : typmod & anyPrecision;
  const fields = typmod < 0 ? undefined : /^interval (.+)/.exec(modifier?.label(typmod) ?? '')?.[1];
  return { fraction, intervalFields: fields?.toUpperCase() };
}

export function facetsOf({ oid, typmod }: TypeRef, at: Inspection): Facets {
  if (typeOwner(oid) !== undefined) return {};
  const type = at.catalog.type(oid);
  const bits = binaryPrecisions.get(type.name);
  if (bits) return { precision: bits, radix: 2, scale: type.name.startsWith('int') ? 0 : undefined };
  if (type.name === 'numeric') return { radix: 10, ...(typmod < 0 ? {} : unpackNumeric(typmod)) };
  if (characterTypes.includes(type.name)) {
    return typmod < 0 ? { octets: maxTextBytes } : { length: typmod - 4, octets: (typmod - 4) * bytesPerCharacter };
  }
  if (type.category === 'V') return typmod < 0 ? {} : { length: typmod };
  if (clockTypes.includes(type.name)) return { fraction: typmod < 0 ? 6 : typmod };
  if (type.name === 'interval') return intervalFacets(type, typmod);
  return type.name === 'date' ? { fraction: 0 } : {};
}

/** Only a collation other than the default is named. */
export function collationColumns<T>(of: (item: T) => TypeRef): Columns<T> {
  return nameColumns('collation', (item, at) => {
    const id = collationIdOf(of(item), at.catalog);
    const collation = id === defaultCollationId || id === 0 ? undefined : collationAt(id, at);
    return collation && { schema: schemaOfCollation(collation), name: collation.name };
  });
}

/** The columns that follow `data_type`, in the order that every view but `columns` has them. */
export const noFacets: Columns<unknown> = {
  ...columnsOf('int4 character_maximum_length character_octet_length'),
  ...nameColumns('character_set', () => undefined),
  ...nameColumns('collation', () => undefined),
  ...columnsOf(`int4 numeric_precision numeric_precision_radix numeric_scale datetime_precision,
    varchar interval_type, int4 interval_precision`),
};

/** In the order that `columns` has them. */
export function columnTypeColumns<T>(of: (item: T) => TypeRef): Columns<T> {
  const facets = (item: T, at: Inspection): Facets => facetsOf(described(of(item), at), at);
  return {
    data_type: varchar((item, at) => dataType(described(of(item), at), at)),
    character_maximum_length: int4((item, at) => facets(item, at).length),
    character_octet_length: int4((item, at) => facets(item, at).octets),
    numeric_precision: int4((item, at) => facets(item, at).precision),
    numeric_precision_radix: int4((item, at) => facets(item, at).radix),
    numeric_scale: int4((item, at) => facets(item, at).scale),
    datetime_precision: int4((item, at) => facets(item, at).fraction),
    interval_type: varchar((item, at) => facets(item, at).intervalFields),
    interval_precision: int4(),
    ...nameColumns('character_set', () => undefined),
    ...collationColumns(of),
  };
}

/** For a type that is described as it is declared, even if that is a domain. */
export function typeColumns<T>(of: (item: T) => TypeRef): Columns<T> {
  const dataTypeColumn = varchar<T>((item, at) => dataType(of(item), at));
  // The first mention of a column fixes its place, and the last its value.
  const places = { data_type: dataTypeColumn, ...noFacets };
  return { ...places, ...columnTypeColumns(of), data_type: dataTypeColumn };
}

/** The columns that end the description of a type. */
export function descriptorColumns<T>(identifier: (item: T) => string | undefined): Columns<T> {
  return { ...nameColumns('scope', () => undefined), maximum_cardinality: int4(), dtd_identifier: name(identifier) };
}

/** A name that tells the overloads of a routine apart. */
export function specific({ id, parent, name }: Definition): Located {
  return { schema: parent, name: `${name.slice(0, maxNameBytes - `_${id}`.length)}_${id}` };
}

export function udtColumns<T>(of: (item: T) => TypeRef): Columns<T> {
  return nameColumns('udt', (item, at) => locatedType(described(of(item), at), at));
}
