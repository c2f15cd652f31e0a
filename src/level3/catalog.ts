/**
 * The catalog: every definition by id, and one inverted index that files them under topics ("the relation named t in
 * schema 2200", "the indexes that depend on 16384"). Every question about the catalog is about a topic, and every
 * change touches some, so validating what a transaction read of the catalog is an intersection of two sets.
 */

import { Map as ImmutableMap, Set as ImmutableSet } from 'immutable';
import type { Definition, Id, Kind } from '../level2/definitions.ts';
import { firstUserId, isTemporary } from '../level2/definitions.ts';
import { dependenciesOf } from './dependencies.ts';
import { predefinedObjects } from './predefined.ts';

export type Topic = string;

export type Namespace =
  | 'schema'
  | 'relation'
  | 'type'
  | 'routine'
  | 'constraint'
  | 'trigger'
  | 'policy'
  | 'collation'
  | 'role'
  | 'database'
  | 'settings'
  | 'defaultGrants';

export const namespaces: { readonly [K in Kind]: Namespace } = {
  schema: 'schema',
  table: 'relation',
  index: 'relation',
  view: 'relation',
  sequence: 'relation',
  check: 'constraint',
  foreignKey: 'constraint',
  enum: 'type',
  domain: 'type',
  composite: 'type',
  routine: 'routine',
  trigger: 'trigger',
  policy: 'policy',
  collation: 'collation',
  role: 'role',
  database: 'database',
  settings: 'settings',
  defaultGrants: 'defaultGrants',
};

export const topics = {
  object: (id: Id): Topic => `${id}`,
  name: (space: Namespace, parent: Id, name: string): Topic => `${space} ${parent} ${name}`,
  /** Whatever table or domain has it. */
  constraintName: (name: string): Topic => `any constraint ${name}`,
  kind: (kind: Kind): Topic => `every ${kind}`,
  dependents: (id: Id, kind: Kind): Topic => `${id} ${kind}`,
  temporary: 'temporary' as Topic,
};

function filedUnder(object: Definition | undefined): Set<Topic> {
  if (!object) return new Set();
  return new Set([
    topics.name(namespaces[object.kind], object.parent, object.name),
    topics.kind(object.kind),
    ...(isTemporary(object.id) ? [topics.temporary] : []),
    ...(namespaces[object.kind] === 'constraint' ? [topics.constraintName(object.name)] : []),
    ...dependenciesOf(object).map(({ id }) => topics.dependents(id, object.kind)),
  ]);
}

/** The topics whose answers differ once `before` has become `after`. */
export function touchedTopics(id: Id, before: Definition | undefined, after: Definition | undefined): Topic[] {
  const [was, is] = [filedUnder(before), filedUnder(after)];
  // A restart takes an id for its counter, which another process may have taken as well.
  const counter = after?.kind === 'sequence' && after.counter !== id ? [topics.object(after.counter)] : [];
  return [topics.object(id), ...counter, ...[...was, ...is].filter((topic) => was.has(topic) !== is.has(topic))];
}

const mostAnswers = 4096;

export class Catalog {
  static readonly initial: Catalog = predefinedObjects.reduce(
    (catalog, object) => catalog.with(object.id, object),
    new Catalog(ImmutableMap(), ImmutableMap(), firstUserId),
  );

  readonly #objects: ImmutableMap<Id, Definition>;
  readonly #filed: ImmutableMap<Topic, ImmutableSet<Id>>;
  /** The same few are asked for again and again, and a persistent map is slow to hash a string. */
  #answers: Map<Topic, readonly Definition[]> | undefined;
  /** Above every permanent id that has ever been defined, so that none is used twice. */
  readonly nextId: Id;

  private constructor(objects: ImmutableMap<Id, Definition>, filed: ImmutableMap<Topic, ImmutableSet<Id>>, nextId: Id) {
    this.#objects = objects;
    this.#filed = filed;
    this.nextId = nextId;
  }

  /** The same, giving out no id below this one. */
  withNextId(nextId: Id): Catalog {
    return new Catalog(this.#objects, this.#filed, Math.max(this.nextId, nextId));
  }

  get(id: Id): Definition | undefined {
    return this.#objects.get(id);
  }

  /** Oldest first. */
  about(topic: Topic): Definition[] {
    if (!this.#answers || this.#answers.size > mostAnswers) this.#answers = new Map();
    let objects = this.#answers.get(topic);
    if (!objects) {
      const ids = [...(this.#filed.get(topic) ?? [])].sort((a, b) => a - b);
      objects = ids.flatMap((id) => this.#objects.get(id) ?? []);
      this.#answers.set(topic, objects);
    }
    return objects.slice();
  }

  /** Oldest first. */
  all(): Definition[] {
    return [...this.#objects.values()].sort((a, b) => a.id - b.id);
  }

  /** Defines, replaces or, given no definition, drops an object. */
  with(id: Id, object: Definition | undefined): Catalog {
    let filed = this.#filed;
    for (const topic of filedUnder(this.get(id))) {
      const rest = filed.get(topic)?.delete(id);
      filed = rest?.size ? filed.set(topic, rest) : filed.delete(topic);
    }
    for (const topic of filedUnder(object)) filed = filed.update(topic, ImmutableSet(), (ids) => ids.add(id));
    const objects = object ? this.#objects.set(id, object) : this.#objects.delete(id);
    const highest = object?.kind === 'sequence' ? Math.max(id, object.counter) : id;
    return new Catalog(objects, filed, isTemporary(id) ? this.nextId : Math.max(this.nextId, highest + 2));
  }
}
