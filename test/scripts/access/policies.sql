-- What each kind of policy asks of each command.
CREATE ROLE staff;
--> CREATE ROLE
CREATE ROLE ann IN ROLE staff;
--> CREATE ROLE
CREATE ROLE bob NOINHERIT IN ROLE staff;
--> CREATE ROLE
CREATE TABLE doc (id int PRIMARY KEY, owner name NOT NULL DEFAULT current_user, level int CHECK (level < 9), body text);
--> CREATE TABLE
INSERT INTO doc VALUES (1, 'ann', 0, 'a'), (2, 'ann', 2, 'b'), (3, 'bob', 0, 'c'), (4, 'bob', 1, 'd'), (5, 'cy', 5, 'e');
--> INSERT 5
GRANT ALL ON doc TO PUBLIC;
--> GRANT
CREATE POLICY own ON doc USING (owner = current_user);
--> CREATE POLICY
SET ROLE ann;
--> SET
SELECT count(*) FROM doc;
--> count bigint
--> 5
RESET ROLE;
--> RESET
ALTER TABLE doc ENABLE ROW LEVEL SECURITY;
--> ALTER TABLE
PREPARE ids AS SELECT array_agg(id ORDER BY id) FROM doc;
--> PREPARE
EXECUTE ids;
--> array_agg integer[]
--> {1,2,3,4,5}
SET ROLE ann;
--> SET
EXECUTE ids;
--> array_agg integer[]
--> {1,2}
SET ROLE bob;
--> SET
EXECUTE ids;
--> array_agg integer[]
--> {3,4}
RESET ROLE;
--> RESET
CREATE POLICY open ON doc FOR SELECT TO staff USING (level = 0);
--> CREATE POLICY
SET ROLE bob;
--> SET
EXECUTE ids;
--> array_agg integer[]
--> {3,4}
SET ROLE ann;
--> SET
EXECUTE ids;
--> array_agg integer[]
--> {1,2,3}

-- A query's conditions never meet a hidden row.
SELECT id FROM doc WHERE 10 / (level - 5) < 0 ORDER BY id;
--> id integer
--> 1
--> 2
--> 3
SELECT id FROM doc WHERE id = 5 AND body::int = 1;
--> id integer
SELECT d.id FROM (VALUES (3), (5)) v (n) JOIN doc d ON d.id = n AND 10 / (level - 5) < 0;
--> id integer
--> 3
SELECT n, EXISTS (SELECT FROM doc WHERE id = n AND 10 / (level - 5) < 0) FROM generate_series(3, 5) n;
--> n integer | exists boolean
--> 3 | t
--> 4 | f
--> 5 | f
SELECT n, body FROM generate_series(3, 5) n LEFT JOIN doc ON id = n ORDER BY n;
--> n integer | body text
--> 3 | c
--> 4 | NULL
--> 5 | NULL
SELECT min(id), max(id), max(level) FROM doc;
--> min integer | max integer | max integer
--> 1 | 3 | 2
SELECT id FROM doc ORDER BY id DESC LIMIT 1;
--> id integer
--> 3
UPDATE doc SET body = body WHERE 10 / (level - 5) < 0;
--> UPDATE 2
SELECT id FROM doc ORDER BY id FOR UPDATE;
--> id integer
--> 1
--> 2
SELECT id FROM (SELECT * FROM doc) d ORDER BY id FOR KEY SHARE;
--> id integer
--> 1
--> 2
SELECT a.id, b.id FROM doc a, doc b WHERE a.id = b.id - 1 ORDER BY 1 FOR SHARE OF a;
--> id integer | id integer
--> 1 | 2
--> 2 | 3

-- Writes.
INSERT INTO doc (id, level) VALUES (6, 1) RETURNING owner;
--> owner name
--> ann
INSERT INTO doc VALUES (7, 'bob', 0);
--> error 42501
INSERT INTO doc VALUES (7, 'bob', 99);
--> error 42501
INSERT INTO doc VALUES (7, 'ann', 99);
--> error 23514
INSERT INTO doc VALUES (5, 'ann', 1);
--> error 23505
UPDATE doc SET owner = 'bob' WHERE id = 1;
--> error 42501
UPDATE doc SET body = 'x' WHERE id IN (1, 3, 5) RETURNING id;
--> id integer
--> 1
DELETE FROM doc WHERE id IN (3, 5, 6) RETURNING id;
--> id integer
--> 6
UPDATE doc SET body = other.body FROM doc other WHERE other.id = doc.id + 1 RETURNING doc.id, doc.body;
--> id integer | body text
--> 1 | b
--> 2 | c
INSERT INTO doc VALUES (5, 'ann', 1) ON CONFLICT DO NOTHING;
--> INSERT 0
INSERT INTO doc VALUES (5, 'ann', 1) ON CONFLICT (id) DO UPDATE SET owner = 'ann';
--> error 42501
INSERT INTO doc VALUES (3, 'ann', 1) ON CONFLICT (id) DO UPDATE SET owner = 'ann';
--> error 42501
INSERT INTO doc VALUES (1, 'ann', 1) ON CONFLICT (id) DO UPDATE SET owner = 'bob';
--> error 42501
INSERT INTO doc VALUES (1, 'bob', 1) ON CONFLICT (id) DO UPDATE SET body = 'y';
--> error 42501
INSERT INTO doc VALUES (1, 'ann', 1) ON CONFLICT (id) DO UPDATE SET body = 'y' RETURNING body;
--> body text
--> y
-- PostgreSQL would test this WHERE on the hidden row.
INSERT INTO doc VALUES (5, 'ann', 1) ON CONFLICT (id) DO UPDATE SET body = 'y' WHERE doc.level <> 5;
--! error 42501
RESET ROLE;
--> RESET

-- Restrictive policies narrow what the permissive ones give, and give nothing.
CREATE POLICY low ON doc AS RESTRICTIVE TO ann USING (level < 2) WITH CHECK (level < 4);
--> CREATE POLICY
SET ROLE ann;
--> SET
EXECUTE ids;
--> array_agg integer[]
--> {1,3}
INSERT INTO doc VALUES (8, 'ann', 3);
--> INSERT 1
INSERT INTO doc VALUES (9, 'ann', 4);
--> error 42501
INSERT INTO doc VALUES (9, 'ann', NULL);
--> error 42501
INSERT INTO doc VALUES (9, 'ann', 3) RETURNING id;
--> error 42501
INSERT INTO doc VALUES (9, 'ann', 3) RETURNING 1 AS one;
--> one integer
--> 1
INSERT INTO doc VALUES (10, 'ann', 3) ON CONFLICT (id) DO NOTHING;
--> error 42501
INSERT INTO doc VALUES (10, 'ann', 3) ON CONFLICT ON CONSTRAINT doc_pkey DO NOTHING;
--> error 42501
INSERT INTO doc VALUES (10, 'ann', 3) ON CONFLICT DO NOTHING;
--> INSERT 1
UPDATE doc SET level = 3 WHERE id = 1;
--> error 42501
BEGIN;
--> BEGIN
UPDATE doc SET level = 3;
--> UPDATE 1
ROLLBACK;
--> ROLLBACK
RESET ROLE;
--> RESET
BEGIN;
--> BEGIN
DROP POLICY own ON doc;
--> DROP POLICY
DROP POLICY open ON doc;
--> DROP POLICY
SET ROLE ann;
--> SET
EXECUTE ids;
--> array_agg integer[]
--> NULL
ROLLBACK;
--> ROLLBACK

-- The policies for SELECT hold for a write only if it reads a column.
CREATE TABLE box (n int);
--> CREATE TABLE
INSERT INTO box VALUES (1), (2), (3);
--> INSERT 3
GRANT ALL ON box TO PUBLIC;
--> GRANT
ALTER TABLE box ENABLE ROW LEVEL SECURITY;
--> ALTER TABLE
CREATE POLICY s ON box FOR SELECT USING (n = 1);
--> CREATE POLICY
CREATE POLICY u ON box FOR UPDATE USING (n < 3) WITH CHECK (n > 0);
--> CREATE POLICY
CREATE POLICY d ON box FOR DELETE USING (true);
--> CREATE POLICY
CREATE POLICY i ON box FOR INSERT;
--> CREATE POLICY
CREATE VIEW boxes WITH (security_invoker) AS SELECT n FROM box WHERE n > 0;
--> CREATE VIEW
GRANT ALL ON boxes TO PUBLIC;
--> GRANT
SET ROLE ann;
--> SET
INSERT INTO box VALUES (1);
--> error 42501
UPDATE box SET n = n;
--> UPDATE 1
UPDATE box SET n = n + 1;
--> error 42501
UPDATE boxes SET n = n;
--> UPDATE 1
UPDATE box SET n = 0;
--> error 42501
BEGIN;
--> BEGIN
DELETE FROM box RETURNING old.n;
--> n integer
--> 1
DELETE FROM box WHERE box IS NOT NULL;
--> DELETE 0
DELETE FROM box WHERE ctid IS NOT NULL;
--> DELETE 0
UPDATE boxes SET n = 7;
--> UPDATE 1
DELETE FROM box;
--> DELETE 2
ROLLBACK;
--> ROLLBACK
BEGIN;
--> BEGIN
DECLARE c CURSOR FOR SELECT n FROM box FOR UPDATE;
--> DECLARE CURSOR
FETCH c;
--> n integer
--> 1
DELETE FROM box WHERE CURRENT OF c;
--> DELETE 1
FETCH c;
--> n integer
ROLLBACK;
--> ROLLBACK
RESET ROLE;
--> RESET

-- A check sees what BEFORE triggers have made of the row.
CREATE FUNCTION double() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN NEW.n := NEW.n * 2; RETURN NEW; END $$;
--> CREATE FUNCTION
CREATE TRIGGER double BEFORE INSERT ON box FOR EACH ROW EXECUTE FUNCTION double();
--> CREATE TRIGGER
ALTER POLICY i ON box WITH CHECK (n = 4);
--> ALTER POLICY
SET ROLE ann;
--> SET
INSERT INTO box VALUES (4);
--> error 42501
INSERT INTO box VALUES (2);
--> INSERT 1
RESET ROLE;
--> RESET

-- A subquery has the reader's rights, and meets the policies of what it reads.
CREATE TABLE member (who name, team int);
--> CREATE TABLE
CREATE TABLE task (id int PRIMARY KEY, team int);
--> CREATE TABLE
INSERT INTO member VALUES ('ann', 1), ('bob', 2), ('bob', 1);
--> INSERT 3
INSERT INTO task VALUES (1, 1), (2, 2), (3, 3);
--> INSERT 3
GRANT ALL ON task TO PUBLIC;
--> GRANT
ALTER TABLE task ENABLE ROW LEVEL SECURITY;
--> ALTER TABLE
CREATE POLICY teams ON task USING (EXISTS (SELECT FROM member m WHERE m.team = task.team));
--> CREATE POLICY
SET ROLE ann;
--> SET
TABLE task;
--> error 42501
RESET ROLE;
--> RESET
GRANT SELECT ON member TO PUBLIC;
--> GRANT
ALTER TABLE member ENABLE ROW LEVEL SECURITY;
--> ALTER TABLE
CREATE POLICY self ON member USING (who = current_user);
--> CREATE POLICY
SET ROLE ann;
--> SET
TABLE task;
--> id integer | team integer
--> 1 | 1
WITH member AS (SELECT 3 AS team) SELECT * FROM task WHERE 1 / (id - 3) = 0;
--> id integer | team integer
--> 1 | 1
INSERT INTO task VALUES (4, 2);
--> error 42501
INSERT INTO task VALUES (4, 1);
--> INSERT 1
RESET ROLE;
--> RESET
ALTER POLICY self ON member USING (team IN (SELECT team FROM task));
--> ALTER POLICY
SET ROLE ann;
--> SET
TABLE task;
--> error 42P17
RESET ROLE;
--> RESET
ALTER POLICY self ON member USING (who = current_user);
--> ALTER POLICY
CREATE POLICY peers ON member FOR INSERT WITH CHECK (team IN (SELECT team FROM member));
--> CREATE POLICY
GRANT INSERT ON member TO PUBLIC;
--> GRANT
SET ROLE ann;
--> SET
INSERT INTO member VALUES ('cy', 1);
--> INSERT 1
INSERT INTO member VALUES ('cy', 2);
--> error 42501
RESET ROLE;
--> RESET

-- Settings and routines. One plan serves every value.
CREATE FUNCTION tasks() RETURNS bigint LANGUAGE plpgsql AS $$ BEGIN RETURN (SELECT count(*) FROM task); END $$;
--> CREATE FUNCTION
CREATE FUNCTION all_tasks() RETURNS bigint LANGUAGE sql SECURITY DEFINER AS 'SELECT tasks()';
--> CREATE FUNCTION
ALTER POLICY teams ON task USING (CASE WHEN current_setting('app.team', true) <> '' THEN team = current_setting('app.team')::int END);
--> ALTER POLICY
SET ROLE ann;
--> SET
SELECT tasks(), all_tasks(), tasks() AS again;
--> tasks bigint | all_tasks bigint | again bigint
--> 0 | 4 | 0
SET app.team = 1;
--> SET
SELECT tasks();
--> tasks bigint
--> 2
SET app.team = 3;
--> SET
SELECT tasks();
--> tasks bigint
--> 1
CREATE TEMP TABLE mine AS TABLE task;
--> SELECT 1
TABLE mine;
--> id integer | team integer
--> 3 | 3
SET row_security = off;
--> SET
SELECT tasks();
--> error 42501
SELECT all_tasks();
--> all_tasks bigint
--> 4
RESET row_security;
--> RESET
RESET ROLE;
--> RESET

-- A view has its owner's policies, unless it is security_invoker.
CREATE VIEW bobs AS SELECT id FROM doc;
--> CREATE VIEW
ALTER VIEW bobs OWNER TO bob;
--> ALTER VIEW
CREATE VIEW everything AS SELECT id FROM doc;
--> CREATE VIEW
CREATE VIEW invoked WITH (security_invoker = on) AS SELECT id FROM doc;
--> CREATE VIEW
CREATE VIEW around AS TABLE invoked;
--> CREATE VIEW
GRANT ALL ON bobs, everything, invoked, around TO PUBLIC;
--> GRANT
SET ROLE ann;
--> SET
SELECT count(*) FROM bobs;
--> count bigint
--> 5
SELECT count(*) FROM everything;
--> count bigint
--> 8
SELECT id FROM invoked ORDER BY 1;
--> id integer
--> 1
--> 3
SELECT id FROM around ORDER BY 1;
--> id integer
--> 1
--> 3
DELETE FROM around WHERE id = 5;
--> DELETE 0
INSERT INTO bobs VALUES (20);
--> INSERT 1
RESET ROLE;
--> RESET
ALTER VIEW invoked RESET (security_invoker);
--> ALTER VIEW
ALTER VIEW everything SET (security_invoker = true);
--> ALTER VIEW
REVOKE SELECT ON doc FROM PUBLIC;
--> REVOKE
SET ROLE ann;
--> SET
SELECT count(*) FROM invoked;
--> count bigint
--> 9
SELECT count(*) FROM everything;
--> error 42501
RESET ROLE;
--> RESET

-- A security barrier.
CREATE VIEW plain WITH (security_barrier) AS SELECT id, level FROM doc WHERE id NOT IN (SELECT 5) WITH CHECK OPTION;
--> CREATE VIEW
GRANT ALL ON plain TO PUBLIC;
--> GRANT
SELECT reloptions FROM pg_class WHERE relname = 'plain';
--> reloptions text[]
--> {security_barrier=true,check_option=cascaded}
SET ROLE ann;
--> SET
SELECT count(*) FROM plain WHERE 10 / (level - 5) < 0;
--> count bigint
--> 7
UPDATE plain SET level = level WHERE 10 / (level - 5) < 0;
--> UPDATE 7
DELETE FROM plain WHERE 10 / (level - 5) > 0;
--> DELETE 0
INSERT INTO plain VALUES (5, 1) ON CONFLICT DO NOTHING;
--> INSERT 0
RESET ROLE;
--> RESET
CREATE OR REPLACE VIEW plain AS SELECT id, level FROM doc;
--> CREATE VIEW
SELECT reloptions FROM pg_class WHERE relname = 'plain';
--> reloptions text[]
--> NULL
ALTER VIEW plain SET (security_barrier = maybe);
--> error 22023

-- Only the policies of the table that is named hold, also for a row that moves between partitions.
CREATE TABLE sale (region int, amount int, PRIMARY KEY (region)) PARTITION BY RANGE (region);
--> CREATE TABLE
CREATE TABLE north PARTITION OF sale FOR VALUES FROM (0) TO (10);
--> CREATE TABLE
CREATE TABLE south (amount int, region int NOT NULL);
--> CREATE TABLE
ALTER TABLE sale ATTACH PARTITION south FOR VALUES FROM (10) TO (20);
--> ALTER TABLE
INSERT INTO sale VALUES (1, 5), (2, 500), (11, 5), (12, 500);
--> INSERT 4
GRANT ALL ON sale, north, south TO PUBLIC;
--> GRANT
ALTER TABLE sale ENABLE ROW LEVEL SECURITY;
--> ALTER TABLE
ALTER TABLE south ENABLE ROW LEVEL SECURITY;
--> ALTER TABLE
CREATE POLICY small ON sale USING (amount < 100);
--> CREATE POLICY
SET ROLE ann;
--> SET
SELECT * FROM sale WHERE 1 / (amount - 500) = 0 ORDER BY 1;
--> region integer | amount integer
--> 1 | 5
--> 11 | 5
SELECT * FROM sale WHERE region = 10 + length(current_user) - 2 FOR UPDATE;
--> region integer | amount integer
--> 11 | 5
SELECT (SELECT count(*) FROM north) AS north, (SELECT count(*) FROM south) AS south;
--> north bigint | south bigint
--> 2 | 0
INSERT INTO sale VALUES (13, 500);
--> error 42501
INSERT INTO sale VALUES (13, 5);
--> INSERT 1
INSERT INTO sale VALUES (12, 5) ON CONFLICT (region) DO UPDATE SET amount = 1;
--> error 42501
INSERT INTO sale VALUES (11, 5) ON CONFLICT (region) DO UPDATE SET amount = 500;
--> error 42501
UPDATE sale SET region = 14, amount = 500 WHERE region = 1;
--> error 42501
UPDATE sale SET region = 14 WHERE region = 1;
--> UPDATE 1
DELETE FROM sale;
--> DELETE 3
RESET ROLE;
--> RESET
