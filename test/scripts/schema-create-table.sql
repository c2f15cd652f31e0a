-- Columns and their types.
CREATE TABLE t (a int, b varchar(3) NOT NULL DEFAULT 'x', c numeric(5, 2) DEFAULT 1, d text[] COLLATE "C") WITH (fillfactor = 70);
--> CREATE TABLE
INSERT INTO t (a) VALUES (1) RETURNING *;
--> a integer | b character varying | c numeric | d text[]
--> 1 | x | 1.00 | NULL
CREATE TABLE t (a int);
--> error 42P07
CREATE TABLE IF NOT EXISTS t (z int);
--> CREATE TABLE
CREATE TABLE empty ();
--> CREATE TABLE
CREATE TABLE bad (a int, a int);
--> error 42701
CREATE TABLE bad (a nothing);
--> error 42704
CREATE TABLE bad (a record);
--> error 42P16
CREATE TABLE bad (ctid int);
--> error 42701
CREATE TABLE bad (a int COLLATE "C");
--> error 42804
CREATE TABLE bad (a int) WITH (colour = 1);
--> error 22023
CREATE TABLE nowhere.bad (a int);
--> error 3F000
CREATE TABLE pg_catalog.bad (a int);
--> error 42501
CREATE TABLE bad (a text COLLATE "en_US");
--! error 0A000
CREATE TABLE "__proto__" ("__proto__" int PRIMARY KEY CHECK ("__proto__" > 0));
--> CREATE TABLE
INSERT INTO "__proto__" VALUES (0);
--> error 23514

-- Defaults.
CREATE TABLE bad (a int DEFAULT 'x');
--> error 22P02
CREATE TABLE bad (a int DEFAULT true);
--> error 42804
CREATE TABLE bad (a int, b int DEFAULT a);
--> error 0A000
CREATE TABLE bad (a int DEFAULT (SELECT 1));
--> error 0A000
CREATE TABLE bad (a int DEFAULT sum(1));
--> error 42803
CREATE TABLE bad (a int DEFAULT generate_series(1, 2));
--> error 0A000
CREATE TABLE late (a int DEFAULT 1 / 0, b varchar(1) DEFAULT 'long');
--> CREATE TABLE
INSERT INTO late (b) VALUES ('b');
--> error 22012
INSERT INTO late (a) VALUES (1);
--> error 22001

-- A time that is written in a definition is fixed there and then.
SET timezone = 'Asia/Tokyo';
--> SET
CREATE TABLE zoned (at timestamptz DEFAULT '2020-01-01 09:00' CHECK (at >= '2020-01-01 09:00'), note text CHECK (note <> '2020-01-01 09:00' AND at <> '2030-01-01'));
--> CREATE TABLE
SET timezone = 'UTC';
--> SET
INSERT INTO zoned DEFAULT VALUES RETURNING at;
--> at timestamp with time zone
--> 2020-01-01 00:00:00+00
INSERT INTO zoned VALUES ('2019-12-31 23:59');
--> error 23514

-- Checks.
CREATE TABLE bad (a int CHECK (a));
--> error 42804
CREATE TABLE bad (a int CHECK (b > 0));
--> error 42703
CREATE TABLE bad (a int CHECK (a IN (SELECT 1)));
--> error 0A000
CREATE TABLE bad (a int CHECK (count(*) > 0));
--> error 42803
CREATE TABLE bad (a int CONSTRAINT c CHECK (a > 0) CONSTRAINT c CHECK (a < 9));
--> error 42710
CREATE TABLE bad (a int CHECK (bad IS NOT NULL));
--! error 0A000

-- Keys.
CREATE TABLE bad (a int PRIMARY KEY, b int PRIMARY KEY);
--> error 42P16
CREATE TABLE bad (a int, PRIMARY KEY (b));
--> error 42703
CREATE TABLE bad (a int, UNIQUE (a, a));
--> error 42701
CREATE TABLE bad (a json PRIMARY KEY);
--> error 42704
CREATE TABLE bad (a int CONSTRAINT t UNIQUE);
--> error 42P07
CREATE TABLE bad (a int CONSTRAINT c UNIQUE CONSTRAINT c CHECK (a > 0));
--> error 42710
CREATE TABLE keyed (a int PRIMARY KEY UNIQUE, b int UNIQUE NULLS NOT DISTINCT, c int UNIQUE);
--> CREATE TABLE
INSERT INTO keyed VALUES (NULL, 1, 1);
--> error 23502
INSERT INTO keyed VALUES (1, NULL, NULL), (2, 2, NULL);
--> INSERT 2
INSERT INTO keyed VALUES (3, NULL, 3);
--> error 23505
DROP INDEX keyed_a_key;
--> error 42704

-- Foreign keys.
CREATE TABLE parent (id int PRIMARY KEY, code text, n numeric UNIQUE, late int UNIQUE DEFERRABLE, UNIQUE (code, id));
--> CREATE TABLE
CREATE TABLE bad (a int REFERENCES nowhere);
--> error 42P01
CREATE TABLE bad (a int REFERENCES t);
--> error 42704
CREATE TABLE bad (a text REFERENCES parent (code));
--> error 42830
CREATE TABLE bad (a text REFERENCES parent);
--> error 42804
CREATE TABLE bad (a numeric REFERENCES parent);
--> error 42804
CREATE TABLE bad (a int REFERENCES parent (late));
--> error 55000
CREATE TABLE bad (a int REFERENCES parent (missing));
--> error 42703
CREATE TABLE bad (a int, b int, FOREIGN KEY (a, b) REFERENCES parent);
--> error 42830
CREATE TABLE bad (a int, b int, FOREIGN KEY (a, b) REFERENCES parent (id, id));
--> error 42830
CREATE TABLE bad (a int, b int, FOREIGN KEY (a) REFERENCES parent ON DELETE SET NULL (b));
--> error 42P10
CREATE TABLE bad (a int, b int GENERATED ALWAYS AS (a) STORED REFERENCES parent ON UPDATE CASCADE);
--> error 42601
CREATE TABLE child (id bigint REFERENCES parent, code varchar(5), n int REFERENCES parent (n), FOREIGN KEY (id, code) REFERENCES parent (id, code));
--> CREATE TABLE
INSERT INTO parent VALUES (1, 'a', 5.0);
--> INSERT 1
INSERT INTO child VALUES (1, 'a', 5);
--> INSERT 1
INSERT INTO child VALUES (1, 'b', 5);
--> error 23503
INSERT INTO child VALUES (1, 'a', 6);
--> error 23503
DELETE FROM parent;
--> error 23503
CREATE TABLE tree (up int REFERENCES tree, id int PRIMARY KEY);
--> CREATE TABLE
INSERT INTO tree VALUES (2, 1), (NULL, 2);
--> INSERT 2

-- Default names.
CREATE TABLE n_a_key (x int);
--> CREATE TABLE
CREATE TABLE n (a int UNIQUE CHECK (a > 0) CHECK (a < 9), b int PRIMARY KEY REFERENCES n (a), CHECK (a <> b), UNIQUE (a, b), c serial);
--> CREATE TABLE
ALTER TABLE n DROP CONSTRAINT n_a_check, DROP CONSTRAINT n_a_check1, DROP CONSTRAINT n_check, DROP CONSTRAINT n_b_fkey;
--> ALTER TABLE
ALTER TABLE n DROP CONSTRAINT n_a_key1, DROP CONSTRAINT n_pkey, DROP CONSTRAINT n_a_b_key;
--> ALTER TABLE
SELECT nextval('n_c_seq');
--> nextval bigint
--> 1
CREATE TABLE a_table_whose_name_is_long_enough_to_be_cut_short (a_column_whose_name_is_as_long_as_that int UNIQUE);
--> CREATE TABLE
SELECT 'a_table_whose_name_is_long_en_a_column_whose_name_is_as_lon_key'::regclass;
--> regclass regclass
--> a_table_whose_name_is_long_en_a_column_whose_name_is_as_lon_key

-- Generated columns.
CREATE TABLE g (twice int GENERATED ALWAYS AS (g.a * 2) STORED, a int);
--> CREATE TABLE
INSERT INTO g (a) VALUES (4) RETURNING *;
--> twice integer | a integer
--> 8 | 4
CREATE TABLE bad (a int GENERATED ALWAYS AS (b) STORED, b int GENERATED ALWAYS AS (1) STORED);
--> error 42P17
CREATE TABLE bad (a int GENERATED ALWAYS AS (a) STORED);
--> error 42P17
CREATE TABLE bad (a float GENERATED ALWAYS AS (random()) STORED);
--> error 42P17
CREATE TABLE bad (a int GENERATED ALWAYS AS (true) STORED);
--> error 42804

-- LIKE.
CREATE TABLE model (gone int, id int GENERATED ALWAYS AS IDENTITY (START 10) PRIMARY KEY, v int DEFAULT 3 CHECK (v > 0), w int GENERATED ALWAYS AS (v + 1) STORED);
--> CREATE TABLE
ALTER TABLE model DROP gone;
--> ALTER TABLE
CREATE UNIQUE INDEX ON model ((v % 10)) WHERE w > 5;
--> CREATE INDEX
CREATE TABLE plain (LIKE model);
--> CREATE TABLE
INSERT INTO plain (v) VALUES (1);
--> error 23502
INSERT INTO plain (id) VALUES (1), (1) RETURNING *;
--> id integer | v integer | w integer
--> 1 | NULL | NULL
--> 1 | NULL | NULL
CREATE TABLE full_copy (x text, y text, LIKE model INCLUDING ALL, z int);
--> CREATE TABLE
INSERT INTO full_copy DEFAULT VALUES RETURNING *;
--> x text | y text | id integer | v integer | w integer | z integer
--> NULL | NULL | 10 | 3 | 4 | NULL
INSERT INTO full_copy (v) VALUES (0);
--> error 23514
INSERT INTO full_copy (v) VALUES (7), (17);
--> error 23505
DROP INDEX full_copy_expr_idx;
--> DROP INDEX
CREATE TABLE bad (v int, LIKE model);
--> error 42701
CREATE TABLE bad (LIKE model_pkey);
--> error 42809

-- From a query.
CREATE TABLE made (n) AS SELECT i, 'x' AS word, i::numeric(4, 1) AS rounded FROM generate_series(1, 3) i;
--> SELECT 3
INSERT INTO made VALUES (4, 'y', 1.26);
--> INSERT 1
CREATE TABLE made AS SELECT 1;
--> error 42P07
CREATE TABLE shell AS SELECT * FROM made WITH NO DATA;
--> CREATE TABLE AS
CREATE TABLE bad (a, b) AS SELECT 1;
--> error 42601
CREATE TABLE bad AS SELECT 1 AS a, 2 AS a;
--> error 42701
CREATE TABLE bad AS SELECT 1 / (2 - n) FROM made;
--> error 22012
CREATE TABLE moved AS WITH gone AS (DELETE FROM made WHERE n = 1 RETURNING n) SELECT * FROM gone;
--> SELECT 1
\reopen
SELECT * FROM made;
--> n integer | word text | rounded numeric
--> 2 | x | 2.0
--> 3 | x | 3.0
--> 4 | y | 1.3
SELECT * FROM moved;
--> n integer
--> 1
SELECT * FROM shell;
--> n integer | word text | rounded numeric
SELECT * FROM bad;
--> error 42P01

-- All of it can be rolled back.
BEGIN;
--> BEGIN
CREATE TABLE brief (id serial PRIMARY KEY);
--> CREATE TABLE
INSERT INTO brief DEFAULT VALUES;
--> INSERT 1
SAVEPOINT s;
--> SAVEPOINT
DROP TABLE brief, made;
--> DROP TABLE
ROLLBACK TO s;
--> ROLLBACK
SELECT * FROM brief;
--> id integer
--> 1
ROLLBACK;
--> ROLLBACK
SELECT * FROM brief;
--> error 42P01
BEGIN READ ONLY;
--> BEGIN
CREATE TABLE brief ();
--> error 25006
ROLLBACK;
--> ROLLBACK
