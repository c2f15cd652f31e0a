-- Triggers.
BEGIN;
--> BEGIN
CREATE TABLE log (n int, what text);
--> CREATE TABLE
CREATE PROCEDURE say(text) LANGUAGE sql AS 'INSERT INTO log SELECT count(*), $1 FROM log';
--> CREATE PROCEDURE
CREATE FUNCTION said() RETURNS SETOF text LANGUAGE sql AS 'WITH d AS (DELETE FROM log RETURNING *) SELECT what FROM d ORDER BY n';
--> CREATE FUNCTION
CREATE FUNCTION tell() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  CALL say(concat_ws(' ', TG_NAME, TG_WHEN, TG_LEVEL, TG_OP, TG_TABLE_SCHEMA, TG_TABLE_NAME, TG_NARGS, TG_ARGV[0], OLD, NEW));
  RETURN coalesce(NEW, OLD);
END $$;
--> CREATE FUNCTION
CREATE FUNCTION tidy() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF NEW.name = 'skip' THEN RETURN NULL; END IF;
  NEW.edits := CASE TG_OP WHEN 'UPDATE' THEN OLD.edits + 1 ELSE 0 END;
  RETURN NEW;
END $$;
--> CREATE FUNCTION
CREATE FUNCTION summary() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE moved text;
BEGIN
  SELECT string_agg(o.name || '>' || n.name, ',' ORDER BY id) INTO moved FROM was o JOIN now n USING (id);
  CALL say('moved ' || coalesce(moved, 'nothing'));
  RETURN NULL;
END $$;
--> CREATE FUNCTION
CREATE TABLE t (id int PRIMARY KEY, name text, edits int CHECK (edits < 3), shown int GENERATED ALWAYS AS (edits * 10) STORED);
--> CREATE TABLE
CREATE TABLE part (id int REFERENCES t ON DELETE CASCADE ON UPDATE CASCADE);
--> CREATE TABLE
CREATE TRIGGER a BEFORE INSERT OR UPDATE ON t FOR EACH ROW EXECUTE FUNCTION tidy();
--> CREATE TRIGGER
CREATE TRIGGER b BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE ON t EXECUTE FUNCTION tell('x', 2);
--> CREATE TRIGGER
CREATE TRIGGER c AFTER INSERT OR DELETE ON t FOR EACH ROW EXECUTE FUNCTION tell();
--> CREATE TRIGGER
CREATE TRIGGER d AFTER UPDATE OF name ON t FOR EACH ROW WHEN (OLD.name IS DISTINCT FROM NEW.name) EXECUTE FUNCTION tell();
--> CREATE TRIGGER
CREATE TRIGGER e AFTER UPDATE ON t REFERENCING OLD TABLE AS was NEW TABLE AS now EXECUTE FUNCTION summary();
--> CREATE TRIGGER
CREATE TRIGGER f AFTER UPDATE OR DELETE ON part FOR EACH ROW EXECUTE FUNCTION tell();
--> CREATE TRIGGER
CREATE TRIGGER g AFTER DELETE OR TRUNCATE ON part EXECUTE FUNCTION tell();
--> CREATE TRIGGER
CREATE VIEW v AS SELECT id, upper(name) AS loud FROM t GROUP BY id;
--> CREATE VIEW
CREATE FUNCTION through() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF TG_OP = 'DELETE' THEN DELETE FROM t WHERE id = OLD.id; RETURN OLD; END IF;
  INSERT INTO t VALUES (NEW.id, lower(NEW.loud)) ON CONFLICT (id) DO UPDATE SET name = excluded.name RETURNING upper(name) INTO NEW.loud;
  RETURN CASE WHEN FOUND THEN NEW END;
END $$;
--> CREATE FUNCTION
CREATE TRIGGER h INSTEAD OF INSERT OR UPDATE OR DELETE ON v FOR EACH ROW EXECUTE FUNCTION through();
--> CREATE TRIGGER
CREATE TRIGGER i AFTER INSERT ON v EXECUTE FUNCTION tell();
--> CREATE TRIGGER

-- In the transaction that defined them.
INSERT INTO t VALUES (1, 'a'), (2, 'skip'), (3, 'c') RETURNING *;
--> id integer | name text | edits integer | shown integer
--> 1 | a | 0 | 0
--> 3 | c | 0 | 0
INSERT INTO part VALUES (1), (3);
--> INSERT 2
INSERT INTO t VALUES (1, 'z'), (4, 'd') ON CONFLICT (id) DO UPDATE SET name = excluded.name || excluded.edits;
--> INSERT 2
UPDATE t SET name = name WHERE id = 3 RETURNING *;
--> id integer | name text | edits integer | shown integer
--> 3 | c | 1 | 10
DELETE FROM t WHERE id < 4;
--> DELETE 2
SELECT string_agg(s, '; ') FROM said() s;
--> string_agg text
--> b BEFORE STATEMENT INSERT public t 2 x; c AFTER ROW INSERT public t 0 (1,a,0,0); c AFTER ROW INSERT public t 0 (3,c,0,0); b BEFORE STATEMENT INSERT public t 2 x; b BEFORE STATEMENT UPDATE public t 2 x; d AFTER ROW UPDATE public t 0 (1,a,0,0) (1,z0,1,10); c AFTER ROW INSERT public t 0 (4,d,0,0); moved a>z0; b BEFORE STATEMENT UPDATE public t 2 x; moved c>c; b BEFORE STATEMENT DELETE public t 2 x; c AFTER ROW DELETE public t 0 (1,z0,1,10); c AFTER ROW DELETE public t 0 (3,c,1,10); f AFTER ROW DELETE public part 0 (1); f AFTER ROW DELETE public part 0 (3); g AFTER STATEMENT DELETE public part 0
INSERT INTO v VALUES (7, 'New'), (8, 'skip') RETURNING *;
--> id integer | loud text
--> 7 | NEW
UPDATE v SET loud = loud || x FROM (VALUES ('y')) w (x) WHERE id = 7 RETURNING v.*, x;
--> id integer | loud text | x text
--> 7 | NEWY | y
DELETE FROM v WHERE loud = 'D' RETURNING *;
--> id integer | loud text
--> 4 | D
TRUNCATE t CASCADE;
--> TRUNCATE TABLE
SELECT string_agg(s, '; ') FROM said() s;
--> string_agg text
--> b BEFORE STATEMENT INSERT public t 2 x; b BEFORE STATEMENT UPDATE public t 2 x; c AFTER ROW INSERT public t 0 (7,new,0,0); moved nothing; b BEFORE STATEMENT INSERT public t 2 x; b BEFORE STATEMENT UPDATE public t 2 x; moved nothing; i AFTER STATEMENT INSERT public v 0; b BEFORE STATEMENT INSERT public t 2 x; b BEFORE STATEMENT UPDATE public t 2 x; d AFTER ROW UPDATE public t 0 (7,new,0,0) (7,newy,1,10); moved new>newy; b BEFORE STATEMENT DELETE public t 2 x; c AFTER ROW DELETE public t 0 (4,d,0,0); g AFTER STATEMENT DELETE public part 0; b BEFORE STATEMENT TRUNCATE public t 2 x; g AFTER STATEMENT TRUNCATE public part 0
COMMIT;
--> COMMIT

-- After the commit.
INSERT INTO t VALUES (1, 'a'), (2, 'skip'), (3, 'c') RETURNING *;
--> id integer | name text | edits integer | shown integer
--> 1 | a | 0 | 0
--> 3 | c | 0 | 0
INSERT INTO part VALUES (1), (3);
--> INSERT 2
INSERT INTO t VALUES (1, 'z'), (4, 'd') ON CONFLICT (id) DO UPDATE SET name = excluded.name || excluded.edits;
--> INSERT 2
UPDATE t SET name = name WHERE id = 3 RETURNING *;
--> id integer | name text | edits integer | shown integer
--> 3 | c | 1 | 10
DELETE FROM t WHERE id < 4;
--> DELETE 2
SELECT string_agg(s, '; ') FROM said() s;
--> string_agg text
--> b BEFORE STATEMENT INSERT public t 2 x; c AFTER ROW INSERT public t 0 (1,a,0,0); c AFTER ROW INSERT public t 0 (3,c,0,0); b BEFORE STATEMENT INSERT public t 2 x; b BEFORE STATEMENT UPDATE public t 2 x; d AFTER ROW UPDATE public t 0 (1,a,0,0) (1,z0,1,10); c AFTER ROW INSERT public t 0 (4,d,0,0); moved a>z0; b BEFORE STATEMENT UPDATE public t 2 x; moved c>c; b BEFORE STATEMENT DELETE public t 2 x; c AFTER ROW DELETE public t 0 (1,z0,1,10); c AFTER ROW DELETE public t 0 (3,c,1,10); f AFTER ROW DELETE public part 0 (1); f AFTER ROW DELETE public part 0 (3); g AFTER STATEMENT DELETE public part 0
INSERT INTO v VALUES (7, 'New'), (8, 'skip') RETURNING *;
--> id integer | loud text
--> 7 | NEW
UPDATE v SET loud = loud || x FROM (VALUES ('y')) w (x) WHERE id = 7 RETURNING v.*, x;
--> id integer | loud text | x text
--> 7 | NEWY | y
DELETE FROM v WHERE loud = 'D' RETURNING *;
--> id integer | loud text
--> 4 | D
TRUNCATE t CASCADE;
--> TRUNCATE TABLE
SELECT string_agg(s, '; ') FROM said() s;
--> string_agg text
--> b BEFORE STATEMENT INSERT public t 2 x; b BEFORE STATEMENT UPDATE public t 2 x; c AFTER ROW INSERT public t 0 (7,new,0,0); moved nothing; b BEFORE STATEMENT INSERT public t 2 x; b BEFORE STATEMENT UPDATE public t 2 x; moved nothing; i AFTER STATEMENT INSERT public v 0; b BEFORE STATEMENT INSERT public t 2 x; b BEFORE STATEMENT UPDATE public t 2 x; d AFTER ROW UPDATE public t 0 (7,new,0,0) (7,newy,1,10); moved new>newy; b BEFORE STATEMENT DELETE public t 2 x; c AFTER ROW DELETE public t 0 (4,d,0,0); g AFTER STATEMENT DELETE public part 0; b BEFORE STATEMENT TRUNCATE public t 2 x; g AFTER STATEMENT TRUNCATE public part 0
\reopen
INSERT INTO t VALUES (1, 'a'), (2, 'skip'), (3, 'c') RETURNING *;
--> id integer | name text | edits integer | shown integer
--> 1 | a | 0 | 0
--> 3 | c | 0 | 0
INSERT INTO part VALUES (1), (3);
--> INSERT 2
INSERT INTO t VALUES (1, 'z'), (4, 'd') ON CONFLICT (id) DO UPDATE SET name = excluded.name || excluded.edits;
--> INSERT 2
UPDATE t SET name = name WHERE id = 3 RETURNING *;
--> id integer | name text | edits integer | shown integer
--> 3 | c | 1 | 10
DELETE FROM t WHERE id < 4;
--> DELETE 2
SELECT string_agg(s, '; ') FROM said() s;
--> string_agg text
--> b BEFORE STATEMENT INSERT public t 2 x; c AFTER ROW INSERT public t 0 (1,a,0,0); c AFTER ROW INSERT public t 0 (3,c,0,0); b BEFORE STATEMENT INSERT public t 2 x; b BEFORE STATEMENT UPDATE public t 2 x; d AFTER ROW UPDATE public t 0 (1,a,0,0) (1,z0,1,10); c AFTER ROW INSERT public t 0 (4,d,0,0); moved a>z0; b BEFORE STATEMENT UPDATE public t 2 x; moved c>c; b BEFORE STATEMENT DELETE public t 2 x; c AFTER ROW DELETE public t 0 (1,z0,1,10); c AFTER ROW DELETE public t 0 (3,c,1,10); f AFTER ROW DELETE public part 0 (1); f AFTER ROW DELETE public part 0 (3); g AFTER STATEMENT DELETE public part 0
INSERT INTO v VALUES (7, 'New'), (8, 'skip') RETURNING *;
--> id integer | loud text
--> 7 | NEW
UPDATE v SET loud = loud || x FROM (VALUES ('y')) w (x) WHERE id = 7 RETURNING v.*, x;
--> id integer | loud text | x text
--> 7 | NEWY | y
DELETE FROM v WHERE loud = 'D' RETURNING *;
--> id integer | loud text
--> 4 | D
TRUNCATE t CASCADE;
--> TRUNCATE TABLE
SELECT string_agg(s, '; ') FROM said() s;
--> string_agg text
--> b BEFORE STATEMENT INSERT public t 2 x; b BEFORE STATEMENT UPDATE public t 2 x; c AFTER ROW INSERT public t 0 (7,new,0,0); moved nothing; b BEFORE STATEMENT INSERT public t 2 x; b BEFORE STATEMENT UPDATE public t 2 x; moved nothing; i AFTER STATEMENT INSERT public v 0; b BEFORE STATEMENT INSERT public t 2 x; b BEFORE STATEMENT UPDATE public t 2 x; d AFTER ROW UPDATE public t 0 (7,new,0,0) (7,newy,1,10); moved new>newy; b BEFORE STATEMENT DELETE public t 2 x; c AFTER ROW DELETE public t 0 (4,d,0,0); g AFTER STATEMENT DELETE public part 0; b BEFORE STATEMENT TRUNCATE public t 2 x; g AFTER STATEMENT TRUNCATE public part 0

-- The rules of a column hold when only a trigger changes it.
INSERT INTO t VALUES (1, 'a'), (2, 'b');
--> INSERT 2
UPDATE t SET name = 'x';
--> UPDATE 2
UPDATE t SET name = 'y';
--> UPDATE 2
UPDATE t SET name = 'z';
--> error 23514
CREATE TABLE keyed (id int PRIMARY KEY, code int UNIQUE NOT NULL REFERENCES t, wish int);
--> CREATE TABLE
CREATE FUNCTION obey() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN NEW.code := NEW.wish; RETURN NEW; END';
--> CREATE FUNCTION
INSERT INTO keyed VALUES (1, 1), (2, 2);
--> INSERT 2
CREATE TRIGGER obey BEFORE UPDATE ON keyed FOR EACH ROW EXECUTE FUNCTION obey();
--> CREATE TRIGGER
UPDATE keyed SET wish = 2 WHERE id = 1;
--> error 23505
UPDATE keyed SET wish = 9 WHERE id = 1;
--> error 23503
UPDATE keyed SET wish = NULL WHERE id = 1;
--> error 23502
DROP TABLE keyed;
--> DROP TABLE
\reopen
SELECT * FROM t;
--> id integer | name text | edits integer | shown integer
--> 1 | y | 2 | 20
--> 2 | y | 2 | 20

-- Changing triggers, and what they depend on.
ALTER TABLE t DISABLE TRIGGER USER;
--> ALTER TABLE
ALTER TABLE t ENABLE TRIGGER d;
--> ALTER TABLE
ALTER TRIGGER d ON t RENAME TO renamed;
--> ALTER TRIGGER
ALTER TRIGGER renamed ON t RENAME TO c;
--> error 42710
ALTER TABLE t RENAME name TO title;
--> ALTER TABLE
COMMENT ON TRIGGER renamed ON t IS 'tells';
--> COMMENT
DELETE FROM log;
--> DELETE 11
UPDATE t SET title = 'y' || nullif(id, 1) WHERE id = 2;
--> UPDATE 1
SELECT said();
--> said text
--> renamed AFTER ROW UPDATE public t 0 (2,y,2,20) (2,y2,2,20)
SELECT pg_get_triggerdef(oid) FROM pg_trigger WHERE tgname IN ('b', 'e');
--> pg_get_triggerdef text
--> CREATE TRIGGER b BEFORE INSERT OR DELETE OR UPDATE OR TRUNCATE ON public.t FOR EACH STATEMENT EXECUTE FUNCTION tell('x', '2')
--> CREATE TRIGGER e AFTER UPDATE ON public.t REFERENCING OLD TABLE AS was NEW TABLE AS now FOR EACH STATEMENT EXECUTE FUNCTION summary()
DROP VIEW v;
--> DROP VIEW
ALTER TABLE t DROP title;
--> error 2BP01
DROP FUNCTION tell;
--> error 2BP01
CREATE OR REPLACE TRIGGER renamed AFTER UPDATE ON t FOR EACH ROW WHEN (OLD.* IS DISTINCT FROM NEW.*) EXECUTE FUNCTION tell();
--> CREATE TRIGGER
ALTER TABLE t DROP title;
--> ALTER TABLE
UPDATE t SET edits = id;
--> UPDATE 2
SELECT said();
--> said text
--> renamed AFTER ROW UPDATE public t 0 (1,2,20) (1,1,10)
DROP TRIGGER renamed ON t;
--> DROP TRIGGER
DROP TRIGGER renamed ON t;
--> error 42704
DROP TRIGGER IF EXISTS renamed ON t;
--> DROP TRIGGER

-- Mistakes.
SELECT tell();
--> error 0A000
CREATE TRIGGER a BEFORE INSERT ON t EXECUTE FUNCTION tell();
--> error 42710
CREATE TRIGGER x BEFORE INSERT ON t EXECUTE FUNCTION said();
--> error 42P17
CREATE TRIGGER x BEFORE INSERT ON t EXECUTE FUNCTION nothing();
--> error 42883
CREATE TRIGGER x INSTEAD OF INSERT ON t FOR EACH ROW EXECUTE FUNCTION tell();
--> error 42809
CREATE TRIGGER x BEFORE TRUNCATE ON t FOR EACH ROW EXECUTE FUNCTION tell();
--> error 0A000
CREATE TRIGGER x BEFORE UPDATE OF nothing ON t EXECUTE FUNCTION tell();
--> error 42703
CREATE TRIGGER x BEFORE INSERT ON t FOR EACH ROW WHEN (OLD.id > 0) EXECUTE FUNCTION tell();
--> error 42P17
CREATE TRIGGER x BEFORE INSERT ON t FOR EACH ROW WHEN (NEW.shown > 0) EXECUTE FUNCTION tell();
--> error 42P17
CREATE TRIGGER x BEFORE INSERT ON t FOR EACH ROW WHEN ((SELECT true)) EXECUTE FUNCTION tell();
--> error 0A000
CREATE TRIGGER x BEFORE INSERT ON t WHEN (NEW.id > 0) EXECUTE FUNCTION tell();
--> error 42P17
CREATE TRIGGER x BEFORE INSERT ON t REFERENCING NEW TABLE n EXECUTE FUNCTION tell();
--> error 42P17
CREATE TRIGGER x AFTER INSERT ON t REFERENCING OLD TABLE o EXECUTE FUNCTION tell();
--> error 42P17

-- A trigger may not pull the ground from under its statement.
CREATE TABLE u (id int PRIMARY KEY, n int);
--> CREATE TABLE
INSERT INTO u VALUES (1, 0), (2, 0);
--> INSERT 2
CREATE FUNCTION meddle() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN IF pg_trigger_depth() = 1 THEN EXECUTE TG_ARGV[0]; END IF; RETURN NEW; END $$;
--> CREATE FUNCTION
CREATE TRIGGER m BEFORE UPDATE ON u FOR EACH ROW EXECUTE FUNCTION meddle('UPDATE u SET n = 5 WHERE id = 2');
--> CREATE TRIGGER
UPDATE u SET n = 1;
--> error 27000
UPDATE u SET n = 1 WHERE id = 2;
--> error 27000
UPDATE u SET n = 1 FROM (VALUES (1), (1)) twice (id) WHERE u.id = twice.id;
--> UPDATE 1
CREATE OR REPLACE TRIGGER m BEFORE INSERT ON u FOR EACH ROW EXECUTE FUNCTION meddle('ALTER TABLE u ADD CHECK (id < 3)');
--> CREATE TRIGGER
INSERT INTO u VALUES (3);
--> error 55006
CREATE FUNCTION again() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN INSERT INTO u VALUES (NEW.id + 1); RETURN NULL; END';
--> CREATE FUNCTION
CREATE OR REPLACE TRIGGER m AFTER INSERT ON u FOR EACH ROW EXECUTE FUNCTION again();
--> CREATE TRIGGER
INSERT INTO u VALUES (3);
--! error 54001
SELECT * FROM u;
--> id integer | n integer
--> 1 | 1
--> 2 | 5

-- A constraint trigger can wait for the commit.
CREATE TABLE entry (amount int);
--> CREATE TABLE
CREATE FUNCTION balanced() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF (SELECT sum(amount) FROM entry) <> 0 THEN RAISE check_violation; END IF;
  CALL say('checked ' || NEW.amount);
  RETURN NULL;
END $$;
--> CREATE FUNCTION
CREATE CONSTRAINT TRIGGER balanced AFTER INSERT ON entry INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION balanced();
--> CREATE TRIGGER
BEGIN;
--> BEGIN
INSERT INTO entry VALUES (5);
--> INSERT 1
INSERT INTO entry VALUES (-5);
--> INSERT 1
COMMIT;
--> COMMIT
INSERT INTO entry VALUES (1);
--> error 23514
BEGIN;
--> BEGIN
INSERT INTO entry VALUES (2);
--> INSERT 1
ALTER TABLE entry ADD note text;
--> error 55006
ROLLBACK;
--> ROLLBACK
BEGIN;
--> BEGIN
SET CONSTRAINTS balanced IMMEDIATE;
--> SET CONSTRAINTS
INSERT INTO entry VALUES (3);
--> error 23514
ROLLBACK;
--> ROLLBACK
\reopen
SELECT said();
--> said text
--> checked -5
--> checked 5
SELECT pg_get_triggerdef(oid) FROM pg_trigger WHERE tgname = 'balanced';
--> pg_get_triggerdef text
--> CREATE CONSTRAINT TRIGGER balanced AFTER INSERT ON public.entry DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION balanced()
