/** The log that CREATE DATABASE writes. It has an identity of its own, and no history. */
import { type Author, logOf } from '../admin/compact/frames.ts';
import { recordsOf } from '../admin/compact/records.ts';
import { newLineage } from '../level1/header.ts';
import { databaseId, type Id, noId, ownerRoleId, publicSchemaId } from '../level2/definitions.ts';
import { Catalog } from '../level3/catalog.ts';
import { CatalogReader } from '../level3/catalog-reader.ts';
import { emptyState, type State } from '../level3/state.ts';
import { publicSchemaOfOwner } from '../level4/schema/access/owner.ts';

/** PostgreSQL's roles belong to the server. Here, an empty database starts with those of the one that it is made from. */
export function rolesOnly({ catalog, compile }: State): State {
  const kept = catalog.all().filter(({ kind }) => kind === 'role' || kind === 'settings');
  return { ...emptyState(compile), catalog: kept.reduce((made, each) => made.with(each.id, each), Catalog.initial) };
}

/** As in PostgreSQL, a copy does not get the template's own owner, grants, comment or settings. */
export function newLog(source: State, owner: Id, template: boolean, author: Author): Iterable<Uint8Array> {
  let catalog = source.catalog.with(databaseId, {
    kind: 'database',
    id: databaseId,
    name: '',
    parent: noId,
    owner,
    template,
  });
  for (const { id, inDatabase } of new CatalogReader(catalog).every('settings'))
    if (inDatabase) catalog = catalog.with(id, undefined);
  const schema = catalog.get(publicSchemaId);
  if (schema?.kind === 'schema' && owner !== ownerRoleId)
    catalog = catalog.with(schema.id, publicSchemaOfOwner(schema));
  return logOf(newLineage(), recordsOf({ ...source, catalog }), author);
}
