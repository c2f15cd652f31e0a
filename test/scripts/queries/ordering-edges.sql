CREATE TABLE visit (town text, day int, guests int);
--> CREATE TABLE
INSERT INTO visit VALUES ('Ayr', 1, 0), ('Ayr', 2, 2), ('Ely', 1, 3), ('Ely', 2, 1);
--> INSERT 4

-- With ORDER BY, DISTINCT ON chooses its rows before a set-returning function multiplies them, unless a key is one.
SELECT DISTINCT ON (town) town, generate_series(1, guests) FROM visit ORDER BY town, day;
--> town text | generate_series integer
--> Ely | 1
--> Ely | 2
--> Ely | 3
SELECT DISTINCT ON (town) town, generate_series(1, guests) FROM visit ORDER BY town DESC, day DESC LIMIT 2 OFFSET 1;
--> town text | generate_series integer
--> Ayr | 1
--> Ayr | 2
SELECT DISTINCT ON (town) town, generate_series(1, guests) AS n, unnest('{x,y}'::text[]) FROM visit ORDER BY town, n DESC;
--> town text | n integer | unnest text
--> Ayr | NULL | x
--> Ely | NULL | y
SELECT DISTINCT ON (town) town, unnest('{x,y}'::text[]) FROM visit;
--> town text | unnest text
--> Ayr | x
--> Ely | x
SELECT DISTINCT ON (town) town, generate_series(1, count(*)) FROM visit GROUP BY town ORDER BY town FETCH FIRST ROW WITH TIES;
--> town text | generate_series bigint
--> Ayr | 1
--> Ayr | 2

-- Two outputs of one expression are two keys. Any other use of the expression follows the leftmost.
SELECT town AS a, town AS b, lower(town) AS c, (SELECT town) AS d, count(*) FROM visit WHERE town = 'Ely' GROUP BY CUBE (b, a);
--> a text | b text | c text | d text | count bigint
--> Ely | Ely | ely | Ely | 2
--> Ely | NULL | ely | Ely | 2
--> NULL | Ely | NULL | NULL | 2
--> NULL | NULL | NULL | NULL | 2
SELECT day + 1 AS a, day + 1 AS b, grouping(day + 1) FROM visit WHERE day = 1 GROUP BY DISTINCT ROLLUP (2), ROLLUP (day + 1);
--> a integer | b integer | grouping integer
--> 2 | 2 | 0
--> 2 | NULL | 1
--> NULL | 2 | 0
--> NULL | NULL | 1
SELECT town AS a, town AS b FROM visit GROUP BY GROUPING SETS (a, b) HAVING town IS NULL;
--> a text | b text
--> NULL | Ayr
--> NULL | Ely

-- GROUPING belongs to the query whose keys it names.
SELECT town, (SELECT 'all' WHERE grouping(town) = 1) FROM visit GROUP BY ROLLUP (town);
--> town text | ?column? text
--> Ayr | NULL
--> Ely | NULL
--> NULL | all
SELECT town, day FROM visit GROUP BY CUBE (town, day) HAVING EXISTS (SELECT WHERE grouping(town, day) = 2);
--> town text | day integer
--> NULL | 1
--> NULL | 2
SELECT (SELECT sum(grouping(town) + n) FROM generate_series(1, 2) n) FROM visit GROUP BY ROLLUP (town);
--> sum bigint
--> 3
--> 3
--> 5
SELECT (SELECT sum(grouping(town))) FROM visit GROUP BY ROLLUP (town);
--> error 42803
SELECT town FROM visit WHERE (SELECT grouping(town)) = 0 GROUP BY town;
--> error 42803

-- An infinite RANGE offset from an infinite value shuts nothing out.
SELECT x, count(*) OVER (ORDER BY x RANGE BETWEEN 'infinity' PRECEDING AND 'infinity' PRECEDING) AS before,
  count(*) OVER (ORDER BY x RANGE BETWEEN 'infinity' FOLLOWING AND 'infinity' FOLLOWING) AS after,
  count(*) OVER (ORDER BY x DESC RANGE BETWEEN 'infinity' PRECEDING AND 1 FOLLOWING) AS down,
  count(*) OVER (ORDER BY x::numeric RANGE 'infinity' PRECEDING) AS exact
FROM unnest('{-inf,3,4,inf,NaN,NULL}'::real[]) x ORDER BY x;
--> x real | before bigint | after bigint | down bigint | exact bigint
--> -Infinity | 1 | 4 | 4 | 1
--> 3 | 1 | 1 | 3 | 2
--> 4 | 1 | 1 | 3 | 3
--> Infinity | 4 | 1 | 1 | 4
--> NaN | 1 | 1 | 1 | 1
--> NULL | 1 | 1 | 1 | 1
SELECT x, count(*) OVER (ORDER BY x RANGE 'infinity' PRECEDING) AS dates,
  count(*) OVER (ORDER BY x::timestamptz DESC RANGE BETWEEN CURRENT ROW AND 'infinity' FOLLOWING) AS instants,
  count(*) OVER (ORDER BY x - timestamp '2020-01-01' RANGE 'infinity' PRECEDING) AS intervals
FROM unnest('{-infinity,2020-05-05,infinity}'::date[]) x ORDER BY x;
--> x date | dates bigint | instants bigint | intervals bigint
--> -infinity | 1 | 1 | 1
--> 2020-05-05 | 2 | 2 | 2
--> infinity | 3 | 3 | 3
-- An edge may lie beyond the type's range, and a time does not wrap around midnight.
SELECT x, count(*) OVER (ORDER BY x RANGE BETWEEN 9223372036854775807 PRECEDING AND 9223372036854775807 FOLLOWING) AS whole,
  count(*) OVER (ORDER BY x * 8e307::float8 RANGE BETWEEN 1e308 PRECEDING AND 1e308 FOLLOWING) AS floats
FROM unnest('{-2,1,2}'::smallint[]) x ORDER BY x;
--> x smallint | whole bigint | floats bigint
--> -2 | 3 | 1
--> 1 | 3 | 2
--> 2 | 3 | 2
SELECT x, count(*) OVER (ORDER BY x RANGE BETWEEN '3 hours' PRECEDING AND '3 hours' FOLLOWING) AS near,
  count(*) OVER (ORDER BY x RANGE '-1 day 1 hour' PRECEDING) AS hour, count(*) OVER (ORDER BY x RANGE 'infinity' PRECEDING) AS so_far
FROM unnest('{00:10,01:00,13:00,22:30}'::time[]) x ORDER BY x;
--> x time without time zone | near bigint | hour bigint | so_far bigint
--> 00:10:00 | 2 | 1 | 1
--> 01:00:00 | 2 | 2 | 2
--> 13:00:00 | 1 | 1 | 3
--> 22:30:00 | 1 | 1 | 4
SELECT day, sum(count(*)) OVER (ORDER BY day * 1.5 RANGE 2 PRECEDING) FROM visit GROUP BY day * 1.5, day ORDER BY day;
--> day integer | sum numeric
--> 1 | 2
--> 2 | 4

-- A date or a timestamp is compared with a finer type even if that type cannot hold it.
SET timezone = 'America/Lima';
--> SET
SELECT d > t AS later, d = t AS same, d IS DISTINCT FROM t::timestamptz AS differs, d IN (t, t) AS listed, t = ANY (ARRAY[d]) AS among, d BETWEEN t AND 'infinity'::timestamp AS within
FROM (VALUES (date '999999-01-01')) v (d), unnest('{2024-02-29,294276-12-30,infinity}'::timestamp[]) t ORDER BY t;
--> later boolean | same boolean | differs boolean | listed boolean | among boolean | within boolean
--> t | f | t | f | f | t
--> t | f | t | f | f | t
--> f | f | t | f | f | f
SELECT timestamp '294276-12-31 23:00' > now() AS later, timestamp '294276-12-31 23:00' < timestamptz 'infinity' AS finite;
--> later boolean | finite boolean
--> t | t
SELECT date '999999-01-01'::timestamp;
--> error 22008
SELECT 7::oid = ANY ('{6,7}'::int[]) AS among;
--> among boolean
--> t

-- The domains of information_schema.
SELECT 'Town'::information_schema.sql_identifier, '{a}'::information_schema.character_data[]::text AS list, 2::information_schema.cardinal_number,
  'NO'::information_schema.yes_or_no, '2024-02-29 10:00:00.456'::information_schema.time_stamp, NULL::information_schema.yes_or_no IS NULL AS unknown;
--> sql_identifier name | list text | cardinal_number integer | yes_or_no character varying | time_stamp timestamp with time zone | unknown boolean
--> Town | {a} | 2 | NO | 2024-02-29 10:00:00.46-05 | t
SELECT table_name FROM information_schema.tables WHERE table_name = 'visit'::information_schema.sql_identifier;
--> table_name name
--> visit
SELECT (-guests)::information_schema.cardinal_number FROM visit;
--> error 23514
SELECT 'no'::information_schema.yes_or_no;
--> error 23514
SELECT 1::information_schema.ordinal_number;
--> error 42704
CREATE TABLE flags (flag information_schema.yes_or_no);
--! error 0A000
