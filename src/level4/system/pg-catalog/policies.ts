/** Row policies. */
import { nameType } from '../../../common/types/text.ts';
import { type Id, noId, type PolicyDefinition } from '../../../level2/definitions.ts';
import {
  arrayColumnOf,
  bool,
  char,
  definitions,
  type Listing,
  listing,
  name,
  oid,
  oids,
  type Source,
  text,
} from '../define-table.ts';
import { printPolicyCondition } from '../print/policy.ts';
import { titleOf } from './classes.ts';

const commandLetters = { all: '*', select: 'r', insert: 'a', update: 'w', delete: 'd' };
const names = arrayColumnOf<string>(nameType);

const policies: Source<PolicyDefinition> = {
  all: (at) => at.every('policy'),
  by: { ...definitions('oid', 'policy').by, polrelid: (id: Id, at) => at.catalog.dependents(id, 'policy') },
};

const pgPolicy = (): Listing =>
  listing(titleOf('pg_policy'), policies, {
    oid: oid((p) => p.id),
    polname: name((p) => p.name),
    polrelid: oid((p) => p.parent),
    polcmd: char((p) => commandLetters[p.command]),
    polpermissive: bool((p) => p.permissive),
    polroles: oids((p) => p.roles),
    polqual: text((p, at) => p.using && printPolicyCondition(p.using, p.parent, at)),
    polwithcheck: text((p, at) => p.check && printPolicyCondition(p.check, p.parent, at)),
  });

const pgPolicies = (): Listing =>
  listing('pg_policies', policies.all, {
    schemaname: name((p, at) => at.schemaName(at.catalog.get(p.parent, 'table').parent)),
    tablename: name((p, at) => at.catalog.get(p.parent, 'table').name),
    policyname: name((p) => p.name),
    permissive: text((p) => (p.permissive ? 'PERMISSIVE' : 'RESTRICTIVE')),
    roles: names((p, at) => p.roles.map((role) => (role === noId ? 'public' : at.roleName(role))).sort()),
    cmd: text((p) => p.command.toUpperCase()),
    qual: text((p, at) => p.using && printPolicyCondition(p.using, p.parent, at)),
    with_check: text((p, at) => p.check && printPolicyCondition(p.check, p.parent, at)),
  });

export const policyTables = [pgPolicy, pgPolicies];
