/** Gives the `SqlType` for an oid: built in, or made from a definition. A table or view is also the type of its rows. */

import { VarveError } from '../common/errors.ts';
import { sqlState } from '../common/sql-state.ts';
import { arrayOf } from '../common/types/array.ts';
import { typeByOid } from '../common/types/catalog.ts';
import { compositeType } from '../common/types/record.ts';
import type { SqlType } from '../common/types/sql-type.ts';
import { domainType, enumType } from '../common/types/user.ts';
import type { Definition } from '../level2/definitions.ts';
import type { Catalog } from './catalog.ts';
import { declaredCollation } from './collations.ts';
import { typeOwner } from './dependencies.ts';

const made = new WeakMap<Catalog, Map<number, SqlType>>();

function make(catalog: Catalog, object: Definition): SqlType | undefined {
  const identity = { oid: object.id, arrayOid: object.id + 1, name: object.name };
  if (object.kind === 'enum') return enumType({ ...identity, labels: object.labels });
  if (object.kind === 'domain')
    return domainType({
      ...identity,
      base: typeIn(catalog, object.base.oid),
      typmod: object.base.typmod,
      collation: declaredCollation(catalog, object.base),
    });
  if (!('columns' in object)) return undefined;
  const fields = object.columns.map(({ name, type }) => ({
    name,
    type: typeIn(catalog, type.oid),
    typmod: type.typmod,
    collation: declaredCollation(catalog, type),
  }));
  return compositeType({ ...identity, fields });
}

export function findType(catalog: Catalog, oid: number): SqlType | undefined {
  const id = typeOwner(oid);
  if (id === undefined) return typeByOid(oid);
  const known = made.get(catalog) ?? new Map<number, SqlType>();
  made.set(catalog, known);
  const object = catalog.get(id);
  const type = known.get(id) ?? (object && make(catalog, object));
  if (!type) return undefined;
  known.set(id, type);
  return oid === id ? type : arrayOf(type);
}

export function typeIn(catalog: Catalog, oid: number): SqlType {
  const type = findType(catalog, oid);
  if (!type) throw new VarveError(sqlState.undefined_object, `type with OID ${oid} does not exist`);
  return type;
}
