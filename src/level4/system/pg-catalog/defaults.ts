/** What later objects and sessions start with. */
import { databaseId, type Id, noId } from '../../../level2/definitions.ts';
import { findStoredSettings } from '../../starting-settings.ts';
import { acl, char, type Listing, listing, oid, texts } from '../define-table.ts';
import type { Inspection } from '../inspection.ts';
import { aclItems } from '../rights.ts';
import { titleOf } from './classes.ts';

const letters = { tables: 'r', sequences: 'S', functions: 'f', types: 'T', schemas: 'n' };

const pgDefaultAcl = (): Listing =>
  listing(titleOf('pg_default_acl'), (at: Inspection) => at.every('defaultGrants'), {
    oid: oid((d) => d.id),
    defaclrole: oid((d) => d.role),
    defaclnamespace: oid((d) => d.parent),
    defaclobjtype: char((d) => letters[d.objects]),
    defaclacl: acl((d, at) => aclItems(d.grants, at)),
  });

/** As `rolconfig` and `setconfig` show stored settings. */
export function configOf(role: Id, at: Inspection, inDatabase = false): string[] | undefined {
  return findStoredSettings(at.catalog, role, inDatabase)?.values.map(({ name, value }) => `${name}=${value}`);
}

const pgDbRoleSetting = (): Listing =>
  listing(titleOf('pg_db_role_setting'), (at: Inspection) => at.every('settings'), {
    setdatabase: oid((s) => (s.inDatabase ? databaseId : noId)),
    setrole: oid((s) => s.parent),
    setconfig: texts((s, at) => configOf(s.parent, at, s.inDatabase)),
  });

export const defaultTables = [pgDefaultAcl, pgDbRoleSetting];
