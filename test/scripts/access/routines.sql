-- The rights of functions, procedures and triggers.
BEGIN;
--> BEGIN
CREATE ROLE ann;
--> CREATE ROLE
CREATE ROLE bob;
--> CREATE ROLE
GRANT CREATE ON SCHEMA public TO ann, bob;
--> GRANT
SET ROLE ann;
--> SET
CREATE TABLE vault (id int PRIMARY KEY, who text);
--> CREATE TABLE
INSERT INTO vault VALUES (1, 'ann');
--> INSERT 1
CREATE FUNCTION lent() RETURNS text LANGUAGE sql SECURITY DEFINER AS $$ SELECT current_user || count(*) FROM vault $$;
--> CREATE FUNCTION
CREATE FUNCTION own() RETURNS text LANGUAGE sql AS $$ SELECT current_user || count(*) FROM vault $$;
--> CREATE FUNCTION
CREATE FUNCTION closed() RETURNS int LANGUAGE sql IMMUTABLE AS $$ SELECT 1 $$;
--> CREATE FUNCTION
REVOKE EXECUTE ON FUNCTION closed FROM PUBLIC;
--> REVOKE
RESET ROLE;
--> RESET

-- Inside the defining transaction.
SAVEPOINT s;
--> SAVEPOINT
SELECT own(), closed();
--> own text | closed integer
--> postgres1 | 1
SET ROLE bob;
--> SET
SAVEPOINT s;
--> SAVEPOINT
SELECT lent(), current_user;
--> lent text | current_user name
--> ann1 | bob
SELECT own();
--> error 42501
ROLLBACK TO s;
--> ROLLBACK
SELECT closed();
--> error 42501
ROLLBACK TO s;
--> ROLLBACK
RESET ROLE;
--> RESET
SAVEPOINT s;
--> SAVEPOINT
COMMIT;
--> COMMIT

-- After commit.
SELECT own(), closed();
--> own text | closed integer
--> postgres1 | 1
SET ROLE bob;
--> SET
SELECT lent(), current_user;
--> lent text | current_user name
--> ann1 | bob
SELECT own();
--> error 42501
SELECT closed();
--> error 42501
RESET ROLE;
--> RESET

-- After reopening.
\reopen
SELECT own(), closed();
--> own text | closed integer
--> postgres1 | 1
SET ROLE bob;
--> SET
SELECT lent(), current_user;
--> lent text | current_user name
--> ann1 | bob
SELECT own();
--> error 42501
SELECT closed();
--> error 42501
RESET ROLE;
--> RESET

SET ROLE ann;
--> SET
CREATE VIEW calls AS SELECT closed();
--> CREATE VIEW
CREATE VIEW borrows AS SELECT own();
--> CREATE VIEW
GRANT SELECT ON calls, borrows TO bob;
--> GRANT
CREATE PROCEDURE stash(n int) LANGUAGE sql SECURITY DEFINER AS $$ INSERT INTO vault VALUES (n, current_user) $$;
--> CREATE PROCEDURE
CREATE FUNCTION turncoat() RETURNS text LANGUAGE sql SECURITY DEFINER AS $$ SELECT set_config('role', 'none', false) $$;
--> CREATE FUNCTION
CREATE FUNCTION failing() RETURNS int LANGUAGE plpgsql SECURITY DEFINER AS $$ BEGIN RETURN 1 / 0; END $$;
--> CREATE FUNCTION
CREATE FUNCTION listing() RETURNS SETOF text LANGUAGE sql SECURITY DEFINER AS $$ SELECT who FROM vault $$;
--> CREATE FUNCTION
SET ROLE bob;
--> SET
SELECT * FROM calls;
--> error 42501
SELECT * FROM borrows;
--> error 42501
CALL stash(2);
--> CALL
SELECT turncoat();
--> error 42501
SELECT listing(), current_user;
--> listing text | current_user name
--> ann | bob
--> ann | bob
DO $$ BEGIN PERFORM failing(); EXCEPTION WHEN division_by_zero THEN PERFORM FROM vault; END $$;
--> error 42501
DO $$ BEGIN EXECUTE 'TABLE vault'; END $$;
--> error 42501
DO $$ DECLARE n int := (SELECT count(*) FROM vault); BEGIN END $$;
--> error 42501
CREATE FUNCTION later() RETURNS bigint LANGUAGE sql AS $$ SELECT count(*) FROM vault $$;
--> CREATE FUNCTION
SELECT later();
--> error 42501
CREATE OR REPLACE FUNCTION lent() RETURNS text LANGUAGE sql SECURITY DEFINER AS $$ SELECT 'mine' $$;
--> error 42501
ALTER FUNCTION own SECURITY DEFINER;
--> error 42501
ALTER FUNCTION own RENAME TO mine;
--> error 42501
ALTER FUNCTION later OWNER TO ann;
--> error 42501
DROP FUNCTION lent;
--> error 42501
GRANT EXECUTE ON FUNCTION closed TO bob;
--> error 42501
SET ROLE ann;
--> SET
REVOKE ALL ON ALL PROCEDURES IN SCHEMA public FROM PUBLIC;
--> REVOKE
GRANT EXECUTE ON FUNCTION closed() TO bob;
--> GRANT
SET ROLE bob;
--> SET
CALL stash(3);
--> error 42501
SELECT * FROM calls;
--> closed integer
--> 1
RESET ROLE;
--> RESET
ALTER FUNCTION lent OWNER TO bob;
--> ALTER FUNCTION
SELECT lent();
--> error 42501

-- A trigger takes TRIGGER to make. It runs as the role that set it off, or in a cascade as the table's owner.
CREATE TABLE trail (event text, who text);
--> CREATE TABLE
GRANT INSERT ON trail TO PUBLIC;
--> GRANT
SET ROLE bob;
--> SET
CREATE FUNCTION tell() RETURNS trigger LANGUAGE plpgsql AS $$
  BEGIN INSERT INTO trail VALUES (tg_name, current_user); RETURN old; END $$;
--> CREATE FUNCTION
CREATE TRIGGER on_vault AFTER DELETE ON vault FOR EACH ROW EXECUTE FUNCTION tell();
--> error 42501
SET ROLE ann;
--> SET
GRANT TRIGGER, REFERENCES ON vault TO bob;
--> GRANT
SET ROLE bob;
--> SET
CREATE CONSTRAINT TRIGGER on_vault AFTER DELETE ON vault INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION tell();
--> CREATE TRIGGER
DROP TRIGGER on_vault ON vault;
--> error 42501
ALTER TABLE vault DISABLE TRIGGER on_vault;
--> error 42501
CREATE TABLE copy (id int REFERENCES vault ON DELETE CASCADE);
--> CREATE TABLE
CREATE TRIGGER before_copy BEFORE DELETE ON copy FOR EACH ROW EXECUTE FUNCTION tell();
--> CREATE TRIGGER
CREATE TRIGGER after_copy AFTER DELETE ON copy FOR EACH ROW EXECUTE FUNCTION tell();
--> CREATE TRIGGER
INSERT INTO copy VALUES (2);
--> INSERT 1
BEGIN;
--> BEGIN
SET ROLE ann;
--> SET
DELETE FROM vault WHERE id = 2;
--> DELETE 1
RESET ROLE;
--> RESET
COMMIT;
--> COMMIT
SELECT * FROM trail;
--> event text | who text
--> after_copy | bob
--> before_copy | bob
--> on_vault | ann

-- A view with an INSTEAD OF trigger takes the same rights, under another view too.
CREATE VIEW front AS SELECT DISTINCT id, who FROM vault;
--> CREATE VIEW
CREATE TRIGGER on_front INSTEAD OF DELETE ON front FOR EACH ROW EXECUTE FUNCTION tell();
--> CREATE TRIGGER
CREATE VIEW porch AS SELECT id FROM front;
--> CREATE VIEW
SET ROLE bob;
--> SET
DELETE FROM front;
--> error 42501
RESET ROLE;
--> RESET
GRANT DELETE ON front, porch TO bob;
--> GRANT
SET ROLE bob;
--> SET
DELETE FROM front;
--> DELETE 1
DELETE FROM front WHERE who = 'ann';
--> error 42501
DELETE FROM front RETURNING who;
--> error 42501
DELETE FROM porch;
--> DELETE 1
