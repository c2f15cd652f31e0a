/** PostgreSQL's views that list objects by name. */

import { regtypeType } from '../../../common/types/object.ts';
import { bool, int8, type Listing, listing, name, text } from '../define-table.ts';
import { visibleLastValue } from '../functions/sequence.ts';
import type { Inspection } from '../inspection.ts';
import { printIndex } from '../print/constraint.ts';
import { printViewQuery } from '../print/expression.ts';
import { partsOfRelations, type Relation } from '../relations.ts';
import { hasIndexes, hasRowSecurity, hasTriggers } from './relations.ts';

export function viewDefinition({ definition }: Relation, at: Inspection): string | undefined {
  return definition?.kind === 'view' ? printViewQuery(definition, at) : undefined;
}

const pgTables = (): Listing =>
  listing(
    'pg_tables',
    partsOfRelations({ name: 'tablename' }, (r) => (r.kind === 'r' ? [r] : [])),
    {
      schemaname: name((r, at) => at.schemaName(r.schema)),
      tablename: name((r) => r.name),
      tableowner: name((r, at) => at.roleName(r.owner)),
      tablespace: name(),
      hasindexes: bool(hasIndexes),
      hasrules: bool(false),
      hastriggers: bool(hasTriggers),
      rowsecurity: bool(hasRowSecurity),
    },
  );

const pgViews = (): Listing =>
  listing(
    'pg_views',
    partsOfRelations({ name: 'viewname' }, (r) => (r.kind === 'v' ? [r] : [])),
    {
      schemaname: name((r, at) => at.schemaName(r.schema)),
      viewname: name((r) => r.name),
      viewowner: name((r, at) => at.roleName(r.owner)),
      definition: text(viewDefinition),
    },
  );

const pgIndexes = (): Listing =>
  listing(
    'pg_indexes',
    partsOfRelations({ name: 'tablename' }, ({ id, kind }, at) =>
      kind === 'r' ? at.catalog.dependents(id, 'index').filter(({ table }) => table === id) : [],
    ),
    {
      schemaname: name((i, at) => at.schemaName(i.parent)),
      tablename: name((i, at) => at.catalog.get(i.table, 'table').name),
      indexname: name((i) => i.name),
      tablespace: name(),
      indexdef: text((i, at) => printIndex(i, at)),
    },
  );

const pgSequences = (): Listing =>
  listing('pg_sequences', (at: Inspection) => at.every('sequence'), {
    schemaname: name((s, at) => at.schemaName(s.parent)),
    sequencename: name((s) => s.name),
    sequenceowner: name((s, at) => at.roleName(s.owner)),
    data_type: { type: regtypeType, value: (s) => s.type.oid },
    start_value: int8((s) => s.start),
    min_value: int8((s) => s.min),
    max_value: int8((s) => s.max),
    increment_by: int8((s) => s.increment),
    cycle: bool((s) => s.cycle),
    cache_size: int8((s) => s.cache ?? 1),
    last_value: int8((s, at) => visibleLastValue(s, at.execution.txn)),
  });

export const viewTables = [pgTables, pgViews, pgIndexes, pgSequences];
