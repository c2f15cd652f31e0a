/** The views of features that Varve does not have, and the tables that say how far a system conforms to the standard. */
import { empty } from '../define-table.ts';

export const absentViews = [
  empty(
    'sql_features',
    'varchar feature_id feature_name sub_feature_id sub_feature_name is_supported is_verified_by comments',
  ),
  empty(
    'sql_implementation_info',
    'varchar implementation_info_id implementation_info_name, int4 integer_value, varchar character_value comments',
  ),
  empty('sql_parts', 'varchar feature_id feature_name is_supported is_verified_by comments'),
  empty('sql_sizing', 'int4 sizing_id, varchar sizing_name, int4 supported_value, varchar comments'),
  empty('column_options', 'name table_catalog table_schema table_name column_name option_name, varchar option_value'),
  empty(
    'foreign_data_wrapper_options',
    'name foreign_data_wrapper_catalog foreign_data_wrapper_name option_name, varchar option_value',
  ),
  empty(
    'foreign_data_wrappers',
    `name foreign_data_wrapper_catalog foreign_data_wrapper_name authorization_identifier, varchar library_name
    foreign_data_wrapper_language`,
  ),
  empty('foreign_server_options', 'name foreign_server_catalog foreign_server_name option_name, varchar option_value'),
  empty(
    'foreign_servers',
    `name foreign_server_catalog foreign_server_name foreign_data_wrapper_catalog foreign_data_wrapper_name, varchar
    foreign_server_type foreign_server_version, name authorization_identifier`,
  ),
  empty(
    'foreign_table_options',
    'name foreign_table_catalog foreign_table_schema foreign_table_name option_name, varchar option_value',
  ),
  empty(
    'foreign_tables',
    'name foreign_table_catalog foreign_table_schema foreign_table_name foreign_server_catalog foreign_server_name',
  ),
  empty(
    'routine_column_usage',
    `name specific_catalog specific_schema specific_name routine_catalog routine_schema routine_name table_catalog
    table_schema table_name column_name`,
  ),
  empty(
    'transforms',
    `name udt_catalog udt_schema udt_name specific_catalog specific_schema specific_name group_name, varchar
    transform_type`,
  ),
  empty(
    'user_mapping_options',
    'name authorization_identifier foreign_server_catalog foreign_server_name option_name, varchar option_value',
  ),
  empty('user_mappings', 'name authorization_identifier foreign_server_catalog foreign_server_name'),
];
