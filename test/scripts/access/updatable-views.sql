-- Writing through views.
BEGIN;
--> BEGIN
CREATE TABLE t (id int PRIMARY KEY, n int DEFAULT 5, note text DEFAULT 'table', twice int GENERATED ALWAYS AS (n * 2) STORED);
--> CREATE TABLE
INSERT INTO t VALUES (100, -1, 'hidden');
--> INSERT 1
CREATE VIEW pos (key, amount, label, twice, next) AS SELECT id, n, note, twice, n + 1 FROM t x WHERE x.n > 0;
--> CREATE VIEW
ALTER VIEW pos ALTER label SET DEFAULT 'view';
--> ALTER VIEW
CREATE VIEW small AS SELECT amount, key FROM pos WHERE amount < 10 WITH CHECK OPTION;
--> CREATE VIEW

-- Inside the defining transaction.
SAVEPOINT s;
--> SAVEPOINT
INSERT INTO pos (key) VALUES (1) RETURNING *;
--> key integer | amount integer | label text | twice integer | next integer
--> 1 | 5 | view | 10 | 6
UPDATE small SET amount = amount + 1 RETURNING *;
--> amount integer | key integer
--> 6 | 1
UPDATE small SET amount = 0;
--> error 44000
ROLLBACK TO s;
--> ROLLBACK
INSERT INTO small VALUES (10, 2);
--> error 44000
ROLLBACK TO s;
--> ROLLBACK
DELETE FROM pos RETURNING key, next;
--> key integer | next integer
COMMIT;
--> COMMIT

-- After commit.
INSERT INTO pos (key) VALUES (1) RETURNING *;
--> key integer | amount integer | label text | twice integer | next integer
--> 1 | 5 | view | 10 | 6
UPDATE small SET amount = amount + 1 RETURNING *;
--> amount integer | key integer
--> 6 | 1
UPDATE small SET amount = 0;
--> error 44000
INSERT INTO small VALUES (10, 2);
--> error 44000
DELETE FROM pos RETURNING key, next;
--> key integer | next integer
--> 1 | 7

-- After reopening.
\reopen
INSERT INTO pos (key) VALUES (1) RETURNING *;
--> key integer | amount integer | label text | twice integer | next integer
--> 1 | 5 | view | 10 | 6
UPDATE small SET amount = amount + 1 RETURNING *;
--> amount integer | key integer
--> 6 | 1
UPDATE small SET amount = 0;
--> error 44000
INSERT INTO small VALUES (10, 2);
--> error 44000
DELETE FROM pos RETURNING key, next;
--> key integer | next integer
--> 1 | 7

INSERT INTO pos VALUES (1, 1), (2, DEFAULT);
--> INSERT 2
INSERT INTO pos VALUES (3, 30, DEFAULT), (4, -4, 'out');
--> INSERT 2
INSERT INTO small SELECT 7, 5;
--> INSERT 1
INSERT INTO pos (key, next) VALUES (6, 6);
--> error 0A000
INSERT INTO pos VALUES (6, 6, 'x', DEFAULT, 6);
--> error 0A000
INSERT INTO pos (key, twice) VALUES (6, 6);
--> error 428C9
INSERT INTO pos (id) VALUES (6);
--> error 42703
INSERT INTO pos DEFAULT VALUES;
--> error 23502
UPDATE pos SET next = 1;
--> error 0A000
UPDATE pos SET twice = 1;
--> error 428C9
UPDATE pos SET label = DEFAULT, amount = DEFAULT WHERE next = 31 RETURNING *;
--> key integer | amount integer | label text | twice integer | next integer
--> 3 | NULL | view | NULL | NULL
UPDATE pos p SET amount = p.next + v.n FROM (VALUES (1, 1), (100, 1)) v (id, n) WHERE v.id = p.key RETURNING p, v.n;
--> p pos | n integer
--> (1,3,view,6,4) | 1
UPDATE pos SET label = (SELECT max(note) FROM t WHERE n < pos.next) WHERE key = 2 RETURNING label, old.label, new.next;
--> label text | label text | next integer
--> view | view | 6
INSERT INTO pos VALUES (6, 6) RETURNING old.next, new.next;
--> next integer | next integer
--> NULL | 7
DELETE FROM small USING t WHERE t.id = small.key + 1 AND t.n = 6 RETURNING small.*;
--> amount integer | key integer
--> 7 | 5
SELECT * FROM t;
--> id integer | n integer | note text | twice integer
--> 1 | 3 | view | 6
--> 100 | -1 | hidden | -2
--> 2 | 5 | view | 10
--> 3 | NULL | view | NULL
--> 4 | -4 | out | -8
--> 6 | 6 | view | 12

-- A row that the view does not show can conflict, but cannot be updated.
INSERT INTO pos VALUES (1, 2) ON CONFLICT (key) DO UPDATE SET amount = excluded.next + pos.amount RETURNING *;
--> key integer | amount integer | label text | twice integer | next integer
--> 1 | 6 | view | 12 | 7
INSERT INTO pos VALUES (100, 2) ON CONFLICT (key) DO NOTHING;
--> INSERT 0
INSERT INTO pos VALUES (100, 2) ON CONFLICT (amount) DO NOTHING;
--> error 42P10
INSERT INTO pos VALUES (100, 2) ON CONFLICT ON CONSTRAINT t_pkey DO NOTHING;
--> error 42704
INSERT INTO pos VALUES (1, 2) ON CONFLICT (key) DO UPDATE SET next = 1;
--> error 0A000
INSERT INTO small VALUES (50, 1) ON CONFLICT (key) DO NOTHING;
--> INSERT 0
INSERT INTO small VALUES (50, 1) ON CONFLICT (key) DO UPDATE SET amount = 9;
--> INSERT 1
INSERT INTO small VALUES (1, 1) ON CONFLICT (key) DO UPDATE SET amount = 50;
--> error 44000
INSERT INTO small VALUES (1, 100) ON CONFLICT (key) DO UPDATE SET key = 101;
--> error 55000
INSERT INTO small VALUES (50, 1);
--> error 23505

-- LOCAL leaves out the views beneath that have no option of their own.
CREATE VIEW near AS SELECT key, amount FROM pos WHERE amount < 10 WITH LOCAL CHECK OPTION;
--> CREATE VIEW
CREATE VIEW odd AS SELECT * FROM near WHERE amount % 2 <> 0;
--> CREATE VIEW
INSERT INTO near VALUES (10, -1);
--> INSERT 1
INSERT INTO near VALUES (11, NULL);
--> error 44000
INSERT INTO odd VALUES (11, 2);
--> INSERT 1
INSERT INTO odd VALUES (12, 11);
--> error 44000
ALTER VIEW odd SET (check_option = cascaded);
--> ALTER VIEW
INSERT INTO odd VALUES (12, -1);
--> error 44000
CREATE TABLE allowed (n int);
--> CREATE TABLE
INSERT INTO allowed VALUES (1), (3);
--> INSERT 2
CREATE VIEW listed AS SELECT id, n, (SELECT count(*) FROM allowed a WHERE a.n <= t.n) AS rank FROM t
  WHERE EXISTS (SELECT FROM allowed a WHERE a.n = t.n) AND twice > 0 ORDER BY id WITH CHECK OPTION;
--> CREATE VIEW
INSERT INTO listed VALUES (20, 1) RETURNING *;
--> id integer | n integer | rank bigint
--> 20 | 1 | 1
INSERT INTO listed VALUES (21, 2);
--> error 44000
UPDATE listed SET n = 3 WHERE rank = 1 RETURNING *;
--> id integer | n integer | rank bigint
--> 20 | 3 | 2
UPDATE listed SET n = 2;
--> error 44000

-- A view goes on working when its table changes.
ALTER TABLE t RENAME n TO m;
--> ALTER TABLE
ALTER TABLE t ADD extra int DEFAULT 8;
--> ALTER TABLE
ALTER TABLE t RENAME TO u;
--> ALTER TABLE
INSERT INTO small VALUES (3, 30);
--> INSERT 1
SELECT * FROM u WHERE id = 30;
--> id integer | m integer | note text | twice integer | extra integer
--> 30 | 3 | view | 6 | 8
CREATE VIEW doubled AS SELECT id, m AS a, m AS b FROM u;
--> CREATE VIEW
INSERT INTO doubled VALUES (31, 1, 2);
--> error 42601
UPDATE doubled SET a = 1, b = 2;
--> error 42601

-- Views that cannot be written through.
CREATE VIEW no1 AS SELECT DISTINCT id FROM u;
--> CREATE VIEW
CREATE VIEW no2 AS SELECT count(*) FROM u;
--> CREATE VIEW
CREATE VIEW no3 AS SELECT id FROM u JOIN allowed ON n = m;
--> CREATE VIEW
CREATE VIEW no4 AS SELECT id FROM u LIMIT 1;
--> CREATE VIEW
CREATE VIEW no5 AS SELECT id FROM u UNION ALL SELECT 1;
--> CREATE VIEW
CREATE VIEW no6 AS SELECT id, rank() OVER () FROM u;
--> CREATE VIEW
CREATE VIEW no7 AS SELECT id, generate_series(1, 2) FROM u;
--> CREATE VIEW
CREATE VIEW no8 AS SELECT id FROM no1;
--> CREATE VIEW
CREATE VIEW no9 AS SELECT id + 1 AS id FROM u;
--> CREATE VIEW
DELETE FROM no1;
--> error 55000
DELETE FROM no2;
--> error 55000
UPDATE no3 SET id = 1;
--> error 55000
INSERT INTO no4 VALUES (1);
--> error 55000
DELETE FROM no5;
--> error 55000
DELETE FROM no6;
--> error 55000
DELETE FROM no7;
--> error 55000
DELETE FROM no8;
--> error 55000
INSERT INTO no9 DEFAULT VALUES;
--> error 55000
DELETE FROM no9 WHERE id = 31;
--> DELETE 1
CREATE VIEW no10 AS SELECT DISTINCT id FROM u WITH CHECK OPTION;
--> error 0A000
ALTER VIEW no2 SET (check_option = local);
--> error 0A000
SELECT table_name::text, is_updatable::text, is_insertable_into::text, check_option::text FROM information_schema.views WHERE table_schema = 'public';
--> table_name text | is_updatable text | is_insertable_into text | check_option text
--> doubled | YES | YES | NONE
--> listed | YES | YES | CASCADED
--> near | YES | YES | LOCAL
--> no1 | NO | NO | NONE
--> no2 | NO | NO | NONE
--> no3 | NO | NO | NONE
--> no4 | NO | NO | NONE
--> no5 | NO | NO | NONE
--> no6 | NO | NO | NONE
--> no7 | NO | NO | NONE
--> no8 | NO | NO | NONE
--> no9 | NO | NO | NONE
--> odd | YES | YES | CASCADED
--> pos | YES | YES | NONE
--> small | YES | YES | CASCADED
SELECT column_name::text, is_updatable::text FROM information_schema.columns WHERE table_name = 'pos';
--> column_name text | is_updatable text
--> amount | YES
--> key | YES
--> label | YES
--> next | NO
--> twice | YES

-- The writer needs rights on the view, and the view's owner on what is beneath.
CREATE ROLE ann;
--> CREATE ROLE
CREATE ROLE bob;
--> CREATE ROLE
GRANT INSERT, UPDATE (amount) ON small TO ann;
--> GRANT
SET ROLE ann;
--> SET
INSERT INTO small VALUES (1, 40);
--> INSERT 1
INSERT INTO pos VALUES (41, 1);
--> error 42501
UPDATE small SET amount = 2;
--> UPDATE 6
UPDATE small SET key = 2;
--> error 42501
UPDATE small SET amount = amount + 1;
--> error 42501
INSERT INTO small VALUES (1, 41) RETURNING key;
--> error 42501
DELETE FROM small;
--> error 42501
RESET ROLE;
--> RESET
ALTER VIEW small OWNER TO bob;
--> ALTER VIEW
GRANT SELECT ON small TO ann;
--> GRANT
SET ROLE ann;
--> SET
UPDATE small SET amount = 3;
--> error 42501
RESET ROLE;
--> RESET
GRANT UPDATE ON pos TO bob;
--> GRANT
SET ROLE ann;
--> SET
UPDATE small SET amount = 3;
--> UPDATE 6
UPDATE small SET amount = 3 WHERE key = 40;
--> error 42501
