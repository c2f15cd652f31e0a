CREATE TABLE parent (id int PRIMARY KEY);
--> CREATE TABLE
CREATE TABLE follows (p bigint REFERENCES parent ON DELETE CASCADE ON UPDATE CASCADE, id int PRIMARY KEY);
--> CREATE TABLE
CREATE TABLE grandchild (f int REFERENCES follows ON DELETE CASCADE);
--> CREATE TABLE
CREATE TABLE forgets (p int REFERENCES parent ON DELETE SET NULL ON UPDATE SET NULL);
--> CREATE TABLE
CREATE TABLE resets (p int DEFAULT 0 REFERENCES parent ON DELETE SET DEFAULT ON UPDATE SET DEFAULT);
--> CREATE TABLE
CREATE TABLE restricts (p int REFERENCES parent ON DELETE RESTRICT ON UPDATE RESTRICT);
--> CREATE TABLE
CREATE TABLE insists (p int REFERENCES parent);
--> CREATE TABLE
INSERT INTO parent SELECT generate_series(0, 4);
--> INSERT 5
INSERT INTO follows VALUES (1, 1), (2, 2);
--> INSERT 2
INSERT INTO grandchild VALUES (1), (2);
--> INSERT 2
INSERT INTO forgets VALUES (1), (2), (NULL);
--> INSERT 3
INSERT INTO resets VALUES (1), (2);
--> INSERT 2
INSERT INTO restricts VALUES (3);
--> INSERT 1
INSERT INTO insists VALUES (4);
--> INSERT 1
INSERT INTO insists VALUES (5);
--> error 23503
UPDATE insists SET p = 5;
--> error 23503
UPDATE parent SET id = 10 WHERE id = 1;
--> UPDATE 1
DELETE FROM parent WHERE id = 2;
--> DELETE 1
SELECT ARRAY(SELECT p FROM follows), ARRAY(TABLE grandchild), ARRAY(TABLE forgets), ARRAY(TABLE resets);
--> array bigint[] | array integer[] | array integer[] | array integer[]
--> {10} | {1} | {NULL,NULL,NULL} | {0,0}
DELETE FROM parent WHERE id = 0;
--> error 23503
DELETE FROM parent WHERE id = 3;
--> error 23001
DELETE FROM parent WHERE id = 4;
--> error 23503
UPDATE parent SET id = 30 WHERE id = 3;
--> error 23001
UPDATE parent SET id = id;
--> UPDATE 4
WITH child AS (INSERT INTO insists VALUES (7)) INSERT INTO parent VALUES (7);
--> INSERT 1
WITH child AS (DELETE FROM insists WHERE p = 7) DELETE FROM parent WHERE id = 7;
--> DELETE 1
TRUNCATE parent;
--> error 0A000

CREATE TABLE tree (id int PRIMARY KEY, up int REFERENCES tree ON DELETE CASCADE ON UPDATE CASCADE);
--> CREATE TABLE
INSERT INTO tree VALUES (3, 2), (2, 1), (1, 1), (4, NULL);
--> INSERT 4
UPDATE tree SET id = id + 10;
--> UPDATE 4
SELECT * FROM tree;
--> id integer | up integer
--> 11 | 11
--> 12 | 11
--> 13 | 12
--> 14 | NULL
DELETE FROM tree WHERE id = 11;
--> DELETE 1
SELECT * FROM tree;
--> id integer | up integer
--> 14 | NULL

CREATE TABLE pair (a int, b text, PRIMARY KEY (a, b));
--> CREATE TABLE
CREATE TABLE loose (b text, a int, FOREIGN KEY (b, a) REFERENCES pair (b, a) ON DELETE SET NULL (b));
--> CREATE TABLE
CREATE TABLE tight (a int, b text, FOREIGN KEY (a, b) REFERENCES pair MATCH FULL);
--> CREATE TABLE
INSERT INTO pair VALUES (1, 'x');
--> INSERT 1
INSERT INTO loose VALUES ('x', 1), (NULL, 9);
--> INSERT 2
INSERT INTO tight VALUES (9, NULL);
--> error 23503
INSERT INTO tight VALUES (NULL, NULL);
--> INSERT 1
DELETE FROM pair;
--> DELETE 1
SELECT * FROM loose;
--> b text | a integer
--> NULL | 1
--> NULL | 9

-- Deferred constraints.
CREATE TABLE patient (p int CONSTRAINT waits REFERENCES parent DEFERRABLE INITIALLY DEFERRED, place int UNIQUE DEFERRABLE);
--> CREATE TABLE
INSERT INTO patient VALUES (20, 1);
--> error 23503
BEGIN;
--> BEGIN
INSERT INTO patient VALUES (20, 1), (21, 2), (20, 3);
--> INSERT 3
INSERT INTO parent VALUES (20);
--> INSERT 1
DELETE FROM patient WHERE p = 21;
--> DELETE 1
COMMIT;
--> COMMIT
BEGIN;
--> BEGIN
DELETE FROM parent WHERE id = 20;
--> DELETE 1
COMMIT;
--> error 23503
BEGIN;
--> BEGIN
INSERT INTO patient VALUES (22, 9);
--> INSERT 1
SET CONSTRAINTS waits IMMEDIATE;
--> error 23503
ROLLBACK;
--> ROLLBACK
BEGIN;
--> BEGIN
SAVEPOINT before;
--> SAVEPOINT
INSERT INTO patient VALUES (22, 9);
--> INSERT 1
ROLLBACK TO before;
--> ROLLBACK
COMMIT;
--> COMMIT
UPDATE patient SET place = 4 - place;
--> UPDATE 2
UPDATE patient SET place = 1;
--> error 23505
BEGIN;
--> BEGIN
SET CONSTRAINTS ALL DEFERRED;
--> SET CONSTRAINTS
INSERT INTO patient VALUES (NULL, 1);
--> INSERT 1
UPDATE patient SET place = 5 WHERE p = 20 AND place = 1;
--> UPDATE 1
COMMIT;
--> COMMIT
\reopen
SELECT * FROM patient;
--> p integer | place integer
--> 20 | 3
--> 20 | 5
--> NULL | 1
