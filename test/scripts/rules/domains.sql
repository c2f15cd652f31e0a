-- A value of a domain is checked wherever a query makes one.
CREATE DOMAIN weight AS int NOT NULL CHECK (VALUE > 0);
--> CREATE DOMAIN
CREATE DOMAIN light AS weight CHECK (VALUE < 10);
--> CREATE DOMAIN
CREATE TYPE parcel AS (label text, kg light);
--> CREATE TYPE
CREATE TYPE pallet AS (parcels parcel[], top parcel);
--> CREATE TYPE
CREATE DOMAIN named AS parcel CHECK ((VALUE).label <> '');
--> CREATE DOMAIN
CREATE TABLE post (p parcel, many parcel[], n named);
--> CREATE TABLE
SELECT '(a,3)'::parcel;
--> parcel parcel
--> (a,3)
SELECT '(a,0)'::parcel;
--> error 23514
SELECT '(a,12)'::parcel;
--> error 23514
SELECT '(a,)'::parcel;
--> error 23502
SELECT NULL::parcel;
--> parcel parcel
--> NULL
SELECT '{"(a,1)",NULL}'::parcel[];
--> parcel parcel[]
--> {"(a,1)",NULL}
SELECT '{"(a,1)","(b,-1)"}'::parcel[];
--> error 23514
SELECT '("{""(a,11)""}",)'::pallet;
--> error 23514
SELECT '(,"(a,11)")'::pallet;
--> error 23514
SELECT '(,)'::pallet;
--> pallet pallet
--> (,)
SELECT '(a,0)'::named;
--> error 23514
SELECT '("",1)'::named;
--> error 23514
SELECT t::parcel FROM (VALUES ('(a,0)')) v (t);
--> error 23514
SELECT t::parcel[] FROM (VALUES ('{"(a,0)"}')) v (t);
--> error 23514
SELECT ROW('a', 0)::parcel;
--> error 23514
SELECT v::parcel FROM (VALUES ('a', 0)) v (label, kg);
--> error 23514
SELECT '{1,NULL}'::weight[];
--> error 23502
SELECT '{1,20}'::weight[]::light[];
--> error 23514
SELECT CASE WHEN t = '' THEN t::parcel END AS never FROM (VALUES ('(a,0)')) v (t);
--> never parcel
--> NULL

-- JSON.
SELECT json_populate_record(NULL::parcel, '{"kg": 2}');
--> json_populate_record parcel
--> (,2)
SELECT json_populate_record(NULL::parcel, '{"kg": 20}');
--> error 23514
SELECT jsonb_populate_record(NULL::parcel, '{"label": "a"}');
--> error 23502
SELECT jsonb_populate_record('(a,1)'::parcel, '{"label": "b"}');
--> jsonb_populate_record parcel
--> (b,1)
SELECT jsonb_populate_record(NULL::pallet, '{"parcels": [{"kg": 1}, {"kg": -1}]}');
--> error 23514
SELECT jsonb_populate_record(NULL::pallet, '{"top": "(a,0)"}');
--> error 23514
SELECT * FROM jsonb_populate_record(NULL::named, '{"label": "", "kg": 1}');
--> error 23514
SELECT * FROM jsonb_populate_recordset(NULL::named, '[{"label": "a", "kg": 1}, {"label": "b", "kg": 2}]') WITH ORDINALITY;
--> label text | kg integer | ordinality bigint
--> a | 1 | 1
--> b | 2 | 2
SELECT label FROM jsonb_populate_recordset(NULL::named, '[{"label": "a", "kg": 1}, {"label": "", "kg": 2}]');
--> error 23514
SELECT json_populate_recordset(NULL::parcel, '[{"kg": 1}, {"kg": 2}]');
--> json_populate_recordset parcel
--> (,1)
--> (,2)
SELECT json_populate_recordset(NULL::parcel, '[{"kg": 1}, {"kg": 0}]');
--> error 23514
SELECT * FROM json_populate_recordset(NULL::parcel, NULL);
--> label text | kg integer
SELECT count(*) FROM jsonb_to_recordset('[{"kg": 0}]') AS r (kg weight);
--> error 23514
SELECT * FROM jsonb_to_recordset('[{"kg": 1}, {"kg": 0}]') AS r (kg weight) WHERE kg > 0;
--> error 23514
SELECT * FROM json_to_record('{"kg": [1, 0]}') AS r (kg weight[]);
--> error 23514
SELECT r.* FROM (VALUES ('[{"kg": 1}]'::jsonb), ('[{"kg": 2}, {"kg": 3}]')) v (j), jsonb_to_recordset(j) AS r (kg weight);
--> kg integer
--> 1
--> 2
--> 3

-- A domain's modifier is applied in the same places.
CREATE DOMAIN tenths AS numeric(3, 1) CHECK (VALUE <> 0);
--> CREATE DOMAIN
CREATE DOMAIN initials AS varchar(2);
--> CREATE DOMAIN
CREATE DOMAIN all_initials AS varchar(2)[];
--> CREATE DOMAIN
CREATE TYPE mark AS (grade tenths, who initials, others all_initials);
--> CREATE TYPE
SELECT '{1.26}'::tenths[], ARRAY[1.26]::numeric[]::tenths[], '(1.26,ab,{ab})'::mark;
--> tenths tenths[] | array tenths[] | mark mark
--> {1.3} | {1.3} | (1.3,ab,{ab})
SELECT '{0.04}'::tenths[];
--> error 23514
SELECT '{abc}'::initials[];
--> error 22001
SELECT '{abc}'::text[]::initials[];
--> initials initials[]
--> {ab}
SELECT v::mark FROM (VALUES (1.26, 'abc', '{abc}'::text[])) v;
--> v mark
--> (1.3,ab,{ab})
SELECT * FROM jsonb_populate_record(NULL::mark, '{"grade": 1.26}');
--> grade numeric | who character varying | others character varying[]
--> 1.3 | NULL | NULL
SELECT * FROM jsonb_populate_record(NULL::mark, '{"others": ["abc"]}');
--> error 22001

-- Parameters.
PREPARE of_domain (light) AS SELECT $1 + 1 AS next;
--> PREPARE
EXECUTE of_domain(1);
--> next integer
--> 2
EXECUTE of_domain(10);
--> error 23514
PREPARE of_row (parcel) AS SELECT ($1).label;
--> PREPARE
EXECUTE of_row('(a,1)');
--> label text
--> a
EXECUTE of_row('(a,10)');
--> error 23514

-- The results of functions.
CREATE FUNCTION by_row(text) RETURNS named LANGUAGE sql AS 'SELECT ROW($1, 1)::parcel';
--> CREATE FUNCTION
CREATE FUNCTION all_rows(text) RETURNS SETOF named LANGUAGE sql AS 'SELECT ROW($1, 1)::parcel';
--> CREATE FUNCTION
CREATE FUNCTION by_columns(int) RETURNS parcel LANGUAGE sql AS $$ SELECT 'a', $1 $$;
--> CREATE FUNCTION
CREATE FUNCTION by_block(text) RETURNS named LANGUAGE plpgsql AS 'BEGIN RETURN ROW($1, 1::light); END';
--> CREATE FUNCTION
CREATE FUNCTION by_text(text) RETURNS parcel LANGUAGE plpgsql AS 'DECLARE p parcel := $1::parcel; BEGIN RETURN p; END';
--> CREATE FUNCTION
CREATE FUNCTION by_field(text) RETURNS named LANGUAGE plpgsql AS $$ DECLARE n named := '(a,1)'::named; BEGIN n.label := $1; RETURN n; END $$;
--> CREATE FUNCTION
CREATE FUNCTION by_output(n int, OUT kg light) LANGUAGE plpgsql AS 'BEGIN kg := n; END';
--> CREATE FUNCTION
CREATE FUNCTION by_query(int) RETURNS TABLE (kg light) LANGUAGE sql AS 'SELECT $1';
--> CREATE FUNCTION
CREATE FUNCTION no_row() RETURNS light LANGUAGE sql AS 'SELECT 1 WHERE false';
--> CREATE FUNCTION
SELECT by_row('a'), by_columns(1), by_block('a'), by_text('(a,1)'), by_field('b'), by_output(1);
--> by_row parcel | by_columns parcel | by_block parcel | by_text parcel | by_field parcel | by_output integer
--> (a,1) | (a,1) | (a,1) | (a,1) | (b,1) | 1
SELECT by_row('');
--> error 23514
SELECT * FROM all_rows('');
--> error 23514
SELECT by_columns(0);
--> error 23514
SELECT by_block('');
--> error 23514
SELECT by_text('(a,0)');
--> error 23514
SELECT by_field('');
--> error 23514
SELECT by_output(10);
--> error 23514
SELECT * FROM by_query(10);
--> error 23514
SELECT no_row();
--> no_row integer
--> NULL

-- Writes.
INSERT INTO post (p) VALUES ('(a,0)');
--> error 23514
INSERT INTO post (many) VALUES ('{"(a,1)"}'), ('{"(a,0)"}');
--> error 23514
INSERT INTO post VALUES ('(a,1)', '{"(a,1)"}', '(a,1)');
--> INSERT 1
UPDATE post SET p.kg = 0;
--> error 23514
UPDATE post SET many[1].kg = 10;
--> error 23514
UPDATE post SET n.label = '';
--> error 23514
UPDATE post SET many = many || '(b,0)'::parcel;
--> error 23514

-- A NULL can have a domain's type without having met its constraints. PostgreSQL stores it, and cannot load its dump.
CREATE TABLE scale (id int PRIMARY KEY, kg light);
--> CREATE TABLE
CREATE TABLE bag (kgs weight[]);
--> CREATE TABLE
INSERT INTO scale VALUES (1, 1);
--> INSERT 1
INSERT INTO scale VALUES (2, no_row());
--! error 23502
INSERT INTO scale VALUES (2, 2), (3, (SELECT kg FROM scale WHERE false));
--! error 23502
INSERT INTO scale SELECT 2, lag(kg) OVER () FROM scale;
--! error 23502
UPDATE scale SET kg = no_row();
--! error 23502
INSERT INTO scale VALUES (1, 1) ON CONFLICT (id) DO UPDATE SET kg = no_row();
--! error 23502
INSERT INTO post (p) VALUES (ROW('a', no_row()));
--! error 23502
INSERT INTO post (n) VALUES (ROW('a', no_row()));
--! error 23502
INSERT INTO post (p.label) VALUES ('no weight');
--! error 23502
INSERT INTO bag VALUES ('{1}');
--> INSERT 1
UPDATE bag SET kgs[3] = 1;
--! error 23502
CREATE TABLE copied AS SELECT kg FROM (VALUES (5)) v (id) LEFT JOIN scale USING (id);
--! error 23502
ALTER TABLE scale ADD spare light DEFAULT no_row();
--! error 23502
ALTER TABLE scale ALTER kg TYPE light USING no_row();
--! error 23502
CREATE FUNCTION lose_weight() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  NEW := (SELECT ROW(NEW.id, no_row())::scale);
  RETURN NEW;
END $$;
--> CREATE FUNCTION
CREATE TRIGGER lose_weight BEFORE INSERT ON scale FOR EACH ROW EXECUTE FUNCTION lose_weight();
--> CREATE TRIGGER
INSERT INTO scale VALUES (2, 2);
--! error 23502
TABLE scale;
--> id integer | kg integer
--> 1 | 1

-- What was stored before a constraint that is NOT VALID may be kept and copied.
CREATE DOMAIN code AS text;
--> CREATE DOMAIN
CREATE TABLE old_codes (c code, n int);
--> CREATE TABLE
CREATE TABLE new_codes (c code);
--> CREATE TABLE
INSERT INTO old_codes VALUES ('x', 1);
--> INSERT 1
ALTER DOMAIN code ADD CHECK (length(VALUE) > 1) NOT VALID;
--> ALTER DOMAIN
UPDATE old_codes SET n = 2, c = c;
--> UPDATE 1
INSERT INTO new_codes SELECT c FROM old_codes;
--> INSERT 1
INSERT INTO new_codes VALUES ('x');
--> error 23514

-- A write is compiled for the rules as they were when it began.
CREATE DOMAIN score AS int;
--> CREATE DOMAIN
CREATE TABLE game (s score);
--> CREATE TABLE
CREATE FUNCTION tighten(n int) RETURNS int LANGUAGE plpgsql AS $$
BEGIN
  IF n < 0 THEN ALTER DOMAIN score ADD CHECK (VALUE >= 0); END IF;
  RETURN n;
END $$;
--> CREATE FUNCTION
INSERT INTO game VALUES (tighten(1)), (tighten(-1));
--! error 55006
CREATE TABLE replayed AS SELECT n::score AS s, tighten(n) FROM (VALUES (-1)) v (n);
--! error 55006
TABLE game;
--> s integer
