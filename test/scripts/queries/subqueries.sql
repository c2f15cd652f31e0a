CREATE TABLE author (id int PRIMARY KEY, name text NOT NULL, born date, tags text[]);
--> CREATE TABLE
CREATE TABLE book (id int PRIMARY KEY, author_id int REFERENCES author, title varchar(20), price numeric(6, 2), info jsonb);
--> CREATE TABLE
INSERT INTO author VALUES (1, 'Ada', '1815-12-10', '{math,poetry}'), (2, 'Bo', NULL, '{math}'), (3, 'Cy', '1970-01-01', NULL);
--> INSERT 3
INSERT INTO book VALUES (10, 1, 'Notes', 12.50, '{"pages": 66}'), (11, 1, 'Letters', 8, NULL), (12, 2, 'Sums', 12.50, '{"pages": 9}'), (13, NULL, 'Anon', NULL, '{}');
--> INSERT 4

SELECT name, (SELECT max(price) FROM book WHERE author_id = a.id), EXISTS (SELECT FROM book WHERE author_id = a.id), ARRAY(SELECT id FROM book WHERE author_id = a.id ORDER BY id DESC) FROM author a;
--> name text | max numeric | exists boolean | array integer[]
--> Ada | 12.50 | t | {11,10}
--> Bo | 12.50 | t | {12}
--> Cy | NULL | f | {}
SELECT id FROM author WHERE id NOT IN (SELECT author_id FROM book);
--> id integer
SELECT id FROM author WHERE id NOT IN (SELECT author_id FROM book WHERE author_id IS NOT NULL);
--> id integer
--> 3
SELECT id, price >= ALL (SELECT price FROM book), price > ANY (SELECT price FROM book), price < ALL (SELECT 1 WHERE false) FROM book;
--> id integer | ?column? boolean | ?column? boolean | ?column? boolean
--> 10 | NULL | t | t
--> 11 | f | NULL | t
--> 12 | NULL | t | t
--> 13 | NULL | NULL | t
SELECT id FROM book WHERE (author_id, price) IN (SELECT author_id, max(price) FROM book GROUP BY 1);
--> id integer
--> 10
--> 12
SELECT id FROM book WHERE (author_id, price) = (SELECT 1, 8);
--> id integer
--> 11
SELECT id FROM book WHERE title LIKE ANY (ARRAY['N%', 'S%']) OR title ILIKE ALL (SELECT 'a%');
--> id integer
--> 10
--> 12
--> 13
SELECT id FROM author WHERE 'math' = ANY (tags) AND id <> ALL ('{2,3}');
--> id integer
--> 1
SELECT (SELECT sum(a.id)) FROM author a;
--> sum bigint
--> 6
SELECT (SELECT (SELECT a.id + b.id) FROM book b WHERE b.id = 10) FROM author a;
--> ?column? integer
--> 11
--> 12
--> 13
SELECT author_id, (SELECT name FROM author WHERE id = author_id) FROM book GROUP BY author_id;
--> author_id integer | name text
--> 1 | Ada
--> 2 | Bo
--> NULL | NULL
SELECT (SELECT title FROM book WHERE id > 10 LIMIT a.id - 1) FROM author a WHERE id = 1;
--> title character varying
--> NULL
SELECT (SELECT id FROM book);
--> error 21000
SELECT (SELECT id, title FROM book);
--> error 42601
SELECT 1 IN (SELECT id, title FROM book);
--> error 42601
SELECT 1 IN (SELECT title FROM book);
--> error 42883
SELECT (SELECT b.title) FROM book b GROUP BY author_id;
--> error 42803

-- Row comparisons, and pages by key.
SELECT (1, NULL) < (2, 0), (1, NULL) < (1, 0), (1, 2) <= (1, 2), (1, NULL) = (2, 0), (1, NULL) <> (1, 0), ROW(1, NULL) IS NULL, ROW(1, NULL) IS NOT NULL;
--> ?column? boolean | ?column? boolean | ?column? boolean | ?column? boolean | ?column? boolean | ?column? boolean | ?column? boolean
--> t | NULL | t | f | NULL | f | f
SELECT (1, NULL) IS DISTINCT FROM (1, NULL), (1, 'a') IN ((1, 'b'), (1, 'a')), (1, 2) NOT IN ((1, NULL), (3, 4));
--> ?column? boolean | ?column? boolean | ?column? boolean
--> f | t | NULL
SELECT (1, 2) BETWEEN (0, 5) AND (1, 3), (1, NULL::int) BETWEEN (1, 0) AND (2, 0);
--> ?column? boolean | ?column? boolean
--> t | NULL
SELECT id FROM book WHERE (price, id) > (8, 11) ORDER BY price, id LIMIT 1;
--> id integer
--> 10
SELECT id FROM book WHERE (author_id, title) IN (VALUES (1, 'Notes'), (2, 'Notes'));
--> id integer
--> 10
SELECT (1, 2) = (1, 2, 3);
--> error 42601

-- Set operations and VALUES.
SELECT 1 AS n UNION SELECT 1.5 UNION ALL SELECT NULL ORDER BY n DESC;
--> n numeric
--> NULL
--> 1.5
--> 1
SELECT author_id FROM book INTERSECT ALL SELECT 1 UNION ALL (SELECT id FROM author ORDER BY id DESC LIMIT 1);
--> author_id integer
--> 1
--> 3
SELECT author_id FROM book EXCEPT ALL VALUES (1), (NULL);
--> author_id integer
--> 1
--> 2
SELECT title FROM book UNION SELECT name FROM author ORDER BY 1 LIMIT 2 OFFSET 1;
--> title character varying
--> Anon
--> Bo
SELECT '1' UNION SELECT 2;
--> ?column? integer
--> 1
--> 2
SELECT NULL UNION SELECT NULL UNION SELECT 1;
--> error 42804
SELECT 1 UNION SELECT 1, 2;
--> error 42601
SELECT 1 AS n UNION SELECT 2 ORDER BY n + 1;
--> error 0A000
SELECT '{}'::json UNION SELECT '{}';
--> error 42883
SELECT UNION SELECT;
--> SELECT 1
VALUES (1, 'a'), (2.5, NULL) ORDER BY column1 DESC;
--> column1 numeric | column2 text
--> 2.5 | NULL
--> 1 | a
VALUES (1), (1, 2);
--> error 42601
VALUES (1), (true);
--> error 42804
VALUES (DEFAULT);
--> error 42601
TABLE author ORDER BY born NULLS FIRST LIMIT 1;
--> id integer | name text | born date | tags text[]
--> 2 | Bo | NULL | {math}

-- Order, DISTINCT, limits and locks.
SELECT DISTINCT ON (author_id) author_id, title FROM book ORDER BY author_id, price;
--> author_id integer | title character varying
--> 1 | Letters
--> 2 | Sums
--> NULL | Anon
SELECT DISTINCT ON (price) price FROM book ORDER BY id;
--> error 42P10
SELECT DISTINCT price FROM book ORDER BY id;
--> error 42P10
SELECT DISTINCT price * 2 FROM book ORDER BY price * 2 DESC NULLS LAST;
--> ?column? numeric
--> 25.00
--> 16.00
--> NULL
SELECT -id AS id FROM book ORDER BY id LIMIT 1;
--> id integer
--> -13
SELECT -id AS id FROM book ORDER BY id + 0 LIMIT 1;
--> id integer
--> -10
SELECT id AS x, title AS x FROM book ORDER BY x;
--> error 42702
SELECT id FROM book ORDER BY 2;
--> error 42P10
SELECT price FROM book ORDER BY price DESC NULLS LAST FETCH FIRST 1 ROW WITH TIES;
--> price numeric
--> 12.50
--> 12.50
SELECT id FROM book ORDER BY id OFFSET 3 ROWS FETCH NEXT 5 ROWS ONLY;
--> id integer
--> 13
SELECT id FROM book ORDER BY id LIMIT NULL OFFSET NULL;
--> id integer
--> 10
--> 11
--> 12
--> 13
SELECT id FROM book ORDER BY id LIMIT '1' OFFSET 1.4;
--> id integer
--> 11
SELECT id FROM book LIMIT -1;
--> error 2201W
SELECT id FROM book OFFSET -1;
--> error 2201X
SELECT id FROM book LIMIT id;
--> error 42P10
SELECT id FROM book ORDER BY id FETCH FIRST NULL ROWS WITH TIES;
--> error 2201W
SELECT b.id FROM book b JOIN author a ON a.id = author_id ORDER BY 1 LIMIT 1 FOR UPDATE OF b SKIP LOCKED FOR SHARE OF a NOWAIT;
--> id integer
--> 10
SELECT id FROM book b FOR UPDATE OF book;
--> error 42P01
SELECT count(*) FROM book FOR UPDATE;
--> error 0A000
SELECT 1 UNION SELECT 2 FOR UPDATE;
--> error 0A000
CREATE SEQUENCE counter;
--> CREATE SEQUENCE
SELECT last_value, is_called FROM counter;
--> last_value bigint | is_called boolean
--> 1 | f
SELECT nextval('counter'), nextval('counter'), id FROM book ORDER BY id DESC LIMIT 2;
--> nextval bigint | nextval bigint | id integer
--> 1 | 2 | 13
--> 3 | 4 | 12
SELECT c.last_value, is_called FROM counter c;
--> last_value bigint | is_called boolean
--> 4 | t
-- PostgreSQL also computes the outputs of the rows that OFFSET skips.
SELECT nextval('counter'), id FROM book ORDER BY -id LIMIT 1 OFFSET 2;
--! nextval bigint | id integer
--! 5 | 11
SELECT sum(nextval('counter')) <> sum(nextval('counter')) FROM book;
--> ?column? boolean
--> t
SELECT count(*) FROM (SELECT DISTINCT random() AS a, random() AS b FROM book) s WHERE a = b;
--> count bigint
--> 0

-- Names and types of columns.
SELECT 1, 1::text, 'a', NULL, true, id::text, -id, (id), CASE WHEN true THEN 1 END, coalesce(id, 1), nullif(id, 0), (SELECT 1 AS one), ROW(1), ARRAY[id], tags[1], interval '1 day', extract(year FROM born), trim(name), born AT TIME ZONE 'UTC' FROM author WHERE id = 1;
--> ?column? integer | text text | ?column? text | ?column? text | ?column? boolean | id text | ?column? integer | id integer | case integer | coalesce integer | nullif integer | one integer | row record | array integer[] | tags text | interval interval | extract numeric | btrim text | timezone timestamp without time zone
--> 1 | 1 | a | NULL | t | 1 | -1 | 1 | 1 | 1 | 1 | 1 | (1) | {1} | math | 1 day | 1815 | Ada | 1815-12-10 00:00:00
SELECT 'ab'::char(4) = 'ab', 'ab'::char(4) = 'ab '::text, length('ab'::char(4)), 'ab'::char(4) || '|', 'ab'::char(4) LIKE 'ab', 'abcd'::char(2), 'ab'::char(4) IN ('ab ', 'c');
--> ?column? boolean | ?column? boolean | length integer | ?column? text | ?column? boolean | bpchar character | ?column? boolean
--> t | f | 2 | ab| | f | ab | t
