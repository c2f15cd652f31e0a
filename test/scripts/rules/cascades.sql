-- An action of a foreign key that leaves a child as it was is refused. PostgreSQL commits the orphan.
CREATE TABLE price (amount numeric PRIMARY KEY);
--> CREATE TABLE
CREATE TABLE tag (amount numeric(5, 1) REFERENCES price ON UPDATE CASCADE);
--> CREATE TABLE
INSERT INTO price VALUES (2.5);
--> INSERT 1
INSERT INTO tag VALUES (2.5);
--> INSERT 1
UPDATE price SET amount = 2.51;
--! error 23503
UPDATE price SET amount = 2.66;
--> error 23503
UPDATE price SET amount = 2.7;
--> UPDATE 1
TABLE tag;
--> amount numeric
--> 2.7

CREATE TABLE shelf (id int PRIMARY KEY);
--> CREATE TABLE
CREATE TABLE book (shelf int REFERENCES shelf ON UPDATE CASCADE ON DELETE CASCADE, pinned boolean);
--> CREATE TABLE
CREATE TABLE lamp (shelf int REFERENCES shelf ON UPDATE SET NULL ON DELETE SET NULL DEFERRABLE);
--> CREATE TABLE
CREATE FUNCTION keep_pinned() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF OLD.pinned THEN RETURN NULL; END IF;
  RETURN coalesce(NEW, OLD);
END $$;
--> CREATE FUNCTION
CREATE FUNCTION put_back() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN OLD; END';
--> CREATE FUNCTION
CREATE TRIGGER keep_pinned BEFORE UPDATE OR DELETE ON book FOR EACH ROW EXECUTE FUNCTION keep_pinned();
--> CREATE TRIGGER
CREATE TRIGGER put_back BEFORE UPDATE ON lamp FOR EACH ROW EXECUTE FUNCTION put_back();
--> CREATE TRIGGER
INSERT INTO shelf VALUES (1), (2), (3);
--> INSERT 3
INSERT INTO book VALUES (1, true), (1, false), (2, false);
--> INSERT 3
INSERT INTO lamp VALUES (3);
--> INSERT 1
DELETE FROM shelf WHERE id = 1;
--! error 23503
UPDATE shelf SET id = 10 WHERE id = 1;
--! error 23503
DELETE FROM shelf WHERE id = 3;
--! error 23503
UPDATE shelf SET id = 30 WHERE id = 3;
--! error 23503
UPDATE shelf SET id = 20 WHERE id = 2;
--> UPDATE 1
TABLE book;
--> shelf integer | pinned boolean
--> 1 | f
--> 1 | t
--> 20 | f
DELETE FROM shelf WHERE id = 20;
--> DELETE 1
TABLE book;
--> shelf integer | pinned boolean
--> 1 | f
--> 1 | t

-- A deferred key has until the commit.
BEGIN;
--> BEGIN
SET CONSTRAINTS ALL DEFERRED;
--> SET CONSTRAINTS
DELETE FROM shelf WHERE id = 3;
--> DELETE 1
INSERT INTO shelf VALUES (3);
--> INSERT 1
COMMIT;
--> COMMIT
BEGIN;
--! BEGIN
SET CONSTRAINTS ALL DEFERRED;
--! SET CONSTRAINTS
DELETE FROM shelf WHERE id = 3;
--! DELETE 1
COMMIT;
--! error 23503
TABLE shelf;
--> id integer
--> 1
--> 3
