-- PGlite lacks ICU's data. The answers are those of PostgreSQL 18, except for plans and for what Varve refuses.

-- Ordering, and the rules that give an expression its collation.
CREATE COLLATION ci (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
--! CREATE COLLATION
CREATE COLLATION IF NOT EXISTS "ci" (locale = 'und-u-ks-level2', provider = "icu", deterministic = false);
--! CREATE COLLATION
CREATE COLLATION ai (provider = icu, locale = '@colStrength=primary', deterministic = off);
--! CREATE COLLATION
CREATE COLLATION digits (provider = icu, locale = 'und-u-kn-true');
--! CREATE COLLATION
CREATE COLLATION copied FROM unicode;
--! CREATE COLLATION
CREATE DOMAIN word AS text COLLATE unicode;
--! CREATE DOMAIN
CREATE TYPE pair AS (a text COLLATE unicode, b text COLLATE ci);
--! CREATE TYPE
CREATE TABLE t (id int PRIMARY KEY, plain text, u text COLLATE "und-x-icu", c varchar(9) COLLATE ci, w word, k char(5) COLLATE unicode, n text COLLATE digits);
--! CREATE TABLE
INSERT INTO t SELECT i, s, s, s, s, s, s FROM unnest('{bob,Zoe,ann,Bob,Émile,a10,a9,NULL}'::text[]) WITH ORDINALITY AS x (s, i);
--! INSERT 8
SELECT plain FROM t ORDER BY plain COLLATE unicode;
--! plain text
--! a10
--! a9
--! ann
--! bob
--! Bob
--! Émile
--! Zoe
--! NULL
SELECT string_agg(u, ' ' ORDER BY u) AS u, string_agg(u, ' ' ORDER BY u COLLATE "C") AS c, string_agg(w, ' ' ORDER BY w DESC) AS w,
  string_agg(n, ' ' ORDER BY n) AS n, string_agg(k, ' ' ORDER BY k) AS k, string_agg(DISTINCT u, ' ') AS d FROM t;
--! u text | c text | w text | n text | k text | d text
--! a10 a9 ann bob Bob Émile Zoe | Bob Zoe a10 a9 ann bob Émile | Zoe Émile Bob bob ann a9 a10 | a9 a10 ann bob Bob Émile Zoe | a10 a9 ann bob Bob Émile Zoe | a10 a9 ann bob Bob Émile Zoe
SELECT min(u), max(u), min(plain), max(w), max(plain COLLATE unicode), max(k), max(u COLLATE "C"), max(ARRAY[u]) FILTER (WHERE id < 8) FROM t;
--! min text | max text | min text | max text | max text | max character | max text | max text[]
--! a10 | Zoe | Bob | Zoe | Zoe | "Zoe  " | Émile | {Zoe}
SELECT id, u < 'b', 'b' > u, u < 'b' COLLATE "C", plain < u || 'x', upper(u) < 'c', w::text < 'b', plain::word < 'b', u::varchar(2) < 'b',
  coalesce(u, plain) < 'b', CASE WHEN id > 0 THEN u END < 'b', nullif(u, '') < 'b', (ARRAY[u])[1] < 'b', (SELECT u) < 'b', u BETWEEN 'a' AND 'c',
  greatest(u, 'c'), (u, 1) < ('b', 0), u < ANY ('{b}'), u < ALL (SELECT 'b'), length(u)::text || plain < '3b', CASE u WHEN '' THEN '' ELSE plain END < 'b' FROM t;
--! id integer | ?column? boolean | ?column? boolean | ?column? boolean | ?column? boolean | ?column? boolean | ?column? boolean | ?column? boolean | ?column? boolean | ?column? boolean | ?column? boolean | ?column? boolean | ?column? boolean | ?column? boolean | ?column? boolean | greatest text | ?column? boolean | ?column? boolean | ?column? boolean | ?column? boolean | ?column? boolean
--! 1 | f | f | f | t | t | f | f | f | f | f | f | f | f | t | c | f | f | f | f | f
--! 2 | f | f | t | t | f | f | f | f | f | f | f | f | f | f | Zoe | f | f | f | t | t
--! 3 | t | t | t | t | t | t | t | t | t | t | t | t | t | t | c | t | t | t | t | t
--! 4 | f | f | t | t | t | f | f | f | f | f | f | f | f | t | c | f | f | f | t | t
--! 5 | f | f | f | t | f | f | f | f | f | f | f | f | f | f | Émile | f | f | f | f | f
--! 6 | t | t | t | t | t | t | t | t | t | t | t | t | t | t | c | t | t | t | t | t
--! 7 | t | t | t | t | t | t | t | t | t | t | t | t | t | t | c | t | t | t | t | t
--! 8 | NULL | NULL | NULL | NULL | NULL | NULL | NULL | NULL | NULL | NULL | NULL | NULL | NULL | NULL | c | NULL | NULL | NULL | NULL | NULL
SELECT COLLATION FOR (plain), COLLATION FOR (u), COLLATION FOR (w), COLLATION FOR (lower(c)), COLLATION FOR (u || c), COLLATION FOR ('a'),
  COLLATION FOR (u || c COLLATE "C"), COLLATION FOR ((NULL::pair).b), COLLATION FOR (CASE WHEN true THEN plain ELSE u END) FROM t WHERE id = 1;
--! pg_collation_for text | pg_collation_for text | pg_collation_for text | pg_collation_for text | pg_collation_for text | pg_collation_for text | pg_collation_for text | pg_collation_for text | pg_collation_for text
--! "\"default\"" | "\"und-x-icu\"" | unicode | ci | NULL | NULL | "\"C\"" | ci | "\"und-x-icu\""
SELECT COLLATION FOR (1);
--! error 42804
SELECT x FROM (SELECT plain COLLATE unicode FROM t) AS s (x) WHERE x < 'c' ORDER BY 1;
--! x text
--! a10
--! a9
--! ann
--! bob
--! Bob
WITH s AS MATERIALIZED (SELECT u FROM t) SELECT u FROM s ORDER BY u DESC LIMIT 3;
--! u text
--! NULL
--! Zoe
--! Émile
SELECT u FROM t WHERE id < 3 UNION SELECT plain FROM t WHERE id < 5 ORDER BY 1;
--! u text
--! ann
--! bob
--! Bob
--! Zoe
SELECT x FROM (VALUES ('b' COLLATE unicode), ('A'), ('a'), ('B')) AS v (x) ORDER BY x;
--! x text
--! a
--! A
--! b
--! B
SELECT x FROM unnest(ARRAY['b', 'A', 'a', 'B'] COLLATE unicode) AS x ORDER BY x;
--! x text
--! a
--! A
--! b
--! B
SELECT u, rank() OVER (ORDER BY c), first_value(u) OVER (ORDER BY id) < 'C' FROM t ORDER BY id;
--! u text | rank bigint | ?column? boolean
--! bob | 4 | t
--! Zoe | 7 | t
--! ann | 3 | t
--! Bob | 4 | t
--! Émile | 6 | t
--! a10 | 1 | t
--! a9 | 2 | t
--! NULL | 8 | t
SELECT plain FROM t GROUP BY plain ORDER BY plain COLLATE unicode;
--! plain text
--! a10
--! a9
--! ann
--! bob
--! Bob
--! Émile
--! Zoe
--! NULL
SELECT array_sort(array_agg(u)), percentile_disc(0.3) WITHIN GROUP (ORDER BY u), mode() WITHIN GROUP (ORDER BY lower(c)) FROM t;
--! array_sort text[] | percentile_disc text | mode text
--! {a10,a9,ann,bob,Bob,Émile,Zoe,NULL} | ann | bob
SELECT id FROM t ORDER BY ROW(u, id);
--! id integer
--! 6
--! 7
--! 3
--! 1
--! 4
--! 5
--! 2
--! 8
SELECT ('a', 'x')::pair < ('B', 'x')::pair, ('a', 'x')::pair = ('a', 'X')::pair;
--! ?column? boolean | ?column? boolean
--! t | t
SELECT upper('straße' COLLATE unicode), upper('straße'), lower('ΟΔΟΣ' COLLATE unicode), 'Émile' COLLATE unicode ILIKE 'é%';
--! upper text | upper text | lower text | ?column? boolean
--! STRASSE | STRAßE | οδος | t

-- A routine works in the collation of its arguments.
CREATE FUNCTION early(a text) RETURNS boolean LANGUAGE sql AS $$ SELECT a < 'b' $$;
--! CREATE FUNCTION
CREATE FUNCTION earlier(a text) RETURNS text LANGUAGE plpgsql AS $$ DECLARE copy text := a; own t.u%TYPE := a; r record; each text; BEGIN
  SELECT u, plain, w INTO r FROM t WHERE id = 2; FOREACH each IN ARRAY ARRAY['Z'] LOOP END LOOP;
  RETURN concat(a < 'b', copy < 'b', own < 'b', r.u < 'b', r.plain < 'b', r.w < 'b', each < 'b'); END $$;
--! CREATE FUNCTION
SELECT early(plain), early(u), early(u COLLATE "C"), earlier(plain), earlier(u), earlier(w) FROM t WHERE id = 2;
--! early boolean | early boolean | early boolean | earlier text | earlier text | earlier text
--! t | f | t | ttfftft | fffftff | fffftff

-- Conflicts.
SELECT u COLLATE "C" < u COLLATE unicode FROM t;
--! error 42P21
SELECT (u COLLATE "C" || u) || u COLLATE unicode FROM t;
--! error 42P21
SELECT u < n FROM t;
--! error 42P22
SELECT u = n FROM t;
--! error 42P22
SELECT upper(u || n) FROM t;
--! error 42P22
SELECT u || n, u < n COLLATE unicode, (u || n) COLLATE "C" < 'b' FROM t WHERE id = 2;
--! ?column? text | ?column? boolean | ?column? boolean
--! ZoeZoe | f | t
SELECT u < n FROM t WHERE false;
--! ?column? boolean
SELECT id FROM t ORDER BY u || n;
--! error 42P21
SELECT u FROM t UNION SELECT n FROM t;
--! error 42P21
SELECT u FROM t WHERE id = 1 UNION ALL SELECT n FROM t WHERE id = 2;
--! u text
--! Zoe
--! bob
SELECT u FROM t WHERE id = 2 UNION SELECT n COLLATE unicode FROM t WHERE id = 1 ORDER BY 1;
--! u text
--! bob
--! Zoe
SELECT x < n FROM t, (SELECT 'a' COLLATE unicode) AS s (x);
--! error 42P22
WITH RECURSIVE r (x) AS (SELECT 'a'::text UNION SELECT x COLLATE unicode FROM r) SELECT * FROM r;
--! error 42P21
CREATE TABLE bad AS SELECT u || n AS x FROM t;
--! error 42P22
CREATE VIEW bad AS SELECT u || n AS x FROM t;
--! error 42P22
CREATE INDEX ON t ((u || n));
--! error 42P22
SELECT id COLLATE unicode FROM t;
--! error 42804
SELECT 'a' COLLATE nothing;
--! error 42704
SELECT 'a' COLLATE "qq-x-icu";
--! error 42704
SELECT 'a' COLLATE nowhere.ci;
--! error 3F000

-- Different strings can be equal.
SELECT id, c = 'BOB', c <> 'BOB', c IN ('BOB', 'zoe'), c IN ('1', '2', '3', '4', '5', '6', '7', '8', 'ANN'), c IS DISTINCT FROM 'BOB', c = 'emile', c = 'emile' COLLATE ai,
  c LIKE 'B_B', c LIKE '%O%', c NOT LIKE 'bo', c IN (SELECT upper(plain) FROM t WHERE id < 3), array_position(ARRAY['x', 'BOB'], c::text) FROM t;
--! id integer | ?column? boolean | ?column? boolean | ?column? boolean | ?column? boolean | ?column? boolean | ?column? boolean | ?column? boolean | ?column? boolean | ?column? boolean | ?column? boolean | ?column? boolean | array_position integer
--! 1 | t | f | t | f | f | f | f | t | t | t | t | 2
--! 2 | f | t | t | f | t | f | f | f | t | t | t | NULL
--! 3 | f | t | f | t | t | f | f | f | f | t | f | NULL
--! 4 | t | f | t | f | f | f | f | t | t | t | t | 2
--! 5 | f | t | f | f | t | f | t | f | f | t | f | NULL
--! 6 | f | t | f | f | t | f | f | f | f | t | f | NULL
--! 7 | f | t | f | f | t | f | f | f | f | t | f | NULL
--! 8 | NULL | NULL | NULL | NULL | t | NULL | NULL | NULL | NULL | NULL | NULL | NULL
SELECT 'straße' COLLATE ai LIKE 'STRASS_', '100%' COLLATE ci LIKE '100\%', '' COLLATE ci LIKE '%', 'a' COLLATE ci LIKE '';
--! ?column? boolean | ?column? boolean | ?column? boolean | ?column? boolean
--! t | t | t | f
SELECT lower(c), count(*) FROM t GROUP BY c;
--! lower text | count bigint
--! NULL | 1
--! a10 | 1
--! a9 | 1
--! ann | 1
--! bob | 2
--! zoe | 1
--! émile | 1
SELECT count(DISTINCT c), count(DISTINCT c COLLATE "C"), count(DISTINCT ARRAY[c]), count(DISTINCT (c, 1)), count(DISTINCT plain COLLATE ci) FROM t;
--! count bigint | count bigint | count bigint | count bigint | count bigint
--! 6 | 7 | 7 | 7 | 6
SELECT count(*) FROM t GROUP BY plain COLLATE ci, plain HAVING lower(plain) = 'bob';
--! count bigint
--! 1
--! 1
SELECT count(*) FROM (SELECT DISTINCT c FROM t) AS s;
--! count bigint
--! 7
SELECT a.id, b.id FROM t AS a JOIN t AS b ON a.c = upper(b.plain) WHERE a.id <> b.id;
--! id integer | id integer
--! 1 | 4
--! 4 | 1
SELECT lower(c) FROM (SELECT c FROM t INTERSECT SELECT 'ZOE' EXCEPT SELECT 'x') AS s;
--! lower text
--! zoe
SELECT id, count FROM (SELECT id, c, count(*) OVER (PARTITION BY c) FROM t) AS s WHERE c = 'Bob' COLLATE "C";
--! id integer | count bigint
--! 4 | 2
SELECT c ILIKE 'b%' FROM t;
--! error 0A000
SELECT c ~ 'b' FROM t;
--! error 0A000
SELECT strpos(c, 'b') FROM t;
--! error 0A000

-- An index serves only what is in its order.
CREATE INDEX by_u ON t (u);
--! CREATE INDEX
CREATE INDEX by_c ON t (c DESC);
--! CREATE INDEX
CREATE INDEX by_plain ON t (plain COLLATE unicode, (n COLLATE "C"), u COLLATE "und-x-icu");
--! CREATE INDEX
CREATE INDEX by_lower ON t (lower(plain) COLLATE digits) WHERE u > 'a';
--! CREATE INDEX
CREATE INDEX by_w ON t (w);
--! CREATE INDEX
\reopen
SELECT pg_get_indexdef(indexrelid), (SELECT string_agg(o::regcollation::text, ' ') FROM unnest(indcollation::oid[]) AS o) FROM pg_index WHERE indrelid = 't'::regclass;
--! pg_get_indexdef text | string_agg text
--! CREATE INDEX by_c ON public.t USING btree (c DESC) | ci
--! CREATE INDEX by_lower ON public.t USING btree (lower(plain) COLLATE digits) WHERE (u > 'a'::text) | digits
--! CREATE INDEX by_plain ON public.t USING btree (plain COLLATE unicode, n COLLATE "C", u) | unicode "C" "und-x-icu"
--! CREATE INDEX by_u ON public.t USING btree (u) | "\"und-x-icu\""
--! CREATE INDEX by_w ON public.t USING btree (w) | unicode
--! CREATE UNIQUE INDEX t_pkey ON public.t USING btree (id) | -
SELECT u FROM t WHERE u > 'b' AND u < 'f' ORDER BY u;
--! u text
--! bob
--! Bob
--! Émile
SELECT u FROM t WHERE u > 'b' COLLATE "C" ORDER BY u COLLATE "C";
--! u text
--! bob
--! Émile
SELECT u FROM t WHERE u LIKE 'b%' OR u = 'Zoe';
--! u text
--! Zoe
--! bob
SELECT u FROM t WHERE u LIKE 'B%';
--! u text
--! Bob
SELECT u FROM t WHERE u = 'BOB' COLLATE ci;
--! u text
--! Bob
--! bob
SELECT c FROM t WHERE c = 'BOB';
--! c character varying
--! Bob
--! bob
SELECT c FROM t WHERE c IN ('BOB', 'bob', 'zOE');
--! c character varying
--! Bob
--! Zoe
--! bob
SELECT c FROM t WHERE c = 'Bob' COLLATE "C";
--! c character varying
--! Bob
SELECT plain FROM t WHERE plain < 'b' ORDER BY plain;
--! plain text
--! Bob
--! Zoe
--! a10
--! a9
--! ann
SELECT plain FROM t WHERE plain < 'b' COLLATE unicode ORDER BY plain COLLATE unicode;
--! plain text
--! a10
--! a9
--! ann
SELECT w FROM t WHERE w >= 'Bob' ORDER BY w DESC;
--! w text
--! Zoe
--! Émile
--! Bob
SELECT min(plain) FROM t;
--! min text
--! Bob
SELECT min(plain COLLATE unicode) FROM t;
--! min text
--! a10
SELECT id FROM t WHERE u > 'B' COLLATE "C" AND lower(plain) > 'a9' COLLATE digits;
--! id integer
--! 1
--! 2
--! 3
--! 4
--! 5
--! 6
EXPLAIN (COSTS OFF) SELECT id FROM t WHERE plain COLLATE unicode > 'x' ORDER BY plain COLLATE unicode;
--! QUERY PLAN text
--! Index Scan using by_plain on t
--! "  Index Cond: plain > 'x'"
--! "  Read Constraint: id, plain, n, u of rows where plain > 'x'"
EXPLAIN (COSTS OFF) SELECT id FROM t WHERE c = 'x';
--! QUERY PLAN text
--! Index Scan using by_c on t
--! "  Index Cond: c = 'x'"
--! "  Read Constraint: id of rows where c = 'x'"
CREATE TABLE tagged (tags text[] COLLATE ci);
--! CREATE TABLE
CREATE INDEX ON tagged USING gin (tags);
--! CREATE INDEX
INSERT INTO tagged VALUES ('{Red}');
--! INSERT 1
SELECT tags FROM tagged WHERE tags = '{RED}';
--! tags text[]
--! {Red}

-- Keys.
CREATE TABLE account (email text COLLATE ci PRIMARY KEY, n int);
--! CREATE TABLE
CREATE TABLE login (email text COLLATE ci REFERENCES account ON UPDATE CASCADE ON DELETE CASCADE);
--! CREATE TABLE
CREATE TABLE bad (email text REFERENCES account);
--! error 42P21
INSERT INTO account VALUES ('Ann@x', 1), ('bob@x', 1);
--! INSERT 2
INSERT INTO account VALUES ('ANN@X', 2);
--! error 23505
INSERT INTO account VALUES ('ANN@X', 2) ON CONFLICT (email) DO UPDATE SET n = excluded.n RETURNING *;
--! email text | n integer
--! Ann@x | 2
INSERT INTO account VALUES ('ANN@X', 2) ON CONFLICT (email COLLATE "C") DO NOTHING;
--! error 42P10
INSERT INTO login VALUES ('ann@X'), ('BOB@x');
--! INSERT 2
UPDATE account SET email = 'ANN@x' WHERE email = 'ann@x';
--! UPDATE 1
DELETE FROM account WHERE email = 'Bob@X';
--! DELETE 1
\reopen
SELECT * FROM account FULL JOIN login USING (email);
--! email text | n integer
--! ANN@x | 2
CREATE UNIQUE INDEX ON t (plain COLLATE ci);
--! error 23505
CREATE TABLE tag (name text PRIMARY KEY);
--! CREATE TABLE
INSERT INTO tag VALUES ('b'), ('B'), ('a'), ('C');
--! INSERT 4
ALTER TABLE tag ALTER name TYPE text COLLATE ci;
--! error 23505
ALTER TABLE tag ALTER name TYPE text COLLATE unicode;
--! ALTER TABLE
\reopen
SELECT name FROM tag WHERE name > 'a' ORDER BY name;
--! name text
--! b
--! B
--! C
CREATE UNIQUE INDEX other ON account (email COLLATE "C");
--! CREATE INDEX
ALTER TABLE account ADD UNIQUE USING INDEX other;
--! error 42809

-- Another version of ICU must not move a row to another partition.
CREATE TABLE parts (k text COLLATE unicode) PARTITION BY RANGE (k);
--! error 0A000
CREATE TABLE parts (k text COLLATE ci) PARTITION BY LIST (k);
--! error 0A000
CREATE TABLE parts (k text COLLATE ci) PARTITION BY RANGE (k COLLATE "C");
--! CREATE TABLE
CREATE TABLE capitals PARTITION OF parts FOR VALUES FROM ('A') TO ('a');
--! CREATE TABLE
CREATE TABLE others PARTITION OF parts DEFAULT;
--! CREATE TABLE
INSERT INTO parts VALUES ('Zoe'), ('zoe'), ('ann');
--! INSERT 3
SELECT tableoid::regclass, k, pg_get_partkeydef('parts'::regclass) FROM parts WHERE k = 'zoe';
--! tableoid regclass | k text | pg_get_partkeydef text
--! capitals | Zoe | RANGE (k COLLATE "C")
--! others | zoe | RANGE (k COLLATE "C")
SELECT k FROM parts WHERE k > 'b';
--! k text
--! Zoe
--! zoe
ALTER TABLE parts ADD UNIQUE (k);
--! error 0A000
CREATE TABLE lists (k text COLLATE unicode) PARTITION BY LIST (k);
--! CREATE TABLE
CREATE TABLE listed PARTITION OF lists FOR VALUES IN ('Zoe');
--! CREATE TABLE
INSERT INTO lists VALUES ('Zoe');
--! INSERT 1
SELECT k FROM lists WHERE k > 'b';
--! k text
--! Zoe
CREATE TABLE loose (k text);
--! CREATE TABLE
ALTER TABLE lists ATTACH PARTITION loose DEFAULT;
--! error 42P21

-- Collations as objects.
CREATE VIEW v AS SELECT plain COLLATE digits AS x, c, w FROM t ORDER BY u COLLATE copied;
--! CREATE VIEW
CREATE OR REPLACE VIEW v AS SELECT plain AS x, c, w FROM t;
--! error 42P16
CREATE TABLE made AS SELECT u, lower(c) AS c, plain FROM t;
--! SELECT 8
CREATE SCHEMA aside;
--! CREATE SCHEMA
ALTER COLLATION digits RENAME TO natural_order;
--! ALTER COLLATION
ALTER COLLATION natural_order SET SCHEMA aside;
--! ALTER COLLATION
COMMENT ON COLLATION ci IS 'ignores case';
--! COMMENT
\reopen
SELECT pg_get_viewdef('v'), pg_get_indexdef('by_lower'::regclass), obj_description('ci'::regcollation, 'pg_collation');
--! pg_get_viewdef text | pg_get_indexdef text | obj_description text
--! " SELECT (plain COLLATE aside.natural_order) AS x,\n    c,\n    w\n   FROM t\n  ORDER BY (u COLLATE copied);" | CREATE INDEX by_lower ON public.t USING btree (lower(plain) COLLATE aside.natural_order) WHERE (u > 'a'::text) | ignores case
SELECT x FROM v WHERE x < 'b' ORDER BY x;
--! x text
--! a9
--! a10
--! ann
SELECT table_name::text, column_name::text, collation_schema::text, collation_name::text FROM information_schema.columns WHERE table_name IN ('v', 'made');
--! table_name text | column_name text | collation_schema text | collation_name text
--! made | c | public | ci
--! made | plain | NULL | NULL
--! made | u | pg_catalog | und-x-icu
--! v | c | public | ci
--! v | w | pg_catalog | unicode
--! v | x | aside | natural_order
SELECT collname, collprovider, collisdeterministic, collencoding, collcollate, colllocale, pg_collation_is_visible(oid) FROM pg_collation
  WHERE oid = 963 OR collname IN ('ci', 'ai', 'natural_order', 'copied', 'und-x-icu');
--! collname name | collprovider "char" | collisdeterministic boolean | collencoding integer | collcollate text | colllocale text | pg_collation_is_visible boolean
--! ai | i | f | -1 | NULL | und-u-ks-level1 | t
--! ci | i | f | -1 | NULL | und-u-ks-level2 | t
--! copied | i | t | -1 | NULL | und | t
--! natural_order | i | t | -1 | NULL | und-u-kn | f
--! und-x-icu | i | t | -1 | NULL | und | t
--! unicode | i | t | -1 | NULL | und | t
SELECT pg_describe_object(classid, objid, objsubid) FROM pg_depend WHERE refobjid = 'aside.natural_order'::regcollation AND classid = 'pg_class'::regclass;
--! pg_describe_object text
--! column n of table t
--! column x of view v
--! index by_lower
CREATE COLLATION ci FROM unicode;
--! error 42710
CREATE COLLATION bad (provider = icu);
--! error 42P17
CREATE COLLATION bad (provider = other, locale = 'und');
--! error 42P17
CREATE COLLATION bad (provider = icu, locale = 'und', colour = 'red');
--! error 42601
CREATE COLLATION bad (provider = icu, locale = 'nonsense-nowhere');
--! error 22023
CREATE COLLATION bad (provider = icu, locale = 'und', rules = '&a < g');
--! error 0A000
CREATE COLLATION bad (provider = icu, locale = 'und-u-kr-latn-digit');
--! error 0A000
CREATE COLLATION bad (locale = 'en_US');
--! error 0A000
DROP COLLATION copied;
--! error 2BP01
DROP COLLATION nothing;
--! error 42704
DROP COLLATION IF EXISTS nothing, ai;
--! DROP COLLATION
DROP COLLATION aside.natural_order CASCADE;
--! DROP COLLATION
SELECT * FROM t WHERE id = 1;
--! id integer | plain text | u text | c character varying | w text | k character
--! 1 | bob | bob | bob | bob | "bob  "
SELECT relname FROM pg_class WHERE relname IN ('v', 'by_u', 'by_lower', 'by_plain');
--! relname name
--! by_u

-- Languages.
SELECT string_agg(x, ' ' ORDER BY x COLLATE "sv-x-icu") AS sv, string_agg(x, ' ' ORDER BY x COLLATE "de-AT-x-icu") AS de FROM unnest('{z,ä,B,a}'::text[]) AS x;
--! sv text | de text
--! a B z ä | a ä B z
SELECT upper('i' COLLATE "tr-x-icu"), '"sr-Latn-RS-x-icu"'::regcollation, (SELECT count(*) FROM pg_collation WHERE collname LIKE 'en-US-x-%');
--! upper text | regcollation regcollation | count bigint
--! İ | "\"sr-Latn-RS-x-icu\"" | 1
CREATE COLLATION book (provider = icu, locale = 'de_DE@collation=phonebook');
--! CREATE COLLATION
SELECT 'ä' < 'af' COLLATE book, 'ä' < 'ad' COLLATE book, colllocale FROM pg_collation WHERE collname = 'book';
--! ?column? boolean | ?column? boolean | colllocale text
--! t | f | de-DE-u-co-phonebk

-- In a column definition list.
CREATE COLLATION loose (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
--! CREATE COLLATION
CREATE VIEW of_record AS SELECT c = 'X' AS same FROM jsonb_to_record('{"c": "x"}') AS r (c text COLLATE loose);
--! CREATE VIEW
ALTER COLLATION loose RENAME TO lax;
--! ALTER COLLATION
SELECT same, pg_get_viewdef('of_record'::regclass) LIKE '%c text COLLATE lax)%' AS printed FROM of_record;
--! same boolean | printed boolean
--! t | t
DROP COLLATION lax;
--! error 2BP01
SELECT * FROM jsonb_to_record('{}') AS r (n int COLLATE lax);
--! error 42804
