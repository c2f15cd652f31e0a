-- Owners, schemas, sequences, types, foreign keys, and the rights of views.
BEGIN;
--> BEGIN
CREATE ROLE ann;
--> CREATE ROLE
CREATE ROLE bob;
--> CREATE ROLE
CREATE SCHEMA AUTHORIZATION ann;
--> CREATE SCHEMA
CREATE SCHEMA AUTHORIZATION bob;
--> CREATE SCHEMA
GRANT USAGE ON SCHEMA ann TO bob;
--> GRANT
SET ROLE ann;
--> SET
CREATE TABLE item (id serial PRIMARY KEY, name text CONSTRAINT named CHECK (name <> ''), cost int);
--> CREATE TABLE
CREATE VIEW cheap AS SELECT id, name FROM item WHERE cost < 10;
--> CREATE VIEW
INSERT INTO item (name, cost) VALUES ('pen', 1), ('car', 9000);
--> INSERT 2
GRANT SELECT ON cheap TO bob;
--> GRANT
RESET ROLE;
--> RESET

-- Inside the defining transaction.
SAVEPOINT s;
--> SAVEPOINT
SET ROLE bob;
--> SET
SAVEPOINT s;
--> SAVEPOINT
SELECT * FROM ann.cheap;
--> id integer | name text
--> 1 | pen
SELECT * FROM ann.item;
--> error 42501
ROLLBACK TO s;
--> ROLLBACK
DROP TABLE ann.item;
--> error 42501
ROLLBACK TO s;
--> ROLLBACK
SELECT nextval('ann.item_id_seq');
--> error 42501
ROLLBACK TO s;
--> ROLLBACK
RESET ROLE;
--> RESET
SAVEPOINT s;
--> SAVEPOINT
SELECT schemaname, tableowner FROM pg_tables WHERE tablename = 'item';
--> schemaname name | tableowner name
--> ann | ann
COMMIT;
--> COMMIT

-- After commit.
SET ROLE bob;
--> SET
SELECT * FROM ann.cheap;
--> id integer | name text
--> 1 | pen
SELECT * FROM ann.item;
--> error 42501
DROP TABLE ann.item;
--> error 42501
SELECT nextval('ann.item_id_seq');
--> error 42501
RESET ROLE;
--> RESET
SELECT schemaname, tableowner FROM pg_tables WHERE tablename = 'item';
--> schemaname name | tableowner name
--> ann | ann

-- After reopening.
\reopen
SET ROLE bob;
--> SET
SELECT * FROM ann.cheap;
--> id integer | name text
--> 1 | pen
SELECT * FROM ann.item;
--> error 42501
DROP TABLE ann.item;
--> error 42501
SELECT nextval('ann.item_id_seq');
--> error 42501
RESET ROLE;
--> RESET
SELECT schemaname, tableowner FROM pg_tables WHERE tablename = 'item';
--> schemaname name | tableowner name
--> ann | ann

SET ROLE ann;
--> SET
CREATE TYPE mood AS ENUM ('ok');
--> CREATE TYPE
CREATE DOMAIN price AS int;
--> CREATE DOMAIN
CREATE TABLE ticket (id int GENERATED ALWAYS AS IDENTITY, note text);
--> CREATE TABLE
GRANT ALL ON ALL TABLES IN SCHEMA ann TO bob;
--> GRANT

-- Every right on a table is still not its ownership.
SET ROLE bob;
--> SET
ALTER TABLE ann.item ADD x int;
--> error 42501
ALTER TABLE ann.item RENAME TO mine;
--> error 42501
ALTER TABLE ann.item RENAME cost TO x;
--> error 42501
ALTER TABLE ann.item RENAME CONSTRAINT named TO x;
--> error 42501
ALTER TABLE ann.item SET SCHEMA bob;
--> error 42501
ALTER TABLE ann.item OWNER TO bob;
--> error 42501
ALTER INDEX ann.item_pkey RENAME TO x;
--> error 42501
ALTER VIEW ann.cheap ALTER name SET DEFAULT 'x';
--> error 42501
ALTER SEQUENCE ann.item_id_seq RESTART;
--> error 42501
ALTER TYPE ann.mood ADD VALUE 'bad';
--> error 42501
ALTER DOMAIN ann.price SET NOT NULL;
--> error 42501
ALTER SCHEMA ann RENAME TO x;
--> error 42501
CREATE INDEX ON ann.item (cost);
--> error 42501
CREATE OR REPLACE VIEW ann.cheap AS SELECT id, name FROM ann.item;
--> error 42501
COMMENT ON TABLE ann.item IS 'x';
--> error 42501
COMMENT ON COLUMN ann.item.id IS 'x';
--> error 42501
DROP VIEW ann.cheap;
--> error 42501
DROP TYPE ann.mood;
--> error 42501
DROP SCHEMA ann CASCADE;
--> error 42501
TRUNCATE ann.item RESTART IDENTITY;
--> error 42501
CREATE TABLE ann.mine ();
--> error 42501
CREATE TABLE public.mine ();
--> error 42501
CREATE SCHEMA mine;
--> error 42501
CREATE SEQUENCE tally OWNED BY ann.item.id;
--> error 55000
REASSIGN OWNED BY ann TO bob;
--> error 42501
DROP OWNED BY ann;
--> error 42501

-- A serial column takes a right on its sequence, and an identity column does not.
INSERT INTO ann.item (name) VALUES ('ink');
--> error 42501
INSERT INTO ann.ticket (note) VALUES ('x') RETURNING id;
--> id integer
--> 1
SELECT nextval('ann.ticket_id_seq');
--> error 42501
SELECT currval('ann.ticket_id_seq');
--> error 42501
SELECT lastval();
--> error 42501
SELECT last_value FROM ann.item_id_seq;
--> error 42501
SELECT last_value FROM pg_sequences WHERE sequencename = 'item_id_seq';
--> last_value bigint
--> NULL
SET ROLE ann;
--> SET
GRANT USAGE ON ALL SEQUENCES IN SCHEMA ann TO bob;
--> GRANT
SET ROLE bob;
--> SET
INSERT INTO ann.item (name) VALUES ('ink') RETURNING id;
--> id integer
--> 3
SELECT currval('ann.item_id_seq');
--> currval bigint
--> 3
SELECT setval('ann.item_id_seq', 100);
--> error 42501

-- A foreign key takes REFERENCES to make, and no right to enforce.
CREATE TABLE sale (item int REFERENCES ann.item ON DELETE CASCADE);
--> CREATE TABLE
CREATE VIEW spy AS SELECT * FROM ann.item;
--> CREATE VIEW
SET ROLE ann;
--> SET
REVOKE ALL ON item FROM bob;
--> REVOKE
REVOKE USAGE ON TYPE mood FROM PUBLIC;
--> REVOKE
SET ROLE bob;
--> SET
CREATE TABLE other (item int REFERENCES ann.item);
--> error 42501
CREATE TABLE other (m ann.mood);
--> error 42501
CREATE TABLE other (LIKE ann.item);
--> error 42501
CREATE TABLE other AS SELECT * FROM ann.item;
--> error 42501
CREATE VIEW other AS SELECT * FROM ann.item;
--> CREATE VIEW
SELECT * FROM other;
--> error 42501
INSERT INTO sale VALUES (1), (2);
--> INSERT 2
INSERT INTO sale VALUES (99);
--> error 23503
RESET ROLE;
--> RESET
SELECT * FROM bob.spy;
--> error 42501
SET ROLE ann;
--> SET
DELETE FROM item WHERE id = 2;
--> DELETE 1
TRUNCATE item CASCADE;
--> error 42501

-- Without USAGE, a schema is closed, and the search path passes over it.
SELECT * FROM bob.sale;
--> error 42501
SELECT 'bob.sale'::regclass;
--> error 42501
CREATE VIEW spy AS SELECT * FROM bob.sale;
--> error 42501
SET search_path = bob, ann;
--> SET
SELECT * FROM sale;
--> error 42P01
SELECT current_schema;
--> current_schema name
--> ann
SET search_path = "$user", public;
--> SET
RESET ROLE;
--> RESET
SELECT * FROM bob.sale;
--> item integer
--> 1

-- OWNER TO.
SET ROLE ann;
--> SET
ALTER TABLE item OWNER TO bob;
--> error 42501
RESET ROLE;
--> RESET
ALTER TABLE ann.item OWNER TO nobody;
--> error 42704
ALTER SEQUENCE ann.item_id_seq OWNER TO bob;
--> error 0A000
ALTER TABLE ann.item OWNER TO bob;
--> ALTER TABLE
ALTER TYPE ann.mood OWNER TO bob;
--> ALTER TYPE
ALTER TABLE ann.ticket ADD x int, OWNER TO CURRENT_USER;
--> ALTER TABLE
SELECT relname, pg_get_userbyid(relowner) AS owner, relacl::text FROM pg_class WHERE relname ~ '^(item|ticket)';
--> relname name | owner name | relacl text
--> item | bob | {bob=arwdDxtm/bob}
--> item_id_seq | bob | {bob=rwU/bob}
--> item_pkey | bob | NULL
--> ticket | postgres | {postgres=arwdDxtm/postgres,bob=arwdDxtm/postgres}
--> ticket_id_seq | postgres | {postgres=rwU/postgres,bob=U/postgres}
SET ROLE ann;
--> SET
SELECT * FROM cheap;
--> error 42501
DROP TABLE ticket;
--> DROP TABLE
SET ROLE bob;
--> SET
REVOKE SELECT ON ann.item FROM bob;
--> REVOKE
SELECT * FROM ann.item;
--> error 42501
GRANT SELECT ON ann.item TO bob;
--> GRANT
RESET ROLE;
--> RESET
DROP ROLE ann;
--> error 2BP01
REASSIGN OWNED BY ann TO bob;
--> REASSIGN OWNED
DROP OWNED BY ann;
--> DROP OWNED
DROP ROLE ann;
--> DROP ROLE
SET ROLE bob;
--> SET
SELECT * FROM ann.cheap;
--> id integer | name text
--> 1 | pen
RESET ROLE;
--> RESET
DROP OWNED BY bob;
--> DROP OWNED
DROP ROLE bob;
--> DROP ROLE
SELECT count(*) FROM pg_namespace WHERE nspname IN ('ann', 'bob');
--> count bigint
--> 0
