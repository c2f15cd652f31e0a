-- An index follows the labels of an enum that its function is given.
CREATE TYPE size AS ENUM ('s', 'm');
--> CREATE TYPE
CREATE FUNCTION initial(size) RETURNS text IMMUTABLE LANGUAGE sql AS 'SELECT left($1::text, 1)';
--> CREATE FUNCTION
CREATE TABLE shirt (id int PRIMARY KEY, size size, mark text GENERATED ALWAYS AS (upper(initial(size))) STORED);
--> CREATE TABLE
CREATE UNIQUE INDEX by_initial ON shirt (initial(size));
--> CREATE INDEX
CREATE INDEX large ON shirt (id) WHERE initial(size) = 'l' AND size <> 's';
--> CREATE INDEX
INSERT INTO shirt VALUES (1, 's'), (2, 'm');
--> INSERT 2
ALTER TYPE size ADD VALUE 'xl';
--> ALTER TYPE
INSERT INTO shirt VALUES (3, 'xl');
--> INSERT 1
INSERT INTO shirt VALUES (4, 'xl');
--> error 23505
SELECT id FROM shirt WHERE initial(size) = 'x';
--> id integer
--> 3
ALTER TYPE size RENAME VALUE 'xl' TO 'medium';
--! error 23505
ALTER TYPE size RENAME VALUE 'xl' TO 'large';
--> ALTER TYPE
ALTER TYPE size RENAME VALUE 's' TO 'tiny';
--> ALTER TYPE
\reopen
SELECT id, mark FROM shirt WHERE initial(size) = 'l' AND size <> 'tiny';
--! id integer | mark text
--! 3 | L
SELECT id FROM shirt WHERE initial(size) = 't';
--! id integer
--! 1
BEGIN;
--> BEGIN
ALTER TYPE size RENAME VALUE 'm' TO 'big';
--> ALTER TYPE
ROLLBACK;
--> ROLLBACK
SELECT id, mark FROM shirt WHERE initial(size) = 'm';
--> id integer | mark text
--> 2 | M

-- A key is the same whatever a domain's constraints are, but each row must meet them.
CREATE DOMAIN year AS int CONSTRAINT modern CHECK (VALUE > 1900) CHECK (VALUE <= extract(year FROM now()));
--> CREATE DOMAIN
CREATE FUNCTION as_year(int) RETURNS year IMMUTABLE LANGUAGE sql AS 'SELECT $1';
--> CREATE FUNCTION
CREATE TABLE film (made int, shown int);
--> CREATE TABLE
CREATE UNIQUE INDEX ON film ((made::year));
--> CREATE INDEX
CREATE UNIQUE INDEX ON film (as_year(shown));
--> CREATE INDEX
INSERT INTO film VALUES (1895, 2000);
--> error 23514
INSERT INTO film VALUES (2000, 1895);
--> error 23514
ALTER DOMAIN year DROP CONSTRAINT modern;
--> ALTER DOMAIN
INSERT INTO film VALUES (1895, 1896);
--> INSERT 1
INSERT INTO film VALUES (1895, 2000);
--> error 23505
INSERT INTO film VALUES (2000, 1896);
--> error 23505
SELECT * FROM film WHERE made::year = 1895;
--> made integer | shown integer
--> 1895 | 1896
SELECT * FROM film WHERE as_year(shown) = 1896;
--> made integer | shown integer
--> 1895 | 1896
ALTER DOMAIN year ADD CHECK (VALUE > 1900);
--! error 23514
ALTER DOMAIN year ADD CHECK (VALUE > 1800);
--> ALTER DOMAIN

-- A function that fails only where keys are computed, outside the session, refuses the row.
CREATE FUNCTION per_hour(timestamptz) RETURNS int IMMUTABLE LANGUAGE sql AS 'SELECT 24 / extract(hour FROM $1)::int';
--> CREATE FUNCTION
CREATE TABLE shift (at timestamptz);
--> CREATE TABLE
CREATE INDEX ON shift (per_hour(at));
--> CREATE INDEX
SET timezone = 'Asia/Tokyo';
--> SET
INSERT INTO shift VALUES ('2020-01-01 00:00Z');
--! error 22012
RESET timezone;
--> RESET

-- Stored SQL is text, which must still bind when a table that it uses as a type has other columns.
CREATE TABLE point2 (x int, y int);
--> CREATE TABLE
CREATE TABLE plot (a int, b int);
--> CREATE TABLE
INSERT INTO plot VALUES (1, 2);
--> INSERT 1
CREATE INDEX plot_x ON plot (((ROW(a, b)::point2).x));
--> CREATE INDEX
ALTER TABLE point2 ADD z int;
--! error 0A000
ALTER TABLE point2 DROP y;
--! error 0A000
ALTER TABLE point2 RENAME x TO w;
--! error 0A000
ALTER TABLE point2 ALTER x TYPE text;
--! error 0A000
ALTER TABLE point2 RENAME y TO height;
--> ALTER TABLE
DROP INDEX plot_x;
--> DROP INDEX
ALTER TABLE plot ADD CONSTRAINT whole CHECK (ROW(a, b)::point2 IS NOT NULL);
--> ALTER TABLE
ALTER TABLE point2 ADD z int;
--! error 0A000
ALTER TABLE plot DROP CONSTRAINT whole;
--> ALTER TABLE
CREATE FUNCTION points() RETURNS SETOF point2 LANGUAGE sql AS 'TABLE point2';
--> CREATE FUNCTION
CREATE VIEW listed AS SELECT * FROM points();
--> CREATE VIEW
CREATE VIEW whole AS SELECT to_json(p) AS j FROM point2 p;
--> CREATE VIEW
ALTER TABLE point2 DROP x;
--! error 2BP01
ALTER TABLE point2 ADD z int;
--> ALTER TABLE
TABLE listed;
--> x integer | height integer
DROP VIEW whole;
--> DROP VIEW
ALTER TABLE point2 ALTER x TYPE text;
--! error 0A000

-- A check whose function changes is tested again, also through the body of another. Rows that fail it are kept.
CREATE FUNCTION most() RETURNS int LANGUAGE sql AS 'SELECT 10';
--> CREATE FUNCTION
CREATE FUNCTION fits(int) RETURNS boolean LANGUAGE plpgsql AS 'BEGIN RETURN $1 <= most(); END';
--> CREATE FUNCTION
CREATE DOMAIN load AS int CONSTRAINT load_fits CHECK (fits(VALUE));
--> CREATE DOMAIN
CREATE TABLE lift (people int CONSTRAINT people_fit CHECK (fits(people)), loads load[]);
--> CREATE TABLE
INSERT INTO lift VALUES (8, '{1,6}');
--> INSERT 1
CREATE OR REPLACE FUNCTION most() RETURNS int LANGUAGE sql AS 'SELECT 8';
--> CREATE FUNCTION
SELECT conname, convalidated FROM pg_constraint WHERE conname IN ('load_fits', 'people_fit');
--> conname name | convalidated boolean
--> load_fits | t
--> people_fit | t
CREATE OR REPLACE FUNCTION most() RETURNS int LANGUAGE sql AS 'SELECT 7';
--> CREATE FUNCTION
SELECT conname, convalidated FROM pg_constraint WHERE conname IN ('load_fits', 'people_fit');
--! conname name | convalidated boolean
--! load_fits | t
--! people_fit | f
INSERT INTO lift VALUES (8, NULL);
--> error 23514
DROP FUNCTION most();
--> DROP FUNCTION
SELECT conname, convalidated FROM pg_constraint WHERE conname IN ('load_fits', 'people_fit');
--! conname name | convalidated boolean
--! load_fits | f
--! people_fit | f

-- A generated column is computed again, under the rules of its table.
CREATE FUNCTION taxed(numeric) RETURNS numeric IMMUTABLE LANGUAGE sql AS 'SELECT $1 * 1.1';
--> CREATE FUNCTION
CREATE TABLE bill (net numeric, gross numeric GENERATED ALWAYS AS (taxed(net)) STORED UNIQUE);
--> CREATE TABLE
INSERT INTO bill VALUES (10), (20);
--> INSERT 2
CREATE OR REPLACE FUNCTION taxed(numeric) RETURNS numeric IMMUTABLE LANGUAGE sql AS 'SELECT 0';
--! error 23505
CREATE OR REPLACE FUNCTION taxed(numeric) RETURNS numeric IMMUTABLE LANGUAGE sql AS 'SELECT $1 * 1.2';
--> CREATE FUNCTION
SELECT net FROM bill WHERE gross = 24;
--! net numeric
--! 20
ALTER FUNCTION taxed STABLE;
--! error 42P17

-- A routine in a view's condition cannot take the key of the row that is being written.
CREATE TABLE seat (id int PRIMARY KEY, name text UNIQUE);
--> CREATE TABLE
CREATE FUNCTION squat(text) RETURNS boolean LANGUAGE sql AS 'INSERT INTO seat VALUES (0, $1) RETURNING true';
--> CREATE FUNCTION
CREATE VIEW free_seat AS SELECT * FROM seat WHERE squat(name) WITH CHECK OPTION;
--> CREATE VIEW
INSERT INTO free_seat VALUES (1, 'a');
--> error 23505
TABLE seat;
--> id integer | name text
