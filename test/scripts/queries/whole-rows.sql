CREATE TABLE part (id int PRIMARY KEY, name text, weight int);
--> CREATE TABLE
INSERT INTO part VALUES (1, 'bolt', 5), (2, 'nut', NULL);
--> INSERT 2

-- EXCLUDED is a row like any other, so an upsert can skip what has not changed.
INSERT INTO part VALUES (1, 'bolt', 6), (2, 'nut', NULL), (3, 'pin', 1)
ON CONFLICT (id) DO UPDATE SET weight = excluded.weight WHERE part IS DISTINCT FROM excluded RETURNING *;
--> id integer | name text | weight integer
--> 1 | bolt | 6
--> 3 | pin | 1
INSERT INTO part VALUES (2, 'washer', 2) ON CONFLICT (id) DO UPDATE SET name = (SELECT row_to_json(excluded.*)::text) RETURNING name;
--> name text
--> {"id":2,"name":"washer","weight":2}
INSERT INTO part VALUES (2, 'nut', 2) ON CONFLICT (id) DO UPDATE SET name = (excluded).name WHERE excluded IS NOT NULL RETURNING old, new;
--> old part | new part
--> (2,"{""id"":2,""name"":""washer"",""weight"":2}",) | (2,nut,)

-- A view that its trigger writes to has whole rows too.
CREATE VIEW label AS SELECT upper(name) AS text FROM part;
--> CREATE VIEW
CREATE FUNCTION accept() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN coalesce(NEW, OLD); END';
--> CREATE FUNCTION
CREATE TRIGGER accept INSTEAD OF INSERT OR UPDATE OR DELETE ON label FOR EACH ROW EXECUTE FUNCTION accept();
--> CREATE TRIGGER
INSERT INTO label VALUES ('CAM') RETURNING label, old, new;
--> label label | old label | new label
--> (CAM) | NULL | (CAM)
UPDATE label SET text = 'PEG' WHERE label = ROW('PIN'::text) RETURNING label, old, new;
--> label label | old label | new label
--> (PEG) | (PIN) | (PEG)
DELETE FROM label WHERE text = 'PIN' RETURNING label, old, new;
--> label label | old label | new label
--> (PIN) | (PIN) | NULL

-- Aliases rename the columns of a table, a view or a function, but its whole row keeps its type.
CREATE FUNCTION parts() RETURNS SETOF part LANGUAGE sql AS 'SELECT * FROM part WHERE id = 1';
--> CREATE FUNCTION
SELECT to_json(p), pg_typeof(p), (p).a, (p.*).b FROM part p (a, b) WHERE a = 1;
--> to_json json | pg_typeof regtype | a integer | b text
--> {"id":1,"name":"bolt","weight":6} | part | 1 | bolt
SELECT (p).* FROM part p (a, b) WHERE a = 1;
--> a integer | b text | weight integer
--> 1 | bolt | 6
SELECT (p).id FROM part p (a, b);
--> error 42703
SELECT to_json(l), pg_typeof(l) FROM label l (a) WHERE a = 'PIN';
--> to_json json | pg_typeof regtype
--> {"text":"PIN"} | label
SELECT to_json(p), pg_typeof(p) FROM parts() p (a);
--> to_json json | pg_typeof regtype
--> {"id":1,"name":"bolt","weight":6} | part
SELECT to_json(p), pg_typeof(p) FROM parts() WITH ORDINALITY p (a);
--> to_json json | pg_typeof regtype
--> {"a":1,"name":"bolt","weight":6,"ordinality":1} | record
SELECT to_json(p), pg_typeof(p) FROM (SELECT * FROM part) p (a) WHERE a = 1;
--> to_json json | pg_typeof regtype
--> {"a":1,"name":"bolt","weight":6} | record

-- xmax tells an inserted row from one that an upsert has updated.
INSERT INTO part VALUES (3, 'pin', 2), (4, 'cog', 9) ON CONFLICT (id) DO UPDATE SET weight = excluded.weight
RETURNING id, xmax = 0 AS inserted, part.xmax <> '0' AS updated, xmax::text::int > 0 AS positive, (SELECT new.xmax = 0) AS nested, old.xmax = 0 AS old;
--> id integer | inserted boolean | updated boolean | positive boolean | nested boolean | old boolean
--> 3 | f | t | t | f | f
--> 4 | t | f | f | t | NULL
INSERT INTO part VALUES (4, 'cog', 9), (5, 'rod', 7) ON CONFLICT DO NOTHING RETURNING id, xmax;
--> id integer | xmax xid
--> 5 | 0
WITH written AS (INSERT INTO part AS p VALUES (5), (6) ON CONFLICT (id) DO UPDATE SET weight = 0 RETURNING p.xmax)
SELECT count(*) FILTER (WHERE xmax = 0) AS inserted, count(*) AS written FROM written;
--> inserted bigint | written bigint
--> 1 | 2
UPDATE part SET weight = 1 WHERE id = 6 RETURNING xmax;
--> xmax xid
--> 0
DELETE FROM part WHERE id = 6 RETURNING xmax = 0 AS live, new.xmax;
--> live boolean | xmax xid
--> f | NULL
SELECT a.tableoid::regclass, b.xmax, b.tableoid FROM part a LEFT JOIN part b ON false WHERE a.id = 1;
--> tableoid regclass | xmax xid | tableoid oid
--> part | NULL | NULL
SELECT xmax FROM part a, part b;
--> error 42702
SELECT xmax FROM label;
--> error 42703
SELECT cmin FROM part;
--! error 0A000
CREATE ROLE packer;
--> CREATE ROLE
GRANT INSERT, SELECT (id) ON part TO packer;
--> GRANT
SET ROLE packer;
--> SET
INSERT INTO part VALUES (7) RETURNING xmax;
--> error 42501
RESET ROLE;
--> RESET

-- A column of an outer query comes first, where PostgreSQL takes the nearer table's.
SELECT (SELECT xmax FROM part LIMIT 1) FROM (VALUES (40)) box (xmax);
--! xmax integer
--! 40
