-- PL/pgSQL.
BEGIN;
--> BEGIN
CREATE TABLE t (id int PRIMARY KEY, name varchar(5), n numeric(6,2));
--> CREATE TABLE
INSERT INTO t VALUES (1, 'one', 1.5), (2, 'two', NULL), (3, 'three', 3);
--> INSERT 3
CREATE FUNCTION fact(n int) RETURNS numeric LANGUAGE plpgsql AS $$
BEGIN
  IF n < 0 THEN RETURN NULL; ELSIF n = 0 THEN RETURN 1; ELSE RETURN n * fact(n - 1); END IF;
END $$;
--> CREATE FUNCTION
CREATE FUNCTION variables(int) RETURNS text LANGUAGE plpgsql AS $$
<<top>>
DECLARE
  k ALIAS FOR $1;
  c CONSTANT int NOT NULL := '7';
  price t.n%TYPE = 1.005;
  same price%TYPE DEFAULT 2;
  r t%ROWTYPE;
  anything record;
  xs int[] := '{1,2}';
  doc jsonb := '{}';
BEGIN
  SELECT * INTO r FROM t WHERE id = k;
  r.n := 9.999;
  SELECT id AS a, name AS b FROM t ORDER BY id DESC INTO anything;
  anything.a := anything.a + 1;
  xs[4] := c;
  doc['k'] := '1';
  DECLARE c text := 'inner'; BEGIN r.name := left(c, 2) || top.c; END;
  same := max(n) FROM t;
  RETURN concat_ws(' ', price, same, r, anything, xs, doc, FOUND);
END top $$;
--> CREATE FUNCTION
CREATE FUNCTION loops() RETURNS SETOF text LANGUAGE plpgsql AS $$
DECLARE i int := 0; r record; a int; b text; part int[];
BEGIN
  LOOP i := i + 1; CONTINUE WHEN i = 2; EXIT WHEN i > 3; RETURN NEXT 'loop ' || i; END LOOP;
  WHILE i > 2 LOOP i = i - 1; END LOOP;
  <<outside>>
  FOR j IN REVERSE 9..i BY 3 LOOP
    FOR k IN 1..3 LOOP CONTINUE outside WHEN k = 2; EXIT outside WHEN j = 3; RETURN NEXT j || '/' || k; END LOOP;
  END LOOP outside;
  FOR r IN SELECT * FROM t ORDER BY id LOOP
    CASE r.id WHEN 1, 2 THEN RETURN NEXT r.name; ELSE NULL; END CASE;
  END LOOP;
  FOR a, b IN EXECUTE 'SELECT id, name FROM t WHERE id > $1' USING 2 LOOP RETURN NEXT b || a; END LOOP;
  FOREACH a IN ARRAY ARRAY[[1, 2], [3, 4]] LOOP CASE WHEN a > 3 THEN RETURN NEXT a; ELSE END CASE; END LOOP;
  FOREACH part SLICE 1 IN ARRAY ARRAY[[1, 2], [3, 4]] LOOP RETURN NEXT part; END LOOP;
  FOR j IN 1..0 LOOP END LOOP;
  RETURN NEXT FOUND::text;
  RETURN QUERY SELECT name::text FROM t WHERE id = 1;
  RETURN QUERY EXECUTE 'SELECT $1 || $2' USING 'x', 1;
  RETURN;
END $$;
--> CREATE FUNCTION
CREATE FUNCTION squares(upto int) RETURNS TABLE (x int, y bigint) LANGUAGE plpgsql AS $$
BEGIN FOR i IN 1..upto LOOP x := i; y := i * i; RETURN NEXT; END LOOP; END $$;
--> CREATE FUNCTION
CREATE FUNCTION attempt(command text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE steps int := 0; rows bigint; what text; more text;
BEGIN
  UPDATE t SET n = 0;
  GET DIAGNOSTICS rows = ROW_COUNT;
  steps := 1;
  EXECUTE command;
  RAISE SQLSTATE 'U0001' USING MESSAGE = 'fine', DETAIL = rows;
EXCEPTION
  WHEN division_by_zero OR SQLSTATE '42P01' THEN RETURN SQLSTATE || ' ' || steps;
  WHEN integrity_constraint_violation THEN
    GET STACKED DIAGNOSTICS what = CONSTRAINT_NAME, more = TABLE_NAME;
    RETURN what || ' ' || more;
  WHEN OTHERS THEN
    GET STACKED DIAGNOSTICS more = PG_EXCEPTION_DETAIL;
    RETURN concat_ws(' ', SQLSTATE, SQLERRM, more, (SELECT sum(n) FROM t));
END $$;
--> CREATE FUNCTION
CREATE FUNCTION twice(x anyelement, OUT y anyelement) LANGUAGE plpgsql AS $$ DECLARE z x%TYPE := x; BEGIN y := z + x; END $$;
--> CREATE FUNCTION
CREATE PROCEDURE bump(INOUT x int, step int DEFAULT 1) LANGUAGE plpgsql AS $$ BEGIN x := x + step; END $$;
--> CREATE PROCEDURE
CREATE FUNCTION bumped() RETURNS int LANGUAGE plpgsql AS $$ DECLARE v int := 1; BEGIN CALL bump(v); CALL bump(step => 5, x => v); RETURN v; END $$;
--> CREATE FUNCTION

-- In the transaction that defined them.
SELECT fact(25), fact(-1), variables(1), variables(9), twice(2), twice(1.5), bumped();
--> fact numeric | fact numeric | variables text | variables text | twice integer | twice numeric | bumped integer
--> 15511210043330985984000000 | NULL | 1.01 3.00 (1,in7,10.00) (4,three) {1,2,NULL,7} {"k": 1} t | 1.01 3.00 (,in7,10.00) (4,three) {1,2,NULL,7} {"k": 1} t | 4 | 3.0 | 7
SELECT * FROM loops() WITH ORDINALITY ORDER BY 2;
--> loops text | ordinality bigint
--> loop 1 | 1
--> loop 3 | 2
--> 9/1 | 3
--> 6/1 | 4
--> one | 5
--> two | 6
--> three3 | 7
--> 4 | 8
--> {1,2} | 9
--> {3,4} | 10
--> false | 11
--> one | 12
--> x1 | 13
SELECT * FROM squares(3);
--> x integer | y bigint
--> 1 | 1
--> 2 | 4
--> 3 | 9
SELECT attempt('SELECT 1 / 0'), attempt('TABLE nowhere'), attempt('INSERT INTO t VALUES (1)'), attempt('CREATE TABLE gone (); DELETE FROM t'), to_regclass('gone');
--> attempt text | attempt text | attempt text | attempt text | to_regclass regclass
--> 22012 1 | 42P01 1 | t_pkey t | U0001 fine 3 4.50 | NULL
CALL bump(1);
--> x integer
--> 2
COMMIT;
--> COMMIT

-- After the commit.
SELECT fact(25), fact(-1), variables(1), variables(9), twice(2), twice(1.5), bumped();
--> fact numeric | fact numeric | variables text | variables text | twice integer | twice numeric | bumped integer
--> 15511210043330985984000000 | NULL | 1.01 3.00 (1,in7,10.00) (4,three) {1,2,NULL,7} {"k": 1} t | 1.01 3.00 (,in7,10.00) (4,three) {1,2,NULL,7} {"k": 1} t | 4 | 3.0 | 7
SELECT * FROM loops() WITH ORDINALITY ORDER BY 2;
--> loops text | ordinality bigint
--> loop 1 | 1
--> loop 3 | 2
--> 9/1 | 3
--> 6/1 | 4
--> one | 5
--> two | 6
--> three3 | 7
--> 4 | 8
--> {1,2} | 9
--> {3,4} | 10
--> false | 11
--> one | 12
--> x1 | 13
SELECT * FROM squares(3);
--> x integer | y bigint
--> 1 | 1
--> 2 | 4
--> 3 | 9
SELECT attempt('SELECT 1 / 0'), attempt('TABLE nowhere'), attempt('INSERT INTO t VALUES (1)'), attempt('CREATE TABLE gone (); DELETE FROM t'), to_regclass('gone');
--> attempt text | attempt text | attempt text | attempt text | to_regclass regclass
--> 22012 1 | 42P01 1 | t_pkey t | U0001 fine 3 4.50 | NULL
CALL bump(1);
--> x integer
--> 2
\reopen
SELECT fact(25), fact(-1), variables(1), variables(9), twice(2), twice(1.5), bumped();
--> fact numeric | fact numeric | variables text | variables text | twice integer | twice numeric | bumped integer
--> 15511210043330985984000000 | NULL | 1.01 3.00 (1,in7,10.00) (4,three) {1,2,NULL,7} {"k": 1} t | 1.01 3.00 (,in7,10.00) (4,three) {1,2,NULL,7} {"k": 1} t | 4 | 3.0 | 7
SELECT * FROM loops() WITH ORDINALITY ORDER BY 2;
--> loops text | ordinality bigint
--> loop 1 | 1
--> loop 3 | 2
--> 9/1 | 3
--> 6/1 | 4
--> one | 5
--> two | 6
--> three3 | 7
--> 4 | 8
--> {1,2} | 9
--> {3,4} | 10
--> false | 11
--> one | 12
--> x1 | 13
SELECT * FROM squares(3);
--> x integer | y bigint
--> 1 | 1
--> 2 | 4
--> 3 | 9
SELECT attempt('SELECT 1 / 0'), attempt('TABLE nowhere'), attempt('INSERT INTO t VALUES (1)'), attempt('CREATE TABLE gone (); DELETE FROM t'), to_regclass('gone');
--> attempt text | attempt text | attempt text | attempt text | to_regclass regclass
--> 22012 1 | 42P01 1 | t_pkey t | U0001 fine 3 4.50 | NULL
CALL bump(1);
--> x integer
--> 2

-- RAISE and ASSERT.
SELECT attempt($$ DO 'BEGIN RAISE ''% is 100%% of %'', ARRAY[1], NULL; END' $$);
--> attempt text
--> P0001 {1} is 100% of <NULL>  4.50
SELECT attempt($$ DO 'BEGIN RAISE data_exception; END' $$);
--> attempt text
--> 22000 data_exception  4.50
DO $$ BEGIN RAISE NOTICE 'fine'; RAISE 'no' USING ERRCODE = 'unique_violation', HINT = 'h'; END $$;
--> error 23505
DO $$ BEGIN RAISE 'no' USING MESSAGE = 'twice'; END $$;
--> error 42601
DO $$ BEGIN RAISE; END $$;
--> error 0Z002
DO $$ BEGIN PERFORM 1 / 0; EXCEPTION WHEN OTHERS THEN RAISE; END $$;
--> error 22012
DO $$ BEGIN ASSERT 1 = 1; ASSERT NULL, 'why'; EXCEPTION WHEN OTHERS THEN NULL; END $$;
--> error P0004
DO $$ BEGIN ASSERT false; EXCEPTION WHEN assert_failure THEN NULL; END $$;
--> DO

-- A handler undoes its own block, with the checks that it deferred and the settings that it changed, and no more.
CREATE TABLE child (id int REFERENCES t DEFERRABLE INITIALLY DEFERRED);
--> CREATE TABLE
DO $$
BEGIN
  INSERT INTO child VALUES (1);
  FOR i IN 1..3 LOOP
    BEGIN
      INSERT INTO child VALUES (i * i * i);
      PERFORM set_config('app.last', i::text, false);
      IF i > 1 THEN RAISE 'undo'; END IF;
    EXCEPTION WHEN raise_exception THEN INSERT INTO child VALUES (i);
    END;
  END LOOP;
END $$;
--> DO
SELECT id, current_setting('app.last') FROM child;
--> id integer | current_setting text
--> 1 | 1
--> 1 | 1
--> 2 | 1
--> 3 | 1

-- INTO.
DO $$ DECLARE x int; BEGIN SELECT id INTO STRICT x FROM t; END $$;
--> error P0003
DO $$ DECLARE x int; BEGIN SELECT id INTO STRICT x FROM t WHERE false; END $$;
--> error P0002
DO $$ DECLARE x int; BEGIN UPDATE t SET n = n RETURNING id INTO x; END $$;
--> error P0003
DO $$ DECLARE x int; BEGIN DELETE FROM child INTO x; END $$;
--> error 42601
DO $$ DECLARE x int := 5; y text; BEGIN
  SELECT id INTO x FROM t WHERE false; ASSERT x IS NULL AND NOT FOUND;
  INSERT INTO t VALUES (4, 'four') RETURNING id, name INTO x, y; ASSERT x = 4 AND y = 'four' AND FOUND;
  EXECUTE 'SELECT $1 + 1' INTO STRICT x USING x; ASSERT x = 5;
  PERFORM FROM t WHERE id = x; ASSERT NOT FOUND;
END $$;
--> DO

-- Mistakes that show when it runs.
DO $$ BEGIN SELECT 1; END $$;
--> error 42601
DO $$ DECLARE id int; BEGIN PERFORM id FROM t; END $$;
--> error 42702
DO $$ #variable_conflict use_variable
DECLARE id int := 9; BEGIN ASSERT (SELECT min(id) FROM t) = 9; END $$;
--> DO
DO $$ DECLARE x int NOT NULL := 1; BEGIN x := NULL; END $$;
--> error 22004
DO $$ DECLARE x varchar(2); BEGIN x := 'long'; END $$;
--> error 22001
DO $$ DECLARE x int; BEGIN x := 'a'::text; END $$;
--> error 22P02
DO $$ DECLARE x int; BEGIN x := id FROM t; END $$;
--> error 21000
DO $$ DECLARE r record; BEGIN PERFORM r.a; END $$;
--> error 55000
DO $$ DECLARE r record; BEGIN SELECT 1 AS a INTO r; PERFORM r.b; END $$;
--> error 42703
DO $$ BEGIN CASE 1 WHEN 2 THEN NULL; END CASE; END $$;
--> error 20000
DO $$ BEGIN FOR i IN 1..NULL LOOP END LOOP; END $$;
--> error 22004
DO $$ BEGIN FOR i IN 1..2 BY 0 LOOP END LOOP; END $$;
--> error 22023
DO $$ BEGIN EXECUTE NULL; END $$;
--> error 22004
DO $$ BEGIN CALL bump(1); END $$;
--> error 42601
CREATE FUNCTION silent() RETURNS int LANGUAGE plpgsql AS 'BEGIN END';
--> CREATE FUNCTION
SELECT silent();
--> error 2F005
CREATE FUNCTION misshapen() RETURNS SETOF t LANGUAGE plpgsql AS 'BEGIN RETURN QUERY SELECT 1, 2, 3; END';
--> CREATE FUNCTION
SELECT * FROM misshapen();
--> error 42804

-- Mistakes that show when it is created.
CREATE FUNCTION bad() RETURNS int LANGUAGE plpgsql AS 'BEGIN RETURN 1 END';
--> error 42601
CREATE FUNCTION bad() RETURNS int LANGUAGE plpgsql AS 'BEGIN RETURN 1 +; END';
--> error 42601
CREATE FUNCTION bad() RETURNS int LANGUAGE plpgsql AS 'BEGIN SELEC 1; END';
--> error 42601
CREATE FUNCTION bad() RETURNS int LANGUAGE plpgsql AS 'BEGIN x := 1; END';
--> error 42601
CREATE FUNCTION bad() RETURNS int LANGUAGE plpgsql AS 'BEGIN IF true THEN NULL; END; END';
--> error 42601
CREATE FUNCTION bad() RETURNS int LANGUAGE plpgsql AS 'BEGIN EXIT; END';
--> error 42601
CREATE FUNCTION bad() RETURNS int LANGUAGE plpgsql AS 'BEGIN RETURN NEXT 1; END';
--> error 42804
CREATE FUNCTION bad() RETURNS void LANGUAGE plpgsql AS 'BEGIN RETURN 1; END';
--> error 42804
CREATE FUNCTION bad() RETURNS int LANGUAGE plpgsql AS 'BEGIN RAISE ''%''; END';
--> error 42601
CREATE FUNCTION bad() RETURNS int LANGUAGE plpgsql AS 'BEGIN EXCEPTION WHEN nonsense THEN END';
--> error 42704
CREATE FUNCTION bad() RETURNS int LANGUAGE plpgsql AS 'DECLARE c CONSTANT int := 1; BEGIN c := 2; END';
--> error 22005
CREATE FUNCTION bad() RETURNS int LANGUAGE plpgsql AS 'DECLARE c nothing; BEGIN END';
--> error 42704

-- A body sees the schema as it is when each statement runs.
DO $$ DECLARE r record; BEGIN
  CREATE TABLE made (a int);
  FOR i IN 1..2 LOOP
    EXECUTE format('ALTER TABLE made ADD %I int DEFAULT %s', 'c' || i, i);
    INSERT INTO made (a) VALUES (i);
  END LOOP;
END $$;
--> DO
SELECT * FROM made;
--> a integer | c1 integer | c2 integer
--> 1 | 1 | 2
--> 2 | 1 | 2

-- Runaway recursion and endless loops leave nothing behind, whatever they try to catch.
CREATE FUNCTION runaway() RETURNS int LANGUAGE plpgsql AS 'BEGIN INSERT INTO made DEFAULT VALUES; RETURN runaway(); END';
--> CREATE FUNCTION
SELECT runaway();
--! error 54001
SET statement_timeout = 20;
--! SET
DO $$ BEGIN LOOP BEGIN INSERT INTO made DEFAULT VALUES; LOOP END LOOP; EXCEPTION WHEN query_canceled OR OTHERS THEN END; END LOOP; END $$;
--! error 57014
\reopen
SELECT count(*) FROM made;
--> count bigint
--> 2
