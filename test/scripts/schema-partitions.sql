-- By range, with a partition that is partitioned by list, and one whose columns lie in another order
CREATE TABLE shop (id int PRIMARY KEY);
--> CREATE TABLE
INSERT INTO shop VALUES (1), (2), (3);
--> INSERT 3
CREATE TABLE sale (
  id serial, day date NOT NULL, kind text DEFAULT 'cash', shop int REFERENCES shop ON DELETE CASCADE,
  n int CHECK (n > 0), twice int GENERATED ALWAYS AS (n * 2) STORED, UNIQUE (day, kind, shop)
) PARTITION BY RANGE (day);
--> CREATE TABLE
INSERT INTO sale (day) VALUES ('2020-01-01');
--> error 23514
SELECT count(*) FROM sale;
--> count bigint
--> 0
CREATE TABLE early PARTITION OF sale (n DEFAULT 7, CHECK (n < 100)) FOR VALUES FROM (MINVALUE) TO ('2020-01-01');
--> CREATE TABLE
CREATE TABLE y20 PARTITION OF sale FOR VALUES FROM ('2020-01-01') TO (date '2020-01-01' + 366) PARTITION BY LIST (kind);
--> CREATE TABLE
CREATE TABLE cash20 PARTITION OF y20 FOR VALUES IN ('cash', NULL);
--> CREATE TABLE
CREATE TABLE rest20 PARTITION OF y20 DEFAULT;
--> CREATE TABLE
CREATE TABLE late (gone int, n int, twice int GENERATED ALWAYS AS (n * 2) STORED, shop int, kind text, day date NOT NULL, id int NOT NULL);
--> CREATE TABLE
ALTER TABLE sale ATTACH PARTITION late FOR VALUES FROM ('2021-01-01') TO (MAXVALUE);
--> error 42804
ALTER TABLE late DROP gone;
--> ALTER TABLE
ALTER TABLE sale ATTACH PARTITION late FOR VALUES FROM ('2021-01-01') TO (MAXVALUE);
--> error 42804
ALTER TABLE late ADD CONSTRAINT sale_n_check CHECK ((late.n) > 0), ADD CONSTRAINT own UNIQUE (day, kind, shop);
--> ALTER TABLE
INSERT INTO late (id, day, n) VALUES (0, '2021-06-01', 1);
--> INSERT 1
ALTER TABLE sale ATTACH PARTITION late FOR VALUES FROM ('2020-12-31') TO (MAXVALUE);
--> error 42P17
ALTER TABLE sale ATTACH PARTITION late FOR VALUES FROM ('2022-01-01') TO (MAXVALUE);
--> error 23514
ALTER TABLE sale ATTACH PARTITION late FOR VALUES FROM ('2021-01-01') TO (MAXVALUE);
--> ALTER TABLE
ALTER TABLE sale ATTACH PARTITION late DEFAULT;
--> error 42809
ALTER TABLE y20 ATTACH PARTITION sale FOR VALUES IN ('x');
--> error 42P07
CREATE INDEX by_n ON sale (n, lower(kind)) WHERE n > 1;
--> CREATE INDEX
SELECT relname, relkind, relispartition, relhassubclass, pg_get_expr(relpartbound, oid), pg_get_partkeydef(oid) FROM pg_class WHERE oid IN (SELECT relid FROM pg_partition_tree('sale')) ORDER BY 1;
--> relname name | relkind "char" | relispartition boolean | relhassubclass boolean | pg_get_expr text | pg_get_partkeydef text
--> cash20 | r | t | f | FOR VALUES IN ('cash', NULL) | NULL
--> early | r | t | f | FOR VALUES FROM (MINVALUE) TO ('2020-01-01') | NULL
--> late | r | t | f | FOR VALUES FROM ('2021-01-01') TO (MAXVALUE) | NULL
--> rest20 | r | t | f | DEFAULT | NULL
--> sale | p | f | t | NULL | RANGE (day)
--> y20 | p | t | t | FOR VALUES FROM ('2020-01-01') TO ('2021-01-01') | LIST (kind)
SELECT inhrelid::regclass::text, inhparent::regclass::text, relkind FROM pg_inherits JOIN pg_class ON oid = inhrelid ORDER BY 1;
--> inhrelid text | inhparent text | relkind "char"
--> cash20 | y20 | r
--> cash20_day_kind_shop_key | y20_day_kind_shop_key | i
--> cash20_n_lower_idx | y20_n_lower_idx | i
--> early | sale | r
--> early_day_kind_shop_key | sale_day_kind_shop_key | i
--> early_n_lower_idx | by_n | i
--> late | sale | r
--> late_n_lower_idx | by_n | i
--> own | sale_day_kind_shop_key | i
--> rest20 | y20 | r
--> rest20_day_kind_shop_key | y20_day_kind_shop_key | i
--> rest20_n_lower_idx | y20_n_lower_idx | i
--> y20 | sale | p
--> y20_day_kind_shop_key | sale_day_kind_shop_key | I
--> y20_n_lower_idx | by_n | I
SELECT conrelid::regclass::text, conname, conislocal, conparentid <> 0 FROM pg_constraint WHERE contype IN ('c', 'f', 'u') AND conrelid IN ('late'::regclass, 'cash20'::regclass, 'sale'::regclass) ORDER BY 1, 2;
--> conrelid text | conname name | conislocal boolean | ?column? boolean
--> cash20 | cash20_day_kind_shop_key | f | t
--> cash20 | sale_n_check | f | f
--> cash20 | sale_shop_fkey | f | t
--> late | own | f | t
--> late | sale_n_check | f | f
--> late | sale_shop_fkey | f | t
--> sale | sale_day_kind_shop_key | t | f
--> sale | sale_n_check | t | f
--> sale | sale_shop_fkey | t | f
SELECT partrelid::regclass::text, partstrat, partattrs, partdefid::regclass::text FROM pg_partitioned_table ORDER BY 1;
--> partrelid text | partstrat "char" | partattrs int2vector | partdefid text
--> sale | r | 2 | -
--> y20 | l | 3 | rest20
SELECT relid::text, pg_partition_root(relid)::text, pg_get_indexdef('by_n'::regclass) FROM pg_partition_ancestors('cash20');
--> relid text | pg_partition_root text | pg_get_indexdef text
--> cash20 | sale | CREATE INDEX by_n ON ONLY public.sale USING btree (n, lower(kind)) WHERE (n > 1)
--> sale | sale | CREATE INDEX by_n ON ONLY public.sale USING btree (n, lower(kind)) WHERE (n > 1)
--> y20 | sale | CREATE INDEX by_n ON ONLY public.sale USING btree (n, lower(kind)) WHERE (n > 1)

-- Writes
INSERT INTO sale (day, kind, shop, n) VALUES ('2019-12-31', 'cash', 1, 1), ('2020-01-01', 'cash', 1, 2), ('2020-12-31', 'card', 2, 3), ('2020-05-05', NULL, 3, 4), ('2021-01-01', 'cash', 2, 5) RETURNING tableoid::regclass::text, *;
--> tableoid text | id integer | day date | kind text | shop integer | n integer | twice integer
--> cash20 | 3 | 2020-01-01 | cash | 1 | 2 | 4
--> cash20 | 5 | 2020-05-05 | NULL | 3 | 4 | 8
--> early | 2 | 2019-12-31 | cash | 1 | 1 | 2
--> late | 6 | 2021-01-01 | cash | 2 | 5 | 10
--> rest20 | 4 | 2020-12-31 | card | 2 | 3 | 6
INSERT INTO sale (day, shop) VALUES ('2021-01-01', 2);
--> error 23505
INSERT INTO sale (day, shop) VALUES ('2021-01-01', 9);
--> error 23503
INSERT INTO sale (day, n) VALUES ('2019-01-01', 100);
--> error 23514
INSERT INTO rest20 (id, day, kind) VALUES (0, '2020-02-02', 'cash');
--> error 23514
INSERT INTO y20 (id, day) VALUES (0, '2019-02-02');
--> error 23514
UPDATE cash20 SET day = '2022-01-01';
--> error 23514
CREATE TABLE card20 PARTITION OF y20 FOR VALUES IN ('card');
--> error 23514
INSERT INTO sale AS s (day, shop, n) VALUES ('2021-01-01', 2, 10), ('2021-01-02', 2, 1) ON CONFLICT (day, kind, shop) DO UPDATE SET n = s.n + excluded.n RETURNING old.n, new.n, twice;
--> n integer | n integer | twice integer
--> 5 | 15 | 30
--> NULL | 1 | 2
INSERT INTO sale (day, shop) VALUES ('2021-01-01', 2), ('2020-01-01', 1) ON CONFLICT DO NOTHING;
--> INSERT 0
UPDATE sale SET n = n + shop.id FROM shop WHERE shop.id = sale.shop AND day = '2020-05-05' RETURNING shop.id, old.n, n, twice;
--> id integer | n integer | n integer | twice integer
--> 3 | 4 | 7 | 14
UPDATE sale SET day = day + 1 FROM (VALUES (1), (1)) v WHERE day = '2020-12-31' RETURNING old.tableoid::regclass::text, sale.tableoid::regclass::text, old.day, sale.*;
--> tableoid text | tableoid text | day date | id integer | day date | kind text | shop integer | n integer | twice integer
--> rest20 | late | 2020-12-31 | 4 | 2021-01-01 | card | 2 | 3 | 6
UPDATE sale SET day = day + 1 WHERE day = '2019-12-31';
--> error 23505
WITH gone AS (DELETE FROM sale WHERE day > '2021-01-01' RETURNING day) SELECT count(*), min(day) FROM gone;
--> count bigint | min date
--> 2 | 2021-01-02
DELETE FROM shop WHERE id = 3;
--> DELETE 1
SELECT tableoid::regclass::text, day, kind, shop, n, twice FROM sale ORDER BY day, kind;
--> tableoid text | day date | kind text | shop integer | n integer | twice integer
--> early | 2019-12-31 | cash | 1 | 1 | 2
--> cash20 | 2020-01-01 | cash | 1 | 2 | 4
--> late | 2021-01-01 | card | 2 | 3 | 6
--> late | 2021-01-01 | cash | 2 | 15 | 30
SELECT count(*) FROM ONLY sale;
--> count bigint
--> 0
SELECT shop.id, (SELECT sum(n) FROM sale WHERE sale.shop = shop.id AND day >= '2020-01-01'), s.n FROM shop LEFT JOIN sale s ON s.day = date '2019-12-30' + shop.id ORDER BY 1, 3;
--> id integer | sum bigint | n integer
--> 1 | 2 | 1
--> 2 | 18 | 2
CREATE VIEW small AS SELECT day, n FROM sale WHERE n < 10 WITH CHECK OPTION;
--> CREATE VIEW
UPDATE small SET n = 50, day = '2030-01-01';
--> error 44000
DROP VIEW small;
--> DROP VIEW

-- Triggers
CREATE TABLE fired (at serial, what text);
--> CREATE TABLE
CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
  INSERT INTO fired (what) VALUES (concat_ws(' ', TG_WHEN, TG_OP, TG_LEVEL, TG_TABLE_NAME));
  IF TG_OP = 'UPDATE' AND TG_LEVEL = 'ROW' THEN NEW.n = NEW.n + 10; END IF;
  RETURN coalesce(NEW, OLD); END $$;
--> CREATE FUNCTION
CREATE FUNCTION tally() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
  INSERT INTO fired (what) SELECT concat(a.day, ' ', a.n, ' to ', b.day, ' ', b.n) FROM was a JOIN now b USING (id); RETURN NULL; END $$;
--> CREATE FUNCTION
CREATE TRIGGER a BEFORE INSERT OR UPDATE OR DELETE ON sale FOR EACH ROW EXECUTE FUNCTION note();
--> CREATE TRIGGER
CREATE TRIGGER b AFTER INSERT OR UPDATE OR DELETE ON sale FOR EACH ROW EXECUTE FUNCTION note();
--> CREATE TRIGGER
CREATE TRIGGER c AFTER UPDATE ON sale REFERENCING OLD TABLE was NEW TABLE now EXECUTE FUNCTION tally();
--> CREATE TRIGGER
CREATE TRIGGER d BEFORE UPDATE ON early EXECUTE FUNCTION note();
--> CREATE TRIGGER
UPDATE sale SET day = '2020-03-03' WHERE day = '2019-12-31';
--> UPDATE 1
UPDATE sale SET n = 1 WHERE day = '2020-03-03';
--> UPDATE 1
ALTER TABLE sale DISABLE TRIGGER a;
--> ALTER TABLE
ALTER TRIGGER b ON sale RENAME TO e;
--> ALTER TRIGGER
DROP TRIGGER e ON late;
--> error 2BP01
SELECT tgname, tgenabled FROM pg_trigger WHERE tgrelid = 'cash20'::regclass AND NOT tgisinternal ORDER BY 1;
--> tgname name | tgenabled "char"
--> a | D
--> e | O
SELECT what FROM fired ORDER BY at;
--> what text
--> BEFORE UPDATE ROW early
--> BEFORE DELETE ROW early
--> BEFORE INSERT ROW cash20
--> AFTER DELETE ROW early
--> AFTER INSERT ROW cash20
--> 2019-12-31 1 to 2020-03-03 11
--> BEFORE UPDATE ROW cash20
--> AFTER UPDATE ROW cash20
--> 2020-03-03 11 to 2020-03-03 11
DROP TRIGGER e ON sale;
--> DROP TRIGGER

-- Changes of the schema
ALTER TABLE sale ADD note varchar(3) DEFAULT 'new', ALTER n TYPE numeric;
--> error 0A000
ALTER TABLE sale DROP twice, ADD note varchar(3) DEFAULT 'new', ADD CONSTRAINT short CHECK (note <> ''), ALTER shop TYPE bigint, ALTER shop SET NOT NULL;
--> ALTER TABLE
ALTER TABLE sale ADD rank int GENERATED BY DEFAULT AS IDENTITY, ADD plus int GENERATED ALWAYS AS (n + 1) STORED;
--> ALTER TABLE
ALTER TABLE sale RENAME kind TO how;
--> ALTER TABLE
ALTER TABLE sale RENAME CONSTRAINT short TO filled;
--> ALTER TABLE
ALTER TABLE sale ADD CONSTRAINT big CHECK (n > 5) NOT VALID;
--> ALTER TABLE
ALTER TABLE sale VALIDATE CONSTRAINT big;
--> error 23514
ALTER TABLE sale DROP CONSTRAINT big;
--> ALTER TABLE
SELECT count(DISTINCT rank), sum(plus) FROM sale;
--> count bigint | sum bigint
--> 4 | 35
ALTER TABLE sale DROP rank;
--> ALTER TABLE
ALTER TABLE sale DROP day;
--> error 42P16
ALTER TABLE sale ALTER how TYPE varchar;
--> error 42P16
ALTER TABLE sale ADD PRIMARY KEY (id, day);
--> error 0A000
ALTER TABLE late ADD x int;
--> error 42809
ALTER TABLE late DROP note;
--> error 42P16
ALTER TABLE late RENAME note TO x;
--> error 42P16
ALTER TABLE late ALTER shop DROP NOT NULL;
--> error 42P16
ALTER TABLE late DROP CONSTRAINT filled;
--> error 42P16
ALTER TABLE ONLY sale ADD x int;
--> error 42P16
DROP INDEX late_n_lower_idx;
--> error 2BP01
INSERT INTO cash20 (id, day, shop, note) VALUES (0, '2020-07-07', 1, '');
--> error 23514
INSERT INTO cash20 (id, day) VALUES (0, '2020-07-07');
--> error 23502
SELECT day, how, shop, n, note FROM sale ORDER BY 1, 2;
--> day date | how text | shop bigint | n integer | note character varying
--> 2020-01-01 | cash | 1 | 2 | new
--> 2020-03-03 | cash | 1 | 11 | new
--> 2021-01-01 | card | 2 | 3 | new
--> 2021-01-01 | cash | 2 | 15 | new
ALTER TABLE sale DETACH PARTITION cash20;
--> error 42P01
ALTER TABLE sale DETACH PARTITION late;
--> ALTER TABLE
INSERT INTO late (id, day, shop) VALUES (0, '1999-01-01', 1);
--> INSERT 1
INSERT INTO late (id, day, shop) VALUES (0, '1999-01-01', 9);
--> error 23503
DROP INDEX late_n_lower_idx;
--> DROP INDEX
SELECT count(*) FROM pg_trigger WHERE tgrelid = 'late'::regclass AND NOT tgisinternal;
--> count bigint
--> 0
CREATE ROLE ann;
--> CREATE ROLE
GRANT ALL ON sale, fired, fired_at_seq TO ann;
--> GRANT
SET ROLE ann;
--> SET
UPDATE sale SET how = 'card' WHERE day = '2020-03-03' RETURNING how;
--> how text
--> card
TABLE rest20;
--> error 42501
TRUNCATE ONLY sale;
--> error 42809
TRUNCATE sale;
--> TRUNCATE TABLE
RESET ROLE;
--> RESET
SELECT count(*) FROM y20;
--> count bigint
--> 0
DROP TABLE sale;
--> DROP TABLE
SELECT relname FROM pg_class WHERE relkind IN ('r', 'p') AND relnamespace = 'public'::regnamespace ORDER BY 1;
--> relname name
--> fired
--> late
--> shop

-- As pg_dump writes an index
CREATE TABLE job (name text, id int) PARTITION BY LIST (name);
--> CREATE TABLE
CREATE TABLE job_a PARTITION OF job FOR VALUES IN ('a');
--> CREATE TABLE
ALTER TABLE ONLY job ADD CONSTRAINT job_key UNIQUE (name, id);
--> ALTER TABLE
ALTER TABLE ONLY job_a ADD CONSTRAINT job_a_key UNIQUE (name, id);
--> ALTER TABLE
CREATE INDEX other ON job_a (id);
--> CREATE INDEX
SELECT indisvalid FROM pg_index WHERE indexrelid = 'job_key'::regclass;
--> indisvalid boolean
--> f
ALTER INDEX job_key ATTACH PARTITION other;
--> error 42P17
ALTER INDEX job_key ATTACH PARTITION job_a_key;
--> ALTER INDEX
SELECT indisvalid FROM pg_index WHERE indexrelid = 'job_key'::regclass;
--> indisvalid boolean
--> t

CREATE TEMP TABLE passing PARTITION OF job DEFAULT;
--> error 42809
CREATE TEMP TABLE passing (a int) PARTITION BY LIST (a);
--! error 0A000

-- Bounds
CREATE TABLE bad PARTITION OF job FOR VALUES IN ('b', 'a');
--> error 42P17
CREATE TABLE bad PARTITION OF job FOR VALUES FROM (1) TO (2);
--> error 42P16
CREATE TABLE bad PARTITION OF shop DEFAULT;
--> error 42P17
CREATE TABLE bad (a int, b int) PARTITION BY LIST (a, b);
--> error 42P17
CREATE TABLE bad (a int) PARTITION BY RANGE (b);
--> error 42703
CREATE TABLE bad (a json) PARTITION BY RANGE (a);
--> error 42704
CREATE TABLE bad (a int) PARTITION BY RANGE ((a + random()));
--> error 42P17
CREATE TABLE grid (x int, y numeric) PARTITION BY RANGE (abs(x), y);
--> CREATE TABLE
CREATE TABLE bad PARTITION OF grid FOR VALUES FROM (1, 1) TO (1, 1);
--> error 42P17
CREATE TABLE bad PARTITION OF grid FOR VALUES FROM (MINVALUE, 1) TO (1, 1);
--> error 42804
CREATE TABLE bad PARTITION OF grid FOR VALUES FROM (1) TO (2);
--> error 42P16
CREATE TABLE low PARTITION OF grid FOR VALUES FROM (-1, MINVALUE) TO (1, 2.5);
--> CREATE TABLE
CREATE TABLE high PARTITION OF grid FOR VALUES FROM (1, 2.5) TO (2, MAXVALUE);
--> CREATE TABLE
INSERT INTO grid VALUES (-1, 2.49), (1, 2.50), (2, 99) RETURNING tableoid::regclass::text;
--> tableoid text
--> high
--> high
--> low
ALTER TABLE grid RENAME x TO z;
--> ALTER TABLE
SELECT pg_get_partkeydef('grid'::regclass), pg_get_expr(relpartbound, oid), (SELECT count(*) FROM grid WHERE abs(z) = 1) FROM pg_class WHERE relname = 'low';
--> pg_get_partkeydef text | pg_get_expr text | count bigint
--> RANGE (abs(z), y) | FOR VALUES FROM ('-1', MINVALUE) TO (1, 2.5) | 2

-- Rows are hashed as PostgreSQL hashes them
CREATE TABLE spread (i bigint, t text, u uuid, d date, c char(4), at timestamptz, b boolean, s smallint) PARTITION BY HASH (i, t, u, d, c, at, b, s);
--> CREATE TABLE
CREATE TABLE s0 PARTITION OF spread FOR VALUES WITH (MODULUS 2, REMAINDER 0);
--> CREATE TABLE
CREATE TABLE s1 PARTITION OF spread FOR VALUES WITH (REMAINDER 1, MODULUS 4);
--> CREATE TABLE
CREATE TABLE bad PARTITION OF spread FOR VALUES WITH (MODULUS 4, REMAINDER 2);
--> error 42P17
CREATE TABLE bad PARTITION OF spread FOR VALUES WITH (MODULUS 3, REMAINDER 2);
--> error 42P17
CREATE TABLE bad PARTITION OF spread DEFAULT;
--> error 42P16
CREATE TABLE s3 PARTITION OF spread FOR VALUES WITH (MODULUS 4, REMAINDER 3);
--> CREATE TABLE
WITH placed AS (INSERT INTO spread SELECT (n - 20) * 1000000007::bigint, left('é' || md5(n::text), n), md5(n::text)::uuid, date '1999-12-20' + n, nullif(n % 4, 0), timestamptz '1999-12-20' + n * interval '1 day', n % 2 = 0, n - 9 FROM generate_series(0, 39) n RETURNING right(tableoid::regclass::text, 1) AS at, s) SELECT string_agg(at, '' ORDER BY s) FROM placed;
--> string_agg text
--> 1030000000131301313031000100101001003011
