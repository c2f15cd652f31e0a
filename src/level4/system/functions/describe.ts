/** `pg_describe_object`: an object of `pg_depend` in words. */

import { int4Type, oidType } from '../../../common/types/integer.ts';
import { regclassType, regprocedureType } from '../../../common/types/object.ts';
import type { SqlType } from '../../../common/types/sql-type.ts';
import { textType } from '../../../common/types/text.ts';
import type { Id } from '../../../level2/definitions.ts';
import { noId } from '../../../level2/definitions.ts';
import { collationName, findTypeName } from '../../bind/object-names.ts';
import { findRoutine, withCatalog } from '../../bind/object-types.ts';
import type { Builtin } from '../../functions/builtin.ts';
import { constraintWithId } from '../constraints.ts';
import type { Inspection } from '../inspection.ts';
import { type ClassName, classIds } from '../pg-catalog/classes.ts';
import { databases } from '../pg-catalog/database.ts';
import { plpgsqlExtension } from '../pg-catalog/extensions.ts';
import { roles } from '../pg-catalog/roles.ts';
import { languages } from '../pg-catalog/routines.ts';
import { accessMethods } from '../pg-catalog/storage.ts';
import { columnsOfRelation, findRelation, partId, wholeOfPart } from '../relations.ts';
import type { Reading } from './define.ts';

type Describer = (id: Id, at: Inspection, column: number) => string | undefined;

const relationWords = { r: 'table', v: 'view', i: 'index', S: 'sequence', c: 'composite type' };

function printed(type: SqlType, id: Id, at: Inspection): string {
  return withCatalog(type, at).print(id, at);
}

const relation: Describer = (id, at, column) => {
  const found = findRelation(id, at);
  const whole = found && `${relationWords[found.kind]} ${printed(regclassType, id, at)}`;
  if (!found || column === 0) return whole;
  const name = columnsOfRelation(found, at)[column - 1]?.name;
  return name && `column ${name} of ${whole}`;
};

function prefixed(word: string, rest: string | undefined): string | undefined {
  return rest && `${word} ${rest}`;
}

const describers: Record<ClassName, Describer> = {
  pg_class: relation,
  pg_type: (id, at) => prefixed('type', findTypeName(id, undefined, at)),
  pg_proc: (id, at) => findRoutine(id, at) && `function ${printed(regprocedureType, id, at)}`,
  pg_namespace: (id, at) => prefixed('schema', at.schemaName(id)),
  pg_authid: (id, at) => prefixed('role', roles(at).find((role) => role.id === id)?.name),
  pg_database: (id, at) => prefixed('database', databases(at).find((each) => each.id === id)?.name),
  pg_db_role_setting: () => undefined,
  pg_default_acl(id, at): string | undefined {
    const object = at.find(id, 'defaultGrants');
    if (!object) return undefined;
    const schema = object.parent === noId ? '' : ` in schema ${at.schemaName(object.parent)}`;
    const objects = object.objects === 'tables' ? 'relations' : object.objects;
    return `default privileges on new ${objects} belonging to role ${at.roleName(object.role)}${schema}`;
  },
  pg_attrdef: (id, at) => prefixed('default value for', relation(wholeOfPart(id), at, id - partId(wholeOfPart(id), 0))),
  pg_rewrite: (id, at) => prefixed('rule _RETURN on', relation(wholeOfPart(id), at, 0)),
  pg_constraint(id, at): string | undefined {
    const { name, holder } = constraintWithId(id, at) ?? {};
    return prefixed('constraint', holder?.kind === 'table' ? `${name} on ${relation(holder.id, at, 0)}` : name);
  },
  pg_trigger(id, at): string | undefined {
    const trigger = at.find(id, 'trigger');
    return trigger && `trigger ${trigger.name} on ${relation(trigger.parent, at, 0)}`;
  },
  pg_policy(id, at): string | undefined {
    const policy = at.find(id, 'policy');
    return policy && `policy ${policy.name} on ${relation(policy.parent, at, 0)}`;
  },
  pg_am: (id) => prefixed('access method', accessMethods.find((each) => each.id === id)?.name),
  pg_collation: (id, at) => prefixed('collation', collationName(id, at)),
  pg_language: (id) => prefixed('language', Object.values(languages).find((each) => each.id === id)?.name),
  pg_extension: (id) => (id === plpgsqlExtension.id ? `extension ${plpgsqlExtension.name}` : undefined),
};

const byClassId = new Map<number, Describer>(
  Object.entries(classIds).map(([name, id]) => [id, describers[name as ClassName]]),
);

export function describeFunctions(reading: Reading): Builtin[] {
  return [
    reading('pg_describe_object', [oidType, oidType, int4Type], textType, (at, classId: Id, id: Id, column: number) =>
      byClassId.get(classId)?.(id, at, column),
    ),
  ];
}
