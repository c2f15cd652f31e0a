/** Orders a dump: each object after its dependencies, and constraints and triggers after the rows. */
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import type { Definition, Id, Source } from '../../level2/definitions.ts';
import type { CatalogReader } from '../../level3/catalog-reader.ts';
import { dependenciesOf } from '../../level3/dependencies.ts';
import { reachesAllPartitions } from '../../level3/partitions.ts';
import { isIdentitySequence } from '../../level4/system/print/definition.ts';

export interface CreationOrder {
  readonly beforeData: readonly Definition[];
  readonly afterData: readonly Definition[];
}

/**
 * A default may depend on its own table, through a function or the table's identity sequence. To break that cycle, such
 * a default is set by a later ALTER statement.
 */
export function isLateDefault(source: Source | undefined, catalog: CatalogReader): source is Source {
  return (source?.uses ?? []).some(({ id }) => {
    const used = catalog.find(id);
    return used?.kind === 'sequence' ? isIdentitySequence(catalog, used) : used?.kind !== 'enum';
  });
}

function withoutLateDefaults(object: Definition, catalog: CatalogReader): Definition {
  if (object.kind === 'domain' && isLateDefault(object.default, catalog)) return { ...object, default: undefined };
  if (object.kind !== 'table') return object;
  const columns = object.columns.map((column) =>
    !column.identity && isLateDefault(column.default, catalog) ? { ...column, default: undefined } : column,
  );
  return { ...object, columns };
}

/** An identity's sequence is made by its table. Any other is made first, and given to its column at the end. */
function needsOf(object: Definition, catalog: CatalogReader): Id[] {
  if (object.kind === 'role') return [];
  if (object.kind === 'sequence') return [object.parent];
  const needs = dependenciesOf(object).map(({ id }) => {
    const needed = catalog.find(id);
    return needed?.kind === 'sequence' && isIdentitySequence(catalog, needed) ? (needed.ownedBy?.table ?? id) : id;
  });
  return needs.filter((id) => id !== object.id);
}

/**
 * PostgreSQL adds no check to a domain once a table holds arrays of it, so those come early. Every routine precedes the
 * rows, since a body may call any other. A view may depend on a primary key for its GROUP BY, so views follow the keys.
 */
function stageOf(object: Definition, catalog: CatalogReader): number {
  if (object.kind === 'check' && object.validated && catalog.find(object.parent)?.kind === 'domain')
    return early.indexOf('domain');
  const stage = early.indexOf(object.kind);
  return stage >= 0 ? stage : early.length + late.indexOf(object.kind);
}

/**
 * Whether it can be made only once the partitions are attached: a foreign key needs its target's rows, and attaching
 * would give an index that was made with ONLY to the partitions that lack it.
 */
export function followsAttaching(object: Definition, catalog: CatalogReader): boolean {
  if (object.kind === 'index') return !reachesAllPartitions(catalog, object);
  return object.kind === 'foreignKey' && catalog.get(object.target, 'table').partitionBy !== undefined;
}

const early: readonly Definition['kind'][] = [
  'role',
  'schema',
  'collation',
  'enum',
  'domain',
  'composite',
  'sequence',
  'table',
  'routine',
];
const late: readonly Definition['kind'][] = [
  'index',
  'check',
  'foreignKey',
  'view',
  'trigger',
  'policy',
  'database',
  'settings',
  'defaultGrants',
];

/** The definitions that it gives have no late defaults, and leave out the sequences of identities. */
export function creationOrder(objects: readonly Definition[], catalog: CatalogReader): CreationOrder {
  const made = objects.filter((object) => object.kind !== 'sequence' || !isIdentitySequence(catalog, object));
  const waiting = new Map(made.map((object) => [object.id, withoutLateDefaults(object, catalog)]));
  const path = new Set<Definition>();
  const place = (id: Id, list: Definition[]): void => {
    const object = waiting.get(id);
    if (!object) return;
    if (path.has(object)) {
      const names = [...path].map(({ kind, name }) => `${kind} "${name}"`).join(', ');
      throw new VarveError(
        sqlState.invalid_object_definition,
        `cannot dump objects that need one another in a circle: ${names}`,
      );
    }
    path.add(object);
    for (const need of needsOf(object, catalog)) place(need, list);
    path.delete(object);
    waiting.delete(id);
    list.push(object);
  };
  const [beforeData, afterData]: Definition[][] = [[], []];
  const staged = made.map((object) => ({ id: object.id, stage: stageOf(object, catalog) }));
  for (const { id, stage } of staged.sort((a, b) => a.stage - b.stage))
    place(id, stage < early.length ? beforeData : afterData);
  return { beforeData, afterData };
}
