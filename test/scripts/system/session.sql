SELECT current_user, session_user, user, current_role, current_schema, current_schema();
--> current_user name | session_user name | user name | current_role name | current_schema name | current_schema name
--> postgres | postgres | postgres | postgres | public | public
SELECT version() LIKE 'PostgreSQL %', current_database() = current_catalog, pg_backend_pid() > 0, pg_is_in_recovery();
--> ?column? boolean | ?column? boolean | ?column? boolean | pg_is_in_recovery boolean
--> t | t | t | f
CREATE SCHEMA app;
--> CREATE SCHEMA
SELECT set_config('search_path', 'nowhere, app, public, app', false);
--> set_config text
--> nowhere, app, public, app
SELECT current_schema(), current_schemas(false), current_schemas(true);
--> current_schema name | current_schemas name[] | current_schemas name[]
--> app | {app,public} | {pg_catalog,app,public}
SELECT set_config('search_path', '', false);
--> set_config text
--> ""
SELECT current_schema(), current_schemas(true);
--> current_schema name | current_schemas name[]
--> NULL | {pg_catalog}
RESET search_path;
--> RESET
SELECT current_setting('nothing');
--> error 42704
SELECT current_setting('nothing', true), current_setting('app.unset', true);
--> current_setting text | current_setting text
--> NULL | NULL
BEGIN;
--> BEGIN
SELECT set_config('app.tenant', '7', true), set_config('application_name', 'kept', false);
--> set_config text | set_config text
--> 7 | kept
SELECT current_setting('app.tenant');
--> current_setting text
--> 7
COMMIT;
--> COMMIT
SELECT nullif(current_setting('app.tenant', true), ''), setting FROM pg_settings WHERE name = 'application_name';
--> nullif text | setting text
--> NULL | kept
SELECT set_config(NULL, 'x', false);
--> error 22004
SELECT set_config('statement_timeout', 'soon', false);
--> error 22023
BEGIN READ ONLY;
--> BEGIN
SELECT set_config('transaction_read_only', 'off', true);
--> error 25001
ROLLBACK;
--> ROLLBACK
SELECT pg_advisory_lock(1), pg_try_advisory_lock(1), pg_advisory_xact_lock(3853314791062309107);
--> pg_advisory_lock void | pg_try_advisory_lock boolean | pg_advisory_xact_lock void
--> "" | t | ""
SELECT pg_advisory_unlock(1), pg_advisory_unlock_shared(1), pg_advisory_unlock(0, 1), pg_advisory_unlock(1), pg_advisory_unlock(1);
--> pg_advisory_unlock boolean | pg_advisory_unlock_shared boolean | pg_advisory_unlock boolean | pg_advisory_unlock boolean | pg_advisory_unlock boolean
--> t | f | f | t | f
SELECT n, pg_size_pretty(n) FROM unnest('{0,10239,10240,-20000,10485247,10485248,9223372036854775807}'::bigint[]) n;
--> n bigint | pg_size_pretty text
--> -20000 | -20 kB
--> 0 | 0 bytes
--> 10239 | 10239 bytes
--> 10240 | 10 kB
--> 10485247 | 10239 kB
--> 10485248 | 10 MB
--> 9223372036854775807 | 8192 PB

-- A time zone may be an interval east of UTC.
SET TIME ZONE INTERVAL '+00:00' HOUR TO MINUTE;
--> SET
SHOW timezone;
--> TimeZone text
--> <+00>-00
SET TIME ZONE INTERVAL '-05:30' HOUR TO MINUTE;
--> SET
SELECT current_setting('timezone'), timestamptz '2020-01-01 00:00Z'::text AS local;
--> current_setting text | local text
--> <-05:30>+05:30 | 2019-12-31 18:30:00-05:30
SET TIME ZONE INTERVAL '2' HOUR;
--> SET
SHOW timezone;
--> TimeZone text
--> <+02>-02
SET TIME ZONE INTERVAL '1 day';
--> error 22023
RESET timezone;
--> RESET
