/** Questions about one object: its oid, its comment, and whether its bare name finds it. */

import { VarveError } from '../../../common/errors.ts';
import { mapped } from '../../../common/meter.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { arrayOf } from '../../../common/types/array.ts';
import { boolType } from '../../../common/types/boolean.ts';
import { typeByOid } from '../../../common/types/catalog.ts';
import { int4Type, oidType } from '../../../common/types/integer.ts';
import { objectTypes, oidvectorType, regclassType, regtypeType } from '../../../common/types/object.ts';
import type { SqlType } from '../../../common/types/sql-type.ts';
import { noTypmod } from '../../../common/types/sql-type.ts';
import { nameType, textType } from '../../../common/types/text.ts';
import { baseOf } from '../../../common/types/user.ts';
import type { SqlArray } from '../../../common/values/sql-array.ts';
import { joinText } from '../../../common/values/text-builder.ts';
import type { Id } from '../../../level2/definitions.ts';
import { builtinCollationAt } from '../../../level3/collations.ts';
import { typeOwner } from '../../../level3/dependencies.ts';
import { isUnderPolicies } from '../../../level3/row-security.ts';
import { findTypeName, isSystemTableVisible, isVisible, systemTableOfType, typeName } from '../../bind/object-names.ts';
import { findRoutine, withCatalog } from '../../bind/object-types.ts';
import type { Builtin } from '../../functions/builtin.ts';
import { scalar } from '../../functions/define.ts';
import { parseTypeName } from '../../syntax/parse.ts';
import type { Inspection } from '../inspection.ts';
import { commentsAt } from '../pg-catalog/annotations.ts';
import type { Reading } from './define.ts';

/** `type` is `regclass` or one of its like. */
export function objectNamed(at: Inspection, type: SqlType, name: string): Id {
  return Number(withCatalog(type, at).parse(name, at));
}

export function relationNamed(at: Inspection, name: string): Id {
  return objectNamed(at, regclassType, name);
}

function isRowSecurityActive(at: Inspection, id: Id): boolean {
  const table = at.find(id, 'table');
  return table !== undefined && isUnderPolicies(at.rights, table);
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
  return commentsAt(id, at).find((each) => each.column === column && each.in === (catalog ?? each.in))?.comment;
}

function isTableVisible(at: Inspection, id: Id): boolean | undefined {
  const object = at.find(id, 'table', 'view', 'index', 'sequence', 'composite');
  if (object) return isVisible(object, at);
  const table = at.library.findTable(id);
  return table && isSystemTableVisible(table, at);
}

function isTypeVisible(at: Inspection, oid: number): boolean | undefined {
  if (typeByOid(oid)) return true;
  const table = typeOwner(oid) === undefined ? systemTableOfType(oid, at) : undefined;
  if (table) return table.schema === 'pg_catalog';
  const object = at.find(typeOwner(oid) ?? oid, 'enum', 'domain', 'composite', 'table', 'view');
  return object && isVisible(object, at, true);
}

function isFunctionVisible(at: Inspection, id: Id): boolean | undefined {
  const routine = findRoutine(id, at);
  return routine && isVisible(routine, at);
}

function isCollationVisible(at: Inspection, id: Id): boolean | undefined {
  const created = at.find(id, 'collation');
  return created ? isVisible(created, at) : builtinCollationAt(id) && true;
}

/** For collations, and the kinds of which all are built in, or of which there are none. */
function visibilityFunctions(reading: Reading): Builtin[] {
  const exists: Record<string, (at: Inspection, id: Id) => unknown> = {
    operator: (at, id) => at.builtins.operators.find(id),
    opclass: (at, id) => at.builtins.classes.find(id),
    opfamily: (at, id) => at.builtins.classes.all.find(({ family }) => family.id === id),
  };
  const kinds = [
    ...Object.keys(exists),
    'conversion',
    'statistics_obj',
    'ts_config',
    'ts_dict',
    'ts_parser',
    'ts_template',
  ];
  return [
    ...kinds.map((kind) =>
      reading(`pg_${kind}_is_visible`, [oidType], boolType, (at, id: Id) =>
        exists[kind]?.(at, id) ? true : undefined,
      ),
    ),
    reading('pg_collation_is_visible', [oidType], boolType, isCollationVisible),
  ];
}

function typeNames(at: Inspection, { elements }: SqlArray): string {
  return joinText(
    mapped(elements, (oid) => typeName({ oid: Number(oid) }, at)),
    ', ',
  );
}

function baseTypeOf(at: Inspection, oid: number): number | undefined {
  if (findTypeName(oid, undefined, at) === undefined) return undefined;
  return at.find(oid, 'domain') ? baseOf(at.catalog.type(oid)).oid : oid;
}

function modifierOf(at: Inspection, name: string): number | undefined {
  const oid = findObject(at, regtypeType, name);
  if (oid === undefined) return undefined;
  return /^\d+$|^-$/.test(name) || systemTableOfType(oid, at) ? noTypmod : at.names.type(parseTypeName(name)).typmod;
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
    reading('row_security_active', [oidType], boolType, isRowSecurityActive),
    reading('row_security_active', [textType], boolType, (at, name: string) =>
      isRowSecurityActive(at, relationNamed(at, name)),
    ),
    reading('pg_get_userbyid', [oidType], nameType, (at, id: Id) => at.roleName(id)),
    ...visibilityFunctions(reading),
    reading('oidvectortypes', [oidvectorType], textType, typeNames),
    reading('pg_basetype', [regtypeType], regtypeType, baseTypeOf),
    reading('to_regtypemod', [textType], int4Type, modifierOf),
    // There is no replication, and there are no extended statistics.
    scalar('pg_get_replica_identity_index', [regclassType], regclassType, () => null),
    scalar('pg_get_statisticsobjdef_expressions', [oidType], arrayOf(textType), () => null),
    scalar('pg_relation_is_publishable', [regclassType], boolType, () => false),
  ];
}
