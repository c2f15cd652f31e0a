-- Foreign keys that reference a partitioned table.

CREATE TABLE p(id int, k int, v text, PRIMARY KEY(id, k)) PARTITION BY RANGE(k);
--> CREATE TABLE

CREATE TABLE p1 PARTITION OF p FOR VALUES FROM (0) TO (10);
--> CREATE TABLE
CREATE TABLE p2(v text, junk int, k int NOT NULL, id int NOT NULL);
--> CREATE TABLE
ALTER TABLE p2 DROP junk;
--> ALTER TABLE
ALTER TABLE p ATTACH PARTITION p2 FOR VALUES FROM (10) TO (20);
--> ALTER TABLE

CREATE TABLE p3 PARTITION OF p FOR VALUES FROM (20) TO (40) PARTITION BY LIST(k);
--> CREATE TABLE
CREATE TABLE p3a PARTITION OF p3 FOR VALUES IN (20);
--> CREATE TABLE
CREATE TABLE p3b PARTITION OF p3 DEFAULT;
--> CREATE TABLE

INSERT INTO p VALUES (1, 1), (2, 11), (3, 20), (4, 21), (5, 5), (6, 15);
--> INSERT 6

CREATE TABLE c(n int, k bigint, id int, FOREIGN KEY(id, k) REFERENCES p);
--> CREATE TABLE
CREATE TABLE cc(k int, id int, FOREIGN KEY(k, id) REFERENCES p(k, id) ON UPDATE CASCADE ON DELETE CASCADE);
--> CREATE TABLE
CREATE TABLE cn(k int, id int, FOREIGN KEY(id, k) REFERENCES p ON UPDATE SET NULL ON DELETE SET NULL);
--> CREATE TABLE

INSERT INTO c VALUES (1, 1, 1), (2, 11, 2), (3, NULL, 9);
--> INSERT 3
INSERT INTO c VALUES (1, 2, 1);
--> error 23503
INSERT INTO c VALUES (1, 99, 1);
--> error 23503
INSERT INTO cc VALUES (20, 3), (21, 4), (15, 6);
--> INSERT 3
INSERT INTO cn VALUES (5, 5), (21, 4);
--> INSERT 2

DELETE FROM p WHERE id = 1;
--> error 23503
DELETE FROM p2 WHERE id = 2;
--> error 23503
UPDATE p2 SET id = 9 WHERE id = 2;
--> error 23503
UPDATE p SET k = 12 WHERE id = 1;
--> error 23503
UPDATE p SET k = 2 WHERE id = 1;
--> error 23503
UPDATE p SET v = 'x';
--> UPDATE 6
UPDATE p SET k = k;
--> UPDATE 6

UPDATE p SET k = 16 WHERE id = 5;
--> UPDATE 1
TABLE cn;
--> k integer | id integer
--> 21 | 4
--> NULL | NULL
UPDATE p2 SET id = 60 WHERE id = 6;
--> UPDATE 1
TABLE cc;
--> k integer | id integer
--> 15 | 60
--> 20 | 3
--> 21 | 4
UPDATE p SET k = 3 WHERE id = 60;
--> UPDATE 1
TABLE cc;
--> k integer | id integer
--> 20 | 3
--> 21 | 4
--> 3 | 60
UPDATE p3 SET k = 22 WHERE id = 3;
--> UPDATE 1
TABLE cc;
--> k integer | id integer
--> 21 | 4
--> 22 | 3
--> 3 | 60
UPDATE p SET k = 20, id = 44 WHERE id = 4;
--> UPDATE 1
TABLE cc;
--> k integer | id integer
--> 20 | 44
--> 22 | 3
--> 3 | 60
TABLE cn;
--> k integer | id integer
--> NULL | NULL
--> NULL | NULL
DELETE FROM p3a;
--> DELETE 1
TABLE cc;
--> k integer | id integer
--> 22 | 3
--> 3 | 60

INSERT INTO p VALUES (60, 3) ON CONFLICT(id, k) DO UPDATE SET id = 61;
--> INSERT 1
TABLE cc;
--> k integer | id integer
--> 22 | 3
--> 3 | 61

TRUNCATE p1;
--> error 0A000
TRUNCATE p;
--> error 0A000
DROP TABLE p1;
--> error 2BP01
DROP TABLE p3b;
--> error 2BP01
DROP TABLE p;
--> error 2BP01
ALTER TABLE p DETACH PARTITION p1;
--> error 23503
ALTER TABLE p DROP CONSTRAINT p_pkey;
--> error 2BP01
BEGIN;
--> BEGIN
TRUNCATE p2 CASCADE;
--> TRUNCATE TABLE
TABLE c;
--> n integer | k bigint | id integer
ROLLBACK;
--> ROLLBACK
BEGIN;
--> BEGIN
DROP TABLE p1 CASCADE;
--> DROP TABLE
INSERT INTO c VALUES (7, 7, 7);
--> INSERT 1
ROLLBACK;
--> ROLLBACK
BEGIN;
--> BEGIN
DROP TABLE p, c, cc, cn;
--> DROP TABLE
ROLLBACK;
--> ROLLBACK
BEGIN;
--> BEGIN
TRUNCATE p1, c, cc, cn;
--> TRUNCATE TABLE
ROLLBACK;
--> ROLLBACK

CREATE TABLE p4 PARTITION OF p FOR VALUES FROM (40) TO (50);
--> CREATE TABLE
INSERT INTO p VALUES (7, 40);
--> INSERT 1
INSERT INTO c VALUES (7, 40, 7);
--> INSERT 1
DELETE FROM p4;
--> error 23503
ALTER TABLE p DETACH PARTITION p4;
--> error 23503
DELETE FROM c WHERE n = 7;
--> DELETE 1
ALTER TABLE p DETACH PARTITION p4;
--> ALTER TABLE
INSERT INTO c VALUES (7, 40, 7);
--> error 23503
DELETE FROM p4;
--> DELETE 1
DROP TABLE p4;
--> DROP TABLE

ALTER TABLE p ALTER id TYPE bigint;
--> ALTER TABLE
TABLE c;
--> n integer | k bigint | id integer
--> 1 | 1 | 1
--> 2 | 11 | 2
--> 3 | NULL | 9
INSERT INTO c VALUES (1, 1, 1);
--> INSERT 1
INSERT INTO c VALUES (1, 1, 2);
--> error 23503
DELETE FROM p WHERE id = 2;
--> error 23503
ALTER TABLE p ALTER id TYPE bigint USING id+1;
--> error 23503
ALTER TABLE c ALTER id TYPE smallint;
--> ALTER TABLE
DELETE FROM p2 WHERE id = 2;
--> error 23503
\reopen

CREATE TABLE d(id int, k int, FOREIGN KEY(id, k) REFERENCES p DEFERRABLE INITIALLY DEFERRED);
--> CREATE TABLE
BEGIN;
--> BEGIN
INSERT INTO d VALUES (8, 8);
--> INSERT 1
INSERT INTO p VALUES (8, 8);
--> INSERT 1
COMMIT;
--> COMMIT
BEGIN;
--> BEGIN
UPDATE p SET k = 18 WHERE id = 8;
--> UPDATE 1
UPDATE d SET k = 18;
--> UPDATE 1
COMMIT;
--> COMMIT
BEGIN;
--> BEGIN
DELETE FROM p WHERE id = 8;
--> DELETE 1
COMMIT;
--> error 23503
BEGIN;
--> BEGIN
UPDATE p SET k = 8 WHERE id = 8;
--> UPDATE 1
COMMIT;
--> error 23503

CREATE TABLE m(id int, k int, FOREIGN KEY(id, k) REFERENCES p3);
--> CREATE TABLE
INSERT INTO m VALUES (3, 22);
--> INSERT 1
UPDATE p SET k = 7 WHERE id = 3;
--> error 0A000
UPDATE p3 SET k = 20 WHERE id = 3;
--> error 23503
DELETE FROM p WHERE id = 3;
--> error 23503
INSERT INTO m VALUES (1, 1);
--> error 23503
TABLE cc;
--> k integer | id integer
--> 22 | 3
--> 3 | 61

CREATE TABLE s(id int, k int, pid int, pk int, PRIMARY KEY(id, k), CONSTRAINT self FOREIGN KEY(pid, pk) REFERENCES s ON UPDATE CASCADE ON DELETE CASCADE) PARTITION BY LIST(k);
--> CREATE TABLE
CREATE TABLE s1 PARTITION OF s FOR VALUES IN (1);
--> CREATE TABLE
CREATE TABLE s2 PARTITION OF s FOR VALUES IN (2);
--> CREATE TABLE
INSERT INTO s VALUES (1, 1, NULL, NULL), (2, 2, 1, 1), (3, 1, 2, 2), (4, 2, 4, 2);
--> INSERT 4
INSERT INTO s VALUES (9, 1, 9, 2);
--> error 23503
UPDATE s SET k = 2 WHERE id = 1;
--> UPDATE 1
SELECT * FROM s;
--> id integer | k integer | pid integer | pk integer
--> 1 | 2 | NULL | NULL
--> 2 | 2 | 1 | 2
--> 3 | 1 | 2 | 2
--> 4 | 2 | 4 | 2
UPDATE s SET k = 1 WHERE id = 4;
--> error 23503
SELECT * FROM s;
--> id integer | k integer | pid integer | pk integer
--> 1 | 2 | NULL | NULL
--> 2 | 2 | 1 | 2
--> 3 | 1 | 2 | 2
--> 4 | 2 | 4 | 2
ALTER TABLE s ALTER id TYPE bigint, ALTER pid TYPE bigint;
--> ALTER TABLE
COMMENT ON CONSTRAINT self ON s IS 'c';
--> COMMENT

CREATE TABLE pc(id int, k int, FOREIGN KEY(id, k) REFERENCES p ON DELETE CASCADE) PARTITION BY HASH(id);
--> CREATE TABLE
CREATE TABLE pc1 PARTITION OF pc FOR VALUES WITH (MODULUS 1, REMAINDER 0);
--> CREATE TABLE
INSERT INTO pc VALUES (5, 16);
--> INSERT 1
INSERT INTO pc VALUES (5, 17);
--> error 23503
INSERT INTO p VALUES (70, 7);
--> INSERT 1
INSERT INTO pc VALUES (70, 7);
--> INSERT 1
DELETE FROM p WHERE id = 70;
--> DELETE 1
TABLE pc;
--> id integer | k integer
--> 5 | 16

CREATE FUNCTION skip() RETURNS TRIGGER LANGUAGE plpgsql AS $$ BEGIN IF new.v = 'skip' THEN RETURN NULL; END IF; new.id := new.id + 100; RETURN new; END $$;
--> CREATE FUNCTION

CREATE TRIGGER t BEFORE INSERT ON p2 FOR EACH ROW EXECUTE FUNCTION skip();
--> CREATE TRIGGER
UPDATE p SET k = 13 WHERE id = 61;
--> UPDATE 1
TABLE cc;
--> k integer | id integer
--> 13 | 161
--> 22 | 3

CREATE TABLE o(i int) PARTITION BY LIST(i);
--> CREATE TABLE
CREATE TABLE o1 PARTITION OF o DEFAULT;
--> CREATE TABLE
CREATE UNIQUE INDEX ON ONLY o(i);
--> CREATE INDEX
CREATE TABLE oc(i int REFERENCES o(i));
--> error 42830
DROP TABLE o;
--> DROP TABLE

CREATE ROLE u;
--> CREATE ROLE
GRANT INSERT ON c TO u;
--> GRANT
ALTER TABLE p ENABLE ROW LEVEL SECURITY;
--> ALTER TABLE
SET ROLE u;
--> SET
INSERT INTO c VALUES (1, 11, 2);
--> INSERT 1
INSERT INTO c VALUES (1, 11, 3);
--> error 23503
RESET ROLE;
--> RESET

-- PostgreSQL lets a move whose insert is skipped leave an orphan.
UPDATE p SET k = 14, v = 'skip' WHERE id = 1;
--! error 23503
