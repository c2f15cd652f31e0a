-- Index methods and operator classes are kept, and shown as they were written.
CREATE TYPE mood AS ENUM ('ok', 'sad');
--> CREATE TYPE
CREATE TABLE t (id int PRIMARY KEY, name varchar(20), m mood, tags text[], at date, net cidr, doc json, ok boolean);
--> CREATE TABLE
INSERT INTO t (id, name, at) VALUES (1, 'ann', '2020-01-01'), (2, 'bob', '2021-01-01'), (3, 'bo', NULL);
--> INSERT 3
CREATE INDEX a ON t USING hash (name);
--> CREATE INDEX
CREATE INDEX b ON t USING brin (at date_minmax_ops, id) WHERE ok;
--> CREATE INDEX
CREATE INDEX c ON t (name varchar_pattern_ops DESC, m enum_ops, tags array_ops, net cidr_ops);
--> CREATE INDEX
CREATE UNIQUE INDEX d ON t (name text_pattern_ops);
--> CREATE INDEX
CREATE INDEX e ON t USING hash (lower(name) text_pattern_ops);
--> CREATE INDEX
CREATE INDEX f ON t (name text_ops, name varchar_ops);
--> CREATE INDEX
CREATE TABLE u (LIKE t INCLUDING INDEXES);
--> CREATE TABLE
\reopen
SELECT indexdef FROM pg_indexes WHERE tablename IN ('t', 'u') ORDER BY tablename, indexname;
--> indexdef text
--> CREATE INDEX a ON public.t USING hash (name)
--> CREATE INDEX b ON public.t USING brin (at, id) WHERE ok
--> CREATE INDEX c ON public.t USING btree (name varchar_pattern_ops DESC, m, tags, net cidr_ops)
--> CREATE UNIQUE INDEX d ON public.t USING btree (name text_pattern_ops)
--> CREATE INDEX e ON public.t USING hash (lower((name)::text) text_pattern_ops)
--> CREATE INDEX f ON public.t USING btree (name, name varchar_ops)
--> CREATE UNIQUE INDEX t_pkey ON public.t USING btree (id)
--> CREATE INDEX u_at_id_idx ON public.u USING brin (at, id) WHERE ok
--> CREATE INDEX u_lower_idx ON public.u USING hash (lower((name)::text) text_pattern_ops)
--> CREATE INDEX u_name_idx ON public.u USING hash (name)
--> CREATE UNIQUE INDEX u_name_idx1 ON public.u USING btree (name text_pattern_ops)
--> CREATE INDEX u_name_m_tags_net_idx ON public.u USING btree (name varchar_pattern_ops DESC, m, tags, net cidr_ops)
--> CREATE INDEX u_name_name1_idx ON public.u USING btree (name, name varchar_ops)
--> CREATE UNIQUE INDEX u_pkey ON public.u USING btree (id)
SELECT relname, amname, opcname, opcdefault, opcmethod = relam AS same
FROM pg_index JOIN pg_class c ON c.oid = indexrelid JOIN pg_am m ON m.oid = relam JOIN pg_opclass o ON o.oid = indclass[0]
WHERE indrelid = 't'::regclass ORDER BY 1;
--> relname name | amname name | opcname name | opcdefault boolean | same boolean
--> a | hash | text_ops | t | t
--> b | brin | date_minmax_ops | t | t
--> c | btree | varchar_pattern_ops | f | t
--> d | btree | text_pattern_ops | f | t
--> e | hash | text_pattern_ops | f | t
--> f | btree | text_ops | t | t
--> t_pkey | btree | int4_ops | t | t
SELECT p, pg_index_column_has_property('a', 1, p) AS hash, pg_index_column_has_property('b', 1, p) AS brin
FROM unnest('{asc,nulls_last,orderable,returnable,search_nulls}'::text[]) p;
--> p text | hash boolean | brin boolean
--> asc | f | f
--> nulls_last | f | f
--> orderable | f | f
--> returnable | f | f
--> search_nulls | f | t
SELECT amname, pg_indexam_has_property(oid, 'can_unique') AS is_unique, pg_indexam_has_property(oid, 'can_multi_col') AS many
FROM pg_am WHERE amname IN ('btree', 'hash', 'brin') ORDER BY 1;
--> amname name | is_unique boolean | many boolean
--> brin | f | t
--> btree | t | t
--> hash | f | f
SELECT id FROM t WHERE name = 'bob';
--> id integer
--> 2
SELECT id FROM t WHERE name LIKE 'bo%' ORDER BY id;
--> id integer
--> 2
--> 3
INSERT INTO t (id, name) VALUES (4, 'ann') ON CONFLICT (name) DO NOTHING;
--> INSERT 0

CREATE UNIQUE INDEX ON t USING hash (id);
--> error 0A000
CREATE INDEX ON t USING hash (id, name);
--> error 0A000
CREATE INDEX ON t USING brin (id DESC);
--> error 0A000
CREATE INDEX ON t USING brin (id) INCLUDE (name);
--> error 0A000
CREATE INDEX ON t USING brin (ok);
--> error 42704
CREATE INDEX ON t USING hash (doc);
--> error 42704
CREATE INDEX ON t USING trie (id);
--> error 42704
CREATE INDEX ON t (id missing_ops);
--> error 42704
CREATE INDEX ON t USING brin (id int4_ops);
--> error 42704
CREATE INDEX ON t (id text_pattern_ops);
--> error 42804
ALTER TABLE t ADD UNIQUE USING INDEX d;
--> error 42809

-- A class must accept the column's new type.
DROP INDEX e;
--> DROP INDEX
ALTER TABLE t ALTER name TYPE bytea USING name::bytea;
--> error 42804
ALTER TABLE t ALTER name TYPE text, ALTER id TYPE bigint;
--> ALTER TABLE
SELECT indexdef FROM pg_indexes WHERE tablename = 't' ORDER BY indexname;
--> indexdef text
--> CREATE INDEX a ON public.t USING hash (name)
--> CREATE INDEX b ON public.t USING brin (at, id) WHERE ok
--> CREATE INDEX c ON public.t USING btree (name varchar_pattern_ops DESC, m, tags, net cidr_ops)
--> CREATE UNIQUE INDEX d ON public.t USING btree (name text_pattern_ops)
--> CREATE INDEX f ON public.t USING btree (name, name varchar_ops)
--> CREATE UNIQUE INDEX t_pkey ON public.t USING btree (id)

-- So are an index's options, and a sequence's cache.
CREATE TABLE v (id int GENERATED ALWAYS AS IDENTITY (CACHE 7), n int, UNIQUE (n) WITH (fillfactor = 60));
--> CREATE TABLE
CREATE INDEX g ON v (n) WITH (fillfactor = 70, deduplicate_items = off) WHERE n > 0;
--> CREATE INDEX
CREATE INDEX h ON v USING brin (n) WITH (autosummarize, pages_per_range = 4);
--> CREATE INDEX
ALTER INDEX g SET (fillfactor = 80);
--> ALTER INDEX
ALTER INDEX h RESET (pages_per_range);
--> ALTER INDEX
CREATE TABLE w (LIKE v INCLUDING ALL);
--> CREATE TABLE
CREATE SEQUENCE s CACHE 5;
--> CREATE SEQUENCE
ALTER SEQUENCE s INCREMENT 2;
--> ALTER SEQUENCE
CREATE SEQUENCE r CACHE 5;
--> CREATE SEQUENCE
ALTER SEQUENCE r CACHE 1;
--> ALTER SEQUENCE
\reopen
SELECT pg_get_indexdef(oid), reloptions FROM pg_class WHERE oid IN (SELECT indexrelid FROM pg_index WHERE indrelid IN ('v'::regclass, 'w'::regclass)) ORDER BY relname;
--> pg_get_indexdef text | reloptions text[]
--> CREATE INDEX g ON public.v USING btree (n) WITH (deduplicate_items=off, fillfactor='80') WHERE (n > 0) | {deduplicate_items=off,fillfactor=80}
--> CREATE INDEX h ON public.v USING brin (n) WITH (autosummarize='true') | {autosummarize=true}
--> CREATE UNIQUE INDEX v_n_key ON public.v USING btree (n) WITH (fillfactor='60') | {fillfactor=60}
--> CREATE INDEX w_n_idx ON public.w USING btree (n) WITH (deduplicate_items=off, fillfactor='80') WHERE (n > 0) | {deduplicate_items=off,fillfactor=80}
--> CREATE INDEX w_n_idx1 ON public.w USING brin (n) WITH (autosummarize='true') | {autosummarize=true}
--> CREATE UNIQUE INDEX w_n_key ON public.w USING btree (n) WITH (fillfactor='60') | {fillfactor=60}
SELECT sequencename, cache_size FROM pg_sequences ORDER BY 1;
--> sequencename name | cache_size bigint
--> r | 1
--> s | 5
--> v_id_seq | 7
--> w_id_seq | 7
