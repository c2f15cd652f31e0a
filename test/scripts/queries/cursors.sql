CREATE TABLE t (id int PRIMARY KEY, v text);
--> CREATE TABLE
INSERT INTO t SELECT i, 'v' || i FROM generate_series(1, 5) i;
--> INSERT 5
CREATE TABLE heap (n int);
--> CREATE TABLE
INSERT INTO heap VALUES (1), (1), (2);
--> INSERT 3

-- A cursor needs a transaction, unless it is WITH HOLD.
DECLARE c CURSOR FOR SELECT 1;
--> error 25P01
FETCH c;
--> error 34000
MOVE c;
--> error 34000
CLOSE c;
--> error 34000
CLOSE ALL;
--> CLOSE CURSOR ALL
DECLARE c CURSOR FOR SELECT 1 AS one; FETCH c;
--> one integer
--> 1
FETCH c;
--> error 34000

-- Every direction.
BEGIN;
--> BEGIN
DECLARE c SCROLL CURSOR FOR SELECT * FROM t ORDER BY id;
--> DECLARE CURSOR
FETCH 0 c;
--> id integer | v text
FETCH c;
--> id integer | v text
--> 1 | v1
FETCH NEXT FROM c;
--> id integer | v text
--> 2 | v2
FETCH FORWARD 2 IN c;
--> id integer | v text
--> 3 | v3
--> 4 | v4
FETCH RELATIVE 0 c;
--> id integer | v text
--> 4 | v4
MOVE 0 IN c;
--> MOVE 1
FETCH PRIOR c;
--> id integer | v text
--> 3 | v3
FETCH -2 c;
--> id integer | v text
--> 2 | v2
--> 1 | v1
FETCH BACKWARD c;
--> id integer | v text
FETCH BACKWARD -1 c;
--> id integer | v text
--> 1 | v1
FETCH LAST c;
--> id integer | v text
--> 5 | v5
FETCH FORWARD c;
--> id integer | v text
FETCH BACKWARD ALL c;
--> id integer | v text
--> 5 | v5
--> 4 | v4
--> 3 | v3
--> 2 | v2
--> 1 | v1
FETCH ABSOLUTE -2 c;
--> id integer | v text
--> 4 | v4
FETCH RELATIVE -2 c;
--> id integer | v text
--> 2 | v2
FETCH FIRST c;
--> id integer | v text
--> 1 | v1
MOVE ALL c;
--> MOVE 4
MOVE BACKWARD 2 c;
--> MOVE 2
MOVE ABSOLUTE 9 c;
--> MOVE 0
MOVE BACKWARD ALL c;
--> MOVE 5
FETCH ALL c;
--> id integer | v text
--> 1 | v1
--> 2 | v2
--> 3 | v3
--> 4 | v4
--> 5 | v5
FETCH ABSOLUTE 0 c;
--> id integer | v text
DECLARE next CURSOR FOR VALUES (1), (2);
--> DECLARE CURSOR
FETCH next;
--> column1 integer
--> 1
FETCH NEXT next;
--> column1 integer
--> 2
SELECT name, statement, is_holdable, is_binary, is_scrollable, creation_time >= now() FROM pg_cursors ORDER BY 1;
--> name text | statement text | is_holdable boolean | is_binary boolean | is_scrollable boolean | ?column? boolean
--> c | DECLARE c SCROLL CURSOR FOR SELECT * FROM t ORDER BY id; | f | f | t | t
--> next | DECLARE next CURSOR FOR VALUES (1), (2); | f | f | t | t
DECLARE c CURSOR FOR SELECT 1;
--> error 42P03
ROLLBACK;
--> ROLLBACK
SELECT count(*) FROM pg_cursors;
--> count bigint
--> 0

-- What scrolls without being told to.
BEGIN;
--> BEGIN
DECLARE a CURSOR FOR SELECT * FROM t WHERE id > 1 LIMIT 2;
--> DECLARE CURSOR
DECLARE b CURSOR FOR SELECT 1;
--> DECLARE CURSOR
DECLARE c CURSOR FOR SELECT count(*) FROM t;
--> DECLARE CURSOR
DECLARE d CURSOR FOR SELECT * FROM t, heap;
--> DECLARE CURSOR
DECLARE e CURSOR FOR SELECT * FROM t, heap ORDER BY id + n;
--> DECLARE CURSOR
DECLARE f CURSOR FOR SELECT * FROM t FOR SHARE;
--> DECLARE CURSOR
DECLARE g BINARY INSENSITIVE NO SCROLL CURSOR WITHOUT HOLD FOR TABLE t;
--> DECLARE CURSOR
DECLARE h ASENSITIVE CURSOR WITH HOLD FOR SELECT * FROM generate_series(1, 3);
--> DECLARE CURSOR
DECLARE i CURSOR FOR SELECT id FROM t UNION ALL SELECT n FROM heap;
--> DECLARE CURSOR
SELECT name, is_holdable, is_binary, is_scrollable FROM pg_cursors ORDER BY 1;
--> name text | is_holdable boolean | is_binary boolean | is_scrollable boolean
--> a | f | f | t
--> b | f | f | f
--> c | f | f | f
--> d | f | f | f
--> e | f | f | t
--> f | f | f | f
--> g | f | t | f
--> h | t | f | t
--> i | f | f | t
FETCH c;
--> count bigint
--> 5
FETCH PRIOR c;
--> error 55000
ROLLBACK;
--> ROLLBACK

-- What cannot be declared.
DECLARE c SCROLL NO SCROLL CURSOR WITH HOLD FOR SELECT 1;
--> error 42P11
DECLARE c INSENSITIVE ASENSITIVE CURSOR WITH HOLD FOR SELECT 1;
--> error 42P11
DECLARE c CURSOR WITH HOLD FOR SELECT * FROM t FOR UPDATE;
--> error 0A000
DECLARE c SCROLL CURSOR FOR SELECT * FROM t FOR UPDATE;
--> error 0A000
DECLARE c INSENSITIVE CURSOR FOR SELECT * FROM t FOR UPDATE;
--> error 42P11
DECLARE c CURSOR WITH HOLD FOR WITH d AS (DELETE FROM t RETURNING id) SELECT * FROM d;
--> error 0A000
DECLARE c CURSOR WITH HOLD FOR DELETE FROM t RETURNING id;
--> error 42601
DECLARE c CURSOR WITH HOLD FOR SELECT * FROM nowhere;
--> error 42P01

-- It shows the database as it was when it was declared.
BEGIN;
--> BEGIN
INSERT INTO t VALUES (6, 'before');
--> INSERT 1
DECLARE c SCROLL CURSOR FOR SELECT * FROM t ORDER BY id;
--> DECLARE CURSOR
FETCH c;
--> id integer | v text
--> 1 | v1
UPDATE t SET v = 'changed';
--> UPDATE 6
DELETE FROM t WHERE id = 3;
--> DELETE 1
INSERT INTO t VALUES (7, 'after');
--> INSERT 1
FETCH ALL c;
--> id integer | v text
--> 2 | v2
--> 3 | v3
--> 4 | v4
--> 5 | v5
--> 6 | before
FETCH FIRST c;
--> id integer | v text
--> 1 | v1
ROLLBACK;
--> ROLLBACK

-- Rows are computed as they are fetched, and once.
CREATE SEQUENCE s;
--> CREATE SEQUENCE
BEGIN;
--> BEGIN
DECLARE c CURSOR FOR SELECT nextval('s') FROM t;
--> DECLARE CURSOR
FETCH 2 c;
--> nextval bigint
--> 1
--> 2
SELECT currval('s');
--> currval bigint
--> 2
DECLARE d CURSOR FOR SELECT 6 / (3 - id) AS q FROM t;
--> DECLARE CURSOR
FETCH 2 d;
--> q integer
--> 3
--> 6
SAVEPOINT a;
--> SAVEPOINT
FETCH d;
--> error 22012
FETCH c;
--> error 25P02
ROLLBACK TO a;
--> ROLLBACK
FETCH c;
--> nextval bigint
--> 3
FETCH d;
--> error 55000
ROLLBACK TO a;
--> ROLLBACK
CLOSE d;
--> CLOSE CURSOR
COMMIT;
--> COMMIT

-- ROLLBACK TO closes the cursors that were declared since, but undoes neither FETCH nor CLOSE.
BEGIN;
--> BEGIN
DECLARE older CURSOR FOR SELECT id FROM t;
--> DECLARE CURSOR
DECLARE closed CURSOR FOR SELECT id FROM t;
--> DECLARE CURSOR
SAVEPOINT a;
--> SAVEPOINT
DECLARE newer CURSOR WITH HOLD FOR SELECT id FROM t;
--> DECLARE CURSOR
FETCH 2 older;
--> id integer
--> 1
--> 2
CLOSE closed;
--> CLOSE CURSOR
ROLLBACK TO a;
--> ROLLBACK
DECLARE released CURSOR FOR SELECT id FROM t;
--> DECLARE CURSOR
RELEASE a;
--> RELEASE
SELECT name FROM pg_cursors ORDER BY 1;
--> name text
--> older
--> released
FETCH older;
--> id integer
--> 3
COMMIT AND CHAIN;
--> COMMIT
SELECT name FROM pg_cursors ORDER BY 1;
--> name text
ROLLBACK;
--> ROLLBACK

-- WITH HOLD.
BEGIN;
--> BEGIN
INSERT INTO heap VALUES (3);
--> INSERT 1
DECLARE own SCROLL CURSOR WITH HOLD FOR SELECT n FROM heap ORDER BY n;
--> DECLARE CURSOR
FETCH own;
--> n integer
--> 1
COMMIT;
--> COMMIT
DECLARE plain NO SCROLL CURSOR WITH HOLD FOR SELECT id FROM t;
--> DECLARE CURSOR
DECLARE long SCROLL CURSOR WITH HOLD FOR SELECT i, n FROM generate_series(1, 9000) i, heap WHERE n = 3;
--> DECLARE CURSOR
DELETE FROM heap WHERE n = 3;
--> DELETE 1
FETCH ALL own;
--> n integer
--> 1
--> 2
--> 3
FETCH FIRST own;
--> n integer
--> 1
FETCH ABSOLUTE 8999 long;
--> i integer | n integer
--> 8999 | 3
FETCH ABSOLUTE 2 long;
--> i integer | n integer
--> 2 | 3
FETCH LAST long;
--> i integer | n integer
--> 9000 | 3
BEGIN;
--> BEGIN
FETCH plain;
--> id integer
--> 1
CLOSE own;
--> CLOSE CURSOR
DECLARE undone CURSOR WITH HOLD FOR SELECT 1;
--> DECLARE CURSOR
ROLLBACK;
--> ROLLBACK
FETCH plain;
--> id integer
--> 2
SELECT name FROM pg_cursors ORDER BY 1;
--> name text
--> long
--> plain
DELETE FROM t WHERE CURRENT OF plain;
--> error 24000
FETCH PRIOR plain;
--> error 55000
DISCARD ALL;
--> DISCARD ALL
SELECT name FROM pg_cursors ORDER BY 1;
--> name text

-- A commit that fails keeps no cursor.
BEGIN;
--> BEGIN
INSERT INTO heap VALUES (9);
--> INSERT 1
DECLARE c CURSOR WITH HOLD FOR SELECT 1 / (id - 3) FROM t;
--> DECLARE CURSOR
COMMIT;
--> error 22012
SELECT count(*) FROM heap;
--> count bigint
--> 3
CREATE TABLE later (n int UNIQUE DEFERRABLE INITIALLY DEFERRED);
--> CREATE TABLE
BEGIN;
--> BEGIN
DECLARE c CURSOR WITH HOLD FOR SELECT 1;
--> DECLARE CURSOR
INSERT INTO later VALUES (1), (1);
--> INSERT 2
COMMIT;
--> error 23505
FETCH c;
--> error 34000

-- A held query that writes does so before the commit.
CREATE FUNCTION noted(n int) RETURNS int LANGUAGE sql AS 'INSERT INTO later VALUES (n) RETURNING n';
--> CREATE FUNCTION
DECLARE twice CURSOR WITH HOLD FOR SELECT noted(n) FROM heap;
--! error 23505
DECLARE c CURSOR WITH HOLD FOR SELECT noted(id) FROM t;
--> DECLARE CURSOR
SELECT count(*) FROM later;
--> count bigint
--> 5
FETCH 2 c;
--> noted integer
--> 1
--> 2
CLOSE c;
--> CLOSE CURSOR

-- WHERE CURRENT OF.
BEGIN;
--> BEGIN
DECLARE c CURSOR FOR SELECT v FROM t WHERE id > 1;
--> DECLARE CURSOR
FETCH c;
--> v text
--> v2
UPDATE t SET id = id + 10 WHERE CURRENT OF c RETURNING *;
--> id integer | v text
--> 12 | v2
UPDATE t AS x SET v = x.v || n FROM heap WHERE CURRENT OF c RETURNING id;
--> id integer
--> 12
FETCH RELATIVE 0 c;
--> v text
--> v2
DELETE FROM t WHERE CURRENT OF c RETURNING id;
--> id integer
--> 12
DELETE FROM t WHERE CURRENT OF c;
--> DELETE 0
MOVE 2 c;
--> MOVE 2
MOVE PRIOR c;
--> MOVE 1
DELETE FROM t WHERE CURRENT OF c RETURNING *;
--> id integer | v text
--> 3 | v3
INSERT INTO heap VALUES (1);
--> INSERT 1
DECLARE h CURSOR FOR SELECT FROM heap WHERE n = 1 FOR UPDATE;
--> DECLARE CURSOR
MOVE 2 h;
--> MOVE 2
UPDATE heap SET n = 5 WHERE CURRENT OF h;
--> UPDATE 1
MOVE h;
--> MOVE 1
UPDATE heap SET n = 6 WHERE CURRENT OF h;
--> UPDATE 1
SELECT * FROM heap;
--> n integer
--> 1
--> 2
--> 5
--> 6
DECLARE j CURSOR FOR SELECT * FROM t JOIN heap ON n = id ORDER BY id FOR UPDATE OF t;
--> DECLARE CURSOR
FETCH j;
--> id integer | v text | n integer
--> 1 | v1 | 1
UPDATE t SET v = 'joined' WHERE CURRENT OF j RETURNING *;
--> id integer | v text
--> 1 | joined
DECLARE o CURSOR FOR SELECT * FROM t, heap;
--> DECLARE CURSOR
DECLARE g CURSOR FOR SELECT n FROM heap GROUP BY n;
--> DECLARE CURSOR
DECLARE twice CURSOR FOR SELECT * FROM t a, t b FOR UPDATE;
--> DECLARE CURSOR
DECLARE unread CURSOR FOR SELECT * FROM t;
--> DECLARE CURSOR
MOVE o; MOVE g; MOVE twice; MOVE ALL h;
--> MOVE 0
CREATE VIEW shown AS SELECT * FROM t;
--> CREATE VIEW
DECLARE through CURSOR FOR SELECT * FROM shown WHERE id = 5;
--> DECLARE CURSOR
MOVE through;
--> MOVE 1
DELETE FROM t WHERE CURRENT OF through RETURNING *;
--> id integer | v text
--> 5 | v5
SAVEPOINT a;
--> SAVEPOINT
DELETE FROM heap WHERE CURRENT OF j;
--> error 24000
ROLLBACK TO a;
--> ROLLBACK
DELETE FROM heap WHERE CURRENT OF h;
--> error 24000
ROLLBACK TO a;
--> ROLLBACK
DELETE FROM heap WHERE CURRENT OF c;
--> error 24000
ROLLBACK TO a;
--> ROLLBACK
DELETE FROM t WHERE CURRENT OF o;
--> error 24000
ROLLBACK TO a;
--> ROLLBACK
DELETE FROM heap WHERE CURRENT OF g;
--> error 24000
ROLLBACK TO a;
--> ROLLBACK
DELETE FROM t WHERE CURRENT OF twice;
--> error 24000
ROLLBACK TO a;
--> ROLLBACK
DELETE FROM t WHERE CURRENT OF unread;
--> error 24000
ROLLBACK TO a;
--> ROLLBACK
DELETE FROM shown WHERE CURRENT OF c;
--> error 0A000
ROLLBACK TO a;
--> ROLLBACK
DELETE FROM t WHERE CURRENT OF missing;
--> error 34000
ROLLBACK;
--> ROLLBACK

-- Rights are checked at DECLARE, and a read-only transaction may have cursors.
CREATE ROLE reader;
--> CREATE ROLE
BEGIN READ ONLY;
--> BEGIN
DECLARE c CURSOR FOR SELECT id FROM t;
--> DECLARE CURSOR
SET LOCAL ROLE reader;
--> SET
FETCH c;
--> id integer
--> 1
DECLARE d CURSOR FOR SELECT id FROM t;
--> error 42501
ROLLBACK;
--> ROLLBACK

SELECT 'c'::refcursor, ARRAY['a b']::refcursor[], 'c'::refcursor::text = 'c' AS same;
--> refcursor refcursor | array refcursor[] | same boolean
--> c | {"a b"} | t
SELECT 'c'::refcursor = 'c'::refcursor;
--> error 42883
