-- A role gets old rows on the terms of today's catalog. The table mark holds the point that each case goes back to.
CREATE ROLE ann;
--> CREATE ROLE
CREATE ROLE bob;
--> CREATE ROLE
CREATE TABLE mark AS SELECT 0::bigint AS point;
--> SELECT 1
GRANT SELECT ON mark TO PUBLIC;
--> GRANT
GRANT CREATE ON SCHEMA public TO PUBLIC;
--> GRANT

-- It takes USAGE on the schema that the object is in today.
CREATE SCHEMA hr;
--> CREATE SCHEMA
CREATE TABLE pay (n int);
--> CREATE TABLE
INSERT INTO pay VALUES (7);
--> INSERT 1
CREATE VIEW total AS SELECT sum(n) FROM pay;
--> CREATE VIEW
CREATE VIEW slip AS TABLE pay;
--> CREATE VIEW
GRANT SELECT ON pay, total, slip TO ann;
--> GRANT
UPDATE mark SET point = (SELECT max(position) FROM _commits);
--! UPDATE 1
ALTER TABLE pay SET SCHEMA hr;
--> ALTER TABLE
ALTER VIEW slip SET SCHEMA hr;
--> ALTER VIEW
SET ROLE ann;
--> SET
SELECT * FROM pay FOR SYSTEM_TIME AS OF (TABLE mark);
--! error 42501
SELECT * FROM slip FOR SYSTEM_TIME AS OF (TABLE mark);
--! error 42501
SELECT * FROM hr.pay FOR SYSTEM_TIME ALL;
--! error 42501
CREATE TABLE copied AS SELECT * FROM pay FOR SYSTEM_TIME AS OF (TABLE mark);
--! error 42501
SELECT count(*) FROM _log WHERE table_name LIKE '%pay';
--! count bigint
--! 0
SELECT count(*) FROM _commits c WHERE NOT EXISTS (SELECT FROM _log WHERE commit_position = c.position);
--! count bigint
--! 0
-- A view needs none on the schemas of its tables, in the past as today.
TABLE total;
--> sum bigint
--> 7
SELECT * FROM total FOR SYSTEM_TIME AS OF (TABLE mark);
--! sum bigint
--! 7
RESET ROLE;
--> RESET
-- But its old query is one that the asker has typed.
CREATE OR REPLACE VIEW total AS SELECT sum(n) FROM hr.pay WHERE n > 9;
--> CREATE VIEW
SET ROLE ann;
--> SET
SELECT * FROM total FOR SYSTEM_TIME AS OF (TABLE mark);
--! error 42501
RESET ROLE;
--> RESET
GRANT USAGE ON SCHEMA hr TO ann;
--> GRANT
SET ROLE ann;
--> SET
SELECT * FROM total FOR SYSTEM_TIME AS OF (TABLE mark);
--! sum bigint
--! 7
SELECT * FROM pay FOR SYSTEM_TIME AS OF (TABLE mark);
--! n integer
--! 7
SELECT table_name, after FROM _log WHERE table_name LIKE '%pay';
--! table_name text | after jsonb
--! pay | {"n": 7}
RESET ROLE;
--> RESET

-- The same text over another column.
CREATE TABLE person (id int, ssn text);
--> CREATE TABLE
INSERT INTO person VALUES (1, '123-45');
--> INSERT 1
CREATE VIEW card AS SELECT id, ssn FROM person;
--> CREATE VIEW
GRANT SELECT ON card TO ann;
--> GRANT
UPDATE mark SET point = (SELECT max(position) FROM _commits);
--! UPDATE 1
ALTER TABLE person RENAME ssn TO raw;
--> ALTER TABLE
ALTER TABLE person ADD ssn text DEFAULT '***';
--> ALTER TABLE
SET ROLE ann;
--> SET
SELECT ssn FROM card FOR SYSTEM_TIME AS OF (TABLE mark);
--! ssn text
--! 123-45
RESET ROLE;
--> RESET
CREATE OR REPLACE VIEW card AS SELECT id, ssn FROM person;
--> CREATE VIEW
SET ROLE ann;
--> SET
SELECT ssn FROM card FOR SYSTEM_TIME AS OF (TABLE mark);
--! error 42501
RESET ROLE;
--> RESET
SELECT ssn FROM card FOR SYSTEM_TIME AS OF (TABLE mark);
--! ssn text
--! 123-45

-- The same text and the same columns, but an alias has moved from one to the other.
CREATE TABLE pair (spare int, secret text, plain text);
--> CREATE TABLE
INSERT INTO pair VALUES (0, 'secret', 'plain');
--> INSERT 1
CREATE VIEW second AS SELECT y FROM pair p (x, y) WHERE EXISTS (SELECT FROM pair WHERE secret <> plain);
--> CREATE VIEW
GRANT SELECT ON second TO ann;
--> GRANT
UPDATE mark SET point = (SELECT max(position) FROM _commits);
--! UPDATE 1
ALTER TABLE pair DROP spare;
--> ALTER TABLE
CREATE OR REPLACE VIEW second AS SELECT y FROM pair p (x, y) WHERE EXISTS (SELECT FROM pair WHERE secret <> plain);
--> CREATE VIEW
SET ROLE ann;
--> SET
TABLE second;
--> y text
--> plain
SELECT * FROM second FOR SYSTEM_TIME AS OF (TABLE mark);
--! error 42501
RESET ROLE;
--> RESET

-- Changes that leave a view's meaning alone do not close its past.
CREATE FUNCTION mask(s text, keep int DEFAULT 9) RETURNS text IMMUTABLE RETURN right(s, keep);
--> CREATE FUNCTION
CREATE VIEW masked AS SELECT mask(raw) FROM person;
--> CREATE VIEW
CREATE VIEW outer_view AS TABLE masked;
--> CREATE VIEW
GRANT SELECT ON outer_view TO ann;
--> GRANT
UPDATE mark SET point = (SELECT max(position) FROM _commits);
--! UPDATE 1
ALTER TABLE person ADD born date;
--> ALTER TABLE
CREATE OR REPLACE FUNCTION mask(s text, keep int DEFAULT 9) RETURNS text STABLE RETURN right(s, keep);
--> CREATE FUNCTION
CREATE OR REPLACE VIEW masked AS SELECT mask(raw) FROM person;
--> CREATE VIEW
ALTER TABLE person DROP id CASCADE;
--> ALTER TABLE
ALTER FUNCTION mask RENAME TO hide;
--> ALTER FUNCTION
ALTER TABLE person RENAME TO people;
--> ALTER TABLE
UPDATE people SET raw = '678-90';
--> UPDATE 1
\reopen
SET ROLE ann;
--> SET
SELECT * FROM outer_view FOR SYSTEM_TIME AS OF (TABLE mark);
--! mask text
--! 123-45
RESET ROLE;
--> RESET
-- A change to a function under it does, even to a default.
CREATE OR REPLACE FUNCTION hide(s text, keep int DEFAULT 2) RETURNS text STABLE RETURN right(s, keep);
--> CREATE FUNCTION
SET ROLE ann;
--> SET
SELECT * FROM outer_view FOR SYSTEM_TIME AS OF (TABLE mark);
--! error 42501
RESET ROLE;
--> RESET

-- A view that has not changed lends nothing to the old rows of one that has.
CREATE TABLE listed (id int);
--> CREATE TABLE
CREATE TABLE file (id int, body text);
--> CREATE TABLE
INSERT INTO listed VALUES (1), (2);
--> INSERT 2
INSERT INTO file VALUES (1, 'open'), (2, 'shut');
--> INSERT 2
CREATE VIEW released AS TABLE listed;
--> CREATE VIEW
CREATE VIEW archive AS SELECT body FROM file WHERE id IN (TABLE released);
--> CREATE VIEW
GRANT SELECT ON listed, released, archive TO ann;
--> GRANT
UPDATE mark SET point = (SELECT max(position) FROM _commits);
--! UPDATE 1
CREATE OR REPLACE VIEW released AS SELECT id FROM listed WHERE id = 1;
--> CREATE VIEW
SET ROLE ann;
--> SET
SELECT * FROM released FOR SYSTEM_TIME AS OF (TABLE mark);
--! id integer
--! 1
--! 2
SELECT * FROM archive FOR SYSTEM_TIME AS OF (TABLE mark);
--! error 42501
RESET ROLE;
--> RESET

-- Labels of an enum that have changed places.
CREATE TYPE state AS ENUM ('draft', 'final');
--> CREATE TYPE
CREATE TABLE paper (title text, state state);
--> CREATE TABLE
INSERT INTO paper VALUES ('one', 'draft'), ('two', 'final');
--> INSERT 2
CREATE VIEW finished AS SELECT title FROM paper WHERE state::text LIKE 'fin%';
--> CREATE VIEW
GRANT SELECT ON finished TO ann;
--> GRANT
UPDATE mark SET point = (SELECT max(position) FROM _commits);
--! UPDATE 1
ALTER TYPE state ADD VALUE 'lost';
--> ALTER TYPE
SET ROLE ann;
--> SET
SELECT * FROM finished FOR SYSTEM_TIME AS OF (TABLE mark);
--! title text
--! two
RESET ROLE;
--> RESET
ALTER TYPE state RENAME VALUE 'final' TO 'withdrawn';
--> ALTER TYPE
SET ROLE ann;
--> SET
SELECT * FROM finished FOR SYSTEM_TIME AS OF (TABLE mark);
--! error 42501
RESET ROLE;
--> RESET

-- The check of a domain is handed the values that a view casts to it.
CREATE FUNCTION fits(s text) RETURNS boolean LANGUAGE plpgsql AS $$ BEGIN RAISE 'bad value %', s; END $$;
--> CREATE FUNCTION
CREATE DOMAIN code AS text CHECK (fits(VALUE));
--> CREATE DOMAIN
CREATE VIEW sizes AS SELECT length(body::code) FROM file;
--> CREATE VIEW
GRANT SELECT ON sizes TO ann;
--> GRANT
UPDATE mark SET point = (SELECT max(position) FROM _commits);
--! UPDATE 1
CREATE OR REPLACE FUNCTION fits(s text) RETURNS boolean LANGUAGE plpgsql AS $$ BEGIN RETURN true; END $$;
--> CREATE FUNCTION
SET ROLE ann;
--> SET
SELECT * FROM sizes FOR SYSTEM_TIME AS OF (TABLE mark);
--! error 42501
RESET ROLE;
--> RESET

-- The owner of a table keeps its dropped columns, and the owner of a view its old queries.
SET ROLE bob;
--> SET
CREATE TABLE diary (day int, entry text);
--> CREATE TABLE
INSERT INTO diary VALUES (1, 'rain');
--> INSERT 1
CREATE FUNCTION brief(s text) RETURNS text SECURITY DEFINER RETURN s;
--> CREATE FUNCTION
CREATE VIEW digest AS SELECT brief(entry) FROM diary;
--> CREATE VIEW
GRANT SELECT ON diary, digest TO ann;
--> GRANT
RESET ROLE;
--> RESET
UPDATE mark SET point = (SELECT max(position) FROM _commits);
--! UPDATE 1
SET ROLE bob;
--> SET
CREATE OR REPLACE FUNCTION brief(s text) RETURNS text SECURITY DEFINER RETURN left(s, 1);
--> CREATE FUNCTION
CREATE OR REPLACE VIEW digest AS SELECT brief(day::text) FROM diary;
--> CREATE VIEW
CREATE FUNCTION entries() RETURNS SETOF text SECURITY DEFINER LANGUAGE sql AS 'SELECT entry FROM diary FOR SYSTEM_TIME AS OF (TABLE mark)';
--! CREATE FUNCTION
ALTER TABLE diary DROP entry;
--> ALTER TABLE
SELECT entry FROM diary FOR SYSTEM_TIME AS OF (TABLE mark);
--! entry text
--! rain
SELECT * FROM digest FOR SYSTEM_TIME AS OF (TABLE mark);
--! brief text
--! rain
SELECT after FROM _log WHERE table_name = 'diary' AND type = 'insert';
--! after jsonb
--! {"day": 1, "entry": "rain"}
SET ROLE ann;
--> SET
-- A SECURITY DEFINER function reads the past as its owner.
SELECT * FROM entries();
--! entries text
--! rain
SELECT day FROM diary FOR SYSTEM_TIME AS OF (TABLE mark);
--! day integer
--! 1
SELECT entry FROM diary FOR SYSTEM_TIME AS OF (TABLE mark);
--! error 42501
SELECT to_jsonb(d) FROM diary FOR SYSTEM_TIME AS OF (TABLE mark) d;
--! error 42501
SELECT * FROM digest FOR SYSTEM_TIME AS OF (TABLE mark);
--! error 42501
SELECT after, description FROM _log WHERE table_name = 'diary';
--! after jsonb | description text
--! {"day": 1} | insert in diary
RESET ROLE;
--> RESET

-- Rights follow the object, and not its name.
CREATE TABLE shown AS SELECT 'shown' AS word;
--> SELECT 1
CREATE TABLE kept AS SELECT 'kept' AS word;
--> SELECT 1
GRANT SELECT ON shown TO ann;
--> GRANT
UPDATE mark SET point = (SELECT max(position) FROM _commits);
--! UPDATE 1
ALTER TABLE shown RENAME TO former;
--> ALTER TABLE
ALTER TABLE kept RENAME TO shown;
--> ALTER TABLE
ALTER TABLE former RENAME TO kept;
--> ALTER TABLE
SET ROLE ann;
--> SET
SELECT * FROM kept FOR SYSTEM_TIME AS OF (TABLE mark);
--! error 42501
SELECT * FROM shown FOR SYSTEM_TIME AS OF (TABLE mark);
--! word text
--! shown
SELECT * FROM kept FOR SYSTEM_TIME ALL;
--! word text
--! shown
RESET ROLE;
--> RESET

-- A table that a view both reads and uses as a type counts with all of its columns.
CREATE TABLE form (doc jsonb, pin text);
--> CREATE TABLE
INSERT INTO form VALUES ('{"pin": "4711"}');
--> INSERT 1
CREATE VIEW filled AS SELECT to_jsonb(jsonb_populate_record(NULL::form, doc)) AS fields FROM form;
--> CREATE VIEW
UPDATE mark SET point = (SELECT max(position) FROM _commits);
--! UPDATE 1
ALTER TABLE form DROP pin;
--> ALTER TABLE
GRANT SELECT ON filled TO ann;
--> GRANT
SET ROLE ann;
--> SET
TABLE filled;
--> fields jsonb
--> {"doc": null}
SELECT * FROM filled FOR SYSTEM_TIME AS OF (TABLE mark);
--! error 42501
RESET ROLE;
--> RESET
