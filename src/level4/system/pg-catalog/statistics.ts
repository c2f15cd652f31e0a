/**
 * The statistics views that list tables, indexes, sequences and databases. Varve counts no activity, so such counters
 * are NULL. Those of work that it never does, such as vacuuming and reading blocks, are 0.
 */
import type { Id, TableDefinition } from '../../../level2/definitions.ts';
import { type Columns, columnsOf, int4, int8, type Listing, listing, name, oid } from '../define-table.ts';
import type { Inspection } from '../inspection.ts';
import { partsOfRelations, type Relation } from '../relations.ts';
import { databases } from './database.ts';

function zeros(names: string): Columns<unknown> {
  return Object.fromEntries(names.split(' ').map((each) => [each, int8(0)]));
}

const ofRelation: Columns<Relation> = {
  relid: oid((r) => r.id),
  schemaname: name((r, at) => at.schemaName(r.schema)),
  relname: name((r) => r.name),
};

function tableOf({ definition }: Relation, at: Inspection): TableDefinition | undefined {
  return definition?.kind === 'index' ? at.find(definition.table, 'table') : undefined;
}

const ofIndex: Columns<Relation> = {
  relid: oid((r, at) => tableOf(r, at)?.id),
  indexrelid: oid((r) => r.id),
  schemaname: ofRelation.schemaname,
  relname: name((r, at) => tableOf(r, at)?.name),
  indexrelname: name((r) => r.name),
};

const changes = 'int8 n_tup_ins n_tup_upd n_tup_del n_tup_hot_upd n_tup_newpage_upd';

/** By the name of the view, with `*` for `all`, `user` or `sys`. */
const perRelation: Record<string, readonly [Relation['kind'], Columns<Relation>]> = {
  'pg_stat_*_tables': [
    'r',
    {
      ...ofRelation,
      ...columnsOf(`int8 seq_scan, timestamptz last_seq_scan, int8 seq_tup_read idx_scan, timestamptz last_idx_scan,
        int8 idx_tup_fetch, ${changes} n_live_tup`),
      ...zeros('n_dead_tup'),
      ...columnsOf(`int8 n_mod_since_analyze n_ins_since_vacuum,
        timestamptz last_vacuum last_autovacuum last_analyze last_autoanalyze`),
      ...zeros('vacuum_count autovacuum_count analyze_count autoanalyze_count'),
      ...columnsOf('float8 total_vacuum_time total_autovacuum_time total_analyze_time total_autoanalyze_time'),
    },
  ],
  'pg_stat_xact_*_tables': [
    'r',
    { ...ofRelation, ...columnsOf(`int8 seq_scan seq_tup_read idx_scan idx_tup_fetch, ${changes}`) },
  ],
  'pg_statio_*_tables': [
    'r',
    {
      ...ofRelation,
      ...zeros('heap_blks_read heap_blks_hit idx_blks_read idx_blks_hit'),
      ...columnsOf('int8 toast_blks_read toast_blks_hit tidx_blks_read tidx_blks_hit'),
    },
  ],
  'pg_stat_*_indexes': [
    'i',
    { ...ofIndex, ...columnsOf('int8 idx_scan, timestamptz last_idx_scan, int8 idx_tup_read idx_tup_fetch') },
  ],
  'pg_statio_*_indexes': ['i', { ...ofIndex, ...zeros('idx_blks_read idx_blks_hit') }],
  'pg_statio_*_sequences': ['S', { ...ofRelation, ...zeros('blks_read blks_hit') }],
};

const relationViews = Object.entries(perRelation).flatMap(([pattern, [kind, columns]]) =>
  ['all', 'user', 'sys'].map((scope) => (): Listing => {
    const isListed = (r: Relation): boolean =>
      r.kind === kind && (scope === 'all' || (r.definition !== undefined) === (scope === 'user'));
    const keys = kind === 'i' ? { id: 'indexrelid', name: 'indexrelname' } : { id: 'relid', name: 'relname' };
    return listing(
      pattern.replace('*', scope),
      partsOfRelations(keys, (r) => (isListed(r) ? [r] : [])),
      columns,
    );
  }),
);

const ofDatabase: Columns<{ id: Id; name: string }> = { datid: oid((d) => d.id), datname: name((d) => d.name) };

const pgStatDatabase = (): Listing =>
  listing('pg_stat_database', databases, {
    ...ofDatabase,
    numbackends: int4(),
    ...columnsOf('int8 xact_commit xact_rollback'),
    ...zeros('blks_read blks_hit'),
    ...columnsOf(`int8 tup_returned tup_fetched tup_inserted tup_updated tup_deleted conflicts temp_files temp_bytes
      deadlocks checksum_failures, timestamptz checksum_last_failure,
      float8 blk_read_time blk_write_time session_time active_time idle_in_transaction_time,
      int8 sessions sessions_abandoned sessions_fatal sessions_killed parallel_workers_to_launch parallel_workers_launched,
      timestamptz stats_reset`),
  });

const pgStatDatabaseConflicts = (): Listing =>
  listing('pg_stat_database_conflicts', databases, {
    ...ofDatabase,
    ...zeros('confl_tablespace confl_lock confl_snapshot confl_bufferpin confl_deadlock confl_active_logicalslot'),
  });

export const statisticsTables = [...relationViews, pgStatDatabase, pgStatDatabaseConflicts];
