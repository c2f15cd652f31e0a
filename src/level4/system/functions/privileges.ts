/** `has_table_privilege` and its like. Each takes a role or none, and its object by name or by oid. */

import { VarveError } from '../../../common/errors.ts';
import { spend } from '../../../common/meter.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { boolType } from '../../../common/types/boolean.ts';
import { typeByOid } from '../../../common/types/catalog.ts';
import { int2Type, oidType } from '../../../common/types/integer.ts';
import { regclassType, regprocedureType, regtypeType } from '../../../common/types/object.ts';
import type { SqlType } from '../../../common/types/sql-type.ts';
import { nameType, textType } from '../../../common/types/text.ts';
import { fieldsOf } from '../../../common/values/text-builder.ts';
import { databaseId, type Id, type Kind, noId } from '../../../level2/definitions.ts';
import { columnPrivileges, privilegesOn, Rights } from '../../../level3/rights.ts';
import { findSchemaId, systemTableOfType } from '../../bind/object-names.ts';
import { findRoutine } from '../../bind/object-types.ts';
import type { Builtin } from '../../functions/builtin.ts';
import type { Inspection } from '../inspection.ts';
import { databases, tablespaces } from '../pg-catalog/database.ts';
import { languages } from '../pg-catalog/routines.ts';
import type { Reading } from './define.ts';
import { objectNamed } from './objects.ts';

/** A name or a number. */
type Key = string | number;

interface Right {
  readonly privilege: string;
  readonly grantable: boolean;
}

interface Question {
  readonly privileges: readonly string[];
  /** The types that may name a part of the object. */
  readonly parts?: readonly SqlType[];
  find(at: Inspection, name: string): Id;
  /** Undefined if there is no such object. */
  answer(at: Inspection, role: Id, object: Id, right: Right, part?: Key): boolean | undefined;
}

function existing(id: Id | undefined, code: string, what: string, name: string): Id {
  if (id === undefined) throw new VarveError(code, `${what} "${name}" does not exist`);
  return id;
}

export function existingRole(at: Inspection, name: string): Id {
  return existing(at.findRole(name), sqlState.undefined_object, 'role', name);
}

function roleNamed(at: Inspection, name: string): Id {
  return name === 'public' ? noId : existingRole(at, name);
}

export function rightsIn(list: string, known: readonly string[]): Right[] {
  return Array.from(fieldsOf(list, ','), (item) => {
    spend(256);
    const [privilege, option] = item
      .trim()
      .toLowerCase()
      .split(/ with (?:grant|admin) option$/);
    if (!known.includes(privilege))
      throw new VarveError(sqlState.invalid_parameter_value, `unrecognized privilege type: "${item.trim()}"`);
    return { privilege, grantable: option !== undefined };
  });
}

function onObject(at: Inspection, role: Id, id: Id, right: Right & { slot?: number }): boolean | undefined {
  const object = at.catalog.find(
    right.privilege === 'usage' && at.find(id - 1, 'enum', 'domain', 'composite') ? id - 1 : id,
  );
  const rights = new Rights(at.catalog, role);
  if (object && 'owner' in object)
    return rights[right.grantable ? 'mayGrant' : 'has'](object, right.privilege, right.slot);
  const builtin =
    at.schemaName(id) ?? at.library.findTable(id) ?? typeByOid(id) ?? systemTableOfType(id, at) ?? findRoutine(id, at);
  if (!object && !builtin) return undefined;
  return rights.superuser || (!right.grantable && ['select', 'usage', 'execute'].includes(right.privilege));
}

function about(kind: Kind, type: SqlType): Question {
  return { privileges: privilegesOn(kind), find: (at, name) => objectNamed(at, type, name), answer: onObject };
}

const aboutAnyColumn: Question = {
  ...about('table', regclassType),
  privileges: columnPrivileges,
  answer: (at, role, id, right) =>
    at.find(id, 'table', 'view')?.columns.some(({ slot }) => onObject(at, role, id, { ...right, slot })) ||
    onObject(at, role, id, right),
};

const aboutColumn: Question = {
  ...aboutAnyColumn,
  parts: [textType, int2Type],
  answer(at, role, id, right, part): boolean | undefined {
    const table = at.find(id, 'table', 'view');
    if (!table) return onObject(at, role, id, right);
    const column = table.columns.find(({ name }, i) => part === name || part === i + 1);
    if (column || typeof part === 'number') return column && onObject(at, role, id, { ...right, slot: column.slot });
    throw new VarveError(sqlState.undefined_column, `column "${part}" of relation "${table.name}" does not exist`);
  },
};

const aboutSchema: Question = {
  privileges: privilegesOn('schema'),
  find: (at, name) => existing(findSchemaId(name, at), sqlState.invalid_schema_name, 'schema', name),
  answer: onObject,
};

const aboutDatabase: Question = {
  privileges: ['create', 'connect', 'temporary', 'temp'],
  find: (at, name) =>
    existing(databases(at).find((each) => each.name === name)?.id, sqlState.invalid_catalog_name, 'database', name),
  answer(at, role, id, { privilege, grantable }): boolean | undefined {
    if (id === databaseId)
      return onObject(at, role, id, { privilege: privilege.replace(/^temp$/, 'temporary'), grantable });
    // Another database's grants are in its own file, so it is taken to have the usual ones.
    if (!databases(at).some((each) => each.id === id)) return undefined;
    return new Rights(at.catalog, role).superuser || (privilege !== 'create' && !grantable);
  },
};

/** For a kind of which all are built in, with their first rights. */
function aboutBuiltin(
  what: string,
  privilege: string,
  all: readonly { id: Id; name: string }[],
  isPublic = false,
): Question {
  return {
    privileges: [privilege],
    find: (_, name) => existing(all.find((each) => each.name === name)?.id, sqlState.undefined_object, what, name),
    answer: (at, role, id, { grantable }) =>
      all.some((each) => each.id === id)
        ? new Rights(at.catalog, role).superuser || (isPublic && !grantable)
        : undefined,
  };
}

const aboutRole: Question = {
  privileges: ['member', 'usage', 'set'],
  find: roleNamed,
  answer(at, role, group, { privilege, grantable }): boolean {
    const rights = new Rights(at.catalog, role);
    if (grantable) return rights.administers(group);
    if (privilege === 'member') return rights.superuser || rights.roles().has(group);
    return privilege === 'set' ? rights.mayBecome(group) : rights.inherits(group);
  },
};

/** `keys` are the object, a part of it if the question has one, and the privileges. Any one of those is enough. */
function ask(at: Inspection, question: Question, role: Key, keys: readonly Key[]): boolean | undefined {
  const asker = typeof role === 'string' ? roleNamed(at, role) : role;
  const [object, part] = keys;
  const id = typeof object === 'string' ? question.find(at, object) : object;
  const answers = rightsIn(`${keys.at(-1)}`, question.privileges).map((right) =>
    question.answer(at, asker, id, right, part),
  );
  return answers.includes(true) || answers[0];
}

function overloads(name: string, question: Question, reading: Reading): Builtin[] {
  const objects = [question === aboutRole ? nameType : textType, oidType];
  const tails = objects.flatMap((object) => question.parts?.map((part) => [object, part]) ?? [[object]]);
  const asCurrent = (at: Inspection, ...keys: Key[]): boolean | undefined =>
    ask(at, question, at.session.settings.role, keys);
  const asGiven = (at: Inspection, role: Key, ...keys: Key[]): boolean | undefined => ask(at, question, role, keys);
  return tails.flatMap((tail) => [
    reading(name, [...tail, textType], boolType, asCurrent),
    ...[nameType, oidType].map((role) => reading(name, [role, ...tail, textType], boolType, asGiven)),
  ]);
}

export function privilegeFunctions(reading: Reading): Builtin[] {
  const questions = {
    has_table_privilege: about('table', regclassType),
    has_sequence_privilege: about('sequence', regclassType),
    has_function_privilege: about('routine', regprocedureType),
    has_type_privilege: about('domain', regtypeType),
    has_column_privilege: aboutColumn,
    has_any_column_privilege: aboutAnyColumn,
    has_schema_privilege: aboutSchema,
    has_database_privilege: aboutDatabase,
    has_language_privilege: aboutBuiltin('language', 'usage', Object.values(languages), true),
    has_tablespace_privilege: aboutBuiltin('tablespace', 'create', tablespaces),
    has_server_privilege: aboutBuiltin('server', 'usage', []),
    has_foreign_data_wrapper_privilege: aboutBuiltin('foreign-data wrapper', 'usage', []),
    pg_has_role: aboutRole,
  };
  return Object.entries(questions).flatMap(([name, question]) => overloads(name, question, reading));
}
