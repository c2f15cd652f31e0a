CREATE TABLE t (id int PRIMARY KEY, a int, b int, c int GENERATED ALWAYS AS (b + 1) STORED, spare int);
--> CREATE TABLE
CREATE TABLE child (id int REFERENCES t);
--> CREATE TABLE
CREATE VIEW v AS SELECT a FROM t;
--> CREATE VIEW
CREATE VIEW w AS SELECT * FROM v;
--> CREATE VIEW
INSERT INTO t VALUES (1, 2, 3);
--> INSERT 1
INSERT INTO child VALUES (1);
--> INSERT 1

-- RESTRICT.
DROP TABLE t;
--> error 2BP01
DROP TABLE t, child;
--> error 2BP01
DROP VIEW v;
--> error 2BP01
ALTER TABLE t DROP a;
--> error 2BP01
ALTER TABLE t DROP b;
--> error 2BP01
ALTER TABLE t DROP id;
--> error 2BP01
ALTER TABLE t DROP CONSTRAINT t_pkey;
--> error 2BP01
ALTER TABLE t DROP spare;
--> ALTER TABLE
DROP TYPE t;
--> error 2BP01
DROP TABLE v;
--> error 42809
DROP VIEW t;
--> error 42809
DROP TABLE missing;
--> error 42P01
DROP TABLE nowhere.t;
--> error 3F000
DROP TABLE IF EXISTS missing, nowhere.t;
--> DROP TABLE
DROP TABLE child, missing;
--> error 42P01

-- CASCADE takes what depends on the object, and no more.
BEGIN;
--> BEGIN
ALTER TABLE t DROP a CASCADE, DROP b CASCADE;
--> ALTER TABLE
SELECT * FROM t;
--> id integer
--> 1
SELECT * FROM w;
--> error 42P01
ROLLBACK;
--> ROLLBACK
DROP VIEW v, w, v;
--> DROP VIEW
DROP TABLE t CASCADE;
--> DROP TABLE
INSERT INTO child VALUES (5);
--> INSERT 1
\reopen
SELECT * FROM child;
--> id integer
--> 1
--> 5
CREATE TABLE t (id int PRIMARY KEY, other int);
--> CREATE TABLE

-- Tables that refer to each other.
CREATE TABLE u (id int PRIMARY KEY REFERENCES t);
--> CREATE TABLE
ALTER TABLE t ADD FOREIGN KEY (other) REFERENCES u;
--> ALTER TABLE
DROP TABLE u;
--> error 2BP01
DROP TABLE u, t;
--> DROP TABLE

-- A view that groups by a key needs the key.
CREATE TABLE t (id int PRIMARY KEY, name text);
--> CREATE TABLE
CREATE VIEW grouped AS SELECT name FROM t GROUP BY id;
--> CREATE VIEW
ALTER TABLE t DROP CONSTRAINT t_pkey;
--> error 2BP01
DROP TABLE t CASCADE;
--> DROP TABLE

-- A default goes with its sequence, and a column with its type.
CREATE SCHEMA s;
--> CREATE SCHEMA
CREATE SEQUENCE s.numbers;
--> CREATE SEQUENCE
CREATE TYPE s.mood AS ENUM ('ok');
--> CREATE TYPE
CREATE TABLE s.inner_table (id serial PRIMARY KEY, m s.mood);
--> CREATE TABLE
CREATE TABLE t (n int DEFAULT nextval('s.numbers'), m s.mood UNIQUE, ms s.mood[], id int REFERENCES s.inner_table);
--> CREATE TABLE
INSERT INTO t (m) VALUES ('ok');
--> INSERT 1
DROP SEQUENCE s.numbers;
--> error 2BP01
DROP TYPE s.mood;
--> error 2BP01
DROP SCHEMA s;
--> error 2BP01
DROP SCHEMA s CASCADE;
--> DROP SCHEMA
DROP SCHEMA s;
--> error 3F000
DROP SCHEMA IF EXISTS s;
--> DROP SCHEMA
\reopen
INSERT INTO t (id) VALUES (9);
--> INSERT 1
SELECT * FROM t;
--> n integer | id integer
--> 1 | NULL
--> NULL | 9

-- TRUNCATE.
CREATE TABLE parent (id serial PRIMARY KEY, up int REFERENCES parent);
--> CREATE TABLE
CREATE TABLE kid (id int GENERATED ALWAYS AS IDENTITY, parent int REFERENCES parent);
--> CREATE TABLE
INSERT INTO parent DEFAULT VALUES;
--> INSERT 1
INSERT INTO kid (parent) VALUES (1);
--> INSERT 1
TRUNCATE parent;
--> error 0A000
TRUNCATE parent_pkey;
--> error 42809
BEGIN;
--> BEGIN
TRUNCATE parent RESTART IDENTITY CASCADE;
--> TRUNCATE TABLE
INSERT INTO kid DEFAULT VALUES RETURNING id;
--> id integer
--> 1
ROLLBACK;
--> ROLLBACK
INSERT INTO kid DEFAULT VALUES RETURNING id;
--> id integer
--> 2
TRUNCATE parent, kid;
--> TRUNCATE TABLE
INSERT INTO parent DEFAULT VALUES RETURNING id;
--> id integer
--> 2
TRUNCATE kid RESTART IDENTITY;
--> TRUNCATE TABLE
\reopen
INSERT INTO kid DEFAULT VALUES RETURNING id;
--> id integer
--> 1
SELECT * FROM parent;
--> id integer | up integer
--> 2 | NULL

-- COMMENT.
COMMENT ON TABLE parent IS 'it''s a table';
--> COMMENT
COMMENT ON COLUMN public.parent.up IS 'a column';
--> COMMENT
COMMENT ON CONSTRAINT parent_up_fkey ON parent IS 'a constraint';
--> COMMENT
COMMENT ON INDEX parent_pkey IS 'an index';
--> COMMENT
COMMENT ON COLUMN parent.missing IS 'x';
--> error 42703
COMMENT ON VIEW parent IS 'x';
--> error 42809
COMMENT ON CONSTRAINT missing ON parent IS 'x';
--> error 42704
\reopen
SELECT obj_description('parent'::regclass, 'pg_class'), col_description('parent'::regclass, 2);
--> obj_description text | col_description text
--> it's a table | a column
COMMENT ON TABLE parent IS NULL;
--> COMMENT
SELECT obj_description('parent'::regclass, 'pg_class');
--> obj_description text
--> NULL

-- Extensions and databases.
CREATE EXTENSION IF NOT EXISTS "uuid-ossp";
--! CREATE EXTENSION
CREATE EXTENSION postgis;
--! error 0A000
CREATE DATABASE other;
--! error 0A000
