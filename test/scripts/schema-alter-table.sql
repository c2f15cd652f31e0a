CREATE TABLE t (id int, name text);
--> CREATE TABLE
INSERT INTO t VALUES (1, 'a'), (2, 'b'), (3, NULL);
--> INSERT 3

-- New columns on old rows.
ALTER TABLE t ADD plain int, ADD COLUMN fixed numeric(4, 1) NOT NULL DEFAULT 7;
--> ALTER TABLE
ALTER TABLE t ADD plain int;
--> error 42701
ALTER TABLE t ADD IF NOT EXISTS plain text UNIQUE;
--> ALTER TABLE
ALTER TABLE t ADD bad int NOT NULL;
--> error 23502
ALTER TABLE t ADD bad int DEFAULT 1 UNIQUE;
--> error 23505
ALTER TABLE t ADD bad int DEFAULT 0 CHECK (bad > 0);
--> error 23514
ALTER TABLE t ADD bad int PRIMARY KEY;
--> error 23502
ALTER TABLE t ADD bad int DEFAULT 1 / 0;
--> error 22012
ALTER TABLE t ADD bad t;
--> error 42P16
ALTER TABLE t ADD n serial UNIQUE, ADD twice int GENERATED ALWAYS AS (id * 2) STORED, ADD i bigint GENERATED ALWAYS AS IDENTITY (START 10);
--> ALTER TABLE
ALTER TABLE t ADD token uuid DEFAULT gen_random_uuid(), ADD at timestamptz DEFAULT now();
--> ALTER TABLE
ALTER TABLE t ALTER fixed SET DEFAULT 8;
--> ALTER TABLE
INSERT INTO t (id) VALUES (4);
--> INSERT 1
CREATE INDEX ON t (fixed);
--> CREATE INDEX
\reopen
SELECT id, name, plain, fixed, n, twice, i FROM t;
--> id integer | name text | plain integer | fixed numeric | n integer | twice integer | i bigint
--> 1 | a | NULL | 7.0 | 1 | 2 | 10
--> 2 | b | NULL | 7.0 | 2 | 4 | 11
--> 3 | NULL | NULL | 7.0 | 3 | 6 | 12
--> 4 | NULL | NULL | 8.0 | 4 | 8 | 13
SELECT count(DISTINCT token) AS tokens, count(DISTINCT at) AS times FROM t WHERE fixed = 7;
--> tokens bigint | times bigint
--> 3 | 1

-- A dropped column takes its indexes, constraints and sequence along, and its values never come back.
ALTER TABLE t DROP n, DROP token, DROP at, DROP i, DROP COLUMN fixed;
--> ALTER TABLE
SELECT nextval('t_n_seq');
--> error 42P01
DROP INDEX t_fixed_idx;
--> error 42704
ALTER TABLE t DROP n;
--> error 42703
ALTER TABLE t DROP IF EXISTS n;
--> ALTER TABLE
ALTER TABLE t ADD fixed text;
--> ALTER TABLE
ALTER TABLE t DROP id;
--> error 2BP01
SELECT * FROM t;
--> id integer | name text | plain integer | twice integer | fixed text
--> 1 | a | NULL | 2 | NULL
--> 2 | b | NULL | 4 | NULL
--> 3 | NULL | NULL | 6 | NULL
--> 4 | NULL | NULL | 8 | NULL

-- Defaults and NOT NULL.
ALTER TABLE t ALTER name SET NOT NULL;
--> error 23502
UPDATE t SET name = 'z' WHERE name IS NULL;
--> UPDATE 2
ALTER TABLE t ALTER name SET NOT NULL, ALTER name SET DEFAULT 'new';
--> ALTER TABLE
INSERT INTO t (id) VALUES (5) RETURNING *;
--> id integer | name text | plain integer | twice integer | fixed text
--> 5 | new | NULL | 10 | NULL
ALTER TABLE t ALTER name DROP DEFAULT;
--> ALTER TABLE
INSERT INTO t (id) VALUES (6);
--> error 23502
ALTER TABLE t ALTER name DROP NOT NULL;
--> ALTER TABLE
ALTER TABLE t ALTER missing DROP NOT NULL;
--> error 42703
ALTER TABLE t ALTER id SET DEFAULT 'x';
--> error 22P02
ALTER TABLE t ALTER twice SET DEFAULT 1;
--> error 42601

-- Generation expressions.
ALTER TABLE t ADD UNIQUE (twice), ADD CHECK (twice < 100);
--> ALTER TABLE
ALTER TABLE t ALTER twice SET EXPRESSION AS (1);
--> error 23505
ALTER TABLE t ALTER twice SET EXPRESSION AS (id * 100);
--> error 23514
ALTER TABLE t ALTER twice SET EXPRESSION AS (12 - id * 2);
--> ALTER TABLE
ALTER TABLE t ALTER id SET EXPRESSION AS (1);
--> error 55000
SELECT id FROM t WHERE twice = 4;
--> id integer
--> 4
ALTER TABLE t ALTER twice DROP EXPRESSION;
--> ALTER TABLE
ALTER TABLE t ALTER twice DROP EXPRESSION;
--> error 55000
ALTER TABLE t ALTER twice DROP EXPRESSION IF EXISTS;
--> ALTER TABLE
UPDATE t SET twice = 99 WHERE id = 1;
--> UPDATE 1

-- Keys.
ALTER TABLE t ADD PRIMARY KEY (name);
--> error 23505
ALTER TABLE t ADD PRIMARY KEY (id);
--> ALTER TABLE
ALTER TABLE t ADD PRIMARY KEY (twice);
--> error 42P16
ALTER TABLE t ALTER id DROP NOT NULL;
--> error 42P16
ALTER TABLE t ADD CONSTRAINT t_pkey PRIMARY KEY (twice), DROP CONSTRAINT t_pkey;
--> ALTER TABLE
INSERT INTO t (id, twice) VALUES (NULL, 50);
--> error 23502
ALTER TABLE t DROP CONSTRAINT missing;
--> error 42704
ALTER TABLE t DROP CONSTRAINT IF EXISTS missing;
--> ALTER TABLE
ALTER TABLE t ADD UNIQUE (later), ADD later int;
--> ALTER TABLE
ALTER TABLE t DROP twice;
--> ALTER TABLE
\reopen
UPDATE t SET later = id;
--> UPDATE 5
SELECT * FROM t;
--> id integer | name text | plain integer | fixed text | later integer
--> 1 | a | NULL | NULL | 1
--> 2 | b | NULL | NULL | 2
--> 3 | z | NULL | NULL | 3
--> 4 | z | NULL | NULL | 4
--> 5 | new | NULL | NULL | 5

-- NOT VALID holds for new rows only, until it is validated.
CREATE TABLE child (parent int, v int);
--> CREATE TABLE
INSERT INTO child VALUES (1, 1), (9, -1);
--> INSERT 2
ALTER TABLE child ADD CHECK (v > 0);
--> error 23514
ALTER TABLE child ADD FOREIGN KEY (parent) REFERENCES t (later);
--> error 23503
ALTER TABLE child ADD CHECK (v > 0) NOT VALID, ADD FOREIGN KEY (parent) REFERENCES t (later) NOT VALID;
--> ALTER TABLE
INSERT INTO child VALUES (1, 0);
--> error 23514
INSERT INTO child VALUES (8, 1);
--> error 23503
ALTER TABLE child VALIDATE CONSTRAINT child_v_check;
--> error 23514
ALTER TABLE child VALIDATE CONSTRAINT child_parent_fkey;
--> error 23503
ALTER TABLE t VALIDATE CONSTRAINT t_later_key;
--> error 42809
DELETE FROM child WHERE v < 0;
--> DELETE 1
ALTER TABLE child VALIDATE CONSTRAINT child_v_check, VALIDATE CONSTRAINT child_parent_fkey;
--> ALTER TABLE
ALTER TABLE child ADD other int DEFAULT 77 REFERENCES t (later);
--> error 23503
ALTER TABLE child ADD CONSTRAINT child_v_check UNIQUE (v);
--> error 42710

-- Deferring.
BEGIN;
--> BEGIN
SET CONSTRAINTS child_parent_fkey DEFERRED;
--> error 42809
ROLLBACK;
--> ROLLBACK
ALTER TABLE child ALTER CONSTRAINT child_v_check DEFERRABLE;
--> error 42809
ALTER TABLE child ALTER CONSTRAINT child_parent_fkey DEFERRABLE;
--> ALTER TABLE
BEGIN;
--> BEGIN
SET CONSTRAINTS child_parent_fkey DEFERRED;
--> SET CONSTRAINTS
INSERT INTO child VALUES (20, 1);
--> INSERT 1
SAVEPOINT s;
--> SAVEPOINT
ALTER TABLE child DROP parent;
--> error 55006
ROLLBACK TO s;
--> ROLLBACK
TRUNCATE child;
--> error 55006
ROLLBACK TO s;
--> ROLLBACK
SET CONSTRAINTS ALL IMMEDIATE;
--> error 23503
ROLLBACK TO s;
--> ROLLBACK
SET CONSTRAINTS missing IMMEDIATE;
--> error 42704
ROLLBACK TO s;
--> ROLLBACK
INSERT INTO t (id, later) VALUES (20, 20);
--> INSERT 1
SET CONSTRAINTS public.child_parent_fkey IMMEDIATE;
--> SET CONSTRAINTS
ALTER TABLE child ADD note text;
--> ALTER TABLE
SET CONSTRAINTS ALL DEFERRED;
--> SET CONSTRAINTS
INSERT INTO child VALUES (21, 1);
--> INSERT 1
COMMIT;
--> error 23503
SELECT * FROM child;
--> parent integer | v integer
--> 1 | 1

-- What has no meaning here, and what is no table.
ALTER TABLE t SET (fillfactor = 50), ALTER id SET STATISTICS 10;
--> ALTER TABLE
ALTER INDEX t_later_key SET (fillfactor = 50);
--> ALTER INDEX
ALTER TABLE t DISABLE TRIGGER missing;
--> error 42704
ALTER TABLE missing ADD a int;
--> error 42P01
ALTER TABLE IF EXISTS missing ADD a int;
--> ALTER TABLE
ALTER TABLE t_later_key ADD a int;
--> error 42809
ALTER VIEW t ALTER id SET DEFAULT 1;
--> error 42809
VACUUM ANALYZE t (id);
--> VACUUM
ANALYZE t (missing);
--> error 42703
VACUUM missing;
--> error 42P01
BEGIN;
--> BEGIN
LOCK t, child IN SHARE MODE;
--> LOCK TABLE
LOCK missing;
--> error 42P01
ROLLBACK;
--> ROLLBACK

-- A row that is older than a dropped column is as wide as the others.
CREATE TABLE narrow (id int PRIMARY KEY, n int);
--> CREATE TABLE
INSERT INTO narrow VALUES (1, 0), (2, 0);
--> INSERT 2
ALTER TABLE narrow ADD gone int DEFAULT 2;
--> ALTER TABLE
ALTER TABLE narrow DROP gone;
--> ALTER TABLE
INSERT INTO narrow VALUES (1, 5) ON CONFLICT (id) DO UPDATE SET n = excluded.n WHERE narrow.n < excluded.n RETURNING *;
--> id integer | n integer
--> 1 | 5
UPDATE narrow SET n = other.n + 1 FROM narrow other WHERE other.id = narrow.id - 1 RETURNING old.n, new.n, other.n;
--> n integer | n integer | n integer
--> 0 | 6 | 5
SELECT * FROM narrow a JOIN narrow b ON a.n < b.n;
--> id integer | n integer | id integer | n integer
--> 1 | 5 | 2 | 6
