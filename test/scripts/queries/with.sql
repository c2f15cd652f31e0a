CREATE TABLE author (id int PRIMARY KEY, name text NOT NULL, born date, tags text[]);
--> CREATE TABLE
CREATE TABLE book (id int PRIMARY KEY, author_id int REFERENCES author, title varchar(20), price numeric(6, 2), info jsonb);
--> CREATE TABLE
INSERT INTO author VALUES (1, 'Ada', '1815-12-10', '{math,poetry}'), (2, 'Bo', NULL, '{math}'), (3, 'Cy', '1970-01-01', NULL);
--> INSERT 3
INSERT INTO book VALUES (10, 1, 'Notes', 12.50, '{"pages": 66}'), (11, 1, 'Letters', 8, NULL), (12, 2, 'Sums', 12.50, '{"pages": 9}'), (13, NULL, 'Anon', NULL, '{}');
--> INSERT 4

WITH cheap AS (SELECT * FROM book WHERE price < 10), named(who) AS (SELECT name FROM author JOIN cheap ON author_id = author.id) TABLE named;
--> who text
--> Ada
WITH book AS (SELECT id + 1 AS id FROM book) SELECT min(id) FROM book;
--> min integer
--> 11
WITH once AS (SELECT random() AS r) SELECT a.r = b.r FROM once a, once b;
--> ?column? boolean
--> t
WITH a AS MATERIALIZED (SELECT 1 x), b AS NOT MATERIALIZED (SELECT x + 1 y FROM a) SELECT * FROM a, b, (WITH a AS (SELECT 9 z) TABLE a) c;
--> x integer | y integer | z integer
--> 1 | 2 | 9
WITH unread AS (SELECT 1 / (id - 1) FROM author) SELECT 1;
--> ?column? integer
--> 1
SELECT (WITH own AS (SELECT id FROM book WHERE author_id = a.id) SELECT count(*) FROM own x, own y) FROM author a;
--> count bigint
--> 0
--> 1
--> 4
WITH a AS (SELECT 1), a AS (SELECT 2) SELECT 1;
--> error 42712
WITH a AS (TABLE b), b AS (SELECT 1) TABLE a;
--> error 42P01
WITH a(x, y) AS (SELECT 1) TABLE a;
--> error 42P10

CREATE TABLE node (id int PRIMARY KEY, parent int);
--> CREATE TABLE
INSERT INTO node VALUES (1, NULL), (2, 1), (3, 1), (4, 3), (5, 6), (6, 5);
--> INSERT 6
WITH RECURSIVE tree AS (SELECT id, 0 AS depth, ARRAY[id] AS path FROM node WHERE parent IS NULL
  UNION ALL SELECT n.id, depth + 1, path || n.id FROM node n JOIN tree t ON n.parent = t.id) SELECT * FROM tree ORDER BY path;
--> id integer | depth integer | path integer[]
--> 1 | 0 | {1}
--> 2 | 1 | {1,2}
--> 3 | 1 | {1,3}
--> 4 | 2 | {1,3,4}
WITH RECURSIVE ring(id) AS (VALUES (5) UNION SELECT parent FROM node JOIN ring USING (id)) TABLE ring;
--> id integer
--> 5
--> 6
WITH RECURSIVE endless(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM endless) SELECT n FROM endless LIMIT 3;
--> n integer
--> 1
--> 2
--> 3
WITH RECURSIVE later AS (SELECT sum(n) FROM r), r(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r WHERE n < 100) TABLE later;
--> sum bigint
--> 5050
WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT k FROM r LEFT JOIN LATERAL (SELECT n + 1 AS k) s ON true WHERE n < 3) TABLE r;
--> n integer
--> 1
--> 2
--> 3
WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL (WITH last AS (TABLE r) SELECT a.n + b.n FROM last a, last b WHERE a.n < 5)) TABLE r;
--> n integer
--> 1
--> 2
--> 4
--> 8
WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT (SELECT min(id) FROM node WHERE id > n + 1) FROM r WHERE n IS NOT NULL) TABLE r;
--> n integer
--> 1
--> 3
--> 5
--> NULL
SELECT id, (WITH RECURSIVE up AS (SELECT n.parent UNION SELECT p.parent FROM node p JOIN up ON p.id = up.parent) SELECT count(parent) FROM up) FROM node n;
--> id integer | count bigint
--> 1 | 0
--> 2 | 1
--> 3 | 1
--> 4 | 2
--> 5 | 2
--> 6 | 2
WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n + 0.5 FROM r WHERE n < 2) TABLE r;
--> error 42804
WITH RECURSIVE r(n) AS (TABLE r) TABLE r;
--> error 42P19
WITH RECURSIVE r(n) AS (TABLE r UNION SELECT 1) TABLE r;
--> error 42P19
WITH RECURSIVE r(n) AS (SELECT 1 UNION SELECT a.n FROM r a, r b) TABLE r;
--> error 42P19
WITH RECURSIVE r(n) AS (SELECT 1 UNION SELECT max(n) FROM r) TABLE r;
--> error 42P19
WITH RECURSIVE r(n) AS (SELECT 1 UNION SELECT id FROM node LEFT JOIN r ON n = id) TABLE r;
--> error 42P19
WITH RECURSIVE r(n) AS (SELECT 1 UNION SELECT id FROM r FULL JOIN node ON n = id) TABLE r;
--> error 42P19
WITH RECURSIVE r(n) AS (SELECT 1 UNION SELECT id FROM node WHERE parent IN (TABLE r)) TABLE r;
--> error 42P19
WITH RECURSIVE r(n) AS (SELECT 1 UNION (SELECT 2 EXCEPT TABLE r)) TABLE r;
--> error 42P19
WITH RECURSIVE r(n) AS (SELECT 1 UNION SELECT n FROM r LIMIT 1) TABLE r;
--> error 0A000
WITH RECURSIVE a AS (TABLE b), b AS (TABLE a) TABLE a;
--> error 0A000

-- Views.
CREATE VIEW sales(who, total) AS SELECT name, sum(price) FROM author a JOIN book ON author_id = a.id GROUP BY name;
--> CREATE VIEW
CREATE VIEW best AS SELECT * FROM sales ORDER BY total DESC LIMIT 1;
--> CREATE VIEW
SELECT * FROM sales WHERE who = 'Bo';
--> who text | total numeric
--> Bo | 12.50
SELECT * FROM best WHERE who = 'Bo';
--> who text | total numeric
SELECT s, b.who FROM sales s LEFT JOIN best b USING (who);
--> s sales | who text
--> (Ada,20.50) | Ada
--> (Bo,12.50) | NULL
WITH author AS (SELECT 1) TABLE best;
--> who text | total numeric
--> Ada | 20.50
DELETE FROM sales;
--> error 55000
