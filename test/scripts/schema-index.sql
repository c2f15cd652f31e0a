CREATE TABLE t (id int PRIMARY KEY, name text, n int, at timestamptz, doc json);
--> CREATE TABLE
INSERT INTO t (id, name, n) VALUES (1, 'Ann', 1), (2, 'ann', NULL), (3, 'Bo', NULL), (4, 'Cy', 0);
--> INSERT 4

-- An index is tested on the rows that are there.
CREATE UNIQUE INDEX ON t (lower(name));
--> error 23505
CREATE UNIQUE INDEX ON t (n) NULLS NOT DISTINCT;
--> error 23505
CREATE INDEX ON t ((1 / n));
--> error 22012
CREATE INDEX ON t ((1 / n)) WHERE n <> 0;
--> CREATE INDEX
CREATE UNIQUE INDEX ON t (n DESC NULLS LAST) INCLUDE (name);
--> CREATE INDEX
CREATE UNIQUE INDEX ON t (lower(name)) WHERE id > 1;
--> CREATE INDEX
CREATE INDEX ON t (n, n);
--> CREATE INDEX
CREATE INDEX ON t (n, n);
--> CREATE INDEX
CREATE INDEX CONCURRENTLY by_name ON t USING btree (name text_pattern_ops) WITH (fillfactor = 90);
--> CREATE INDEX
CREATE INDEX ON t (id) WHERE at > '2020-01-01';
--> CREATE INDEX
\reopen
INSERT INTO t (id, name) VALUES (5, 'BO');
--> error 23505
INSERT INTO t (id, name) VALUES (0, 'BO');
--> INSERT 1
INSERT INTO t (id, n) VALUES (6, 1);
--> error 23505
SELECT id, n FROM t ORDER BY n DESC NULLS LAST, id;
--> id integer | n integer
--> 1 | 1
--> 4 | 0
--> 0 | NULL
--> 2 | NULL
--> 3 | NULL
DROP INDEX t_expr_idx, t_n_name_idx, t_lower_idx, t_n_n1_idx, t_n_n1_idx1;
--> DROP INDEX
INSERT INTO t (id, name, n) VALUES (5, 'BO', 1);
--> INSERT 1

-- Mistakes.
CREATE INDEX by_name ON t (n);
--> error 42P07
CREATE INDEX IF NOT EXISTS by_name ON t (n);
--> CREATE INDEX
CREATE INDEX ON nowhere (n);
--> error 42P01
CREATE INDEX ON t (missing);
--> error 42703
CREATE INDEX ON t (n) INCLUDE (missing);
--> error 42703
CREATE INDEX ON t (doc);
--> error 42704
CREATE INDEX ON t ((n + random()));
--> error 42P17
CREATE INDEX ON t ((at::date));
--> error 42P17
CREATE INDEX ON t (n) WHERE at > now();
--> error 42P17
CREATE INDEX ON t (n) WHERE n;
--> error 42804
CREATE INDEX ON t (((SELECT 1)));
--> error 0A000
CREATE INDEX ON t (sum(n));
--> error 42803
CREATE INDEX ON by_name (name);
--> error 42809
DROP INDEX t_pkey;
--> error 2BP01
DROP INDEX t;
--> error 42809
DROP INDEX missing;
--> error 42704
DROP INDEX IF EXISTS missing, by_name;
--> DROP INDEX

-- An index becomes a constraint.
CREATE TABLE u (a int, b int);
--> CREATE TABLE
INSERT INTO u VALUES (2, 1), (1, NULL);
--> INSERT 2
CREATE UNIQUE INDEX u_a ON u (a);
--> CREATE INDEX
CREATE UNIQUE INDEX u_b ON u (b);
--> CREATE INDEX
CREATE INDEX u_plain ON u (a);
--> CREATE INDEX
ALTER TABLE u ADD UNIQUE USING INDEX u_plain;
--> error 42809
ALTER TABLE u ADD UNIQUE USING INDEX missing;
--> error 42704
ALTER TABLE t ADD UNIQUE USING INDEX u_a;
--> error 55000
ALTER TABLE u ADD PRIMARY KEY USING INDEX u_b;
--> error 23502
ALTER TABLE u ADD CONSTRAINT u_key PRIMARY KEY USING INDEX u_a;
--> ALTER TABLE
ALTER TABLE u ADD UNIQUE USING INDEX u_key;
--> error 55000
UPDATE u SET b = 5 WHERE a = 1;
--> UPDATE 1
\reopen
INSERT INTO u VALUES (NULL, 9);
--> error 23502
INSERT INTO u VALUES (1, 9);
--> error 23505
ALTER TABLE u DROP CONSTRAINT u_key;
--> ALTER TABLE
SELECT * FROM u;
--> a integer | b integer
--> 1 | 5
--> 2 | 1
