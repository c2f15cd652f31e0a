/** Schemas, and the relations in them. */

import { isTemporary, type SequenceDefinition } from '../../../level2/definitions.ts';
import { int4, type Listing, listing, name, partsOf, varchar, yesOrNo } from '../define-table.ts';
import { reachableSlots } from '../functions/properties.ts';
import type { Inspection } from '../inspection.ts';
import { schemas } from '../pg-catalog/database.ts';
import { shownDefault } from '../pg-catalog/relations.ts';
import { viewDefinition } from '../pg-catalog/views.ts';
import { isIdentitySequence, ownedSequence } from '../print/definition.ts';
import { printGenerated } from '../print/expression.ts';
import type { Attribute, Relation } from '../relations.ts';
import {
  columnTypeColumns,
  dataType,
  descriptorColumns,
  facetsOf,
  located,
  nameColumns,
  udtColumns,
} from './data-type.ts';
import { everyVisible, isVisible, visibleColumns, visibleRelations } from './visibility.ts';

const schemata = (): Listing =>
  listing('schemata', (at: Inspection) => schemas(at).filter(({ id }) => isVisible(at.find(id, 'schema'), at)), {
    catalog_name: name((_, at) => at.database),
    schema_name: name((s) => s.name),
    schema_owner: name((s, at) => at.roleName(s.owner)),
    ...nameColumns('default_character_set', () => undefined),
    sql_path: varchar(),
  });

/** With a slot, whether that column can be given values. */
function isWritable({ id }: Relation, at: Inspection, slot?: number): boolean {
  const slots = reachableSlots(id, 'update', false, at);
  return slots !== undefined && (slot === undefined || slots.includes(slot));
}

const tables = (): Listing =>
  listing('tables', visibleRelations, {
    ...nameColumns<Relation>('table', (r) => r),
    table_type: varchar((r) => (isTemporary(r.id) ? 'LOCAL TEMPORARY' : r.kind === 'v' ? 'VIEW' : 'BASE TABLE')),
    self_referencing_column_name: name(),
    reference_generation: varchar(),
    ...nameColumns('user_defined_type', () => undefined),
    is_insertable_into: yesOrNo(isWritable),
    is_typed: yesOrNo(false),
    commit_action: varchar(),
  });

function identityOf(column: Attribute, at: Inspection): SequenceDefinition | undefined {
  return column.identity && ownedSequence(at.catalog, column.relation.id, column.slot);
}

const columns = (): Listing =>
  listing('columns', visibleColumns, {
    ...nameColumns<Attribute>('table', (a) => a.relation),
    column_name: name((a) => a.name),
    ordinal_position: int4((a) => a.number),
    column_default: varchar(shownDefault),
    is_nullable: yesOrNo((a, at) => !a.notNull && !at.find(a.type.oid, 'domain')?.notNull),
    ...columnTypeColumns<Attribute>((a) => a.type),
    ...nameColumns<Attribute>('domain', (a, at) => {
      const domain = at.find(a.type.oid, 'domain');
      return domain && located(domain);
    }),
    ...udtColumns<Attribute>((a) => a.type),
    ...descriptorColumns<Attribute>((a) => `${a.number}`),
    is_self_referencing: yesOrNo(false),
    is_identity: yesOrNo((a) => a.identity !== undefined),
    identity_generation: varchar((a) => a.identity && (a.identity === 'always' ? 'ALWAYS' : 'BY DEFAULT')),
    identity_start: varchar((a, at) => identityOf(a, at)?.start.toString()),
    identity_increment: varchar((a, at) => identityOf(a, at)?.increment.toString()),
    identity_maximum: varchar((a, at) => identityOf(a, at)?.max.toString()),
    identity_minimum: varchar((a, at) => identityOf(a, at)?.min.toString()),
    identity_cycle: yesOrNo((a, at) => identityOf(a, at)?.cycle ?? false),
    is_generated: varchar((a) => (a.generated ? 'ALWAYS' : 'NEVER')),
    generation_expression: varchar((a, at) => printGenerated(a, a.relation.id, at)),
    is_updatable: yesOrNo((a, at) => isWritable(a.relation, at, a.slot)),
  });

function hasInsteadOf(event: 'insert' | 'update' | 'delete'): (view: Relation, at: Inspection) => boolean {
  return ({ id }, { catalog }) =>
    catalog.dependents(id, 'trigger').some(({ timing, events }) => timing === 'instead of' && events.includes(event));
}

const views = (): Listing =>
  listing(
    'views',
    partsOf(visibleRelations, (r) => (r.kind === 'v' ? [r] : [])),
    {
      ...nameColumns<Relation>('table', (r) => r),
      view_definition: varchar((r, at) =>
        !r.definition || at.rights.owns(r.definition) ? viewDefinition(r, at) : undefined,
      ),
      check_option: varchar(
        ({ definition: view }) => (view?.kind === 'view' && view.checkOption?.toUpperCase()) || 'NONE',
      ),
      is_updatable: yesOrNo(isWritable),
      is_insertable_into: yesOrNo(isWritable),
      is_trigger_updatable: yesOrNo(hasInsteadOf('update')),
      is_trigger_deletable: yesOrNo(hasInsteadOf('delete')),
      is_trigger_insertable_into: yesOrNo(hasInsteadOf('insert')),
    },
  );

const sequences = (): Listing =>
  listing(
    'sequences',
    (at: Inspection) => everyVisible(at, 'sequence').filter((each) => !isIdentitySequence(at.catalog, each)),
    {
      ...nameColumns('sequence', located),
      data_type: varchar((s, at) => dataType(s.type, at)),
      numeric_precision: int4((s, at) => facetsOf(s.type, at).precision),
      numeric_precision_radix: int4(2),
      numeric_scale: int4(0),
      start_value: varchar((s) => `${s.start}`),
      minimum_value: varchar((s) => `${s.min}`),
      maximum_value: varchar((s) => `${s.max}`),
      increment: varchar((s) => `${s.increment}`),
      cycle_option: yesOrNo((s) => s.cycle),
    },
  );

const catalogName = (): Listing =>
  listing('information_schema_catalog_name', (at: Inspection) => [at.database], {
    catalog_name: name((each) => each),
  });

export const relationViews = [catalogName, schemata, tables, columns, views, sequences];
