/** Questions about one object: its oid, its comment, its size, and whether its bare name finds it. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { boolType } from '../../../common/types/boolean.ts';
import { typeByOid } from '../../../common/types/catalog.ts';
import { int4Type, int8Type, oidType } from '../../../common/types/integer.ts';
import { objectTypes, regclassType } from '../../../common/types/object.ts';
import type { SqlType } from '../../../common/types/sql-type.ts';
import { nameType, textType } from '../../../common/types/text.ts';
import type { Int64 } from '../../../common/values/value.ts';
import type { Id } from '../../../level2/definitions.ts';
import { typeOwner } from '../../../level3/dependencies.ts';
import { isSystemTableVisible, isVisible } from '../../bind/object-names.ts';
import { withCatalog } from '../../bind/object-types.ts';
import type { Builtin } from '../../functions/builtin.ts';
import { scalar } from '../../functions/define.ts';
import { setOf } from '../../functions/define-set.ts';
import type { Inspection } from '../inspection.ts';
import { commentsOn } from '../pg-catalog/annotations.ts';
import type { Reading } from './define.ts';

/** `type` is `regclass` or one of its like. */
export function objectNamed(at: Inspection, type: SqlType, name: string): Id {
  return Number(withCatalog(type, at).parse(name, at.execution));
}

export function relationNamed(at: Inspection, name: string): Id {
  return objectNamed(at, regclassType, name);
}

const notFound = new Set([
  sqlState.invalid_schema_name,
  sqlState.invalid_name,
  sqlState.undefined_object,
  sqlState.ambiguous_function,
  sqlState.undefined_function,
  sqlState.undefined_table,
  sqlState.feature_not_supported,
]);

function findObject(at: Inspection, type: SqlType, name: string): Id | undefined {
  try {
    return objectNamed(at, type, name);
  } catch (error) {
    if (error instanceof VarveError && notFound.has(error.code)) return undefined;
    throw error;
  }
}

function description(at: Inspection, id: Id, column: number, catalog?: string): string | undefined {
  const object = at.catalog.find(id - (id % 2));
  const comments = object ? commentsOn(object) : [];
  return comments.find((each) => each.id === id && each.column === column && each.in === (catalog ?? each.in))?.comment;
}

function isTableVisible(at: Inspection, id: Id): boolean | undefined {
  const object = at.find(id, 'table', 'view', 'index', 'sequence', 'composite');
  if (object) return isVisible(object, at);
  const table = at.library.tables().find(({ oid }) => oid === id);
  return table && isSystemTableVisible(table, at);
}

function isTypeVisible(at: Inspection, oid: number): boolean | undefined {
  if (typeByOid(oid)) return true;
  const object = at.find(typeOwner(oid) ?? oid, 'enum', 'domain', 'composite', 'table', 'view');
  return object && isVisible(object, at, true);
}

function isFunctionVisible(at: Inspection, id: Id): boolean | undefined {
  const routine = at.find(id, 'routine');
  return routine && isVisible(routine, at);
}

/** In the largest unit that leaves at least ten of it. */
function prettySize(bytes: Int64): string {
  const size = BigInt(bytes) < 0n ? -BigInt(bytes) : BigInt(bytes);
  if (size < 10_240n) return `${bytes} bytes`;
  const units = ['kB', 'MB', 'GB', 'TB', 'PB'];
  const rounded = (unit: number): bigint => ((size >> BigInt(10 * unit + 9)) + 1n) >> 1n;
  const unit = units.findIndex((_, i) => i === units.length - 1 || rounded(i) < 10_240n);
  return `${bytes < 0 ? '-' : ''}${rounded(unit)} ${units[unit]}`;
}

/** Nothing has a file of its own, so every size is unknown. */
function sizeFunctions(): Builtin[] {
  const ofRelations = ['pg_relation_size', 'pg_table_size', 'pg_indexes_size', 'pg_total_relation_size'];
  return [
    ...ofRelations.map((name) => scalar(name, [regclassType], int8Type, () => null)),
    ...[nameType, oidType].map((param) => scalar('pg_database_size', [param], int8Type, () => null)),
    scalar('pg_size_pretty', [int8Type], textType, prettySize),
  ];
}

export function objectFunctions(reading: Reading): Builtin[] {
  const described = (at: Inspection, id: Id, catalog?: string): string | undefined => description(at, id, 0, catalog);
  return [
    ...objectTypes.map((type) =>
      reading(`to_${type.name}`, [textType], type, (at, name: string) => findObject(at, type, name)),
    ),
    reading('obj_description', [oidType], textType, described),
    reading('obj_description', [oidType, nameType], textType, described),
    reading('shobj_description', [oidType, nameType], textType, described),
    reading('col_description', [oidType, int4Type], textType, (at, id: Id, column: number) =>
      description(at, id, column, 'pg_class'),
    ),
    reading('pg_table_is_visible', [oidType], boolType, isTableVisible),
    reading('pg_type_is_visible', [oidType], boolType, isTypeVisible),
    reading('pg_function_is_visible', [oidType], boolType, isFunctionVisible),
    reading('pg_get_userbyid', [oidType], nameType, (at, id: Id) => at.roleName(id)),
    // There is no replication and there are no partitions.
    scalar('pg_relation_is_publishable', [regclassType], boolType, () => false),
    setOf('pg_partition_ancestors', [regclassType], regclassType, () => () => []),
    ...sizeFunctions(),
  ];
}
