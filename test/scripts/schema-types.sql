-- Enums.
CREATE TYPE mood AS ENUM ('sad', 'happy');
--> CREATE TYPE
CREATE TYPE mood AS ENUM ();
--> error 42710
CREATE TYPE bad AS ENUM ('a', 'a');
--> error 42710
CREATE TYPE bad AS ENUM ('a label that is a good deal longer than the sixty-three bytes that a label may have');
--> error 42602
CREATE TABLE mood (a int);
--> error 42710
CREATE TABLE person (name text CHECK (name <> 'sad'), m mood DEFAULT 'sad', CHECK (m <> 'sad' OR name <> 'Joy'));
--> CREATE TABLE
CREATE TYPE person AS ENUM ();
--> error 42710
CREATE UNIQUE INDEX ON person (name) WHERE m = 'sad';
--> CREATE INDEX
CREATE INDEX ON person (m);
--> CREATE INDEX
CREATE INDEX ON person ((m::text));
--> error 42P17
CREATE VIEW gloomy AS SELECT name, 'sad' AS word FROM person WHERE m IN ('sad');
--> CREATE VIEW
ALTER TYPE mood ADD VALUE 'ok' AFTER 'sad';
--> ALTER TYPE
ALTER TYPE mood ADD VALUE 'low' BEFORE 'sad';
--> ALTER TYPE
ALTER TYPE mood ADD VALUE 'elated';
--> ALTER TYPE
ALTER TYPE mood ADD VALUE 'ok';
--> error 42710
ALTER TYPE mood ADD VALUE IF NOT EXISTS 'ok';
--> ALTER TYPE
ALTER TYPE mood ADD VALUE 'x' AFTER 'missing';
--> error 22023
ALTER TYPE person ADD VALUE 'x';
--> error 42809
INSERT INTO person VALUES ('a', 'elated'), ('b', 'ok'), ('c', 'sad'), ('d', 'low'), ('e', 'happy');
--> INSERT 5

-- A label's new name reaches the definitions that spell it, and leaves other text alone.
ALTER TYPE mood RENAME VALUE 'sad' TO 'ok';
--> error 42710
ALTER TYPE mood RENAME VALUE 'missing' TO 'x';
--> error 22023
ALTER TYPE mood RENAME VALUE 'sad' TO 'it''s bad';
--> ALTER TYPE
ALTER TYPE mood RENAME TO feeling;
--> ALTER TYPE
\reopen
INSERT INTO person (name) VALUES ('f') RETURNING m;
--> m feeling
--> it's bad
INSERT INTO person (name) VALUES ('f');
--> error 23505
INSERT INTO person (name) VALUES ('Joy');
--> error 23514
INSERT INTO person (name) VALUES ('sad');
--> error 23514
SELECT * FROM person ORDER BY m, name;
--> name text | m feeling
--> d | low
--> c | it's bad
--> f | it's bad
--> b | ok
--> e | happy
--> a | elated
SELECT * FROM gloomy;
--> name text | word text
--> c | sad
--> f | sad
CREATE TABLE lists (ms feeling[] DEFAULT '{ok}');
--> CREATE TABLE
ALTER TYPE feeling RENAME VALUE 'ok' TO 'fine';
--! error 0A000

-- From one enum to another.
CREATE TYPE size AS ENUM ('s', 'm');
--> CREATE TYPE
CREATE TYPE wider AS ENUM ('xs', 's', 'm');
--> CREATE TYPE
CREATE TABLE shirt (z size DEFAULT 'm');
--> CREATE TABLE
INSERT INTO shirt VALUES ('s');
--> INSERT 1
ALTER TABLE shirt ALTER z TYPE wider USING z::text::wider;
--> error 42804
ALTER TABLE shirt ALTER z TYPE text;
--> ALTER TABLE
INSERT INTO shirt DEFAULT VALUES;
--> INSERT 1
DROP TYPE size;
--> error 2BP01
ALTER TABLE shirt ALTER z DROP DEFAULT, ALTER z TYPE wider USING z::wider;
--> ALTER TABLE
DROP TYPE size;
--> DROP TYPE
SELECT * FROM shirt ORDER BY z;
--> z wider
--> s
--> m

-- Domains.
CREATE DOMAIN positive AS int DEFAULT 1 CHECK (VALUE > 0);
--> CREATE DOMAIN
CREATE DOMAIN small AS positive NOT NULL CONSTRAINT below CHECK (VALUE < 10);
--> CREATE DOMAIN
CREATE DOMAIN bad AS int DEFAULT 'x';
--> error 22P02
CREATE DOMAIN bad AS int CHECK (other > 0);
--> error 42703
CREATE DOMAIN bad AS int CHECK (VALUE);
--> error 42804
CREATE DOMAIN bad AS record;
--> error 42804
CREATE TABLE d (p positive, s small, n positive DEFAULT NULL);
--> CREATE TABLE
INSERT INTO d DEFAULT VALUES RETURNING *;
--> p integer | s integer | n integer
--> 1 | 1 | NULL
INSERT INTO d VALUES (NULL, 7);
--> INSERT 1
INSERT INTO d VALUES (0, 1);
--> error 23514
INSERT INTO d VALUES (1, 10);
--> error 23514
ALTER DOMAIN positive ADD CHECK (VALUE < 5);
--> error 23514
ALTER DOMAIN positive ADD CHECK (VALUE < 5) NOT VALID;
--> ALTER DOMAIN
ALTER DOMAIN positive VALIDATE CONSTRAINT positive_check1;
--> error 23514
SELECT 6::positive;
--> error 23514
ALTER DOMAIN positive RENAME CONSTRAINT positive_check1 TO few;
--> ALTER DOMAIN
ALTER DOMAIN positive ADD CONSTRAINT few CHECK (true);
--> error 42710
ALTER DOMAIN positive DROP CONSTRAINT few;
--> ALTER DOMAIN
ALTER DOMAIN positive DROP CONSTRAINT few;
--> error 42704
ALTER DOMAIN positive DROP CONSTRAINT IF EXISTS few;
--> ALTER DOMAIN
ALTER DOMAIN positive SET NOT NULL;
--> error 23502
ALTER DOMAIN positive SET DEFAULT 2;
--> ALTER DOMAIN
ALTER TABLE d ADD added positive;
--> ALTER TABLE
CREATE DOMAIN required AS text NOT NULL;
--> CREATE DOMAIN
ALTER TABLE d ADD r required;
--> error 23502
ALTER TABLE lists ADD r required;
--> ALTER TABLE
ALTER DOMAIN required DROP NOT NULL;
--> ALTER DOMAIN
ALTER TABLE d ADD r required, ADD plain int DEFAULT 0;
--> ALTER TABLE
ALTER TABLE d ALTER plain TYPE positive;
--> error 23514
ALTER DOMAIN feeling SET NOT NULL;
--> error 42809
ALTER TABLE lists ADD ps positive[];
--> ALTER TABLE
ALTER DOMAIN positive ADD CHECK (VALUE < 99);
--> error 0A000
DROP DOMAIN feeling;
--> error 42809
DROP DOMAIN positive;
--> error 2BP01
\reopen
SELECT * FROM d;
--> p integer | s integer | n integer | added integer | r text | plain integer
--> 1 | 1 | NULL | 2 | NULL | 0
--> NULL | 7 | NULL | 2 | NULL | 0
DROP DOMAIN positive CASCADE;
--> DROP DOMAIN
SELECT * FROM d;
--> r text | plain integer
--> NULL | 0
--> NULL | 0
SELECT 1::small;
--> error 42704

-- Composite types.
CREATE TYPE place AS (x int, y int, m wider);
--> CREATE TYPE
CREATE TYPE bad AS (x int, x int);
--> error 42701
CREATE TABLE place ();
--> error 42P07
DROP TABLE place;
--> error 42809
CREATE TABLE spot (p place CHECK ((p).x > 0));
--> CREATE TABLE
INSERT INTO spot VALUES ((1, 2, 's'));
--> INSERT 1
ALTER TYPE place RENAME ATTRIBUTE y TO z;
--> ALTER TYPE
ALTER TYPE place RENAME ATTRIBUTE x TO w;
--! error 0A000
DROP TYPE wider CASCADE;
--! error 0A000
CREATE SCHEMA s;
--> CREATE SCHEMA
ALTER TYPE place SET SCHEMA s;
--> ALTER TYPE
\reopen
SELECT p, (p).z FROM spot;
--> p place | z integer
--> (1,2,s) | 2
DROP TYPE s.place;
--> error 2BP01
DROP TYPE IF EXISTS place;
--> DROP TYPE
DROP TYPE place;
--> error 42704

-- A table whose rows are stored as values keeps its columns.
CREATE TABLE holder (whole shirt);
--> CREATE TABLE
ALTER TABLE shirt ALTER z TYPE text;
--> error 0A000
ALTER TABLE shirt ADD colour text;
--! error 0A000
ALTER TABLE shirt DROP z;
--! error 0A000
DROP TABLE shirt;
--> error 2BP01
