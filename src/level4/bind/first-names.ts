/**
 * The built-in types and functions of Varve 0.1.0, which go before created objects, as all of PostgreSQL's do. Any other
 * built-in yields to a created object of its name, since a program may have made one in its stead. The lists never change.
 */

const types = new Set(
  `any anyarray anycompatible anycompatiblearray anyelement anyenum anynonarray bool bpchar bytea char date
   float4 float8 int2 int2vector int4 int8 interval json jsonb name numeric oid oidvector record regclass
   regnamespace regproc regprocedure regrole regtype text time timestamp timestamptz trigger unknown uuid
   varchar void`.split(/\s+/),
);

const functions = new Set(
  `abs acos acosd acosh age any_value anytextcat array_agg array_append array_cat array_dims array_fill
   array_length array_lower array_ndims array_position array_positions array_prepend array_remove array_replace
   array_reverse array_sample array_shuffle array_sort array_to_json array_to_string array_upper ascii asin
   asind asinh atan atan2 atan2d atand atanh avg bit_and bit_count bit_length bit_or bit_xor bool_and bool_or
   btrim cardinality casefold cbrt ceil ceiling char_length character_length chr clock_timestamp
   col_description concat concat_ws convert convert_from convert_to corr cos cosd cosh cot cotd count covar_pop
   covar_samp cume_dist current_catalog current_database current_date current_role current_schema
   current_schemas current_setting current_timestamp current_user currval date_add date_bin date_part
   date_subtract date_trunc decode degrees dense_rank div encode enum_first enum_last enum_range every exp
   extract factorial first_value floor format format_type gcd gen_random_uuid generate_series
   generate_subscripts get_bit get_byte getdatabaseencoding has_any_column_privilege has_column_privilege
   has_database_privilege has_function_privilege has_schema_privilege has_sequence_privilege
   has_table_privilege has_type_privilege initcap is_normalized isfinite json_agg json_array_elements
   json_array_elements_text json_array_length json_build_array json_build_object json_each json_each_text
   json_extract_path json_extract_path_text json_object json_object_agg json_object_keys json_populate_record
   json_populate_recordset json_strip_nulls json_to_record json_to_recordset json_typeof jsonb_agg
   jsonb_array_elements jsonb_array_elements_text jsonb_array_length jsonb_build_array jsonb_build_object
   jsonb_concat jsonb_each jsonb_each_text jsonb_exists jsonb_exists_all jsonb_exists_any jsonb_extract_path
   jsonb_extract_path_text jsonb_insert jsonb_object jsonb_object_agg jsonb_object_keys jsonb_populate_record
   jsonb_populate_recordset jsonb_pretty jsonb_set jsonb_strip_nulls jsonb_to_record jsonb_to_recordset
   jsonb_typeof justify_days justify_hours justify_interval lag last_value lastval lcm lead left length
   like_escape ln localtime localtimestamp log log10 lower lpad ltrim make_date make_interval make_time
   make_timestamp make_timestamptz max md5 min min_scale mod mode nextval normalize now nth_value ntile
   num_nonnulls num_nulls obj_description octet_length overlaps overlay percent_rank percentile_cont
   percentile_disc pg_advisory_lock pg_advisory_lock_shared pg_advisory_unlock pg_advisory_unlock_all
   pg_advisory_unlock_shared pg_advisory_xact_lock pg_advisory_xact_lock_shared pg_backend_pid
   pg_cancel_backend pg_client_encoding pg_database_size pg_encoding_to_char pg_function_is_visible
   pg_get_constraintdef pg_get_expr pg_get_function_arguments pg_get_function_identity_arguments
   pg_get_function_result pg_get_function_sqlbody pg_get_functiondef pg_get_indexdef
   pg_get_partition_constraintdef pg_get_partkeydef pg_get_ruledef pg_get_serial_sequence
   pg_get_statisticsobjdef pg_get_statisticsobjdef_columns pg_get_triggerdef pg_get_userbyid pg_get_viewdef
   pg_has_role pg_indexes_size pg_is_in_recovery pg_partition_ancestors pg_relation_is_publishable
   pg_relation_size pg_sequence_last_value pg_size_pretty pg_sleep pg_table_is_visible pg_table_size
   pg_terminate_backend pg_total_relation_size pg_trigger_depth pg_try_advisory_lock
   pg_try_advisory_lock_shared pg_try_advisory_xact_lock pg_try_advisory_xact_lock_shared pg_type_is_visible pi
   position pow power quote_ident quote_literal quote_nullable radians random random_normal rank regexp_count
   regexp_instr regexp_like regexp_match regexp_matches regexp_replace regexp_split_to_array
   regexp_split_to_table regexp_substr regr_avgx regr_avgy regr_count regr_intercept regr_r2 regr_slope
   regr_sxx regr_sxy regr_syy repeat replace reverse right round row_number row_to_json rpad rtrim scale
   session_user set_bit set_byte set_config setseed setval sha224 sha256 sha384 sha512 shobj_description sign
   similar_to_escape sin sind sinh split_part sqrt starts_with statement_timestamp stddev stddev_pop
   stddev_samp string_agg string_to_array string_to_table strpos substr substring sum tan tand tanh textanycat
   textcat timezone to_bin to_char to_date to_hex to_json to_jsonb to_number to_oct to_regclass to_regnamespace
   to_regproc to_regprocedure to_regrole to_regtype to_timestamp transaction_timestamp translate trim_array
   trim_scale trunc unnest upper user uuid_extract_version uuid_generate_v4 uuidv4 uuidv7 var_pop var_samp
   variance version width_bucket`.split(/\s+/),
);

export function isFirstBuiltin(space: 'type' | 'routine', name: string): boolean {
  return space === 'type' ? types.has(name.replace(/^_/, '')) : functions.has(name);
}
