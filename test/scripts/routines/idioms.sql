-- Routines as applications write them: audit triggers, copies of rows, guarded migrations.
CREATE TABLE t (id serial PRIMARY KEY, name varchar(5), tags text[], at timestamptz, j jsonb);
--> CREATE TABLE
CREATE TABLE audit (op text, o jsonb, n jsonb, who text);
--> CREATE TABLE
CREATE FUNCTION au() RETURNS trigger AS $$ DECLARE r record; k text; BEGIN
  IF (TG_OP = 'DELETE') THEN r := OLD; ELSE r := NEW; END IF;
  EXECUTE format('SELECT ($1).%I::text', 'name') INTO k USING r;
  INSERT INTO audit SELECT TG_OP, to_jsonb(OLD), row_to_json(NEW.*)::jsonb, k || TG_RELID::regclass::text;
  IF NEW IS DISTINCT FROM OLD THEN NEW.tags[1] := 'x'; NEW := jsonb_populate_record(NEW, '{"name":"zz"}'); END IF;
  RETURN r; END; $$ LANGUAGE plpgsql;
--> CREATE FUNCTION
CREATE TRIGGER au BEFORE INSERT OR UPDATE OR DELETE ON t FOR EACH ROW EXECUTE PROCEDURE au();
--> CREATE TRIGGER
INSERT INTO t (name) VALUES ('a') RETURNING *;
--> id integer | name character varying | tags text[] | at timestamp with time zone | j jsonb
--> 1 | a | NULL | NULL | NULL
UPDATE t SET name = 'b' RETURNING old.name, new.name;
--> name character varying | name character varying
--> a | b
DELETE FROM t;
--> DELETE 1
SELECT * FROM audit;
--> op text | o jsonb | n jsonb | who text
--> DELETE | {"j": null, "at": null, "id": 1, "name": "b", "tags": null} | NULL | bt
--> INSERT | NULL | {"j": null, "at": null, "id": 1, "name": "a", "tags": null} | at
--> UPDATE | {"j": null, "at": null, "id": 1, "name": "a", "tags": null} | {"j": null, "at": null, "id": 1, "name": "b", "tags": null} | bt
CREATE TABLE h (LIKE t);
--> CREATE TABLE
CREATE FUNCTION cp() RETURNS trigger AS $$ BEGIN INSERT INTO h VALUES (NEW.*); INSERT INTO h SELECT NEW.*; INSERT INTO h SELECT (NEW).*; RETURN NULL; END $$ LANGUAGE plpgsql;
--> CREATE FUNCTION
CREATE TRIGGER cp AFTER INSERT ON t FOR EACH ROW WHEN (NEW.name <> 'q') EXECUTE FUNCTION cp();
--> CREATE TRIGGER
INSERT INTO t (name) VALUES ('c');
--> INSERT 1
SELECT * FROM h;
--> id integer | name character varying | tags text[] | at timestamp with time zone | j jsonb
--> 2 | c | NULL | NULL | NULL
--> 2 | c | NULL | NULL | NULL
--> 2 | c | NULL | NULL | NULL
ALTER TABLE t ALTER name TYPE text;
--> error 0A000
ALTER TABLE t ALTER at TYPE date;
--> ALTER TABLE
ALTER TABLE t ADD z int DEFAULT 3, DROP j;
--> ALTER TABLE
INSERT INTO t (name) VALUES ('q') RETURNING *;
--> id integer | name character varying | tags text[] | at date | z integer
--> 3 | q | NULL | NULL | 3
CREATE FUNCTION up(p_name text, OUT id int) AS $$ BEGIN INSERT INTO t AS x (id, name) VALUES (2, p_name) ON CONFLICT ON CONSTRAINT t_pkey DO NOTHING RETURNING x.id INTO id; END $$ LANGUAGE plpgsql;
--> CREATE FUNCTION
SELECT up('q');
--> up integer
--> NULL
CREATE FUNCTION g(n int) RETURNS SETOF record AS $$ DECLARE r record; BEGIN FOR r IN SELECT 1 a, 'x'::text b LOOP RETURN NEXT r; END LOOP; RETURN QUERY SELECT 2, 'y'::text; END $$ LANGUAGE plpgsql;
--> CREATE FUNCTION
SELECT * FROM g(1) AS x(a int, b text);
--> a integer | b text
--> 1 | x
--> 2 | y
SELECT * FROM g(1) AS x(a int, b int);
--> error 42804
CREATE FUNCTION lim(n int) RETURNS TABLE(id int, c bigint) AS $$ BEGIN RETURN QUERY SELECT t.id, count(*) + n FROM t GROUP BY t.id ORDER BY 1 LIMIT n; END $$ LANGUAGE plpgsql;
--> CREATE FUNCTION
SELECT * FROM generate_series(1,2) s, LATERAL lim(s);
--> s integer | id integer | c bigint
--> 1 | 2 | 2
--> 2 | 2 | 3
--> 2 | 3 | 3
SELECT (lim(1)).*;
--> id integer | c bigint
--> 2 | 2
CREATE FUNCTION pt(a t.name%TYPE) RETURNS t.id%TYPE AS 'select 1' LANGUAGE sql;
--> CREATE FUNCTION
CREATE FUNCTION rr() RETURNS t AS $$ DECLARE r t; BEGIN r.id := 4; RETURN r; END $$ LANGUAGE plpgsql;
--> CREATE FUNCTION
SELECT rr(), (rr()).id;
--> rr t | id integer
--> (4,,,,) | 4
CREATE FUNCTION r2() RETURNS record AS $$ BEGIN RETURN (1, 'a'::text); END $$ LANGUAGE plpgsql;
--> CREATE FUNCTION
SELECT r2();
--! error 0A000
DO $$ DECLARE a int; b text; BEGIN SELECT * INTO a, b FROM r2() x(i int, j text); ASSERT a = 1; END $$;
--> DO
DO $$ DECLARE n int := 2; BEGIN CREATE TABLE ctas AS SELECT n AS x; END $$;
--> DO
TABLE ctas;
--> x integer
--> 2
DO $$ DECLARE x int := 5; BEGIN CREATE TABLE ctas_again AS SELECT x FROM ctas; ASSERT (TABLE ctas_again) = 2; END $$;
--! DO
DO $$ BEGIN CREATE TYPE e AS ENUM ('a'); EXCEPTION WHEN duplicate_object THEN null; END $$;
--> DO
DO $$ BEGIN CREATE TYPE e AS ENUM ('a'); EXCEPTION WHEN duplicate_object THEN null; END $$;
--> DO
DO $$ BEGIN IF NOT EXISTS (SELECT 1 FROM pg_type WHERE typname = 'e') THEN RAISE 'x'; END IF; END; $$ LANGUAGE plpgsql;
--> DO
DO $$ DECLARE ts timestamptz := now(); d date; f float8; b bool; i int; rs t[]; x t; BEGIN d := ts; f := 1/3.0; i := 2.6; b := 't'; ASSERT i = 3; SELECT array_agg(t) INTO rs FROM t; rs[1].name := 'k'; FOREACH x IN ARRAY rs LOOP i := x.id; END LOOP; ASSERT (rs[1]).name = 'k'; END $$;
--> DO
DO $$ DECLARE name text := 'v'; value int; BEGIN value := 1; UPDATE t SET z = value WHERE t.name = 'none'; SELECT count(*) INTO value FROM t; EXECUTE 'SELECT 1; SELECT 2' INTO value; ASSERT value = 2; IF value IN (1,2) THEN NULL; END IF; IF (CASE WHEN true THEN true END) THEN NULL; END IF; END $$;
--> DO
DO $$ DECLARE x int; BEGIN WITH i AS (INSERT INTO audit (op) VALUES ('w') RETURNING 1 AS a) SELECT a INTO x FROM i; SELECT INTO x 5; ASSERT x = 5; x := (SELECT 1); PERFORM pg_advisory_xact_lock(1); LOCK TABLE t; SET LOCAL search_path = public; END $$;
--> DO
CREATE FUNCTION v() RETURNS void AS $$ BEGIN END $$ LANGUAGE plpgsql;
--> CREATE FUNCTION
SELECT v(), v() IS NULL;
--> v void | ?column? boolean
--> "" | f
SELECT * FROM v();
--> v void
--> ""
CREATE FUNCTION dflt(a anyelement, b int DEFAULT 1, VARIADIC c text[] DEFAULT '{}') RETURNS text AS $$ SELECT pg_typeof(a)::text || b || c::text $$ LANGUAGE sql;
--> CREATE FUNCTION
SELECT dflt(1), dflt(true, 2, 'a', 'b');
--> dflt text | dflt text
--> integer1{} | boolean2{a,b}
CREATE FUNCTION full_name(t) RETURNS text AS 'select $1.name' LANGUAGE sql;
--> CREATE FUNCTION
SELECT full_name(t), full_name(t.*) FROM t;
--> full_name text | full_name text
--> c | c
--> q | q
SELECT pg_get_functiondef('dflt'::regproc);
--> pg_get_functiondef text
--> "CREATE OR REPLACE FUNCTION public.dflt(a anyelement, b integer DEFAULT 1, VARIADIC c text[] DEFAULT '{}'::text[])\n RETURNS text\n LANGUAGE sql\nAS $function$ SELECT pg_typeof(a)::text || b || c::text $function$\n"
CREATE TABLE gc (a int, b text GENERATED ALWAYS AS (dflt(a)) STORED);
--> error 42P17
ALTER FUNCTION dflt IMMUTABLE;
--> ALTER FUNCTION
CREATE TABLE gc (a int, b text GENERATED ALWAYS AS (dflt(a)) STORED);
--> CREATE TABLE
INSERT INTO gc VALUES (1) RETURNING *;
--> a integer | b text
--> 1 | integer1{}
CREATE FUNCTION sp() RETURNS int SET search_path FROM CURRENT AS 'select 1' LANGUAGE sql;
--! error 0A000
CREATE FUNCTION sp2() RETURNS text SET search_path = '' AS 'select current_setting(''search_path'')' LANGUAGE sql;
--> CREATE FUNCTION
SELECT sp2();
--> sp2 text
--> "\"\""
