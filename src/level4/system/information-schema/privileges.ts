/** Rights and roles. A role sees the grants that it made or holds. */

import { type Grant, noId } from '../../../level2/definitions.ts';
import { columnPrivileges, grantsOn, type Owned } from '../../../level3/rights.ts';
import { type Columns, type Listing, listing, name, partsOf, varchar, yesOrNo } from '../define-table.ts';
import type { Inspection } from '../inspection.ts';
import { roles } from '../pg-catalog/roles.ts';
import { located, nameColumns, specific } from './data-type.ts';

type Granted = Grant & { readonly object: Owned };

/** The views whose names begin with `role_` leave out what a role sees only because PUBLIC holds it. */
function grantsFor(title: string, objects: (at: Inspection) => readonly Owned[]): (at: Inspection) => Granted[] {
  return (at) => {
    const concernsRole = ({ grantee, grantor }: Grant): boolean =>
      (grantee === noId && !title.startsWith('role_')) || at.rights.inherits(grantee) || at.rights.inherits(grantor);
    return objects(at)
      .flatMap((object) => grantsOn(object).map((grant) => ({ ...grant, object })))
      .filter((grant) => grant.privilege !== 'maintain' && concernsRole(grant));
  };
}

const parties: Columns<Granted> = {
  grantor: name((g, at) => at.roleName(g.grantor)),
  grantee: name((g, at) => (g.grantee === noId ? 'PUBLIC' : at.roleName(g.grantee))),
};

const right: Columns<Granted> = {
  privilege_type: varchar((g) => g.privilege.toUpperCase()),
  is_grantable: yesOrNo((g, at) => g.grantable || (g.grantee !== noId && at.rights.of(g.grantee).owns(g.object))),
};

const object = (prefix: string): Columns<Granted> => nameColumns<Granted>(prefix, (g) => located(g.object));
const tables = (at: Inspection): Owned[] => at.every('table', 'view');

function tableGrants(title: string): Listing {
  return listing(title, (at: Inspection) => grantsFor(title, tables)(at).filter(({ slot }) => slot === undefined), {
    ...parties,
    ...object('table'),
    ...right,
    with_hierarchy: yesOrNo((g) => g.privilege === 'select'),
  });
}

function onColumns(grant: Granted): (Granted & { readonly column: string })[] {
  const columns = 'columns' in grant.object && columnPrivileges.includes(grant.privilege) ? grant.object.columns : [];
  return columns.filter(({ slot }) => (grant.slot ?? slot) === slot).map(({ name }) => ({ ...grant, column: name }));
}

function columnGrants(title: string): Listing {
  return listing(title, partsOf({ all: grantsFor(title, tables) }, onColumns), {
    ...parties,
    ...object('table'),
    column_name: name((g) => g.column),
    ...right,
  });
}

function routineGrants(title: string): Listing {
  return listing(
    title,
    grantsFor(title, (at) => at.every('routine')),
    {
      ...parties,
      ...nameColumns<Granted>('specific', (g) => specific(g.object)),
      ...object('routine'),
      ...right,
    },
  );
}

/** The row type of a table or view has the rights that any type starts with. */
function rowTypes(at: Inspection): Owned[] {
  return at
    .every('table', 'view', 'composite')
    .map((each) => (each.kind === 'composite' ? each : { ...each, kind: 'composite', grants: undefined }));
}

function typeGrants(title: string): Listing {
  return listing(title, grantsFor(title, rowTypes), {
    ...parties,
    ...object('udt'),
    ...right,
    privilege_type: varchar('TYPE USAGE'),
  });
}

function usageGrants(title: string): Listing {
  // PostgreSQL lists a sequence only once its rights have been changed. Anyone may use a collation.
  const all = grantsFor(title, (at) =>
    at.every('domain', 'sequence', 'collation').flatMap((each) => {
      if (each.kind !== 'collation') return each.kind === 'domain' || each.grants ? each : [];
      return { ...each, grants: [{ grantee: noId, grantor: each.owner, privilege: 'usage', grantable: false }] };
    }),
  );
  return listing(title, (at: Inspection) => all(at).filter(({ privilege }) => privilege === 'usage'), {
    ...parties,
    ...object('object'),
    object_type: varchar((g) => g.object.kind.toUpperCase()),
    ...right,
  });
}

const grantViews = Object.entries({
  table: tableGrants,
  column: columnGrants,
  routine: routineGrants,
  udt: typeGrants,
  usage: usageGrants,
}).flatMap(([what, make]) => [`${what}_privileges`, `role_${what}_grants`].map((title) => () => make(title)));

const enabledRoles = (): Listing =>
  listing('enabled_roles', (at: Inspection) => roles(at).filter(({ id }) => at.rights.inherits(id)), {
    role_name: name((r) => r.name),
  });

const memberships = (title: string, adminOnly: boolean) => (): Listing =>
  listing(
    title,
    (at: Inspection) =>
      at
        .every('role')
        .filter(({ id }) => at.rights.inherits(id))
        .flatMap((member) => member.memberOf.map((group) => ({ member, ...group })))
        .filter(({ admin }) => admin || !adminOnly),
    {
      grantee: name((m) => m.member.name),
      role_name: name((m, at) => at.roleName(m.role)),
      is_grantable: yesOrNo((m) => m.admin),
    },
  );

export const privilegeViews = [
  ...grantViews,
  enabledRoles,
  memberships('applicable_roles', false),
  memberships('administrable_role_authorizations', true),
];
