-- The subscripts of jsonb are a path: a step is an index or a key according to what it meets.
CREATE TABLE doc (id int PRIMARY KEY, body jsonb);
--> CREATE TABLE
INSERT INTO doc VALUES (1, '[10, [20, 21], {"0": "x"}]'), (2, '{"0": "zero", "-1": [5], "k": null}'), (3, '"lone"'), (4, NULL);
--> INSERT 4
SELECT id, body[0] AS a, body['0'] AS b, body[-1] AS c, body['-1'][0] AS d, body['1']['1'] AS e, body[2][0] AS f, body['k'] AS g FROM doc ORDER BY id;
--> id integer | a jsonb | b jsonb | c jsonb | d jsonb | e jsonb | f jsonb | g jsonb
--> 1 | 10 | 10 | {"0": "x"} | "\"x\"" | 21 | "\"x\"" | NULL
--> 2 | "\"zero\"" | "\"zero\"" | [5] | 5 | NULL | NULL | null
--> 3 | NULL | NULL | NULL | NULL | NULL | NULL | NULL
--> 4 | NULL | NULL | NULL | NULL | NULL | NULL | NULL
SELECT id, body[NULL] AS a, body[' 1'] AS b, body['1 '] AS c, body[0][0] AS d, body[1::smallint] AS e, body['k'::varchar] AS f FROM doc ORDER BY id;
--> id integer | a jsonb | b jsonb | c jsonb | d jsonb | e jsonb | f jsonb
--> 1 | NULL | [20, 21] | NULL | NULL | [20, 21] | NULL
--> 2 | NULL | NULL | NULL | NULL | NULL | null
--> 3 | NULL | NULL | NULL | NULL | NULL | NULL
--> 4 | NULL | NULL | NULL | NULL | NULL | NULL
SELECT body[1::bigint] FROM doc;
--> error 42804
SELECT body[1.0] FROM doc;
--> error 42804
SELECT body[true] FROM doc;
--> error 42804
UPDATE doc SET body[1.5] = '1';
--> error 42804
UPDATE doc SET body['1'][0] = body[1]['1'] WHERE id = 1 RETURNING body;
--> body jsonb
--> [10, [21, 21], {"0": "x"}]

-- VARIADIC with a NULL array gives NULL, except in format.
SELECT concat(VARIADIC a) AS c, concat_ws(',', VARIADIC a) AS w, format('none', VARIADIC a) AS f, num_nulls(VARIADIC a) AS n,
  num_nonnulls(VARIADIC a) AS m, json_build_array(VARIADIC a) AS j, jsonb_build_object(VARIADIC a) AS o,
  jsonb_extract_path('{"p": {"q": 1}}', VARIADIC a) AS p
FROM (VALUES (NULL), ('{}'), ('{p,NULL}'), (ARRAY['p', 'q'])) v (a);
--> c text | w text | f text | n integer | m integer | j json | o jsonb | p jsonb
--> "" | "" | none | 0 | 0 | [] | {} | {"p": {"q": 1}}
--> NULL | NULL | none | NULL | NULL | NULL | NULL | NULL
--> p | p | none | 1 | 1 | ["p", null] | {"p": null} | NULL
--> pq | p,q | none | 0 | 2 | ["p", "q"] | {"p": "q"} | 1
SELECT format('%s', VARIADIC NULL::int[]);
--> error 22023

-- to_char shows a point only if the number has one, and a float keeps its sign when it rounds to zero.
SELECT f, to_char(7654321.25::real, f) AS r, to_char(-2e15::float8, f) AS d, to_char('NaN'::numeric, f) AS n,
  to_char('-Infinity'::float8, f) AS i, to_char(-0.001::float8, f) AS z, to_char(-0.001, f) AS exact
FROM unnest(ARRAY['9999999999999999.99', 'FM9999999999999999.00" kg"', '99.999S', '99999999V9S']) f;
--> f text | r text | d text | n text | i text | z text | exact text
--> 99.999S | ##.+ | ##.- | ##.###+ | ##.###- | "  .001-" | "  .001-"
--> 9999999999999999.99 | "          7654321" | -2000000000000000 | "              NaN" | "        -Infinity" | "                -.00" | "                 .00"
--> 99999999V9S | " +76543208" | -######### | "      +NaN" | " -Infinity" | "        -0" | "        +0"
--> FM9999999999999999.00" kg" | 7654321 kg | -2000000000000000 kg | NaN kg | -Infinity kg | -.00 kg | .00 kg
SELECT to_char('-0'::float8, '9.9') AS plain, to_char('-0'::float8, '9.9EEEE') AS scientific;
--> plain text | scientific text
--> " -.0" | -0.0e+00

-- Each piece of a pattern, from left to right, takes the longest text that lets the rest match, or the shortest if lazy.
SELECT p, regexp_match('abcd', p) FROM unnest(ARRAY['(a|ab)(c|bcd)(d*)', '^(\w*){1,1}?(.*)$', '^(\w*?){1,1}(.*)$', '(?:(a)|(b))*',
  '^(?:a?\w*?)(.*)$', '(.|..)+', '(.|..)*', '^(.*?)(b|bc)(.*)$']) p;
--> p text | regexp_match text[]
--> (.|..)* | {cd}
--> (.|..)+ | {d}
--> (?:(a)|(b))* | {NULL,b}
--> (a|ab)(c|bcd)(d*) | {ab,c,d}
--> ^(.*?)(b|bc)(.*)$ | {a,bc,d}
--> ^(?:a?\w*?)(.*)$ | {""}
--> ^(\w*){1,1}?(.*)$ | {"",abcd}
--> ^(\w*?){1,1}(.*)$ | {abcd,""}
SELECT p, substring('aabbcc' SIMILAR p ESCAPE '!') FROM unnest(ARRAY['a*!"%!"', 'a+!"%!"c+', '%!"b+!"%', '(a|aa)!"%!"', '_%!"c*!"']) p;
--> p text | substring text
--> %!"b+!"% | bb
--> (a|aa)!"%!" | abbcc
--> _%!"c*!" | cc
--> a*!"%!" | aabbcc
--> a+!"%!"c+ | abbc
SELECT regexp_replace('the the cat sat sat', '\m(\w+) \1\M', '\1', 'g') AS words, regexp_match('😀😀é', '^(.)\1*(.*)') AS wide;
--> words text | wide text[]
--> the cat sat | {😀,é}

-- Bounds whose distance is more than a double can hold.
SELECT x, width_bucket(x, -1.5e308::float8, 1.5e308, 4) AS up, width_bucket(x, 1.5e308::float8, -1.5e308, 4) AS down
FROM unnest('{-1.6e308,-1.5e308,-1,0,1,1e308,1.5e308,NaN}'::float8[]) x;
--> x double precision | up integer | down integer
--> -1 | 3 | 3
--> -1.5e+308 | 1 | 5
--> -1.6e+308 | 0 | 5
--> 0 | 3 | 3
--> 1 | 3 | 3
--> 1.5e+308 | 5 | 1
--> 1e+308 | 4 | 1
--> NaN | 5 | 0
