-- Tables, with all that a table can have
CREATE TABLE t (a int PRIMARY KEY, b text);
--> CREATE TABLE
INSERT INTO t VALUES (1, 'permanent');
--> INSERT 1
CREATE TEMP TABLE t (id serial PRIMARY KEY, n int GENERATED ALWAYS AS IDENTITY, b text UNIQUE CHECK (b <> ''), twice int GENERATED ALWAYS AS (id * 2) STORED);
--> CREATE TABLE
INSERT INTO t (b) VALUES ('x'), ('y') RETURNING *;
--> id integer | n integer | b text | twice integer
--> 1 | 1 | x | 2
--> 2 | 2 | y | 4
INSERT INTO t (b) VALUES ('x');
--> error 23505
INSERT INTO t (b) VALUES ('');
--> error 23514
INSERT INTO t (b) VALUES ('x') ON CONFLICT (b) DO UPDATE SET b = 'z' RETURNING id, b;
--> id integer | b text
--> 1 | z
SELECT * FROM pg_temp.t;
--> id integer | n integer | b text | twice integer
--> 1 | 1 | z | 2
--> 2 | 2 | y | 4
SELECT pg_temp.t.b FROM pg_temp.t;
--> b text
--> y
--> z
SELECT * FROM public.t;
--> a integer | b text
--> 1 | permanent
SELECT currval('t_id_seq'), lastval(), (SELECT last_value FROM t_id_seq);
--> currval bigint | lastval bigint | last_value bigint
--> 5 | 5 | 5
CREATE INDEX ON t (lower(b));
--> CREATE INDEX
CREATE TEMPORARY TABLE t (a int);
--> error 42P07
CREATE LOCAL TEMP TABLE IF NOT EXISTS t (a int);
--> CREATE TABLE
CREATE TEMP TABLE public.u (a int);
--> error 42P16
CREATE UNLOGGED TABLE pg_temp.u (a int);
--> error 42P16
CREATE TEMP TABLE copied AS SELECT * FROM public.t;
--> SELECT 1
CREATE TEMP TABLE alike (LIKE t INCLUDING ALL);
--> CREATE TABLE
CREATE TABLE pg_temp.keyless (a int, b int);
--> CREATE TABLE
INSERT INTO keyless VALUES (1, 1), (1, 1), (2, 2);
--> INSERT 3
INSERT INTO keyless VALUES (1, 1);
--> INSERT 1
DELETE FROM keyless k USING keyless o WHERE k.a = o.a AND k.ctid > o.ctid;
--> DELETE 2
UPDATE keyless SET b = b + 1;
--> UPDATE 2
ALTER TABLE keyless ADD c serial, ALTER b TYPE text, ADD PRIMARY KEY (a);
--> ALTER TABLE
SELECT a, b FROM keyless;
--> a integer | b text
--> 1 | 2
--> 2 | 3
ALTER TABLE keyless RENAME TO keyed;
--> ALTER TABLE
TRUNCATE keyed RESTART IDENTITY;
--> TRUNCATE TABLE
INSERT INTO keyed (a) VALUES (5) RETURNING c;
--> c integer
--> 1
SELECT * FROM keyed FOR UPDATE SKIP LOCKED;
--> a integer | b text | c integer
--> 5 | NULL | 1
ALTER TABLE keyed SET SCHEMA public;
--> error 0A000
ALTER TABLE public.t SET SCHEMA pg_temp;
--> error 0A000

-- The catalog
SELECT relname, relkind, relpersistence FROM pg_class WHERE relnamespace = pg_my_temp_schema();
--> relname name | relkind "char" | relpersistence "char"
--> alike | r | t
--> alike_b_key | i | t
--> alike_lower_idx | i | t
--> alike_n_seq | S | t
--> alike_pkey | i | t
--> copied | r | t
--> keyed | r | t
--> keyless_c_seq | S | t
--> keyless_pkey | i | t
--> t | r | t
--> t_b_key | i | t
--> t_id_seq | S | t
--> t_lower_idx | i | t
--> t_n_seq | S | t
--> t_pkey | i | t
SELECT nspname ~ '^pg_temp_\d+$' AS named, pg_is_other_temp_schema(oid) FROM pg_namespace WHERE oid = pg_my_temp_schema();
--> named boolean | pg_is_other_temp_schema boolean
--> t | f
SELECT table_name, table_type FROM information_schema.tables WHERE table_name IN ('t', 'copied');
--> table_name name | table_type character varying
--> copied | LOCAL TEMPORARY
--> t | BASE TABLE
--> t | LOCAL TEMPORARY
SELECT column_name, column_default FROM information_schema.columns WHERE table_name = 'keyed';
--> column_name name | column_default character varying
--> a | NULL
--> b | NULL
--> c | nextval('keyless_c_seq'::regclass)
SELECT conname, pg_get_constraintdef(oid) FROM pg_constraint WHERE conrelid = 't'::regclass;
--> conname name | pg_get_constraintdef text
--> t_b_check | CHECK ((b <> ''::text))
--> t_b_key | UNIQUE (b)
--> t_id_not_null | NOT NULL id
--> t_n_not_null | NOT NULL n
--> t_pkey | PRIMARY KEY (id)
SELECT pg_get_expr(adbin, adrelid) FROM pg_attrdef WHERE oid = (SELECT oid FROM pg_attrdef WHERE adrelid = 'keyed'::regclass);
--> pg_get_expr text
--> nextval('keyless_c_seq'::regclass)
SELECT pg_get_indexdef('t_pkey'::regclass), pg_get_indexdef('public.t_pkey'::regclass);
--> pg_get_indexdef text | pg_get_indexdef text
--> CREATE UNIQUE INDEX t_pkey ON pg_temp.t USING btree (id) | CREATE UNIQUE INDEX t_pkey ON public.t USING btree (a)
SELECT 't'::regclass, 'public.t'::regclass, 'pg_temp.t'::regclass, pg_table_is_visible('public.t'::regclass);
--> regclass regclass | regclass regclass | regclass regclass | pg_table_is_visible boolean
--> t | public.t | t | f
SELECT current_schema, (current_schemas(true))[2:], (current_schemas(true))[1] ~ '^pg_temp_' AS first, current_schemas(false);
--> current_schema name | current_schemas name[] | first boolean | current_schemas name[]
--> public | {pg_catalog,public} | t | {public}

-- The search path
SET search_path = public, pg_temp;
--> SET
SELECT * FROM t;
--> a integer | b text
--> 1 | permanent
SET search_path = pg_temp, public;
--> SET
CREATE TABLE by_path (a int);
--> CREATE TABLE
SELECT relpersistence FROM pg_class WHERE relname = 'by_path';
--> relpersistence "char"
--> t
SET search_path = public;
--> SET
DROP SCHEMA pg_temp CASCADE;
--> error 3F000
DROP TABLE t;
--> error 2BP01
DROP TABLE t CASCADE;
--> DROP TABLE
SELECT * FROM t;
--> a integer | b text
--> 1 | permanent

-- Foreign keys stay on their own side
CREATE TEMP TABLE child (a int REFERENCES t);
--> error 42P16
CREATE TABLE child (a int REFERENCES keyed);
--> error 42P16
CREATE TEMP TABLE child (a int REFERENCES keyed ON DELETE CASCADE DEFERRABLE);
--> CREATE TABLE
INSERT INTO child VALUES (6);
--> error 23503
BEGIN;
--> BEGIN
SET CONSTRAINTS child_a_fkey DEFERRED;
--> SET CONSTRAINTS
INSERT INTO child VALUES (5), (6);
--> INSERT 2
INSERT INTO keyed (a) VALUES (6);
--> INSERT 1
COMMIT;
--> COMMIT
DELETE FROM keyed WHERE a = 5;
--> DELETE 1
SELECT * FROM child;
--> a integer
--> 6

-- Views
CREATE TEMP VIEW over_permanent AS SELECT * FROM t;
--> CREATE VIEW
CREATE VIEW over_temporary AS SELECT a FROM keyed;
--> CREATE VIEW
CREATE OR REPLACE VIEW over_temporary AS SELECT a, b FROM keyed;
--> CREATE VIEW
CREATE OR REPLACE TEMP VIEW over_view AS SELECT * FROM over_temporary;
--> CREATE VIEW
CREATE VIEW public.refused AS SELECT * FROM keyed;
--> error 42P16
SELECT relname, relpersistence FROM pg_class WHERE relname LIKE 'over%';
--> relname name | relpersistence "char"
--> over_permanent | t
--> over_temporary | t
--> over_view | t
SELECT table_type FROM information_schema.tables WHERE table_name = 'over_view';
--> table_type character varying
--> LOCAL TEMPORARY
INSERT INTO over_permanent VALUES (2, 'through a view');
--> INSERT 1
SELECT * FROM over_view;
--> a integer | b text
--> 6 | NULL
DROP TABLE t;
--> error 2BP01
ALTER TABLE t RENAME b TO c;
--> ALTER TABLE
SELECT * FROM over_permanent;
--> a integer | b text
--> 1 | permanent
--> 2 | through a view
ALTER TABLE t DROP c CASCADE;
--> ALTER TABLE
SELECT * FROM over_permanent;
--> error 42P01

-- Sequences, functions, types and triggers
CREATE TEMP SEQUENCE s START 10;
--> CREATE SEQUENCE
BEGIN;
--> BEGIN
SELECT nextval('s');
--> nextval bigint
--> 10
ROLLBACK;
--> ROLLBACK
SELECT nextval('s'), setval('s', 20), nextval('pg_temp.s');
--> nextval bigint | setval bigint | nextval bigint
--> 11 | 20 | 21
ALTER SEQUENCE s RESTART;
--> ALTER SEQUENCE
SELECT nextval('s');
--> nextval bigint
--> 10
CREATE OR REPLACE FUNCTION pg_temp.f(OUT a int) LANGUAGE sql AS 'SELECT 1';
--> CREATE FUNCTION
SELECT * FROM pg_temp.f();
--> a integer
--> 1
SELECT f();
--> error 42883
SET search_path = pg_temp, public;
--> SET
SELECT f();
--> error 42883
SET search_path = public;
--> SET
DROP FUNCTION pg_temp.f();
--> DROP FUNCTION
CREATE TYPE pg_temp.mood AS ENUM ('sad', 'ok');
--> CREATE TYPE
CREATE DOMAIN pg_temp.positive AS int CHECK (VALUE > 0);
--> CREATE DOMAIN
SELECT 'ok'::mood > 'sad'::pg_temp.mood AS greater;
--> greater boolean
--> t
SELECT (-1)::positive;
--> error 23514
CREATE FUNCTION pg_temp.note() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN INSERT INTO t VALUES (NEW.a); RETURN NEW; END';
--> CREATE FUNCTION
CREATE TRIGGER noted AFTER INSERT ON copied FOR EACH ROW EXECUTE FUNCTION pg_temp.note();
--> CREATE TRIGGER
INSERT INTO copied VALUES (7);
--> INSERT 1
SELECT * FROM t;
--> a integer
--> 1
--> 2
--> 7

-- PostgreSQL allows these, and drops a part of the permanent object when the session ends
CREATE TABLE needy (m mood);
--! error 0A000
CREATE TABLE needy (a int DEFAULT nextval('s'));
--! error 0A000
CREATE VIEW needy AS SELECT 'ok'::mood;
--! error 0A000
CREATE FUNCTION needy(keyed) RETURNS int RETURN 1;
--! error 0A000
CREATE TRIGGER needy AFTER INSERT ON t FOR EACH ROW EXECUTE FUNCTION pg_temp.note();
--! error 0A000
SELECT * FROM keyed FOR SYSTEM_TIME ALL;
--! error 42809
SELECT * FROM keyed FOR SYSTEM_TIME AS OF now();
--! error 42809

-- READ ONLY
CREATE TEMP VIEW over_permanent AS SELECT * FROM t;
--> CREATE VIEW
BEGIN READ ONLY;
--> BEGIN
INSERT INTO keyed (a) VALUES (8);
--> INSERT 1
UPDATE over_temporary SET b = 'read only';
--> UPDATE 2
SELECT nextval('s');
--> nextval bigint
--> 11
SAVEPOINT p;
--> SAVEPOINT
INSERT INTO copied VALUES (9);
--> error 25006
ROLLBACK TO p;
--> ROLLBACK
INSERT INTO over_permanent VALUES (9);
--> error 25006
ROLLBACK TO p;
--> ROLLBACK
WITH w AS (DELETE FROM t RETURNING a) INSERT INTO keyed (a) SELECT a FROM w;
--> error 25006
ROLLBACK TO p;
--> ROLLBACK
CREATE TEMP TABLE refused (a int);
--> error 25006
ROLLBACK TO p;
--> ROLLBACK
DROP TABLE child;
--> error 25006
ROLLBACK TO p;
--> ROLLBACK
COMMIT;
--> COMMIT
SELECT a, b FROM keyed;
--> a integer | b text
--> 6 | read only
--> 8 | read only

-- Rollback
BEGIN;
--> BEGIN
CREATE TEMP TABLE undone (a int);
--> CREATE TABLE
INSERT INTO undone VALUES (1);
--> INSERT 1
SAVEPOINT p;
--> SAVEPOINT
INSERT INTO undone VALUES (2);
--> INSERT 1
INSERT INTO t VALUES (20);
--> INSERT 1
DROP TABLE keyed CASCADE;
--> DROP TABLE
ROLLBACK TO p;
--> ROLLBACK
SELECT * FROM undone;
--> a integer
--> 1
DELETE FROM keyed;
--> DELETE 2
DISCARD TEMP;
--> DISCARD TEMP
ROLLBACK;
--> ROLLBACK
SELECT * FROM undone;
--> error 42P01
SELECT count(*) FROM keyed;
--> count bigint
--> 2

-- ON COMMIT
CREATE TABLE refused (a int) ON COMMIT DROP;
--> error 42P16
CREATE TEMP TABLE gone (a int) ON COMMIT DROP;
--> CREATE TABLE
SELECT * FROM gone;
--> error 42P01
BEGIN;
--> BEGIN
CREATE TEMP TABLE gone (id serial PRIMARY KEY) ON COMMIT DROP;
--> CREATE TABLE
CREATE TEMP TABLE gone_too ON COMMIT DROP AS SELECT 1 AS a;
--> SELECT 1
CREATE VIEW over_gone AS SELECT * FROM gone;
--> CREATE VIEW
CREATE TEMP TABLE emptied (id serial PRIMARY KEY) ON COMMIT DELETE ROWS;
--> CREATE TABLE
CREATE TEMP TABLE kept (a int REFERENCES gone) ON COMMIT PRESERVE ROWS;
--> CREATE TABLE
INSERT INTO gone DEFAULT VALUES;
--> INSERT 1
INSERT INTO emptied DEFAULT VALUES;
--> INSERT 1
INSERT INTO kept VALUES (1);
--> INSERT 1
SELECT * FROM emptied, over_gone, gone_too;
--> id integer | id integer | a integer
--> 1 | 1 | 1
COMMIT;
--> COMMIT
SELECT relname FROM pg_class WHERE relname LIKE '%gone%';
--> relname name
SELECT * FROM emptied;
--> id integer
INSERT INTO kept VALUES (2);
--> INSERT 1
SELECT * FROM kept;
--> a integer
--> 1
--> 2
INSERT INTO emptied DEFAULT VALUES RETURNING id;
--> id integer
--> 2
SELECT * FROM emptied;
--> id integer
CREATE TEMP TABLE dangling (a int REFERENCES emptied);
--> error 0A000
SELECT * FROM dangling;
--> error 42P01
CREATE FUNCTION scratch() RETURNS bigint LANGUAGE plpgsql AS 'BEGIN
  CREATE TEMP TABLE IF NOT EXISTS work (a int) ON COMMIT DROP; INSERT INTO work VALUES (1); RETURN (SELECT count(*) FROM work); END';
--> CREATE FUNCTION
SELECT scratch(), scratch();
--> scratch bigint | scratch bigint
--> 1 | 2
SELECT scratch();
--> scratch bigint
--> 1

-- DISCARD
DISCARD TEMP;
--> DISCARD TEMP
SELECT count(*) FROM pg_class WHERE relpersistence = 't';
--> count bigint
--> 0
SELECT 'ok'::mood;
--> error 42704
CREATE TEMP SEQUENCE s;
--> CREATE SEQUENCE
SELECT currval('s');
--> error 55000
SELECT nextval('s');
--> nextval bigint
--> 1
DISCARD ALL;
--> DISCARD ALL
SELECT nextval('s');
--> error 42P01
DROP TABLE IF EXISTS pg_temp.nothing;
--> DROP TABLE
CREATE TEMP TABLE last_one AS SELECT 1 AS a;
--> SELECT 1
\reopen
SELECT * FROM last_one;
--! error 42P01
SELECT * FROM t;
--> a integer
--> 1
--> 2
--> 7
