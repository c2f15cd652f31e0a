-- GIN indexes, and the GiST and SP-GiST ones that a B-tree serves.
CREATE TYPE mood AS ENUM ('ok', 'sad');
--> CREATE TYPE
CREATE DOMAIN labels AS varchar(9)[];
--> CREATE DOMAIN
CREATE TABLE t (id int PRIMARY KEY, doc jsonb, tags labels, moods mood[], raw json, raws json[], net cidr, name text);
--> CREATE TABLE
INSERT INTO t (id, doc, tags, moods) VALUES (1, '{"a": 1, "b": {"c": [1, 2]}}', '{x,y}', '{ok}'), (2, '["a", 1.0]', '{}', '{ok,sad}'), (3, '"a"', '{NULL}', NULL), (4, NULL, '{{y},{z}}', '{}');
--> INSERT 4
CREATE INDEX ON t USING gin (doc);
--> CREATE INDEX
CREATE INDEX b ON t USING gin ((doc -> 'b') jsonb_path_ops, tags array_ops) WITH (fastupdate = off, gin_pending_list_limit = 128) WHERE id < 9;
--> CREATE INDEX
CREATE INDEX CONCURRENTLY c ON t USING GIN (moods, tags);
--> CREATE INDEX
CREATE INDEX d ON t USING gist (net) INCLUDE (id) WITH (buffering = auto);
--> CREATE INDEX
CREATE INDEX e ON t USING spgist (name);
--> CREATE INDEX
ALTER INDEX c SET (fastupdate = false);
--> ALTER INDEX
\reopen
SELECT indexdef FROM pg_indexes WHERE tablename = 't' ORDER BY indexname;
--> indexdef text
--> CREATE INDEX b ON public.t USING gin (((doc -> 'b'::text)) jsonb_path_ops, tags) WITH (fastupdate=off, gin_pending_list_limit='128') WHERE (id < 9)
--> CREATE INDEX c ON public.t USING gin (moods, tags) WITH (fastupdate='false')
--> CREATE INDEX d ON public.t USING gist (net) INCLUDE (id) WITH (buffering=auto)
--> CREATE INDEX e ON public.t USING spgist (name)
--> CREATE INDEX t_doc_idx ON public.t USING gin (doc)
--> CREATE UNIQUE INDEX t_pkey ON public.t USING btree (id)
SELECT relname, amname, opcname, opcdefault, opcintype::regtype, opfname, atttypid::regtype
FROM pg_index JOIN pg_class c ON c.oid = indexrelid JOIN pg_am a ON a.oid = relam JOIN pg_opclass o ON o.oid = indclass[0]
JOIN pg_opfamily f ON f.oid = opcfamily JOIN pg_attribute ON attrelid = c.oid AND attnum = 1
WHERE indrelid = 't'::regclass ORDER BY 1;
--> relname name | amname name | opcname name | opcdefault boolean | opcintype regtype | opfname name | atttypid regtype
--> b | gin | jsonb_path_ops | f | jsonb | jsonb_path_ops | integer
--> c | gin | array_ops | t | anyarray | array_ops | mood
--> d | gist | inet_ops | t | inet | network_ops | cidr
--> e | spgist | text_ops | t | text | text_ops | text
--> t_doc_idx | gin | jsonb_ops | t | jsonb | jsonb_ops | text
--> t_pkey | btree | int4_ops | t | integer | integer_ops | integer
SELECT p, pg_index_column_has_property('c', 1, p) AS gin, pg_index_column_has_property('d', 1, p) AS gist
FROM unnest('{asc,orderable,returnable,search_array,search_nulls}'::text[]) p;
--> p text | gin boolean | gist boolean
--> asc | f | f
--> orderable | f | f
--> returnable | f | t
--> search_array | f | f
--> search_nulls | f | t
SELECT id FROM t WHERE doc ? 'a' ORDER BY id;
--> id integer
--> 1
--> 2
--> 3
SELECT id FROM t WHERE doc @> '1' OR doc @> '{"b": {}}' ORDER BY id;
--> id integer
--> 1
--> 2
SELECT id FROM t WHERE doc -> 'b' @> '{"c": [2]}' AND id < 9;
--> id integer
--> 1
SELECT id FROM t WHERE doc ?& '{}' ORDER BY id DESC;
--> id integer
--> 3
--> 2
--> 1
SELECT id FROM t WHERE tags <@ '{y,z}' ORDER BY id DESC;
--> id integer
--> 4
--> 2
SELECT id FROM t WHERE moods && '{sad}' AND tags = '{}';
--> id integer
--> 2
SELECT a.id, b.id FROM t a JOIN t b ON b.tags && a.tags ORDER BY 1, 2;
--> id integer | id integer
--> 1 | 1
--> 1 | 4
--> 4 | 1
--> 4 | 4

-- The entries follow the rows, their key and their types, and go back with them.
BEGIN;
--> BEGIN
UPDATE t SET tags = '{w}', id = 5 WHERE tags @> '{x}';
--> UPDATE 1
ALTER TABLE t DROP CONSTRAINT t_pkey;
--> ALTER TABLE
INSERT INTO t (id, tags) VALUES (6, '{w}');
--> INSERT 1
SELECT id FROM t WHERE tags @> '{w}' ORDER BY id;
--> id integer
--> 5
--> 6
ROLLBACK;
--> ROLLBACK
SELECT id FROM t WHERE tags && '{w,x}';
--> id integer
--> 1
ALTER TABLE t ALTER id TYPE numeric, ALTER tags TYPE text[], ADD more int[] DEFAULT '{7}';
--> ALTER TABLE
CREATE INDEX f ON t USING gin (more);
--> CREATE INDEX
UPDATE t SET more = '{8}' WHERE id = 1;
--> UPDATE 1
ALTER TYPE mood ADD VALUE 'glad' BEFORE 'ok';
--> ALTER TYPE
\reopen
SELECT id FROM t WHERE tags @> '{y}' ORDER BY id;
--> id numeric
--> 1
--> 4
SELECT id FROM t WHERE more @> '{7}' ORDER BY id;
--> id numeric
--> 2
--> 3
--> 4
SELECT id FROM t WHERE moods <@ '{glad,ok}' ORDER BY id;
--> id numeric
--> 1
--> 4
TRUNCATE t;
--> TRUNCATE TABLE
SELECT id FROM t WHERE tags @> '{y}';
--> id numeric

CREATE TYPE pair AS (a int, b text);
--> CREATE TYPE
CREATE TABLE u (pairs pair[]);
--> CREATE TABLE
CREATE INDEX ON u USING gin (pairs);
--> CREATE INDEX
INSERT INTO u VALUES (ARRAY[(1, 'x')::pair]);
--> INSERT 1
ALTER TYPE pair ADD ATTRIBUTE c int;
--> ALTER TYPE
INSERT INTO u VALUES (ARRAY[(1, 'x', NULL)::pair]), (ARRAY[(1, 'x', 2)::pair]);
--> INSERT 2
SELECT count(*) FROM u WHERE pairs @> ARRAY[(1, 'x', NULL)::pair];
--> count bigint
--> 2

CREATE TABLE p (n int, tags text[]) PARTITION BY RANGE (n);
--> CREATE TABLE
CREATE TABLE p1 PARTITION OF p FOR VALUES FROM (0) TO (10);
--> CREATE TABLE
CREATE INDEX ON p USING gin (tags);
--> CREATE INDEX
CREATE TABLE p2 (tags text[], n int);
--> CREATE TABLE
INSERT INTO p2 VALUES ('{a}', 11);
--> INSERT 1
ALTER TABLE p ATTACH PARTITION p2 DEFAULT;
--> ALTER TABLE
INSERT INTO p VALUES (1, '{a,b}'), (2, '{b}');
--> INSERT 2
UPDATE p SET n = n + 20 WHERE tags @> '{a,b}';
--> UPDATE 1
SELECT tableoid::regclass, n FROM p WHERE tags @> '{a}' ORDER BY n;
--> tableoid regclass | n integer
--> p2 | 11
--> p2 | 21
SELECT indexdef FROM pg_indexes WHERE tablename IN ('p', 'p1', 'p2') ORDER BY indexname;
--> indexdef text
--> CREATE INDEX p1_tags_idx ON public.p1 USING gin (tags)
--> CREATE INDEX p2_tags_idx ON public.p2 USING gin (tags)
--> CREATE INDEX p_tags_idx ON ONLY public.p USING gin (tags)

CREATE TEMP TABLE scratch (LIKE p1 INCLUDING INDEXES);
--> CREATE TABLE
INSERT INTO scratch VALUES (1, '{a}'), (2, '{b}');
--> INSERT 2
INSERT INTO scratch VALUES (3, '{a}');
--> INSERT 1
DELETE FROM scratch WHERE n = 1;
--> DELETE 1
SELECT n FROM scratch WHERE tags @> '{a}';
--> n integer
--> 3

CREATE INDEX ON t USING gin (id);
--> error 42704
CREATE INDEX ON t USING gin (raw);
--> error 42704
CREATE INDEX ON t USING gin (raws);
--> error 42883
CREATE INDEX ON t USING gin (doc array_ops);
--> error 42804
CREATE INDEX ON t USING gin (tags jsonb_path_ops);
--> error 42804
CREATE INDEX ON t (doc jsonb_path_ops);
--> error 42704
CREATE UNIQUE INDEX ON t USING gin (doc);
--> error 0A000
CREATE INDEX ON t USING gin (doc ASC);
--> error 0A000
CREATE INDEX ON t USING gin (doc) INCLUDE (id);
--> error 0A000
CREATE INDEX ON t USING gin (doc) WITH (fillfactor = 50);
--> error 22023
CREATE INDEX ON t USING gin (doc) WITH (fastupdate = maybe);
--> error 22023
CREATE INDEX ON t USING gin (doc) WITH (gin_pending_list_limit = 1);
--> error 22023
CREATE INDEX ON t (id) WITH (fastupdate = off);
--> error 22023
CREATE INDEX ON t USING gist (doc);
--> error 42704
CREATE INDEX ON t USING gist (id);
--> error 42704
CREATE INDEX ON t USING spgist (name, net);
--> error 0A000
ALTER TABLE t ALTER more DROP DEFAULT, ALTER more TYPE text;
--> error 42704
