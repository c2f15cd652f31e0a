SELECT oid, rolname, rolcanlogin FROM pg_roles WHERE rolname ~ '^pg_' ORDER BY 1;
--> oid oid | rolname name | rolcanlogin boolean
--> 3373 | pg_monitor | f
--> 3374 | pg_read_all_settings | f
--> 3375 | pg_read_all_stats | f
--> 3377 | pg_stat_scan_tables | f
--> 4200 | pg_signal_backend | f
--> 4544 | pg_checkpoint | f
--> 4550 | pg_use_reserved_connections | f
--> 4569 | pg_read_server_files | f
--> 4570 | pg_write_server_files | f
--> 4571 | pg_execute_server_program | f
--> 6171 | pg_database_owner | f
--> 6181 | pg_read_all_data | f
--> 6182 | pg_write_all_data | f
--> 6304 | pg_create_subscription | f
--> 6337 | pg_maintain | f
--> 6392 | pg_signal_autovacuum_worker | f
CREATE SCHEMA vault;
--> CREATE SCHEMA
CREATE TABLE vault.t (id serial, n int);
--> CREATE TABLE
CREATE ROLE reader IN ROLE pg_read_all_data, pg_monitor;
--> CREATE ROLE
CREATE ROLE writer CREATEROLE;
--> CREATE ROLE
GRANT pg_write_all_data TO writer;
--> GRANT ROLE
SET ROLE writer;
--> SET
INSERT INTO vault.t (n) VALUES (1), (2);
--> INSERT 2
UPDATE vault.t SET n = 3;
--> UPDATE 2
DELETE FROM vault.t WHERE id = 1;
--> error 42501
TRUNCATE vault.t;
--> error 42501
GRANT pg_read_all_data TO writer;
--> error 42501
SET ROLE reader;
--> SET
TABLE vault.t;
--> id integer | n integer
--> 1 | 3
--> 2 | 3
DELETE FROM vault.t;
--> error 42501
CREATE TABLE vault.u ();
--> error 42501
SELECT has_sequence_privilege('vault.t_id_seq', 'select'), has_table_privilege('vault.t', 'select with grant option'), pg_has_role('pg_read_all_stats', 'usage');
--> has_sequence_privilege boolean | has_table_privilege boolean | pg_has_role boolean
--> t | f | t
RESET ROLE;
--> RESET
REVOKE pg_read_all_data FROM reader;
--> REVOKE ROLE
SELECT has_table_privilege('reader', 'vault.t', 'select'), has_table_privilege('pg_maintain', 'vault.t', 'maintain');
--> has_table_privilege boolean | has_table_privilege boolean
--> f | t
GRANT SELECT ON vault.t TO pg_monitor;
--> GRANT
SELECT has_table_privilege('reader', 'vault.t', 'select');
--> has_table_privilege boolean
--> t
ALTER ROLE pg_monitor LOGIN;
--> error 42939
ALTER ROLE pg_monitor SET work_mem = '8MB';
--> error 42939
ALTER ROLE pg_monitor RENAME TO watcher;
--> error 42939
DROP ROLE pg_monitor;
--> error 2BP01
DROP OWNED BY pg_monitor;
--> error 2BP01
GRANT pg_database_owner TO reader;
--> error 0A000
GRANT reader TO pg_database_owner;
--> error 0A000

-- Rights on the database
SET ROLE reader;
--> SET
CREATE SCHEMA mine;
--> error 42501
RESET ROLE;
--> RESET
GRANT ALL PRIVILEGES ON DATABASE postgres TO reader;
--> GRANT
GRANT SELECT ON DATABASE postgres TO reader;
--> error 0LP01
REVOKE TEMP ON DATABASE postgres FROM PUBLIC;
--> REVOKE
SELECT has_database_privilege(name, current_database(), 'temp'), has_database_privilege(name, current_database(), 'connect') FROM unnest('{reader,writer}'::name[]) name;
--> has_database_privilege boolean | has_database_privilege boolean
--> f | t
--> t | t
-- The right is needed for each object, and not only for the session's first.
BEGIN;
--! BEGIN
CREATE TEMP TABLE first ();
--! CREATE TABLE
SET ROLE writer;
--! SET
CREATE TEMP TABLE second ();
--! error 42501
ROLLBACK;
--! ROLLBACK
GRANT TEMPORARY ON DATABASE postgres TO PUBLIC;
--> GRANT
SET ROLE reader;
--> SET
CREATE SCHEMA mine;
--> CREATE SCHEMA
ALTER DATABASE postgres IS_TEMPLATE true;
--> error 42501
RESET ROLE;
--> RESET
REVOKE ALL ON DATABASE postgres FROM reader;
--> REVOKE
ALTER TABLE vault.t OWNER TO pg_database_owner;
--> ALTER TABLE
BEGIN;
--> BEGIN
ALTER DATABASE postgres OWNER TO writer;
--> ALTER DATABASE
COMMENT ON DATABASE postgres IS 'Ours';
--> COMMENT
SELECT datdba::regrole::text, shobj_description(oid, 'pg_database') FROM pg_database WHERE datname = current_database();
--> datdba text | shobj_description text
--> writer | Ours
SELECT pg_has_role('writer', 'pg_database_owner', 'member'), pg_has_role('reader', 'pg_database_owner', 'member');
--> pg_has_role boolean | pg_has_role boolean
--> t | f
SET ROLE writer;
--> SET
CREATE SCHEMA theirs;
--> CREATE SCHEMA
TRUNCATE vault.t;
--> TRUNCATE TABLE
RESET ROLE;
--> RESET
DROP ROLE writer;
--> error 2BP01
ROLLBACK;
--> ROLLBACK
ALTER DATABASE postgres NOTHING 1;
--> error 42601
ALTER DATABASE postgres CONNECTION LIMIT -1;
--> ALTER DATABASE
