-- Functions and procedures in SQL: signatures, results and attributes.
BEGIN;
--> BEGIN
CREATE TABLE t (id int PRIMARY KEY, name varchar(10), n numeric(6,2));
--> CREATE TABLE
INSERT INTO t VALUES (1, 'one', 1.5), (2, 'two', NULL);
--> INSERT 2
CREATE FUNCTION add(a int, b int DEFAULT 10) RETURNS int LANGUAGE sql IMMUTABLE STRICT AS 'SELECT a + $2';
--> CREATE FUNCTION
CREATE FUNCTION add(a text, b text) RETURNS text RETURN a || b;
--> CREATE FUNCTION
CREATE FUNCTION total(label text, VARIADIC xs numeric[]) RETURNS text LANGUAGE sql AS $$ SELECT label || sum(x) FROM unnest(xs) x $$;
--> CREATE FUNCTION
CREATE FUNCTION split(x int, OUT q int, OUT r int) LANGUAGE sql AS 'SELECT x / 3, x % 3';
--> CREATE FUNCTION
CREATE FUNCTION one(OUT answer bigint) LANGUAGE sql AS 'SELECT 42';
--> CREATE FUNCTION
CREATE FUNCTION by_id(id int) RETURNS t STABLE LANGUAGE sql AS 'SELECT * FROM t WHERE id = by_id.id';
--> CREATE FUNCTION
CREATE FUNCTION everything() RETURNS SETOF t LANGUAGE sql AS 'SELECT t FROM t';
--> CREATE FUNCTION
CREATE FUNCTION names() RETURNS TABLE (name text, size int) LANGUAGE sql BEGIN ATOMIC SELECT name, length(name) FROM t; END;
--> CREATE FUNCTION
CREATE FUNCTION pair(x anyelement, y anyelement) RETURNS anyarray LANGUAGE sql AS 'SELECT ARRAY[x, y]';
--> CREATE FUNCTION
CREATE FUNCTION shout(r t) RETURNS text LANGUAGE sql AS 'SELECT upper(r.name) || $1.id';
--> CREATE FUNCTION
CREATE FUNCTION loose() RETURNS record LANGUAGE sql AS $$ SELECT 1, 'a'::text $$;
--> CREATE FUNCTION
CREATE FUNCTION zone() RETURNS text SET timezone = 'Asia/Tokyo' LANGUAGE sql AS $$ SELECT '2020-01-01 00:00Z'::timestamptz::text $$;
--> CREATE FUNCTION
CREATE PROCEDURE double(INOUT x int, OUT said text) LANGUAGE sql AS $$ SELECT x * 2, 'done' $$;
--> CREATE PROCEDURE
CREATE VIEW sums AS SELECT add(id) AS s FROM t;
--> CREATE VIEW

-- In the transaction that defined them.
SELECT add(1), add(1, 2), add(b => 5, a => 1), add(NULL::int), add('a', 'b'), total('=', 1, 2.5), total('=', VARIADIC ARRAY[4.0]);
--> add integer | add integer | add integer | add integer | add text | total text | total text
--> 11 | 3 | 6 | NULL | ab | =3.5 | =4.0
SELECT split(7), (split(8)).r, by_id(1), by_id(9), pair(1, 2), pair('a'::text, 'b'), zone(), current_setting('timezone') = 'Asia/Tokyo';
--> split record | r integer | by_id t | by_id t | pair integer[] | pair text[] | zone text | ?column? boolean
--> (2,1) | 2 | (1,one,1.50) | NULL | {1,2} | {a,b} | 2020-01-01 09:00:00+09 | f
SELECT * FROM split(7), one(), loose() AS l (a int, b text);
--> q integer | r integer | answer bigint | a integer | b text
--> 2 | 1 | 42 | 1 | a
SELECT e.*, shout(e), n.size FROM everything() e JOIN names() n USING (name);
--> id integer | name character varying | n numeric | shout text | size integer
--> 1 | one | 1.50 | ONE1 | 3
--> 2 | two | NULL | TWO2 | 3
SELECT names(), s FROM sums;
--> names record | s integer
--> (one,3) | 11
--> (one,3) | 12
--> (two,3) | 11
--> (two,3) | 12
CALL double(4, NULL);
--> x integer | said text
--> 8 | done
COMMIT;
--> COMMIT

-- After the commit.
SELECT add(1), add(1, 2), add(b => 5, a => 1), add(NULL::int), add('a', 'b'), total('=', 1, 2.5), total('=', VARIADIC ARRAY[4.0]);
--> add integer | add integer | add integer | add integer | add text | total text | total text
--> 11 | 3 | 6 | NULL | ab | =3.5 | =4.0
SELECT split(7), (split(8)).r, by_id(1), by_id(9), pair(1, 2), pair('a'::text, 'b'), zone(), current_setting('timezone') = 'Asia/Tokyo';
--> split record | r integer | by_id t | by_id t | pair integer[] | pair text[] | zone text | ?column? boolean
--> (2,1) | 2 | (1,one,1.50) | NULL | {1,2} | {a,b} | 2020-01-01 09:00:00+09 | f
SELECT * FROM split(7), one(), loose() AS l (a int, b text);
--> q integer | r integer | answer bigint | a integer | b text
--> 2 | 1 | 42 | 1 | a
SELECT e.*, shout(e), n.size FROM everything() e JOIN names() n USING (name);
--> id integer | name character varying | n numeric | shout text | size integer
--> 1 | one | 1.50 | ONE1 | 3
--> 2 | two | NULL | TWO2 | 3
SELECT names(), s FROM sums;
--> names record | s integer
--> (one,3) | 11
--> (one,3) | 12
--> (two,3) | 11
--> (two,3) | 12
CALL double(4, NULL);
--> x integer | said text
--> 8 | done
\reopen
SELECT add(1), add(1, 2), add(b => 5, a => 1), add(NULL::int), add('a', 'b'), total('=', 1, 2.5), total('=', VARIADIC ARRAY[4.0]);
--> add integer | add integer | add integer | add integer | add text | total text | total text
--> 11 | 3 | 6 | NULL | ab | =3.5 | =4.0
SELECT split(7), (split(8)).r, by_id(1), by_id(9), pair(1, 2), pair('a'::text, 'b'), zone(), current_setting('timezone') = 'Asia/Tokyo';
--> split record | r integer | by_id t | by_id t | pair integer[] | pair text[] | zone text | ?column? boolean
--> (2,1) | 2 | (1,one,1.50) | NULL | {1,2} | {a,b} | 2020-01-01 09:00:00+09 | f
SELECT * FROM split(7), one(), loose() AS l (a int, b text);
--> q integer | r integer | answer bigint | a integer | b text
--> 2 | 1 | 42 | 1 | a
SELECT e.*, shout(e), n.size FROM everything() e JOIN names() n USING (name);
--> id integer | name character varying | n numeric | shout text | size integer
--> 1 | one | 1.50 | ONE1 | 3
--> 2 | two | NULL | TWO2 | 3
SELECT names(), s FROM sums;
--> names record | s integer
--> (one,3) | 11
--> (one,3) | 12
--> (two,3) | 11
--> (two,3) | 12
CALL double(4, NULL);
--> x integer | said text
--> 8 | done

-- A write inside a SELECT is committed, unless the transaction is read-only or the function is not volatile.
CREATE FUNCTION put(i int) RETURNS int LANGUAGE sql AS 'INSERT INTO t (id) VALUES (i) RETURNING id';
--> CREATE FUNCTION
CREATE FUNCTION wipe() RETURNS void LANGUAGE sql AS 'DELETE FROM t WHERE id > 100';
--> CREATE FUNCTION
CREATE FUNCTION seen() RETURNS bigint STABLE LANGUAGE sql AS 'SELECT count(*) FROM t';
--> CREATE FUNCTION
CREATE FUNCTION fresh() RETURNS bigint LANGUAGE sql AS 'SELECT count(*) FROM t';
--> CREATE FUNCTION
SELECT put(id + 100), seen(), fresh() FROM t ORDER BY id;
--> put integer | seen bigint | fresh bigint
--> 101 | 2 | 3
--> 102 | 2 | 4
\reopen
SELECT id FROM t;
--> id integer
--> 1
--> 101
--> 102
--> 2
BEGIN READ ONLY;
--> BEGIN
SELECT put(7);
--> error 25006
ROLLBACK;
--> ROLLBACK
SELECT wipe();
--> wipe void
--> NULL
ALTER FUNCTION put STABLE;
--> ALTER FUNCTION
SELECT put(8);
--> error 0A000
ALTER FUNCTION put(int) VOLATILE;
--> ALTER FUNCTION
SELECT put(x) FROM (VALUES (50), (50)) v (x);
--> error 23505
SELECT id FROM t;
--> id integer
--> 1
--> 2

-- Mistakes in a definition.
CREATE FUNCTION add(x int, y int) RETURNS int LANGUAGE sql AS 'SELECT 1';
--> error 42723
CREATE OR REPLACE FUNCTION add(a int, b int DEFAULT 1) RETURNS text LANGUAGE sql AS 'SELECT 1';
--> error 42P13
CREATE OR REPLACE FUNCTION add(x int, b int DEFAULT 1) RETURNS int LANGUAGE sql AS 'SELECT 1';
--> error 42P13
CREATE OR REPLACE FUNCTION add(a int, b int) RETURNS int LANGUAGE sql AS 'SELECT 1';
--> error 42P13
CREATE FUNCTION bad() RETURNS int LANGUAGE sql AS 'SELEC 1';
--> error 42601
CREATE FUNCTION bad() RETURNS int LANGUAGE sql AS 'SELECT 1, 2';
--> error 42P13
CREATE FUNCTION bad() RETURNS int LANGUAGE sql AS 'SELECT now()';
--> error 42P13
CREATE FUNCTION bad() RETURNS int LANGUAGE sql AS 'SELECT $1';
--> error 42P02
CREATE FUNCTION bad() RETURNS int LANGUAGE sql AS 'SELECT 1 FROM nowhere';
--> error 42P01
CREATE FUNCTION bad() RETURNS int LANGUAGE sql AS 'DELETE FROM t';
--> error 42P13
CREATE FUNCTION bad() RETURNS int LANGUAGE cobol AS 'SELECT 1';
--> error 42704
CREATE FUNCTION bad() LANGUAGE sql AS 'SELECT 1';
--> error 42P13
CREATE FUNCTION bad(a int DEFAULT 1, b int) RETURNS int LANGUAGE sql AS 'SELECT 1';
--> error 42P13
CREATE FUNCTION bad(a int, a int) RETURNS int LANGUAGE sql AS 'SELECT 1';
--> error 42P13
CREATE FUNCTION bad(VARIADIC a int) RETURNS int LANGUAGE sql AS 'SELECT 1';
--> error 42P13
CREATE FUNCTION bad(a int) RETURNS anyelement LANGUAGE sql AS 'SELECT 1';
--> error 42P13
CREATE FUNCTION bad() RETURNS trigger LANGUAGE sql AS 'SELECT 1';
--> error 42P13
CREATE PROCEDURE bad() STRICT LANGUAGE sql AS 'SELECT 1';
--> error 42P13

-- Mistakes in a call.
SELECT add(1, 2, 3);
--> error 42883
SELECT add(c => 1);
--> error 42883
SELECT double(1, NULL);
--> error 42883
CALL add(1, 2);
--> error 42809
CALL nothing();
--> error 42883
SELECT * FROM loose();
--> error 42601
CREATE FUNCTION add(a int) RETURNS int RETURN 0;
--> CREATE FUNCTION
SELECT add(1);
--> error 42725
DROP FUNCTION add;
--> error 42725
DROP FUNCTION add(int);
--> DROP FUNCTION

-- Views and defaults depend on a function, and follow it through a change of name or body.
CREATE TABLE d (x int DEFAULT add(1, 1) CHECK (add(x, 0) > 0));
--> CREATE TABLE
DROP FUNCTION add(int, int);
--> error 2BP01
ALTER FUNCTION add(int, int) RENAME TO plus;
--> ALTER FUNCTION
CREATE SCHEMA maths;
--> CREATE SCHEMA
ALTER FUNCTION plus SET SCHEMA maths;
--> ALTER FUNCTION
CREATE OR REPLACE FUNCTION maths.plus(a int, b int DEFAULT 20) RETURNS int LANGUAGE sql AS 'SELECT a + b + 100';
--> CREATE FUNCTION
COMMENT ON FUNCTION maths.plus IS 'adds';
--> COMMENT
\reopen
SELECT obj_description('maths.plus'::regproc, 'pg_proc'), s FROM sums;
--> obj_description text | s integer
--> adds | 121
--> adds | 122
INSERT INTO d DEFAULT VALUES RETURNING x;
--> x integer
--> 102
INSERT INTO d VALUES (-200);
--> error 23514
DROP FUNCTION maths.plus CASCADE;
--> DROP FUNCTION
SELECT * FROM sums;
--> error 42P01
DROP FUNCTION IF EXISTS maths.plus(int, int);
--> DROP FUNCTION
DROP FUNCTION double(int);
--> error 42809
DROP PROCEDURE double(int);
--> DROP PROCEDURE
DROP TABLE t;
--> error 2BP01

-- An index on a function.
CREATE TABLE words (w text);
--> CREATE TABLE
CREATE FUNCTION folded(w text) RETURNS text IMMUTABLE LANGUAGE plpgsql AS $$ BEGIN RETURN lower(trim(w)); END $$;
--> CREATE FUNCTION
CREATE UNIQUE INDEX ON words (folded(w));
--> CREATE INDEX
CREATE INDEX ON words (zone());
--> error 42P17
INSERT INTO words VALUES ('Ab'), ('cd');
--> INSERT 2
\reopen
INSERT INTO words VALUES (' AB');
--> error 23505
SELECT w FROM words WHERE folded(w) = 'ab';
--> w text
--> Ab
CREATE OR REPLACE FUNCTION folded(w text) RETURNS text IMMUTABLE RETURN upper(w);
--! error 2BP01
CREATE FUNCTION liar(w text) RETURNS bigint IMMUTABLE LANGUAGE sql AS 'SELECT count(*) FROM d';
--> CREATE FUNCTION
CREATE INDEX ON words (liar(w));
--! error 0A000

-- A function can run with its owner's rights.
CREATE ROLE guest;
--> CREATE ROLE
CREATE FUNCTION peek() RETURNS text LANGUAGE sql AS 'SELECT current_user::text || count(*) FROM words';
--> CREATE FUNCTION
CREATE FUNCTION trusted() RETURNS text SECURITY DEFINER LANGUAGE sql AS $$ SELECT set_config('app.seen', 'yes', false); SELECT peek() $$;
--> CREATE FUNCTION
REVOKE EXECUTE ON FUNCTION zone FROM PUBLIC;
--> REVOKE
SET ROLE guest;
--> SET
SELECT peek();
--> error 42501
SELECT trusted();
--> trusted text
--> postgres2
SELECT current_user, current_setting('app.seen');
--> current_user name | current_setting text
--> guest | yes
SELECT zone();
--> error 42501
DROP FUNCTION peek;
--> error 42501
CREATE OR REPLACE FUNCTION trusted() RETURNS text RETURN 'mine';
--> error 42501
RESET ROLE;
--> RESET
