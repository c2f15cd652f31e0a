CREATE TABLE t (
  id serial PRIMARY KEY,
  a int CHECK (t.a > 0),
  "b b" boolean CHECK (NOT"b b"OR a > 5),
  twice int GENERATED ALWAYS AS (a * 2) STORED,
  lower text CHECK (lower(lower) <> 'lower')
);
--> CREATE TABLE
CREATE UNIQUE INDEX odd ON t ((a + 1)) WHERE a % 2 = 1;
--> CREATE INDEX
CREATE TABLE child (id int REFERENCES t, note text);
--> CREATE TABLE
CREATE VIEW v AS SELECT t.id, a, note FROM t LEFT JOIN child USING (id);
--> CREATE VIEW
CREATE VIEW everything AS SELECT * FROM t;
--> CREATE VIEW
CREATE VIEW upper_view (n) AS SELECT v.a FROM public.v;
--> CREATE VIEW
INSERT INTO t (a) VALUES (1);
--> INSERT 1

-- Checks, indexes, generated columns and views keep their meaning, even when the old names go to something else.
ALTER TABLE t RENAME a TO "select";
--> ALTER TABLE
ALTER TABLE t RENAME COLUMN "b b" TO b;
--> ALTER TABLE
ALTER TABLE t RENAME lower TO word;
--> ALTER TABLE
ALTER TABLE t RENAME id TO key;
--> ALTER TABLE
ALTER TABLE t ADD a text, ADD note text;
--> ALTER TABLE
ALTER TABLE t RENAME TO u;
--> ALTER TABLE
CREATE TABLE t (id int, a int);
--> CREATE TABLE
ALTER VIEW v RENAME a TO amount;
--> ALTER VIEW
ALTER VIEW v RENAME TO w;
--> ALTER VIEW
ALTER SEQUENCE t_id_seq RENAME TO keys;
--> ALTER SEQUENCE
INSERT INTO u ("select") VALUES (2) RETURNING *;
--> key integer | select integer | b boolean | twice integer | word text | a text | note text
--> 2 | 2 | NULL | 4 | NULL | NULL | NULL
\reopen
INSERT INTO u (key, "select") VALUES (10, 0);
--> error 23514
INSERT INTO u (key, "select") VALUES (10, 1);
--> error 23505
INSERT INTO u (key, "select", b) VALUES (10, 4, true);
--> error 23514
INSERT INTO u (key, word) VALUES (10, 'LOWER');
--> error 23514
INSERT INTO u (key, "select") VALUES (10, 3) RETURNING twice;
--> twice integer
--> 6
INSERT INTO child VALUES (11);
--> error 23503
SELECT * FROM w;
--> id integer | amount integer | note text
--> 1 | 1 | NULL
--> 10 | 3 | NULL
--> 2 | 2 | NULL
SELECT * FROM everything;
--> id integer | a integer | b b boolean | twice integer | lower text
--> 1 | 1 | NULL | 2 | NULL
--> 10 | 3 | NULL | 6 | NULL
--> 2 | 2 | NULL | 4 | NULL
SELECT * FROM upper_view;
--> n integer
--> 1
--> 2
--> 3

-- Indexes and constraints.
ALTER INDEX odd RENAME TO uneven;
--> ALTER INDEX
ALTER TABLE u RENAME CONSTRAINT t_a_check TO positive;
--> ALTER TABLE
ALTER TABLE u RENAME CONSTRAINT t_pkey TO positive;
--> error 42710
ALTER TABLE u RENAME CONSTRAINT t_pkey TO child;
--> error 42P07
ALTER TABLE u RENAME CONSTRAINT t_pkey TO u_pkey;
--> ALTER TABLE
ALTER TABLE u RENAME CONSTRAINT positive TO u_pkey;
--> error 42710
ALTER TABLE u RENAME CONSTRAINT missing TO other;
--> error 42704
ALTER TABLE uneven RENAME TO odd;
--> ALTER TABLE
ALTER TABLE u DROP CONSTRAINT positive;
--> ALTER TABLE

-- Mistakes.
ALTER TABLE u RENAME TO t;
--> error 42P07
ALTER TABLE u RENAME b TO word;
--> error 42701
ALTER TABLE u RENAME missing TO other;
--> error 42703
ALTER TABLE missing RENAME TO other;
--> error 42P01
ALTER TABLE IF EXISTS missing RENAME a TO b;
--> ALTER TABLE
ALTER VIEW u RENAME TO other;
--> error 42809
ALTER TYPE u RENAME TO other;
--> error 42809

-- Schemas. A table takes its indexes and sequences along.
CREATE SCHEMA s;
--> CREATE SCHEMA
CREATE SCHEMA s;
--> error 42P06
CREATE SCHEMA IF NOT EXISTS s;
--> CREATE SCHEMA
CREATE SCHEMA pg_mine;
--> error 42939
CREATE TABLE s.odd ();
--> CREATE TABLE
ALTER TABLE u SET SCHEMA s;
--> error 42P07
DROP TABLE s.odd;
--> DROP TABLE
ALTER TABLE u SET SCHEMA nowhere;
--> error 3F000
ALTER TABLE u SET SCHEMA s;
--> ALTER TABLE
ALTER SEQUENCE s.keys SET SCHEMA public;
--> error 0A000
ALTER TABLE s.odd SET SCHEMA public;
--> error 42809
ALTER SCHEMA s RENAME TO public;
--> error 42P06
ALTER SCHEMA s RENAME TO store;
--> ALTER SCHEMA
ALTER VIEW w SET SCHEMA store;
--> ALTER VIEW
SELECT 'store.u_pkey'::regclass, 'store.keys'::regclass;
--> regclass regclass | regclass regclass
--> store.u_pkey | store.keys
\reopen
SELECT * FROM u;
--> error 42P01
SELECT * FROM upper_view;
--> n integer
--> 1
--> 2
--> 3
INSERT INTO store.u ("select") VALUES (8) RETURNING twice;
--> twice integer
--> 16
SET search_path = nowhere, store, public;
--> SET
CREATE TABLE t (here int);
--> CREATE TABLE
SELECT * FROM t;
--> here integer
SELECT * FROM public.t;
--> id integer | a integer
SET search_path = nowhere;
--> SET
CREATE TABLE t ();
--> error 3F000
SELECT count(*) FROM public.everything;
--> count bigint
--> 4
