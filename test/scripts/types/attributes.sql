CREATE TYPE pair AS (a int, b text);
--> CREATE TYPE
ALTER TYPE pair ALTER ATTRIBUTE a TYPE smallint, ADD ATTRIBUTE b date, DROP ATTRIBUTE b CASCADE;
--> ALTER TYPE
SELECT (ROW(1, '2020-01-02')::pair).*;
--> a smallint | b date
--> 1 | 2020-01-02
ALTER TYPE pair ALTER ATTRIBUTE b SET DATA TYPE varchar(3) COLLATE "C";
--> ALTER TYPE
ALTER TYPE pair RENAME ATTRIBUTE b TO c;
--> ALTER TYPE
SELECT (ROW(1, 'abcd')::pair).*;
--> a smallint | c character varying
--> 1 | abc
ALTER TYPE pair ADD ATTRIBUTE a int;
--> error 42701
ALTER TYPE pair ADD ATTRIBUTE self pair[];
--> error 42P16
ALTER TYPE pair ADD ATTRIBUTE r record;
--> error 42P16
ALTER TYPE pair DROP ATTRIBUTE nothing;
--> error 42703
ALTER TYPE pair DROP ATTRIBUTE IF EXISTS nothing;
--> ALTER TYPE
ALTER TYPE pair ALTER ATTRIBUTE nothing TYPE int;
--> error 42703
CREATE TYPE mood AS ENUM ();
--> CREATE TYPE
ALTER TYPE mood ADD ATTRIBUTE a int;
--> error 42P01

-- Stored values follow, wherever they lie
CREATE DOMAIN known AS pair CHECK ((VALUE).c <> 'bad');
--> CREATE DOMAIN
CREATE TYPE box2 AS (n int, inside pair[]);
--> CREATE TYPE
CREATE TABLE t (p pair PRIMARY KEY, list pair[], d known, deep box2, CHECK ((p).c <> 'bad'));
--> CREATE TABLE
CREATE INDEX ON t (((p).c));
--> CREATE INDEX
INSERT INTO t VALUES ('(2,a)', '[0:1]={"(1,x)",NULL}', '(3,y)', '(0,"{""(4,z)""}")'), ('(1,b)', NULL, NULL, NULL);
--> INSERT 2
ALTER TABLE t ADD late pair DEFAULT '(9,old)';
--> ALTER TABLE
ALTER TABLE t ALTER late DROP DEFAULT;
--> ALTER TABLE
ALTER TYPE t ADD ATTRIBUTE x int;
--> error 42809
ALTER TYPE pair ALTER ATTRIBUTE a TYPE int;
--> error 0A000
ALTER TYPE pair ADD ATTRIBUTE e boolean;
--> ALTER TYPE
INSERT INTO t (p) VALUES ('(1,b,t)');
--> INSERT 1
INSERT INTO t (p) VALUES ('(1,b,)');
--> error 23505
SELECT *, to_json(p) FROM t ORDER BY p;
--> p pair | list pair[] | d pair | deep box2 | late pair | to_json json
--> (1,b,t) | NULL | NULL | NULL | NULL | {"a":1,"c":"b","e":true}
--> (1,b,) | NULL | NULL | NULL | (9,old,) | {"a":1,"c":"b","e":null}
--> (2,a,) | [0:1]={"(1,x,)",NULL} | (3,y,) | (0,"{""(4,z,)""}") | (9,old,) | {"a":2,"c":"a","e":null}
-- Two keys would become one, and a key would have no order.
ALTER TYPE pair DROP ATTRIBUTE e;
--! error 23505
ALTER TYPE pair ADD ATTRIBUTE j json;
--! error 42704
BEGIN;
--> BEGIN
ALTER TYPE pair DROP ATTRIBUTE a;
--> ALTER TYPE
ROLLBACK;
--> ROLLBACK
ALTER TYPE pair DROP ATTRIBUTE a;
--> ALTER TYPE
SELECT * FROM t ORDER BY p::text;
--> p pair | list pair[] | d pair | deep box2 | late pair
--> (a,) | [0:1]={"(x,)",NULL} | (y,) | (0,"{""(z,)""}") | (old,)
--> (b,) | NULL | NULL | NULL | (old,)
--> (b,t) | NULL | NULL | NULL | NULL
SELECT (p).e FROM t WHERE (p).c = 'b' ORDER BY 1;
--> e boolean
--> t
--> NULL
INSERT INTO t (p) VALUES ('(bad,t)');
--> error 23514

-- A view may read the type through a column
CREATE VIEW v AS SELECT (p).c, list FROM t;
--> CREATE VIEW
ALTER TYPE pair ADD ATTRIBUTE f int;
--> ALTER TYPE
SELECT * FROM v ORDER BY c, list;
--> c character varying | list pair[]
--> a | [0:1]={"(x,,)",NULL}
--> b | NULL
--> b | NULL
ALTER TYPE pair DROP ATTRIBUTE f;
--! error 0A000
CREATE ROLE ann;
--> CREATE ROLE
SET ROLE ann;
--> SET
ALTER TYPE pair ADD ATTRIBUTE g int;
--> error 42501
