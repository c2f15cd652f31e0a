CREATE TABLE t (id int PRIMARY KEY, n int, s text, c char(3), x float8, label text GENERATED ALWAYS AS ('#' || id) STORED);
--> CREATE TABLE
CREATE INDEX ON t (s DESC);
--> CREATE INDEX
CREATE INDEX ON t (c);
--> CREATE INDEX
CREATE INDEX ON t (x);
--> CREATE INDEX
INSERT INTO t VALUES (1, 0, 'a', 'a', 'NaN'), (2, 2, U&'a\+10FFFF!', 'a b', '-0'), (3, 2, 'b', NULL, 0), (4, NULL, NULL, 'b', 'Infinity');
--> INSERT 4

-- What an index or a hash table must find as a comparison does.
SELECT label FROM t WHERE s LIKE U&'a\+10FFFF%';
--> label text
--> #2
SELECT id FROM t WHERE s LIKE 'a%' ORDER BY s;
--> id integer
--> 1
--> 2
SELECT id FROM t WHERE c LIKE 'a %';
--> id integer
--> 1
--> 2
SELECT id FROM t WHERE c = 'a ' OR c = 'b'::varchar;
--> id integer
--> 1
--> 4
SELECT id FROM t WHERE x = 0 OR x = 'NaN';
--> id integer
--> 1
--> 2
--> 3
SELECT id FROM t WHERE x > 'Infinity' OR id = 2.5 OR id = 5000000000;
--> id integer
--> 1
SELECT id FROM t WHERE id IN (1.0, 2.5, NULL);
--> id integer
--> 1
SELECT a.id, b.id FROM t a JOIN t b ON a.x = b.x AND a.id <= b.id;
--> id integer | id integer
--> 1 | 1
--> 2 | 2
--> 2 | 3
--> 3 | 3
--> 4 | 4
SELECT a.id, b.id FROM t a JOIN t b ON a.c = b.s;
--> id integer | id integer
--> 1 | 1
--> 4 | 3
SELECT a.id FROM t a WHERE a.id IN (SELECT n / 2.0 FROM t);
--> id integer
--> 1
SELECT count(DISTINCT x), count(DISTINCT (n, n)), count(DISTINCT ARRAY[n]) FROM t;
--> count bigint | count bigint | count bigint
--> 3 | 3 | 3
SELECT count(*) FROM (VALUES (interval '1 day'), ('24 hours')) v GROUP BY column1;
--> count bigint
--> 2
SELECT count(*) FROM (SELECT 1.0 UNION SELECT 1.00 UNION ALL SELECT 1 UNION ALL (SELECT 1 UNION SELECT 1)) u;
--> count bigint
--> 3

-- A guard is evaluated before what it guards.
SELECT id FROM t WHERE n <> 0 AND 4 / n = 2;
--> id integer
--> 2
--> 3
SELECT CASE WHEN n = 0 THEN NULL ELSE 4 / n END, coalesce(id, 1 / n) FROM t;
--> case integer | coalesce integer
--> 2 | 2
--> 2 | 3
--> NULL | 1
--> NULL | 4
SELECT * FROM (SELECT 4 / n AS q FROM t WHERE n <> 0) s WHERE q = 2;
--> q integer
--> 2
--> 2
SELECT * FROM (SELECT v::int AS i FROM (VALUES ('1'), ('x')) l(v) WHERE v ~ '^\d+$' AND length(trim(v)) > 0) s WHERE i = 1;
--> i integer
--> 1
SELECT * FROM (SELECT s::int AS i FROM t WHERE lower(trim(s)) ~ '^\d+$') s WHERE i = 1;
--> i integer
SELECT id FROM t WHERE false AND id = (SELECT id FROM t);
--> id integer
SELECT 4 / n FROM t ORDER BY id DESC LIMIT 2;
--> ?column? integer
--> NULL
--> 2

-- Shapes that are easy to bind wrongly.
SELECT 1 AS a, 1 AS a, id, id FROM t WHERE id = 1;
--> a integer | a integer | id integer | id integer
--> 1 | 1 | 1 | 1
SELECT * FROM (SELECT id, id FROM t WHERE id = 1 UNION ALL SELECT 5, 6) s;
--> id integer | id integer
--> 1 | 1
--> 5 | 6
SELECT 'x' AS k, NULL AS z, count(*) FROM t GROUP BY 1, 2 ORDER BY 1;
--> k text | z text | count bigint
--> x | NULL | 4
SELECT 'x' AS k FROM t ORDER BY k LIMIT 1;
--> k text
--> x
SELECT n + 1 AS m, (SELECT max(id) FROM t) FROM t GROUP BY n + 1, 2 ORDER BY n + 1;
--> m integer | max integer
--> 1 | 4
--> 3 | 4
--> NULL | 4
SELECT coalesce(n, 0) IN (0, 1), count(*) FROM t GROUP BY coalesce(n, 0);
--> ?column? boolean | count bigint
--> f | 2
--> t | 2
SELECT n BETWEEN 1 AND 2 AND true, count(*) FROM t GROUP BY n BETWEEN 1 AND 2;
--> ?column? boolean | count bigint
--> NULL | 1
--> f | 1
--> t | 2
SELECT NOT (n > 1), count(*) FROM t GROUP BY n > 1;
--> ?column? boolean | count bigint
--> NULL | 1
--> f | 2
--> t | 1
SELECT (n > 1 OR id = 1) OR false, n > 1 OR id = 1 OR count(*) > 1 FROM t GROUP BY n > 1 OR id = 1;
--> error 42803
SELECT CASE n + 1 WHEN 1 THEN 'one' END, nullif(n + 1, 3) FROM t GROUP BY n + 1;
--> case text | nullif integer
--> NULL | NULL
--> NULL | NULL
--> one | 1
SELECT to_json(v), count(*) FROM (SELECT n FROM t) v GROUP BY v;
--> to_json json | count bigint
--> {"n":0} | 1
--> {"n":2} | 2
--> {"n":null} | 1
SELECT to_json(v) FROM t LEFT JOIN (SELECT 1 AS k) v ON k = id GROUP BY k;
--> error 42803
SELECT (SELECT count(*) FILTER (WHERE o.n = 2) FROM t WHERE t.id = 1) FROM t o;
--> count bigint
--> 2
SELECT id FROM t o GROUP BY id HAVING EXISTS (SELECT FROM t WHERE id = max(o.n));
--> id integer
--> 2
--> 3
SELECT (SELECT json_agg(x ORDER BY x DESC) FROM generate_series(1, t.id) x) FROM t;
--> json_agg json
--> [1]
--> [2, 1]
--> [3, 2, 1]
--> [4, 3, 2, 1]
SELECT * FROM t a, LATERAL (VALUES (a.id), (a.n)) v(k) WHERE k = 0;
--> id integer | n integer | s text | c character | x double precision | label text | k integer
--> 1 | 0 | a | "a  " | NaN | #1 | 0
SELECT id, k FROM t a LEFT JOIN LATERAL (SELECT a.n AS k UNION SELECT 9 WHERE a.id = 1) v ON k > 0;
--> id integer | k integer
--> 1 | 9
--> 2 | 2
--> 3 | 2
--> 4 | NULL
SELECT array_agg(ARRAY[id, n] ORDER BY id), array_agg(ROW(id, c) ORDER BY id) FROM t;
--> array_agg integer[] | array_agg record[]
--> {{1,0},{2,2},{3,2},{4,NULL}} | {"(1,\"a  \")","(2,\"a b\")","(3,)","(4,\"b  \")"}
SELECT ROW(1, 'a'::text) UNION SELECT ROW(1, 'a'::text);
--> row record
--> (1,a)
SELECT id FROM t WHERE t = (SELECT o FROM t o WHERE id = 3) OR t IN (SELECT o FROM t o WHERE id = 4);
--> id integer
--> 3
--> 4
SELECT ROW(id, n) = ANY (ARRAY[ROW(2, 2)]) FROM t;
--> ?column? boolean
--> f
--> f
--> f
--> t
SELECT sum(id) OVER (PARTITION BY n + 1), n + 1 FROM t GROUP BY id;
--> sum bigint | ?column? integer
--> 1 | 1
--> 4 | NULL
--> 5 | 3
--> 5 | 3
SELECT lag(generate_series(1, 2)) OVER () FROM t;
--> error 0A000
SELECT * FROM ROWS FROM (generate_series(1, 2), unnest('{a}'::text[]));
--! error 0A000

SELECT setseed(0.5);
--> setseed void
--> ""
CREATE TABLE drawn AS SELECT random() AS r FROM t;
--> SELECT 4
SELECT setseed(0.5);
--> setseed void
--> ""
SELECT count(DISTINCT r) FROM (SELECT random() AS r FROM t UNION ALL TABLE drawn) s;
--> count bigint
--> 4
SELECT setseed(2);
--> error 22023

SELECT (SELECT count(*) FILTER (WHERE o.n = rank() OVER ()) FROM t) FROM t o;
--> error 42P20
SELECT (SELECT sum(o.n + count(*)) FROM t) FROM t o;
--> error 42803
SELECT count(*) FILTER (WHERE rank() OVER () = 1) OVER () FROM t;
--> error 42P20
SELECT sum(grouping(n)) FROM t GROUP BY n;
--> error 42803
