/**
 * What stored SQL relies on beyond its own text: the types and functions that it names or meets in its columns, and
 * all that those are made of. When one of them changes, the same text may compute something else.
 */
import type { Definition, Id, IndexDefinition, Source, TypeRef } from '../level2/definitions.ts';
import type { Catalog } from './catalog.ts';
import type { CatalogReader } from './catalog-reader.ts';
import { dependenciesOf, typeOwner } from './dependencies.ts';

/** All of an object that can decide a result. Its name, owner, rights and comment cannot. */
export function meaningOf(object: Definition | undefined): string | undefined {
  switch (object?.kind) {
    case 'enum':
      return JSON.stringify(object.labels.map(({ label, key }) => [label, key]));
    case 'domain':
      return `${object.notNull}`;
    case 'check':
      return `${object.validated} ${object.condition.text}`;
    case 'table':
    case 'view':
    case 'composite':
      return JSON.stringify(
        object.columns.map(({ name, type }) => [name, type.oid, type.typmod, type.collationId ?? type.collation]),
      );
    case 'routine': {
      const { body, language, strict, volatility, settings, parameters } = object;
      const named = parameters.map((each) => [each.name, each.default?.text]);
      return JSON.stringify([
        body,
        language,
        strict,
        volatility,
        settings.map(({ name, value }) => [name, value]),
        named,
      ]);
    }
    default:
      return undefined;
  }
}

export function sourcesOf(index: IndexDefinition): Source[] {
  return [index.where, ...index.keys.map((key) => key.expression)].filter((source) => source !== undefined);
}

export function callsRoutine(catalog: Catalog, { uses }: Source): boolean {
  return uses.some(({ id }) => catalog.get(id)?.kind === 'routine');
}

/** The types that a type is made of. */
function partsOf(object: Definition | undefined): TypeRef[] {
  if (object?.kind === 'domain') return [object.base];
  return object && 'columns' in object ? object.columns.map(({ type }) => type) : [];
}

function ownersOf(types: readonly TypeRef[]): Id[] {
  return types.flatMap(({ oid }) => typeOwner(oid) ?? []);
}

/** Some types and functions that have changed, and all those that change with them. */
export class Affected {
  /** Every object that depends on one of them, in any way. Oldest first. */
  readonly dependents: readonly Definition[];
  readonly #catalog: CatalogReader;
  readonly #ids: ReadonlySet<Id>;

  /** `callersOf` gives the routines whose bodies may name an object, which the catalog does not record. */
  constructor(catalog: CatalogReader, changed: Iterable<Id>, callersOf?: (id: Id) => readonly Id[]) {
    const ids = new Set(changed);
    const dependents = new Set<Definition>();
    for (const id of ids) {
      for (const user of catalog.allDependents(id)) {
        dependents.add(user);
        if (user.kind === 'routine' || ownersOf(partsOf(user)).includes(id)) ids.add(user.id);
        else if (user.kind === 'check' && catalog.find(user.parent)?.kind === 'domain') ids.add(user.parent);
      }
      for (const caller of callersOf?.(id) ?? []) ids.add(caller);
    }
    this.dependents = [...dependents].sort((a, b) => a.id - b.id);
    this.#catalog = catalog;
    this.#ids = ids;
  }

  /** Whether a text uses one of them. It is an expression on the rows or values of `owner`, if it has one. */
  reaches({ uses, slots }: Source, owner?: Id): boolean {
    const over = owner === undefined ? undefined : this.#catalog.find(owner);
    const met =
      over && 'columns' in over
        ? over.columns.filter(({ slot }) => slots.includes(slot)).map(({ type }) => type)
        : partsOf(over);
    return [...uses.map(({ id }) => id), ...ownersOf(met)].some((id) => this.#ids.has(id));
  }
}

/** The types and functions that some objects rely on, at first or second hand, with the checks of the domains. */
export function reliedOnBy(catalog: CatalogReader, objects: readonly Definition[]): Definition[] {
  const found = new Set(objects);
  for (const object of found) {
    const isRelation = object.kind === 'table' || object.kind === 'view';
    const needs =
      isRelation && !objects.includes(object) ? ownersOf(partsOf(object)) : dependenciesOf(object).map(({ id }) => id);
    for (const id of needs) {
      const needed = catalog.find(id);
      if (needed && meaningOf(needed) !== undefined) found.add(needed);
    }
    if (object.kind !== 'domain') continue;
    for (const check of catalog.dependents(object.id, 'check')) if (check.parent === object.id) found.add(check);
  }
  return [...found].slice(objects.length);
}
