/** What may be read from each column of a table or view, and written to it. For a view, the binder is asked. */
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import type { Column, DomainDefinition, TableDefinition, ViewDefinition } from '../../level2/definitions.ts';
import type { Catalog } from '../../level3/catalog.ts';
import { CatalogReader } from '../../level3/catalog-reader.ts';
import { createBinder } from '../../level4/bind/create-binder.ts';
import { Names } from '../../level4/bind/names.ts';
import { notUpdatableCode } from '../../level4/bind/simple-view.ts';
import { targetNamed, type WriteTarget } from '../../level4/bind/write-target.ts';
import { library } from '../../level4/system/library.ts';

/** How a statement may give a column a value. */
export interface Writing {
  readonly optional: boolean;
  readonly nullable: boolean;
}

export interface ColumnRules {
  readonly column: Column;
  readonly nullable: boolean;
  /** Absent where no value may be given. */
  readonly insert: Writing | undefined;
  readonly update: Writing | undefined;
}

export interface RelationRules {
  readonly definition: TableDefinition | ViewDefinition;
  readonly schema: string;
  readonly columns: readonly ColumnRules[];
}

/** The domain of a column, and those that it rests on. */
function domainsOf(oid: number, catalog: Catalog): DomainDefinition[] {
  const type = catalog.get(oid);
  return type?.kind === 'domain' ? [type, ...domainsOf(type.base.oid, catalog)] : [];
}

function takesNull({ notNull, type }: Column, catalog: Catalog): boolean {
  return !notNull && !domainsOf(type.oid, catalog).some((domain) => domain.notNull);
}

function targetOf(
  { id, name }: RelationRules['definition'],
  event: 'insert' | 'update',
  catalog: Catalog,
): WriteTarget | undefined {
  const names = new Names(new CatalogReader(catalog), [], [{ id, written: [name] }]);
  try {
    return targetNamed(createBinder('', names.inert(), library), { name: { name }, alias: name, event });
  } catch (error) {
    if (error instanceof VarveError && error.code === notUpdatableCode) return undefined;
    throw error;
  }
}

function writing(target: WriteTarget | undefined, slot: number, catalog: Catalog): Writing | undefined {
  const stored = target?.places.get(slot)?.column;
  if (!stored || stored.generated || stored.identity === 'always') return undefined;
  const nullable = takesNull(stored, catalog);
  const defaults = [stored, ...domainsOf(stored.type.oid, catalog)].map((each) => each.default);
  return { nullable, optional: nullable || defaults.some(Boolean) || target?.viewDefault(stored) !== undefined };
}

function columnsOf(definition: RelationRules['definition'], catalog: Catalog): ColumnRules[] {
  const inserted = targetOf(definition, 'insert', catalog);
  const updated = targetOf(definition, 'update', catalog);
  // Only a table's constraints say what is read. A view that triggers write to may have an outer join in it.
  const source = [inserted, updated].find((target) => target && catalog.get(target.table.id)?.kind === 'table');
  return definition.columns.map((column) => {
    const stored = source?.places.get(column.slot)?.column;
    const update = writing(updated, column.slot, catalog);
    return {
      column,
      nullable: !stored || takesNull(stored, catalog),
      insert: writing(inserted, column.slot, catalog),
      update: update && { ...update, optional: true },
    };
  });
}

/** Those of the named schemas, or of all. */
export function relationsIn(catalog: Catalog, schemas?: readonly string[]): RelationRules[] {
  const reader = new CatalogReader(catalog);
  const known = reader.every('schema').map(({ name }) => name);
  const stranger = schemas?.find((name) => !known.includes(name));
  if (stranger !== undefined) {
    throw new VarveError(sqlState.invalid_schema_name, `schema "${stranger}" does not exist`, {
      hint: `The schemas are ${known.join(', ')}.`,
    });
  }
  return [...reader.every('table'), ...reader.every('view')]
    .map((definition) => ({ definition, schema: reader.get(definition.parent, 'schema').name }))
    .filter(({ schema }) => schemas?.includes(schema) ?? true)
    .map((relation) => ({ ...relation, columns: columnsOf(relation.definition, catalog) }));
}
