import type { CatalogReader } from '../level3/catalog-reader.ts';
import { Rights } from '../level3/rights.ts';
import { Names } from './bind/names.ts';
import type { Txn } from './txn.ts';

/** Names as a session sees them: by its search path and with its rights, in its transaction's newest catalog. */
export function namesFor(
  txn: Txn,
  catalog: CatalogReader = txn.writeSet.catalog,
  settings = txn.session.settings,
): Names {
  const { searchPath, role, identity } = settings;
  const own = (): string[] => {
    const definition = catalog.find(role);
    return definition ? [definition.name] : [];
  };
  const rights = new Rights(catalog, role);
  return new Names(
    catalog,
    searchPath.flatMap((name) => (name === '$user' ? own() : name)),
    undefined,
    {
      user: rights,
      reader: rights,
      refusesPolicies: !settings.rowSecurity,
      isDefiner: identity.definer !== undefined,
    },
  );
}
