/** Checks an index against what PostgreSQL's method of that name, and its operator classes, can do. */
import { unsupported, VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import type { SqlType } from '../../../common/types/sql-type.ts';
import type { CreateIndex } from '../../syntax/tree/schema.ts';
import { btree, findClass, gin, type IndexMethod, indexedAs, indexMethods } from '../../system/index-methods.ts';

export function chooseMethod({ method: name = 'btree', unique, include, elements }: CreateIndex): IndexMethod {
  const method = indexMethods.find((each) => each.name === name);
  if (!method) throw new VarveError(sqlState.undefined_object, `access method "${name}" does not exist`);
  const lacking = Object.entries({
    'unique indexes': unique && !method.ordered,
    'included columns': include.length > 0 && !method.includes,
    'multicolumn indexes': elements.length > 1 && !method.multicolumn,
    'ASC/DESC options': elements.some(({ descending, ascending }) => descending || ascending) && !method.ordered,
    'NULLS FIRST/LAST options': elements.some(({ nulls }) => nulls) && !method.ordered,
  }).find(([, lacks]) => lacks);
  if (lacking)
    throw new VarveError(sqlState.feature_not_supported, `access method "${name}" does not support ${lacking[0]}`);
  return method;
}

/** Gives the name to keep in the key, which is none for the type's default class. */
export function checkOperatorClass(method: IndexMethod, type: SqlType, name?: string): string | undefined {
  const usual = findClass(method, type);
  if (method === gin && type.element && !type.ordering && (name ?? usual?.name) === usual?.name) {
    throw new VarveError(
      sqlState.undefined_function,
      `could not identify a comparison function for type ${type.element.label}`,
    );
  }
  if (name === undefined) {
    if (type.ordering && (usual || method === btree)) return undefined;
    const message = `data type ${type.label} has no default operator class for access method "${method.name}"`;
    throw new VarveError(sqlState.undefined_object, message);
  }
  const found = findClass(method, type, name);
  if (!found && method.name === 'brin' && /_(bloom|minmax(_multi)?)_ops$/.test(name))
    throw unsupported(`operator class "${name}"`);
  if (!found) {
    const message = `operator class "${name}" does not exist for access method "${method.name}"`;
    throw new VarveError(sqlState.undefined_object, message);
  }
  if (found.type.oid !== indexedAs(type).oid && !(found.type.category === 'S' && type.category === 'S'))
    throw new VarveError(
      sqlState.datatype_mismatch,
      `operator class "${name}" does not accept data type ${type.label}`,
    );
  // Before 19, PostgreSQL has no default class of GiST for any of Varve's types.
  return found === usual && method.name !== 'gist' ? undefined : name;
}
