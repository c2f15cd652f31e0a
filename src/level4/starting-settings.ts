/** The settings that ALTER ROLE and ALTER DATABASE have stored, and how a new session takes them on. */
import { VarveError } from '../common/errors.ts';
import { type Id, noId, type SettingsDefinition } from '../level2/definitions.ts';
import type { Catalog } from '../level3/catalog.ts';
import { CatalogReader } from '../level3/catalog-reader.ts';
import { Rights } from '../level3/rights.ts';
import type { Settings } from './settings.ts';

/** One changes what the routines of others mean, and the other turns off their triggers and foreign keys. */
export function isForSuperusers(name: string): boolean {
  return /^(plpgsql\.variable_conflict|session_replication_role)$/i.test(name);
}

export function findStoredSettings(
  catalog: CatalogReader,
  role: Id,
  inDatabase: boolean,
): SettingsDefinition | undefined {
  const stored = catalog.named('settings', role, '');
  return stored.filter((each) => each.kind === 'settings').find((each) => each.inDatabase === inDatabase);
}

/** A value that has stopped being valid, such as a role that was dropped, is passed over: it must lock nobody out. */
function withStored(settings: Settings, name: string, value: string, catalog: CatalogReader): Settings {
  if (name === 'role') {
    const chosen = catalog.named('role', noId, value).at(0)?.id;
    const allowed =
      chosen === undefined ? value === 'none' : new Rights(catalog, settings.sessionRole).mayBecome(chosen);
    return allowed ? settings.withIdentity({ chosen }) : settings;
  }
  try {
    return settings.with(name, value);
  } catch (error) {
    if (error instanceof VarveError) return settings;
    throw error;
  }
}

/** As in PostgreSQL, a role's settings override the database's, and those for both override either. */
export function withStoredSettings(base: Settings, catalog: Catalog): Settings {
  const reader = new CatalogReader(catalog);
  return [noId, base.identity.login]
    .flatMap((role) =>
      [false, true].flatMap((inDatabase) => findStoredSettings(reader, role, inDatabase)?.values ?? []),
    )
    .reduce((settings, { name, value }) => withStored(settings, name, value, reader), base).lasting;
}
