/**
 * The oids of what is built in. A value of `regclass` or `regtype` can be stored, so those of system tables and their
 * row types never change. All lie below the first id of a created object, which is how tools tell the two apart.
 */
import { invariant } from '../../common/errors.ts';

/** System tables below this have PostgreSQL's oids. The others are views there. */
export const firstSystemViewId = 12000;
const firstRowTypeId = 14000;

/** Every system table has a place here. Add names at the end only, and remove none. */
const names = `
  pg_class pg_attribute pg_attrdef pg_index pg_sequence pg_rewrite pg_constraint pg_trigger pg_type pg_enum pg_proc
  pg_language pg_authid pg_roles pg_user pg_auth_members pg_namespace pg_database pg_settings pg_am pg_tablespace
  pg_collation pg_description pg_shdescription pg_depend pg_tables pg_views pg_indexes pg_sequences pg_inherits
  pg_partitioned_table pg_policy pg_policies pg_statistic_ext pg_matviews pg_foreign_table pg_foreign_server
  pg_publication pg_publication_namespace pg_publication_rel pg_extension pg_range pg_opclass pg_default_acl
  pg_db_role_setting _tables _columns _indexes _constraints schemata tables columns views view_table_usage sequences
  domains table_constraints key_column_usage constraint_column_usage referential_constraints check_constraints
  routines parameters triggers table_privileges role_table_grants column_privileges role_column_grants _commits _log
  pg_aggregate pg_amop pg_amproc pg_cast pg_conversion pg_event_trigger pg_foreign_data_wrapper pg_init_privs
  pg_largeobject pg_largeobject_metadata pg_operator pg_opfamily pg_parameter_acl pg_replication_origin pg_seclabel
  pg_shdepend pg_shseclabel pg_statistic pg_statistic_ext_data pg_subscription pg_subscription_rel pg_transform
  pg_ts_config pg_ts_config_map pg_ts_dict pg_ts_parser pg_ts_template pg_user_mapping pg_aios
  pg_available_extension_versions pg_available_extensions pg_backend_memory_contexts pg_config pg_cursors
  pg_file_settings pg_group pg_hba_file_rules pg_ident_file_mappings pg_locks pg_prepared_statements pg_prepared_xacts
  pg_publication_tables pg_replication_origin_status pg_replication_slots pg_rules pg_seclabels pg_shadow
  pg_shmem_allocations pg_shmem_allocations_numa pg_stat_activity pg_stat_all_indexes pg_stat_all_tables
  pg_stat_archiver pg_stat_bgwriter pg_stat_checkpointer pg_stat_database pg_stat_database_conflicts pg_stat_gssapi
  pg_stat_io pg_stat_progress_analyze pg_stat_progress_basebackup pg_stat_progress_cluster pg_stat_progress_copy
  pg_stat_progress_create_index pg_stat_progress_vacuum pg_stat_recovery_prefetch pg_stat_replication
  pg_stat_replication_slots pg_stat_slru pg_stat_ssl pg_stat_subscription pg_stat_subscription_stats
  pg_stat_sys_indexes pg_stat_sys_tables pg_stat_user_functions pg_stat_user_indexes pg_stat_user_tables pg_stat_wal
  pg_stat_wal_receiver pg_stat_xact_all_tables pg_stat_xact_sys_tables pg_stat_xact_user_functions
  pg_stat_xact_user_tables pg_statio_all_indexes pg_statio_all_sequences pg_statio_all_tables pg_statio_sys_indexes
  pg_statio_sys_sequences pg_statio_sys_tables pg_statio_user_indexes pg_statio_user_sequences pg_statio_user_tables
  pg_stats pg_stats_ext pg_stats_ext_exprs pg_timezone_abbrevs pg_timezone_names pg_user_mappings pg_wait_events
  sql_features sql_implementation_info sql_parts sql_sizing administrable_role_authorizations applicable_roles
  attributes character_sets check_constraint_routine_usage collation_character_set_applicability collations
  column_column_usage column_domain_usage column_options column_udt_usage constraint_table_usage data_type_privileges
  domain_constraints domain_udt_usage element_types enabled_roles foreign_data_wrapper_options foreign_data_wrappers
  foreign_server_options foreign_servers foreign_table_options foreign_tables information_schema_catalog_name
  role_routine_grants role_udt_grants role_usage_grants routine_column_usage routine_privileges routine_routine_usage
  routine_sequence_usage routine_table_usage transforms triggered_update_columns udt_privileges usage_privileges
  user_defined_types user_mapping_options user_mappings view_column_usage view_routine_usage _conflicts
`;

const places = new Map(
  names
    .trim()
    .split(/\s+/)
    .map((name, place) => [name, place]),
);

/** Whether it is the name of one that needs no schema before it. */
export function isSystemTableName(name: string): boolean {
  return /^(pg)?_/.test(name) && places.has(name);
}

/** `view` is the table's own oid, unless it has one of PostgreSQL's. The array of its row type has the next after `type`. */
export function idsOfSystemTable(name: string): { view: number; type: number } {
  const place = places.get(name);
  invariant(place !== undefined, `the system table ${name} has no place in level4/system/oids.ts`);
  return { view: firstSystemViewId + place, type: firstRowTypeId + 2 * place };
}

/** Above PostgreSQL's oids of types and tables, and below those of the views. */
const firstDerivedId = 6400;

/**
 * Gives oids to the functions, operators or the like that are derived from a registry. Each comes from a hash of its
 * key, so that adding one moves another only if the two collide.
 */
export function idAllocator(): (key: string) => number {
  const taken = new Set<number>();
  const room = firstSystemViewId - firstDerivedId;
  return (key) => {
    invariant(taken.size < room, 'there are more built-in objects than oids for them');
    let hash = 0x811c9dc5;
    for (let i = 0; i < key.length; i++) hash = Math.imul(hash ^ key.charCodeAt(i), 0x01000193);
    let offset = (hash >>> 0) % room;
    while (taken.has(offset)) offset = (offset + 1) % room;
    taken.add(offset);
    return firstDerivedId + offset;
  };
}
