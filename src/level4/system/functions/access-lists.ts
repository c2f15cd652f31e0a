/** Functions on the access lists that `relacl` and its like hold. */

import { VarveError } from '../../../common/errors.ts';
import { spend } from '../../../common/meter.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { aclitemType, aclPrivileges, parseAclItem, printAclItem } from '../../../common/types/aclitem.ts';
import { arrayOf } from '../../../common/types/array.ts';
import { boolType } from '../../../common/types/boolean.ts';
import { oidType } from '../../../common/types/integer.ts';
import { recordType } from '../../../common/types/record.ts';
import { charType, textType } from '../../../common/types/text.ts';
import { SqlArray } from '../../../common/values/sql-array.ts';
import { type Id, noId } from '../../../level2/definitions.ts';
import type { Row } from '../../../level2/row.ts';
import { privilegesOn } from '../../../level3/rights.ts';
import type { Library } from '../../bind/binder.ts';
import type { Execution } from '../../execution.ts';
import type { Builtin } from '../../functions/builtin.ts';
import { setOf } from '../../functions/define-set.ts';
import { Inspection } from '../inspection.ts';
import { aclItems, grantsTo } from '../rights.ts';
import { fieldsNamed, type Reading } from './define.ts';
import { existingRole, rightsIn } from './privileges.ts';

/** By `acldefault`'s letter for a kind of object: what everyone may do at first, and what its owner may. */
const defaultRights = new Map<string, readonly [everyone: readonly string[], owner: readonly string[]]>(
  Object.entries({
    c: [[], []],
    r: [[], privilegesOn('table')],
    s: [[], privilegesOn('sequence')],
    d: [
      ['temporary', 'connect'],
      ['create', 'temporary', 'connect'],
    ],
    f: [['execute'], ['execute']],
    l: [['usage'], ['usage']],
    L: [[], ['select', 'update']],
    n: [[], privilegesOn('schema')],
    p: [[], ['set', 'alter system']],
    t: [[], ['create']],
    F: [[], ['usage']],
    S: [[], ['usage']],
    T: [['usage'], ['usage']],
  } as const),
);

function defaultList(at: Inspection, kind: string, owner: Id): SqlArray {
  const rights = defaultRights.get(kind);
  if (!rights) throw new VarveError(sqlState.invalid_parameter_value, `unrecognized object type abbreviation: ${kind}`);
  return new SqlArray(aclItems([...grantsTo(noId, rights[0], owner), ...grantsTo(owner, rights[1], owner)], at));
}

function makeItem(at: Inspection, grantee: Id, grantor: Id, list: string, grantable: boolean): string {
  const rights = rightsIn(list, aclPrivileges).map(({ privilege }) => ({ privilege, grantable }));
  return printAclItem({ grantee: grantee === noId ? '' : at.roleName(grantee), grantor: at.roleName(grantor), rights });
}

function* explode(at: Inspection, { elements }: SqlArray): Generator<Row> {
  for (const item of elements) {
    if (item === null) throw new VarveError(sqlState.null_value_not_allowed, 'ACL arrays must not contain null values');
    spend(1024);
    const { grantee, grantor, rights } = parseAclItem(String(item));
    const ids = [grantor, grantee].map((role) => (role === '' ? noId : existingRole(at, role)));
    for (const { privilege, grantable } of rights) yield [...ids, privilege.toUpperCase(), grantable];
  }
}

export function accessListFunctions(reading: Reading, library: Library): Builtin[] {
  const columns = fieldsNamed({ grantor: oidType, grantee: oidType, privilege_type: textType, is_grantable: boolType });
  const exploded = (list: SqlArray, execution: Execution): Iterable<Row> =>
    explode(new Inspection(execution, library), list);
  return [
    reading('acldefault', [charType, oidType], arrayOf(aclitemType), defaultList),
    reading('makeaclitem', [oidType, oidType, textType, boolType], aclitemType, makeItem),
    setOf('aclexplode', [arrayOf(aclitemType)], recordType, () => exploded, { columns, volatility: 'reading' }),
  ];
}
