import { invariant } from '../common/errors.ts';
import type { SqlType } from '../common/types/sql-type.ts';
import { kinds } from '../level2/definition-codec.ts';
import type { Definition, DefinitionOf, Id, Kind } from '../level2/definitions.ts';
import { type Catalog, type Namespace, type Topic, topics } from './catalog.ts';
import { typeIn } from './catalog-types.ts';
import { dependenciesOf, typeOwner } from './dependencies.ts';

/** Answers questions about a catalog and remembers each one, those with no answer too. SQL sees no other catalog. */
export class CatalogReader {
  readonly catalog: Catalog;
  readonly topics: Set<Topic>;

  constructor(catalog: Catalog, read: Set<Topic> = new Set()) {
    this.catalog = catalog;
    this.topics = read;
  }

  find(id: Id): Definition | undefined {
    this.topics.add(topics.object(id));
    return this.catalog.get(id);
  }

  /** For an id that another definition holds, and that therefore exists. */
  get<K extends Kind>(id: Id, ...expected: K[]): DefinitionOf<K> {
    const object = this.find(id);
    invariant(object && (expected as Kind[]).includes(object.kind), `object ${id} is not a ${expected.join(' or ')}`);
    return object as DefinitionOf<K>;
  }

  /** Only routines can share a name. */
  named(space: Namespace, parent: Id, name: string): Definition[] {
    return this.#about(topics.name(space, parent, name));
  }

  every<K extends Kind>(kind: K): DefinitionOf<K>[] {
    return this.#about(topics.kind(kind)) as DefinitionOf<K>[];
  }

  /** The objects of one kind that depend on an object. Of a table's foreign keys, that is those from it and to it. */
  dependents<K extends Kind>(id: Id, kind: K): DefinitionOf<K>[] {
    return this.#about(topics.dependents(id, kind)) as DefinitionOf<K>[];
  }

  allDependents(id: Id): Definition[] {
    return kinds.flatMap((kind) => this.dependents(id, kind));
  }

  type(oid: number): SqlType {
    this.#readType(typeOwner(oid));
    return typeIn(this.catalog, oid);
  }

  #readType(id: Id | undefined): void {
    const object = id === undefined ? undefined : this.find(id);
    if (object?.kind === 'domain') this.#readType(typeOwner(object.base.oid));
    else if (object) for (const need of dependenciesOf(object)) if (need.via?.part === 'type') this.#readType(need.id);
  }

  #about(topic: Topic): Definition[] {
    const objects = this.catalog.about(topic);
    this.topics.add(topic);
    for (const { id } of objects) this.topics.add(topics.object(id));
    return objects;
  }
}
