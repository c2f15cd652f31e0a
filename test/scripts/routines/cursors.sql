CREATE TABLE t (id int PRIMARY KEY, v text);
--> CREATE TABLE
INSERT INTO t SELECT i, 'v' || i FROM generate_series(1, 5) i;
--> INSERT 5

-- Bound cursors, with arguments by place and by name.
CREATE FUNCTION bound(step int) RETURNS SETOF text LANGUAGE plpgsql AS $$
DECLARE
  whole CURSOR FOR SELECT id * step AS n, v FROM t ORDER BY id;
  part NO SCROLL CURSOR (low int, high t.id%TYPE) IS SELECT * FROM t WHERE id BETWEEN low AND high ORDER BY id;
  r record;
  own t;
  n int;
  label text;
BEGIN
  RETURN NEXT whole IS NULL;
  OPEN whole;
  step := 100;
  FETCH whole INTO r;
  FETCH whole INTO n, label;
  RETURN NEXT r::text || n || label;
  CLOSE whole;
  OPEN whole;
  FETCH whole INTO n;
  RETURN NEXT n;
  OPEN part(high := 3, low => 1 + 1);
  LOOP
    FETCH part INTO own;
    RETURN NEXT own::text || found;
    EXIT WHEN NOT found;
  END LOOP;
  CLOSE part;
  FOR x IN part(4, high := '9') LOOP
    RETURN NEXT x.v;
  END LOOP;
  RETURN NEXT found;
  FOR x IN part(9, 9) LOOP
    RETURN NEXT x.v;
  END LOOP;
  RETURN NEXT found;
END $$;
--> CREATE FUNCTION
SELECT array_agg(x) FROM bound(2) x;
--> array_agg text[]
--> {true,"(2,v1)4v2",100,"(2,v2)true","(3,v3)true","(,)false",v4,v5,true,false}

-- Every direction, with FOUND and ROW_COUNT.
CREATE FUNCTION directions() RETURNS text LANGUAGE plpgsql AS $$
DECLARE c refcursor; n int; moved int; two int := 2; seen text := '';
BEGIN
  OPEN c SCROLL FOR EXECUTE 'SELECT id FROM t WHERE id > $1 ORDER BY id' USING 0;
  FETCH LAST FROM c INTO n; seen := seen || n;
  FETCH PRIOR IN c INTO n; seen := seen || n;
  FETCH RELATIVE -two FROM c INTO n; seen := seen || n;
  FETCH ABSOLUTE two + 1 FROM c INTO n; seen := seen || n;
  FETCH BACKWARD FROM c INTO n; seen := seen || n;
  FETCH FORWARD FROM c INTO n; seen := seen || n;
  FETCH FIRST FROM c INTO n; seen := seen || n;
  FETCH NEXT FROM c INTO n; seen := seen || n;
  MOVE c; MOVE FORWARD ALL IN c; GET DIAGNOSTICS moved = ROW_COUNT; seen := seen || ' ' || moved || found;
  MOVE FROM c; seen := seen || found;
  MOVE BACKWARD two IN c; MOVE -1 FROM c;
  FETCH IN c INTO n; seen := seen || n;
  MOVE BACKWARD ALL FROM c; MOVE ALL FROM c; GET DIAGNOSTICS moved = ROW_COUNT;
  RETURN seen || moved;
END $$;
--> CREATE FUNCTION
SELECT directions();
--> directions text
--> 54232312 2truefalse45

-- WHERE CURRENT OF.
DO $$
DECLARE c CURSOR FOR SELECT v FROM t WHERE id < 4 FOR UPDATE;
BEGIN
  FOR r IN c LOOP
    IF r.v = 'v2' THEN DELETE FROM t WHERE CURRENT OF c; ELSE UPDATE t SET v = upper(r.v) WHERE CURRENT OF c; END IF;
  END LOOP;
END $$;
--> DO
SELECT * FROM t;
--> id integer | v text
--> 1 | V1
--> 3 | V3
--> 4 | v4
--> 5 | v5

-- Handing cursors to the client, and taking them from it.
CREATE FUNCTION named(c refcursor, low int) RETURNS refcursor LANGUAGE plpgsql AS $$
BEGIN OPEN c FOR SELECT * FROM t WHERE id >= low ORDER BY id; RETURN c; END $$;
--> CREATE FUNCTION
CREATE FUNCTION taken(c refcursor) RETURNS int LANGUAGE plpgsql AS $$
DECLARE n int; BEGIN FETCH $1 INTO n; RETURN n; END $$;
--> CREATE FUNCTION
CREATE FUNCTION rest(c refcursor) RETURNS SETOF t LANGUAGE plpgsql AS $$
BEGIN RETURN QUERY EXECUTE format('FETCH ALL FROM %I', c); END $$;
--> CREATE FUNCTION
CREATE PROCEDURE both_of(INOUT a refcursor, INOUT b refcursor) LANGUAGE plpgsql AS $$
BEGIN OPEN a FOR SELECT 1 AS one; OPEN b FOR VALUES ('x'), ('y'); END $$;
--> CREATE PROCEDURE
CREATE FUNCTION declared(text) RETURNS void LANGUAGE sql AS 'DECLARE s CURSOR FOR SELECT id FROM t WHERE v = $1';
--> CREATE FUNCTION
BEGIN;
--> BEGIN
SELECT named('mine', 3);
--> named refcursor
--> mine
SELECT name, statement, is_scrollable FROM pg_cursors;
--> name text | statement text | is_scrollable boolean
--> mine | SELECT * FROM t WHERE id >= low ORDER BY id | t
FETCH mine;
--> id integer | v text
--> 3 | V3
SELECT taken('mine');
--> taken integer
--> 4
SELECT * FROM rest('mine');
--> id integer | v text
--> 5 | v5
SELECT taken(named(NULL, 4)), named(NULL, 1)::text LIKE '<unnamed portal %>' AS unnamed;
--> taken integer | unnamed boolean
--> 4 | t
CALL both_of('a', 'b');
--> a refcursor | b refcursor
--> a | b
FETCH ALL b;
--> column1 text
--> x
--> y
SELECT declared('v4');
--> declared void
--> NULL
FETCH ALL s;
--> id integer
--> 4
SELECT named('mine', 1);
--> error 42P03
ROLLBACK;
--> ROLLBACK
SELECT named('gone', 1);
--> named refcursor
--> gone
FETCH gone;
--> error 34000

-- A handler closes what its block opened, and leaves the others where they are.
CREATE FUNCTION handled() RETURNS text LANGUAGE plpgsql AS $$
DECLARE a refcursor := 'a'; b refcursor := 'b'; n int;
BEGIN
  OPEN a FOR SELECT id FROM t ORDER BY id;
  BEGIN
    OPEN b FOR SELECT 1;
    FETCH a INTO n;
    RAISE 'stop';
  EXCEPTION WHEN raise_exception THEN FETCH a INTO n;
  END;
  RETURN n || (SELECT string_agg(name, '') FROM pg_cursors);
END $$;
--> CREATE FUNCTION
SELECT handled();
--> handled text
--> 3a

-- A write that gives rows can be opened too.
CREATE FUNCTION written() RETURNS int LANGUAGE plpgsql AS $$
DECLARE c refcursor; n int;
BEGIN OPEN c FOR INSERT INTO t VALUES (8, 'a'), (9, 'b') RETURNING id; FETCH c INTO n; CLOSE c; RETURN n; END $$;
--> CREATE FUNCTION
SELECT written();
--> written integer
--> 8
SELECT count(*) FROM t;
--> count bigint
--> 6

-- Mistakes that show when it runs.
DO $$ DECLARE c refcursor; n int; BEGIN FETCH c INTO n; END $$;
--> error 22004
DO $$ DECLARE c refcursor := 'none'; BEGIN CLOSE c; END $$;
--> error 34000
DO $$ DECLARE c refcursor; BEGIN DELETE FROM t WHERE CURRENT OF c; END $$;
--> error 42704
DO $$ DECLARE c CURSOR FOR SELECT 1; BEGIN OPEN c; OPEN c; END $$;
--> error 42P03
DO $$ DECLARE c CURSOR FOR SELECT 1; BEGIN FOR r IN c LOOP CLOSE c; END LOOP; END $$;
--> error 24000
DO $$ DECLARE c NO SCROLL CURSOR FOR SELECT * FROM t; BEGIN OPEN c; MOVE PRIOR FROM c; END $$;
--> error 55000
DO $$ DECLARE c CURSOR FOR SELECT * FROM t; BEGIN OPEN c; MOVE ABSOLUTE NULL FROM c; END $$;
--> error 22004
DO $$ DECLARE c CONSTANT refcursor := NULL; BEGIN OPEN c FOR SELECT 1; END $$;
--> error 22005
DO $$ DECLARE c refcursor; BEGIN OPEN c FOR DELETE FROM t; END $$;
--> error 42P11
DO $$ DECLARE c refcursor; BEGIN OPEN c FOR EXECUTE 'SELECT 1; SELECT 2'; END $$;
--> error 42P11
DO $$ DECLARE c refcursor; BEGIN OPEN c FOR EXECUTE NULL; END $$;
--> error 22004
DO $$ DECLARE c refcursor; BEGIN OPEN c SCROLL FOR SELECT * FROM t FOR UPDATE; END $$;
--> error 0A000
DO $$ DECLARE c refcursor := 'self'; BEGIN OPEN c FOR SELECT taken('self'); MOVE c; END $$;
--> error 55000

-- And those that show when it is parsed.
DO $$ DECLARE c int; BEGIN RETURN; OPEN c FOR SELECT 1; END $$;
--> error 42804
DO $$ BEGIN CLOSE c; END $$;
--> error 42601
DO $$ DECLARE c refcursor; BEGIN OPEN c; END $$;
--> error 42601
DO $$ DECLARE c refcursor; BEGIN FOR r IN c LOOP END LOOP; END $$;
--> error 42601
DO $$ DECLARE c refcursor; n int; BEGIN FETCH FORWARD 2 FROM c INTO n; END $$;
--> error 0A000
DO $$ DECLARE c refcursor; n int; BEGIN FETCH ALL FROM c INTO n; END $$;
--> error 0A000
DO $$ DECLARE c CURSOR FOR SELECT 1; BEGIN OPEN c(1); END $$;
--> error 42601
DO $$ DECLARE c CURSOR FOR SELECT 1; BEGIN OPEN c FOR SELECT 2; END $$;
--> error 42601
DO $$ DECLARE c CURSOR (a int, b int) FOR SELECT 1; BEGIN OPEN c; END $$;
--> error 42601
DO $$ DECLARE c CURSOR (a int, b int) FOR SELECT 1; BEGIN OPEN c(1); END $$;
--> error 42601
DO $$ DECLARE c CURSOR (a int, b int) FOR SELECT 1; BEGIN OPEN c(1, 2, 3); END $$;
--> error 42601
DO $$ DECLARE c CURSOR (a int, b int) FOR SELECT 1; BEGIN OPEN c(1, a := 2); END $$;
--> error 42601
DO $$ DECLARE c CURSOR (a int, b int) FOR SELECT 1; BEGIN OPEN c(1, z := 2); END $$;
--> error 42601
