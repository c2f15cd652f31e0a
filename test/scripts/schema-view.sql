CREATE TABLE t (a int, b varchar(5));
--> CREATE TABLE
INSERT INTO t VALUES (1, 'x'), (2, 'y');
--> INSERT 2
CREATE VIEW v (first) AS SELECT *, 'lit' AS c FROM t;
--> CREATE VIEW
CREATE VIEW wrapped AS (SELECT a FROM t) UNION ALL (VALUES (9)) ORDER BY 1 LIMIT 5;
--> CREATE VIEW
CREATE VIEW counted AS WITH t AS (SELECT * FROM v) SELECT count(*) FROM t;
--> CREATE VIEW

-- A star means the columns that there were.
ALTER TABLE t ADD later int;
--> ALTER TABLE
SELECT * FROM v;
--> first integer | b character varying | c text
--> 1 | x | lit
--> 2 | y | lit
SELECT * FROM wrapped;
--> a integer
--> 1
--> 2
--> 9

-- A replacement can add columns, and change nothing else about them.
CREATE VIEW v AS SELECT 1;
--> error 42P07
CREATE OR REPLACE VIEW t AS SELECT 1;
--> error 42809
CREATE OR REPLACE VIEW v AS SELECT a AS first FROM t;
--> error 42P16
CREATE OR REPLACE VIEW v AS SELECT a, b, 'lit' AS c FROM t;
--> error 42P16
CREATE OR REPLACE VIEW v AS SELECT a AS first, b::varchar(6), 'lit' AS c FROM t;
--> error 42P16
CREATE OR REPLACE VIEW v AS SELECT a AS first, b, 'new' AS c, later FROM t WHERE a > 1;
--> CREATE VIEW
\reopen
SELECT * FROM v;
--> first integer | b character varying | c text | later integer
--> 2 | y | new | NULL
SELECT * FROM counted;
--> count bigint
--> 1
ALTER TABLE t DROP later;
--> error 2BP01
CREATE OR REPLACE VIEW v AS SELECT 1 AS first, 'z'::varchar(5) AS b, '' AS c, 0 AS later;
--> CREATE VIEW
DROP VIEW wrapped;
--> DROP VIEW
DROP TABLE t;
--> DROP TABLE

-- Views in a circle can be made and dropped, but not read.
CREATE OR REPLACE VIEW v AS SELECT count::int AS first, 'z'::varchar(5) AS b, '' AS c, 0 AS later FROM counted;
--> CREATE VIEW
SELECT * FROM v;
--> error 42P17
DROP VIEW v CASCADE;
--> DROP VIEW

-- Mistakes.
CREATE VIEW bad AS SELECT 1 AS a, 2 AS a;
--> error 42701
CREATE VIEW bad (a, b) AS SELECT 1;
--> error 42601
CREATE VIEW bad AS SELECT * FROM missing;
--> error 42P01
CREATE VIEW bad AS SELECT ROW(1, 2);
--> error 42P16
CREATE VIEW bad AS SELECT $1::int;
--> error 42P02
CREATE TABLE t (a int);
--> CREATE TABLE
CREATE VIEW bad AS WITH gone AS (DELETE FROM t RETURNING a) SELECT * FROM gone;
--> error 0A000
CREATE VIEW bad WITH (colour = red) AS SELECT 1;
--> error 22023
CREATE VIEW v AS SELECT a FROM t;
--> CREATE VIEW
ALTER TABLE v ADD b int;
--> error 42809
CREATE INDEX ON v (a);
--> error 42809
TRUNCATE v;
--> error 42809

-- A view's default depends on what it names.
CREATE SEQUENCE s;
--> CREATE SEQUENCE
ALTER VIEW v ALTER a SET DEFAULT nextval('s');
--> ALTER VIEW
DROP SEQUENCE s;
--> error 2BP01
DROP SEQUENCE s CASCADE;
--> DROP SEQUENCE
SELECT * FROM v;
--> a integer
