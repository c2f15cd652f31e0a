-- ctid and xmin, in the ways that applications use them.
CREATE TABLE heap (k int, v text);
--> CREATE TABLE
CREATE TABLE keyed (id int PRIMARY KEY, v text);
--> CREATE TABLE
CREATE TABLE paired (a text, b int, v text, PRIMARY KEY (a, b));
--> CREATE TABLE
INSERT INTO heap VALUES (1, 'a'), (1, 'b'), (2, 'c'), (1, 'd'), (2, 'e'), (3, 'f');
--> INSERT 6
INSERT INTO keyed VALUES (3, 'a'), (1, 'b'), (2, 'a'), (4, 'c');
--> INSERT 4
INSERT INTO paired VALUES ('x', 2, 'a'), ('x', 1, 'b'), ('y', 1, 'c');
--> INSERT 3

SELECT id FROM keyed ORDER BY ctid;
--> id integer
--> 3
--> 1
--> 2
--> 4
SELECT pg_typeof(ctid) AS c, pg_typeof(xmin) AS x, pg_typeof(ARRAY[ctid]) AS a FROM heap LIMIT 1;
--> c regtype | x regtype | a regtype
--> tid | xid | tid[]
SELECT count(DISTINCT ctid), max(ctid) > min(ctid) AS ordered FROM heap;
--> count bigint | ordered boolean
--> 6 | t
SELECT h.ctid, h.xmin FROM keyed LEFT JOIN heap h ON false WHERE id = 1;
--> ctid tid | xmin xid
--> NULL | NULL
SELECT ctid FROM heap, keyed;
--> error 42702
SELECT ctid FROM (SELECT * FROM heap) h;
--> error 42703

-- Duplicates.
BEGIN;
--> BEGIN
INSERT INTO heap VALUES (3, 'g'), (4, 'h'), (4, 'i');
--> INSERT 3
DELETE FROM heap WHERE ctid NOT IN (SELECT min(ctid) FROM heap GROUP BY k) RETURNING v;
--> v text
--> b
--> d
--> e
--> g
--> i
ROLLBACK;
--> ROLLBACK
BEGIN;
--> BEGIN
DELETE FROM heap a USING heap b WHERE a.k = b.k AND a.ctid < b.ctid RETURNING a.v;
--> v text
--> a
--> b
--> c
ROLLBACK;
--> ROLLBACK
BEGIN;
--> BEGIN
DELETE FROM keyed WHERE ctid IN (
  SELECT ctid FROM (SELECT ctid, row_number() OVER (PARTITION BY v ORDER BY ctid) FROM keyed) x WHERE row_number > 1
) RETURNING id;
--> id integer
--> 2
ROLLBACK;
--> ROLLBACK

-- Finding rows, new ones too.
BEGIN;
--> BEGIN
INSERT INTO heap VALUES (0, 'new');
--> INSERT 1
INSERT INTO keyed VALUES (0, 'new');
--> INSERT 1
DELETE FROM heap WHERE ctid = ANY (ARRAY(SELECT ctid FROM heap ORDER BY k, v LIMIT 2)) RETURNING v;
--> v text
--> a
--> new
WITH batch AS (SELECT ctid FROM keyed ORDER BY id LIMIT 2) DELETE FROM keyed USING batch WHERE keyed.ctid = batch.ctid RETURNING id;
--> id integer
--> 0
--> 1
UPDATE paired SET b = 7 WHERE ctid = (SELECT ctid FROM paired WHERE v = 'b') RETURNING *;
--> a text | b integer | v text
--> x | 7 | b
SELECT v FROM paired WHERE ctid = ANY (ARRAY(SELECT ctid FROM paired WHERE b < 7));
--> v text
--> a
--> c
ROLLBACK;
--> ROLLBACK
SELECT * FROM keyed WHERE ctid = '(4000000,1)' OR ctid = NULL;
--> id integer | v text
SELECT * FROM heap WHERE ctid IN ('(4000000,1)', NULL);
--> k integer | v text
CREATE TABLE kept AS SELECT ctid AS place, id FROM keyed;
--> SELECT 4
SELECT kept.id, v FROM kept JOIN keyed ON keyed.ctid = place;
--> id integer | v text
--> 1 | b
--> 2 | a
--> 3 | a
--> 4 | c
-- A key that is defined anew has no hints.
ALTER INDEX keyed_pkey RENAME TO keyed_key;
--> ALTER INDEX
SELECT v FROM keyed WHERE ctid = (SELECT place FROM kept WHERE id = 2);
--> v text
--> a
DELETE FROM keyed WHERE id = 4;
--> DELETE 1
INSERT INTO keyed VALUES (4, 'another');
--> INSERT 1
SELECT v FROM keyed WHERE ctid = (SELECT place FROM kept WHERE id = 4);
--> v text

-- An optimistic version: what RETURNING gave is what the row has after the commit.
CREATE TABLE seen (version xid);
--> CREATE TABLE
WITH made AS (INSERT INTO keyed VALUES (9, 'first') RETURNING xmin) INSERT INTO seen SELECT * FROM made;
--> INSERT 1
WITH saved AS (UPDATE keyed SET v = 'second' WHERE id = 9 AND xmin = (SELECT version FROM seen) RETURNING xmin)
UPDATE seen SET version = saved.xmin FROM saved;
--> UPDATE 1
ALTER TABLE keyed ADD extra int;
--> ALTER TABLE
SELECT v FROM keyed WHERE id = 9 AND xmin::text::bigint = (SELECT version::text::bigint FROM seen);
--> v text
--> second
UPDATE keyed SET extra = 1 WHERE id = 9;
--> UPDATE 1
UPDATE keyed SET v = 'stale' WHERE id = 9 AND xmin = (SELECT version FROM seen);
--> UPDATE 0

SELECT '( 1, 2)'::tid AS a, '(4294967295,65535)'::tid AS b, '(-1,0)'::tid AS c, '(0,9)'::tid < '(1,0)' AS d, '{"(1,2)"}'::tid[] AS e;
--> a tid | b tid | c tid | d boolean | e tid[]
--> (1,2) | (4294967295,65535) | (4294967295,0) | t | {"(1,2)"}
SELECT '(1,65536)'::tid;
--> error 22P02
SELECT '1,2'::tid;
--> error 22P02

-- Unlike PostgreSQL, an update keeps a row's ctid, even if it changes the key.
UPDATE keyed SET id = 30 WHERE id = 3;
--> UPDATE 1
SELECT id FROM keyed WHERE ctid = (SELECT place FROM kept WHERE id = 3);
--! id integer
--! 30

-- A row is found once, however often a list has it.
SELECT v FROM heap WHERE ctid = ANY (ARRAY(SELECT ctid FROM heap, generate_series(1, 2) WHERE k = 3));
--> v text
--> f
SELECT v FROM keyed WHERE ctid = ANY (ARRAY(SELECT ctid FROM keyed, generate_series(1, 2) WHERE id = 1));
--> v text
--> b
