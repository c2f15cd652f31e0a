CREATE TABLE shelf (id int PRIMARY KEY);
--> CREATE TABLE
CREATE TABLE book (id int PRIMARY KEY, shelf int CONSTRAINT on_shelf REFERENCES shelf ON DELETE CASCADE ON UPDATE CASCADE);
--> CREATE TABLE
INSERT INTO shelf VALUES (1), (2), (3);
--> INSERT 3
INSERT INTO book VALUES (1, 1), (2, 2), (3, 3);
--> INSERT 3

-- USER leaves foreign keys alone.
ALTER TABLE book DISABLE TRIGGER USER;
--> ALTER TABLE
INSERT INTO book VALUES (4, 9);
--> error 23503

-- On the child, ALL stops the checks. The parent's actions go on.
ALTER TABLE book DISABLE TRIGGER ALL;
--> ALTER TABLE
INSERT INTO book VALUES (4, 4);
--> INSERT 1
DELETE FROM shelf WHERE id = 1;
--> DELETE 1
\reopen
UPDATE book SET shelf = 5 WHERE id = 4;
--> UPDATE 1
INSERT INTO shelf VALUES (5);
--> INSERT 1
ALTER TABLE book ENABLE TRIGGER ALL;
--> ALTER TABLE
INSERT INTO book VALUES (5, 9);
--> error 23503
SELECT convalidated FROM pg_constraint WHERE conname = 'on_shelf';
--> convalidated boolean
--> t
TABLE book;
--> id integer | shelf integer
--> 2 | 2
--> 3 | 3
--> 4 | 5

-- A rollback takes it back.
BEGIN;
--> BEGIN
ALTER TABLE shelf DISABLE TRIGGER ALL;
--> ALTER TABLE
ROLLBACK;
--> ROLLBACK
UPDATE shelf SET id = 6 WHERE id = 5;
--> UPDATE 1

-- On the parent, ALL stops the actions. The child's checks go on.
ALTER TABLE shelf DISABLE TRIGGER ALL;
--> ALTER TABLE
DELETE FROM shelf WHERE id = 2;
--> DELETE 1
UPDATE shelf SET id = 7 WHERE id = 3;
--> UPDATE 1
INSERT INTO book VALUES (5, 9);
--> error 23503
TRUNCATE shelf;
--> error 0A000
ALTER TABLE shelf ENABLE TRIGGER ALL;
--> ALTER TABLE
DELETE FROM shelf WHERE id = 6;
--> DELETE 1
TABLE book;
--> id integer | shelf integer
--> 2 | 2
--> 3 | 3

-- A key that rows have broken meanwhile comes back NOT VALID, where PostgreSQL goes on calling it valid.
SELECT convalidated FROM pg_constraint WHERE conname = 'on_shelf';
--! convalidated boolean
--! f
ALTER TABLE book VALIDATE CONSTRAINT on_shelf;
--! error 23503
INSERT INTO shelf VALUES (2), (3);
--> INSERT 2
ALTER TABLE book VALIDATE CONSTRAINT on_shelf;
--> ALTER TABLE
SELECT convalidated FROM pg_constraint WHERE conname = 'on_shelf';
--> convalidated boolean
--> t

-- A key that is added later is enforced.
ALTER TABLE book DISABLE TRIGGER ALL;
--> ALTER TABLE
ALTER TABLE book ADD sequel int REFERENCES book;
--> ALTER TABLE
INSERT INTO book VALUES (8, 99, 99);
--> error 23503
INSERT INTO book VALUES (8, 99, 2);
--> INSERT 1
ALTER TABLE book DISABLE TRIGGER ALL;
--> ALTER TABLE
DELETE FROM book WHERE id = 2;
--> DELETE 1

-- It takes a superuser, unless the table has no foreign key on either side.
CREATE ROLE librarian;
--> CREATE ROLE
CREATE TABLE memo (text text);
--> CREATE TABLE
ALTER TABLE shelf OWNER TO librarian;
--> ALTER TABLE
ALTER TABLE book OWNER TO librarian;
--> ALTER TABLE
ALTER TABLE memo OWNER TO librarian;
--> ALTER TABLE
SET ROLE librarian;
--> SET
ALTER TABLE shelf DISABLE TRIGGER ALL;
--> error 42501
ALTER TABLE book ENABLE TRIGGER ALL;
--> error 42501
ALTER TABLE book ENABLE TRIGGER USER;
--> ALTER TABLE
ALTER TABLE memo DISABLE TRIGGER ALL;
--> ALTER TABLE
RESET ROLE;
--> RESET

-- A key that changes to an equal value that is written differently has changed.
CREATE TABLE size (f float8 UNIQUE, n numeric UNIQUE, i interval UNIQUE, j jsonb UNIQUE, a numeric[] UNIQUE);
--> CREATE TABLE
CREATE TABLE item (f float8 REFERENCES size (f) ON UPDATE CASCADE, n numeric REFERENCES size (n) ON UPDATE CASCADE,
  i interval REFERENCES size (i) ON UPDATE SET NULL, j jsonb REFERENCES size (j) ON UPDATE CASCADE, a numeric[] REFERENCES size (a) ON UPDATE CASCADE);
--> CREATE TABLE
INSERT INTO size VALUES (0, 2.5, '1 month', '[1]', '{1}');
--> INSERT 1
INSERT INTO item TABLE size;
--> INSERT 1
UPDATE size SET f = 0, n = 2.5, i = '1 month', j = '[1]', a = '{1}';
--> UPDATE 1
TABLE item;
--> f double precision | n numeric | i interval | j jsonb | a numeric[]
--> 0 | 2.5 | 1 mon | [1] | {1}
UPDATE size SET f = '-0', n = 2.50, i = '30 days', j = '[1.0]', a = '{1.0}';
--> UPDATE 1
TABLE item;
--> f double precision | n numeric | i interval | j jsonb | a numeric[]
--> -0 | 2.50 | NULL | [1.0] | {1.0}
CREATE TABLE tag (f float8 REFERENCES size (f), n numeric REFERENCES size (n) ON UPDATE RESTRICT);
--> CREATE TABLE
INSERT INTO tag VALUES (0, 2.5);
--> INSERT 1
UPDATE size SET f = 0;
--> UPDATE 1
UPDATE size SET n = 2.500;
--> error 23001
