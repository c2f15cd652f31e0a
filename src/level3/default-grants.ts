/** The rights that a new object starts with, where ALTER DEFAULT PRIVILEGES has changed them. */
import type { DefaultGrantsDefinition, Grant, GrantableClass, Id } from '../level2/definitions.ts';
import { noId } from '../level2/definitions.ts';
import type { CatalogReader } from './catalog-reader.ts';
import { initialGrants, type Owned } from './rights.ts';

/** A kind of object that has the privileges of each class. */
export const typicalKind = {
  tables: 'table',
  sequences: 'sequence',
  functions: 'routine',
  types: 'enum',
  schemas: 'schema',
} as const;

const classes: { readonly [K in Owned['kind']]?: GrantableClass } = {
  table: 'tables',
  view: 'tables',
  sequence: 'sequences',
  routine: 'functions',
  enum: 'types',
  domain: 'types',
  composite: 'types',
  schema: 'schemas',
};

export type DefaultGrantsKey = Pick<DefaultGrantsDefinition, 'role' | 'parent' | 'objects'>;

export function findDefaultGrants(catalog: CatalogReader, key: DefaultGrantsKey): DefaultGrantsDefinition | undefined {
  return catalog
    .dependents(key.role, 'defaultGrants')
    .find(({ role, parent, objects }) => role === key.role && parent === key.parent && objects === key.objects);
}

/** What holds while there is no definition. One for the whole database replaces the usual rights; a schema's adds to them. */
export function unalteredGrants({ role, parent, objects }: DefaultGrantsKey): readonly Grant[] {
  return parent === noId ? initialGrants(typicalKind[objects], role) : [];
}

/** Undefined if the object gets the usual rights. The list may hold a right twice. */
export function defaultGrantsFor(catalog: CatalogReader, object: Owned): readonly Grant[] | undefined {
  const objects = classes[object.kind];
  if (!objects) return undefined;
  const keyIn = (parent: Id): DefaultGrantsKey => ({ role: object.owner, parent, objects });
  const everywhere = findDefaultGrants(catalog, keyIn(noId));
  const here = object.parent === noId ? undefined : findDefaultGrants(catalog, keyIn(object.parent));
  if (!everywhere && !here) return undefined;
  return [...(everywhere?.grants ?? unalteredGrants(keyIn(noId))), ...(here?.grants ?? [])];
}
