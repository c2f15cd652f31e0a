CREATE TABLE shelf (id int PRIMARY KEY);
--> CREATE TABLE
CREATE TABLE book (id int PRIMARY KEY CHECK (id > 0), shelf int REFERENCES shelf ON DELETE CASCADE ON UPDATE CASCADE);
--> CREATE TABLE
CREATE TABLE fired (name text);
--> CREATE TABLE
CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN INSERT INTO fired VALUES (TG_NAME); RETURN NEW; END $$;
--> CREATE FUNCTION
CREATE TRIGGER usual BEFORE INSERT ON shelf FOR EACH ROW EXECUTE FUNCTION note();
--> CREATE TRIGGER
CREATE TRIGGER copying AFTER INSERT ON shelf FOR EACH ROW EXECUTE FUNCTION note();
--> CREATE TRIGGER
CREATE TRIGGER ever AFTER INSERT ON shelf EXECUTE FUNCTION note();
--> CREATE TRIGGER
CREATE TRIGGER emptied BEFORE TRUNCATE ON book EXECUTE FUNCTION note();
--> CREATE TRIGGER
ALTER TABLE shelf ENABLE REPLICA TRIGGER copying, ENABLE ALWAYS TRIGGER ever;
--> ALTER TABLE
ALTER TABLE shelf ENABLE ALWAYS TRIGGER ALL;
--> error 42601
ALTER TABLE shelf ENABLE ALWAYS TRIGGER nothing;
--> error 42704
SELECT tgname, tgenabled FROM pg_trigger WHERE NOT tgisinternal ORDER BY 1;
--> tgname name | tgenabled "char"
--> copying | R
--> emptied | O
--> ever | A
--> usual | O
INSERT INTO shelf VALUES (1);
--> INSERT 1
DELETE FROM fired RETURNING name;
--> name text
--> ever
--> usual

-- Rows may come in any order. A key that is whole at the commit stays valid.
BEGIN;
--> BEGIN
SET LOCAL session_replication_role = replica;
--> SET
INSERT INTO book VALUES (7, 70);
--> INSERT 1
TRUNCATE book;
--> TRUNCATE TABLE
INSERT INTO book VALUES (1, 2);
--> INSERT 1
INSERT INTO shelf VALUES (2);
--> INSERT 1
SAVEPOINT s;
--> SAVEPOINT
INSERT INTO book VALUES (2, 9);
--> INSERT 1
ROLLBACK TO s;
--> ROLLBACK
COMMIT;
--> COMMIT
DELETE FROM fired RETURNING name;
--> name text
--> copying
--> ever
SELECT convalidated FROM pg_constraint WHERE contype = 'f';
--> convalidated boolean
--> t
INSERT INTO book VALUES (2, 9);
--> error 23503

-- Nothing cascades, and other rules hold.
SET session_replication_role = 'replica';
--> SET
INSERT INTO book VALUES (1, 1);
--> error 23505
INSERT INTO book VALUES (-1, 1);
--> error 23514
UPDATE shelf SET id = 3 WHERE id = 2;
--> UPDATE 1
TABLE book;
--> id integer | shelf integer
--> 1 | 2
SELECT convalidated FROM pg_constraint WHERE contype = 'f';
--! convalidated boolean
--! f
ALTER TABLE book ADD FOREIGN KEY (shelf) REFERENCES shelf;
--> error 23503
SET session_replication_role = local;
--> SET
INSERT INTO book VALUES (2, 9);
--> error 23503
UPDATE book SET shelf = 3;
--> UPDATE 1
ALTER TABLE book VALIDATE CONSTRAINT book_shelf_fkey;
--> ALTER TABLE
DELETE FROM shelf;
--> DELETE 2
TABLE book;
--> id integer | shelf integer

CREATE TABLE spot (x int, y int, PRIMARY KEY (x, y));
--> CREATE TABLE
CREATE TABLE pin (x int, y int, FOREIGN KEY (x, y) REFERENCES spot MATCH FULL);
--> CREATE TABLE
CREATE VIEW seen AS TABLE spot;
--> CREATE VIEW
CREATE TRIGGER instead INSTEAD OF INSERT ON seen FOR EACH ROW EXECUTE FUNCTION note();
--> CREATE TRIGGER
SET session_replication_role = replica;
--> SET
INSERT INTO pin VALUES (1, NULL);
--> INSERT 1
INSERT INTO seen VALUES (1, 1);
--> INSERT 1
SELECT (SELECT count(*) FROM spot) AS spots, (SELECT count(*) FROM fired) AS fired;
--> spots bigint | fired bigint
--> 0 | 0
SELECT convalidated FROM pg_constraint WHERE conname = 'pin_x_y_fkey';
--! convalidated boolean
--! f
RESET session_replication_role;
--> RESET

ALTER TABLE shelf ENABLE TRIGGER USER;
--> ALTER TABLE
SELECT DISTINCT tgenabled FROM pg_trigger WHERE NOT tgisinternal;
--> tgenabled "char"
--> O
CREATE ROLE ann;
--> CREATE ROLE
SET ROLE ann;
--> SET
SET session_replication_role = replica;
--> error 42501
SELECT set_config('session_replication_role', 'replica', true);
--> error 42501
