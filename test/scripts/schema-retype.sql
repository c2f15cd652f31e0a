CREATE TABLE t (id serial PRIMARY KEY, code varchar(5) UNIQUE DEFAULT 'x', price numeric(6, 2) CHECK (price > 0), n text DEFAULT '5');
--> CREATE TABLE
INSERT INTO t (code, price, n) VALUES ('abc', 1.25, '10'), ('abcde', 1.34, '9'), (NULL, 9, NULL);
--> INSERT 3
CREATE TABLE child (id int REFERENCES t ON DELETE CASCADE, code text REFERENCES t (code));
--> CREATE TABLE
INSERT INTO child VALUES (1, 'abc'), (2, NULL);
--> INSERT 2

-- The values stay as they are, but must fit.
ALTER TABLE t ALTER code TYPE varchar(3);
--> error 22001
ALTER TABLE t ALTER code TYPE text, ALTER id TYPE bigint;
--> ALTER TABLE
INSERT INTO t (code) VALUES ('a longer one') RETURNING *;
--> id bigint | code text | price numeric | n text
--> 4 | a longer one | NULL | 5
INSERT INTO child VALUES (7, NULL);
--> error 23503

-- The values change, and must still obey the constraints.
CREATE UNIQUE INDEX by_price ON t (price);
--> CREATE INDEX
ALTER TABLE t ALTER price TYPE numeric(6, 1);
--> error 23505
DROP INDEX by_price;
--> DROP INDEX
ALTER TABLE t ALTER price TYPE numeric(6, 1);
--> ALTER TABLE
ALTER TABLE t ALTER price TYPE int USING price - 5;
--> error 23514
ALTER TABLE t ALTER price TYPE boolean USING price > 2;
--> error 42883
ALTER TABLE t ALTER id TYPE int USING 1;
--> error 23505
ALTER TABLE t ALTER id TYPE int USING nullif(id, 4);
--> error 23502
ALTER TABLE t ALTER id TYPE int USING id + 100;
--> error 23503
ALTER TABLE child ALTER id TYPE text;
--> error 42804

-- The cast must be one that an assignment makes, for the default too.
ALTER TABLE t ALTER n TYPE int;
--> error 42804
ALTER TABLE t ALTER n TYPE int USING n;
--> error 42804
ALTER TABLE t ALTER n TYPE int USING n::int;
--> error 42804
ALTER TABLE t ALTER n TYPE int USING (SELECT 1);
--> error 0A000
CREATE INDEX ON t (n);
--> CREATE INDEX
ALTER TABLE t ALTER n DROP DEFAULT, ALTER n TYPE int USING n::int, ALTER n SET DEFAULT '007';
--> ALTER TABLE
SELECT n FROM t ORDER BY n;
--> n integer
--> 5
--> 9
--> 10
--> NULL
ALTER TABLE t ALTER n TYPE text;
--> ALTER TABLE
ALTER TABLE t ALTER n TYPE varchar, ALTER n TYPE text;
--> error 0A000
ALTER TABLE t ALTER missing TYPE text;
--> error 42703
ALTER TABLE t ALTER n TYPE json USING n::json, ALTER n DROP DEFAULT;
--> error 42704

-- Keys, foreign keys and the sequence follow a column to its new type.
ALTER TABLE t ALTER id TYPE numeric;
--> ALTER TABLE
\reopen
INSERT INTO t (code) VALUES ('new') RETURNING code, n;
--> code text | n text
--> new | 7
INSERT INTO t (id) VALUES (1.0);
--> error 23505
DELETE FROM t WHERE id = 2;
--> DELETE 1
SELECT * FROM t WHERE id < 5;
--> id numeric | code text | price numeric | n text
--> 1 | abc | 1.3 | 10
--> 3 | NULL | 9.0 | NULL
--> 4 | a longer one | NULL | 5
SELECT * FROM child;
--> id integer | code text
--> 1 | abc
ALTER TABLE t DROP id CASCADE;
--> ALTER TABLE
SELECT nextval('t_id_seq');
--> error 42P01

-- USING sees the row as it was, and a check across two columns sees both new types.
CREATE TABLE pair (a int, b int, c int, CHECK (a <> b));
--> CREATE TABLE
CREATE UNIQUE INDEX ON pair ((a + c)) WHERE c > 0;
--> CREATE INDEX
BEGIN;
--> BEGIN
INSERT INTO pair VALUES (1, 2, 3), (5, 6, 7);
--> INSERT 2
ALTER TABLE pair ALTER c TYPE numeric USING c + 0.5;
--> ALTER TABLE
INSERT INTO pair VALUES (2, 0, 2.4);
--> INSERT 1
COMMIT;
--> COMMIT
INSERT INTO pair VALUES (2, 0, 2.50);
--> error 23505
ALTER TABLE pair ALTER a TYPE text;
--> error 42883
ALTER TABLE pair DROP c, ALTER a TYPE text USING b || '/' || c, ALTER b TYPE text USING a;
--> ALTER TABLE
\reopen
INSERT INTO pair VALUES ('x', 'x');
--> error 23514
SELECT * FROM pair;
--> a text | b text
--> 0/2.4 | 2
--> 2/3.5 | 1
--> 6/7.5 | 5

-- A column that older rows never had.
ALTER TABLE pair ADD d int DEFAULT 3, ADD e varchar(4) DEFAULT 'ab';
--> ALTER TABLE
ALTER TABLE pair ALTER d TYPE numeric(3, 1), ALTER e TYPE char(3);
--> ALTER TABLE
SELECT d, e, octet_length(e) FROM pair;
--> d numeric | e character | octet_length integer
--> 3.0 | "ab " | 3
--> 3.0 | "ab " | 3
--> 3.0 | "ab " | 3

-- Views and generated columns cannot follow.
CREATE TABLE g (a int, b int GENERATED ALWAYS AS (a + 1) STORED, c int, d int, i smallint GENERATED ALWAYS AS IDENTITY);
--> CREATE TABLE
CREATE VIEW v AS SELECT c FROM g;
--> CREATE VIEW
INSERT INTO g VALUES (1, DEFAULT, 3, 4);
--> INSERT 1
ALTER TABLE g ALTER a TYPE bigint;
--> error 0A000
ALTER TABLE g ALTER c TYPE bigint;
--> error 0A000
ALTER TABLE g ALTER b TYPE numeric USING 1;
--> error 42611
ALTER TABLE g ALTER i TYPE text;
--> error 22023
ALTER TABLE g ALTER b TYPE numeric(4, 1), ALTER d TYPE text, ALTER i TYPE bigint;
--> ALTER TABLE
ALTER TABLE g ALTER i RESTART 3000000000;
--> ALTER TABLE
INSERT INTO g (a) VALUES (5);
--> INSERT 1
\reopen
SELECT * FROM g;
--> a integer | b numeric | c integer | d text | i bigint
--> 1 | 2.0 | 3 | 4 | 1
--> 5 | 6.0 | NULL | NULL | 3000000000
SELECT * FROM v;
--> c integer
--> 3
--> NULL
BEGIN;
--> BEGIN
ALTER TABLE g ALTER d TYPE int USING d::int * 2;
--> ALTER TABLE
ROLLBACK;
--> ROLLBACK
SELECT d FROM g;
--> d text
--> 4
--> NULL
