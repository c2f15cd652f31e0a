/** The views of PostgreSQL's own workings: its planner's statistics, processes, memory and files. They have no rows. */
import { empty } from '../define-table.ts';

export const unmonitoredTables = [
  empty(
    ['pg_statistic', 2619],
    `oid starelid, int2 staattnum, bool stainherit, float4 stanullfrac, int4 stawidth, float4 stadistinct, int2
    stakind1 stakind2 stakind3 stakind4 stakind5, oid staop1 staop2 staop3 staop4 staop5 stacoll1 stacoll2 stacoll3
    stacoll4 stacoll5, _float4 stanumbers1 stanumbers2 stanumbers3 stanumbers4 stanumbers5, _text stavalues1
    stavalues2 stavalues3 stavalues4 stavalues5`,
  ),
  empty(
    ['pg_statistic_ext_data', 3429],
    'oid stxoid, bool stxdinherit, text stxdndistinct stxddependencies stxdmcv, _text stxdexpr',
  ),
  empty(
    'pg_aios',
    `int4 pid io_id, int8 io_generation, text state operation, int8 off length, text target, int2 handle_data_len,
    int4 raw_result, text result target_desc, bool f_sync f_localmem f_buffered`,
  ),
  empty(
    'pg_backend_memory_contexts',
    'text name ident type, int4 level, _int4 path, int8 total_bytes total_nblocks free_bytes free_chunks used_bytes',
  ),
  empty('pg_config', 'text name setting'),
  empty('pg_file_settings', 'text sourcefile, int4 sourceline seqno, text name setting, bool applied, text error'),
  empty(
    'pg_hba_file_rules',
    `int4 rule_number, text file_name, int4 line_number, text type, _text database user_name, text address netmask
    auth_method, _text options, text error`,
  ),
  empty(
    'pg_ident_file_mappings',
    'int4 map_number, text file_name, int4 line_number, text map_name sys_name pg_username error',
  ),
  empty('pg_shmem_allocations', 'text name, int8 off size allocated_size'),
  empty('pg_shmem_allocations_numa', 'text name, int4 numa_node, int8 size'),
  empty(
    'pg_stat_archiver',
    `int8 archived_count, text last_archived_wal, timestamptz last_archived_time, int8 failed_count, text
    last_failed_wal, timestamptz last_failed_time stats_reset`,
  ),
  empty('pg_stat_bgwriter', 'int8 buffers_clean maxwritten_clean buffers_alloc, timestamptz stats_reset'),
  empty(
    'pg_stat_checkpointer',
    `int8 num_timed num_requested num_done restartpoints_timed restartpoints_req restartpoints_done, float8
    write_time sync_time, int8 buffers_written slru_written, timestamptz stats_reset`,
  ),
  empty('pg_stat_gssapi', 'int4 pid, bool gss_authenticated, text principal, bool encrypted credentials_delegated'),
  empty(
    'pg_stat_io',
    `text backend_type object context, int8 reads, numeric read_bytes, float8 read_time, int8 writes, numeric
    write_bytes, float8 write_time, int8 writebacks, float8 writeback_time, int8 extends, numeric extend_bytes,
    float8 extend_time, int8 hits evictions reuses fsyncs, float8 fsync_time, timestamptz stats_reset`,
  ),
  empty(
    'pg_stat_progress_analyze',
    `int4 pid, oid datid, name datname, oid relid, text phase, int8 sample_blks_total sample_blks_scanned
    ext_stats_total ext_stats_computed child_tables_total child_tables_done, oid current_child_table_relid, float8
    delay_time`,
  ),
  empty(
    'pg_stat_progress_basebackup',
    'int4 pid, text phase, int8 backup_total backup_streamed tablespaces_total tablespaces_streamed',
  ),
  empty(
    'pg_stat_progress_cluster',
    `int4 pid, oid datid, name datname, oid relid, text command phase, oid cluster_index_relid, int8
    heap_tuples_scanned heap_tuples_written heap_blks_total heap_blks_scanned index_rebuild_count`,
  ),
  empty(
    'pg_stat_progress_copy',
    `int4 pid, oid datid, name datname, oid relid, text command type, int8 bytes_processed bytes_total
    tuples_processed tuples_excluded tuples_skipped`,
  ),
  empty(
    'pg_stat_progress_create_index',
    `int4 pid, oid datid, name datname, oid relid index_relid, text command phase, int8 lockers_total lockers_done
    current_locker_pid blocks_total blocks_done tuples_total tuples_done partitions_total partitions_done`,
  ),
  empty(
    'pg_stat_progress_vacuum',
    `int4 pid, oid datid, name datname, oid relid, text phase, int8 heap_blks_total heap_blks_scanned
    heap_blks_vacuumed index_vacuum_count max_dead_tuple_bytes dead_tuple_bytes num_dead_item_ids indexes_total
    indexes_processed, float8 delay_time`,
  ),
  empty(
    'pg_stat_recovery_prefetch',
    `timestamptz stats_reset, int8 prefetch hit skip_init skip_new skip_fpw skip_rep, int4 wal_distance
    block_distance io_depth`,
  ),
  empty(
    'pg_stat_replication',
    `int4 pid, oid usesysid, name usename, text application_name, inet client_addr, text client_hostname, int4 client_port,
    timestamptz backend_start, xid backend_xmin, text state sent_lsn write_lsn flush_lsn replay_lsn, interval
    write_lag flush_lag replay_lag, int4 sync_priority, text sync_state, timestamptz reply_time`,
  ),
  empty(
    'pg_stat_replication_slots',
    `text slot_name, int8 spill_txns spill_count spill_bytes stream_txns stream_count stream_bytes total_txns
    total_bytes, timestamptz stats_reset`,
  ),
  empty(
    'pg_stat_slru',
    `text name, int8 blks_zeroed blks_hit blks_read blks_written blks_exists flushes truncates, timestamptz
    stats_reset`,
  ),
  empty(
    'pg_stat_ssl',
    'int4 pid, bool ssl, text version cipher, int4 bits, text client_dn, numeric client_serial, text issuer_dn',
  ),
  empty(
    'pg_stat_subscription',
    `oid subid, name subname, text worker_type, int4 pid leader_pid, oid relid, text received_lsn, timestamptz
    last_msg_send_time last_msg_receipt_time, text latest_end_lsn, timestamptz latest_end_time`,
  ),
  empty(
    'pg_stat_subscription_stats',
    `oid subid, name subname, int8 apply_error_count sync_error_count confl_insert_exists confl_update_origin_differs
    confl_update_exists confl_update_missing confl_delete_origin_differs confl_delete_missing
    confl_multiple_unique_conflicts, timestamptz stats_reset`,
  ),
  empty('pg_stat_user_functions', 'oid funcid, name schemaname funcname, int8 calls, float8 total_time self_time'),
  empty('pg_stat_wal', 'int8 wal_records wal_fpi, numeric wal_bytes, int8 wal_buffers_full, timestamptz stats_reset'),
  empty(
    'pg_stat_wal_receiver',
    `int4 pid, text status receive_start_lsn, int4 receive_start_tli, text written_lsn flushed_lsn, int4
    received_tli, timestamptz last_msg_send_time last_msg_receipt_time, text latest_end_lsn, timestamptz
    latest_end_time, text slot_name sender_host, int4 sender_port, text conninfo`,
  ),
  empty('pg_stat_xact_user_functions', 'oid funcid, name schemaname funcname, int8 calls, float8 total_time self_time'),
  empty(
    'pg_stats',
    `name schemaname tablename attname, bool inherited, float4 null_frac, int4 avg_width, float4 n_distinct, _text
    most_common_vals, _float4 most_common_freqs, _text histogram_bounds, float4 correlation, _text
    most_common_elems, _float4 most_common_elem_freqs elem_count_histogram, _text range_length_histogram, float4
    range_empty_frac, _text range_bounds_histogram`,
  ),
  empty(
    'pg_stats_ext',
    `name schemaname tablename statistics_schemaname statistics_name statistics_owner, _name attnames, _text exprs,
    _char kinds, bool inherited, text n_distinct dependencies, _text most_common_vals, _bool most_common_val_nulls,
    _float8 most_common_freqs most_common_base_freqs`,
  ),
  empty(
    'pg_stats_ext_exprs',
    `name schemaname tablename statistics_schemaname statistics_name statistics_owner, text expr, bool inherited,
    float4 null_frac, int4 avg_width, float4 n_distinct, _text most_common_vals, _float4 most_common_freqs, _text
    histogram_bounds, float4 correlation, _text most_common_elems, _float4 most_common_elem_freqs
    elem_count_histogram`,
  ),
  empty('pg_wait_events', 'text type name description'),
];
