-- A path has one spelling.
SELECT p::jsonpath FROM unnest(ARRAY['$', 'LAX $.a.*[*]', 'strict $."a b"[0, 2 to last - 1]', '$.**{2 to last}.**{last}.**{0 to 3}.**',
  '$ ? (@.a <> 1 && !(@.b < $x) || exists (@.c) && (@ starts with "a") is unknown)', '1 + 2 * -$.a % (3 - 4)', '(1 + 2) * 3 - (4 - 5)', '- -1', '-(-$)',
  '0x1F + 0b11 + 0o7 + 1_000 + .5 + 1. + 1.50e1 + 1e-2', '(1).type()', '1.5.abs()', '($.a + 1).b', '($.a).b.last.size', '($ > 1).type()', '"a".b', 'null.type()',
  '$.a\u0041\x42\u{1F600}."\ud83d\ude00\t\q"', '$"a b" /* note */ + $c', '$ like_regex "^a" flag "qiis"', '$ ? (@ like_regex "a" && @ starts with $p)',
  '$.decimal(+5, -2).datetime("HH24").time(3).timestamp_tz().keyvalue()', '!exists($)', 'true == false']) AS p;
--> p jsonpath
--> !(exists ($))
--> "\"a\".\"b\""
--> $
--> $."a"."b"."last"."size"
--> $."a".*[*]
--> $."aAB😀"."😀\tq"
--> $.**{2 to last}.**{last}.**{0 to 3}.**
--> $.decimal(5,-2).datetime("HH24").time(3).timestamp_tz().keyvalue()
--> $?(@ like_regex "a" && @ starts with $"p")
--> $?(@."a" != 1 && !(@."b" < $"x") || exists (@."c") && (@ starts with "a") is unknown)
--> ($ > 1).type()
--> ($ like_regex "^a" flag "isq")
--> ($"a b" + $"c")
--> ($."a" + 1)."b"
--> (((((((31 + 3) + 7) + 1000) + 0.5) + 1) + 15.0) + 0.01)
--> ((1 + 2) * 3 - (4 - 5))
--> (-(-$))
--> (1 + (2 * -$."a") % (3 - 4))
--> (1).type()
--> (1.5).abs()
--> (true == false)
--> 1
--> null.type()
--> strict $."a b"[0,2 to last - 1]
SELECT ''::jsonpath;
--> error 22P02
SELECT '$.'::jsonpath;
--> error 42601
SELECT '@.a'::jsonpath;
--> error 42601
SELECT '$ ? (last > 0)'::jsonpath;
--> error 42601
SELECT '$ ? (@.a)'::jsonpath;
--> error 42601
SELECT '$ == 1 == 2'::jsonpath;
--> error 42601
SELECT '$ && $'::jsonpath;
--> error 42601
SELECT '1a'::jsonpath;
--> error 42601
SELECT '01'::jsonpath;
--> error 42601
SELECT 'TRUE'::jsonpath;
--> error 42601
SELECT '$.nothing()'::jsonpath;
--> error 42601
SELECT '$."a'::jsonpath;
--> error 42601
SELECT '"\u12"'::jsonpath;
--> error 42601
SELECT '"\u0000"'::jsonpath;
--> error 22P05
SELECT '"\ud83d"'::jsonpath;
--> error 22P02
SELECT '$ like_regex "a" flag "z"'::jsonpath;
--> error 42601
SELECT '$ like_regex "a" flag "x"'::jsonpath;
--> error 0A000
SELECT '$'::jsonpath = '$'::jsonpath;
--> error 42883
SELECT (repeat('(', 5000) || '$' || repeat(')', 5000))::jsonpath;
--! error 54001

CREATE TABLE shop (id int PRIMARY KEY, doc jsonb CHECK (doc @? '$.name'), rule jsonpath DEFAULT '$.items[*] ? (@.price > 5).sku');
--> CREATE TABLE
INSERT INTO shop (id, doc) VALUES
  (1, '{"name": "North", "open": true, "since": "2019-04-01", "items": [{"sku": "a", "price": 4.50, "tags": ["x", "y"]}, {"sku": "b", "price": 12}]}'),
  (2, '{"name": "south\nend", "open": null, "since": "2021-06-30T08:00:00+02", "items": {"sku": "c", "price": "7"}}');
--> INSERT 2
CREATE INDEX ON shop (jsonb_path_query_first(doc, '$.name'));
--> CREATE INDEX
CREATE INDEX ON shop (jsonb_path_query_first_tz(doc, '$.name'));
--> error 42P17
\reopen
SELECT id, rule, doc @? rule, jsonb_path_query_array(doc, rule), doc @@ '$.open', doc @@ '$.items.price > 10', doc @? 'strict $.items[1]' FROM shop;
--> id integer | rule jsonpath | ?column? boolean | jsonb_path_query_array jsonb | ?column? boolean | ?column? boolean | ?column? boolean
--> 1 | $."items"[*]?(@."price" > 5)."sku" | t | ["b"] | t | t | t
--> 2 | $."items"[*]?(@."price" > 5)."sku" | f | [] | NULL | NULL | NULL
SELECT pg_get_constraintdef(oid) FROM pg_constraint WHERE conname = 'shop_doc_check';
--> pg_get_constraintdef text
--> CHECK ((doc @? '$."name"'::jsonpath))

-- Accessors, in both modes.
SELECT p, jsonb_path_query_array(doc, p::jsonpath, silent => true) AS lax, jsonb_path_query_array(doc, ('strict ' || p)::jsonpath, silent => true) AS strict,
  jsonb_path_exists(doc, ('strict ' || p)::jsonpath, silent => true) FROM shop, unnest(ARRAY['$.items.sku', '$.items[*].tags[*]', '$.items[last].sku',
  '$.items[0 to 5].sku', '$.items[1.9, 0].*', '$.name[0]', '$.**.sku', '$.**{last}', '$.**{2}.size()', '$.items.size()', '$.*.type()', '-$.items.price',
  '$.items[0].price * 2 + 1 / 3', '$.items[*].price.double().ceiling()', '$.items ? (exists (@.tags)).sku', '$.items[*] ? ((@.price > 5) is unknown).sku',
  '$.name ? (@ like_regex "^end" flag "m")', '$.name ? (@ like_regex "^n|h.e" flag "is")', '$.name ? (@ starts with "No")', '$ ? (@.open != true).open',
  '$.items[0].keyvalue().key']) AS p;
--> p text | lax jsonb | strict jsonb | jsonb_path_exists boolean
--> $ ? (@.open != true).open | [] | [] | f
--> $ ? (@.open != true).open | [null] | [null] | t
--> $.**.sku | ["a", "b", "a", "b"] | ["a", "b"] | t
--> $.**.sku | ["c"] | ["c"] | t
--> $.**{2}.size() | [1, 1] | [] | f
--> $.**{2}.size() | [1, 1] | [] | f
--> $.**{last} | ["North", true, "a", "x", "y", 4.50, "b", 12, "2019-04-01"] | ["North", true, "a", "x", "y", 4.50, "b", 12, "2019-04-01"] | t
--> $.**{last} | ["south\nend", null, "c", "7", "2021-06-30T08:00:00+02"] | ["south\nend", null, "c", "7", "2021-06-30T08:00:00+02"] | t
--> $.*.type() | ["string", "boolean", "array", "string"] | ["string", "boolean", "array", "string"] | t
--> $.*.type() | ["string", "null", "object", "string"] | ["string", "null", "object", "string"] | t
--> $.items ? (exists (@.tags)).sku | ["a"] | [] | f
--> $.items ? (exists (@.tags)).sku | [] | [] | f
--> $.items.size() | [1] | [] | NULL
--> $.items.size() | [2] | [2] | t
--> $.items.sku | ["a", "b"] | [] | NULL
--> $.items.sku | ["c"] | ["c"] | t
--> $.items[*] ? ((@.price > 5) is unknown).sku | ["c"] | [] | NULL
--> $.items[*] ? ((@.price > 5) is unknown).sku | [] | [] | f
--> $.items[*].price.double().ceiling() | [5, 12] | [5, 12] | t
--> $.items[*].price.double().ceiling() | [7] | [] | NULL
--> $.items[*].tags[*] | ["x", "y"] | ["x", "y"] | NULL
--> $.items[*].tags[*] | [] | [] | NULL
--> $.items[0 to 5].sku | ["a", "b"] | [] | NULL
--> $.items[0 to 5].sku | ["c"] | [] | NULL
--> $.items[0].keyvalue().key | ["sku", "price"] | [] | NULL
--> $.items[0].keyvalue().key | ["sku", "tags", "price"] | ["sku", "tags", "price"] | t
--> $.items[0].price * 2 + 1 / 3 | [9.33333333333333333333] | [9.33333333333333333333] | t
--> $.items[0].price * 2 + 1 / 3 | [] | [] | NULL
--> $.items[1.9, 0].* | ["b", 12, "a", ["x", "y"], 4.50] | ["b", 12, "a", ["x", "y"], 4.50] | t
--> $.items[1.9, 0].* | ["c", "7"] | [] | NULL
--> $.items[last].sku | ["b"] | ["b"] | t
--> $.items[last].sku | ["c"] | [] | NULL
--> $.name ? (@ like_regex "^end" flag "m") | ["south\nend"] | ["south\nend"] | t
--> $.name ? (@ like_regex "^end" flag "m") | [] | [] | f
--> $.name ? (@ like_regex "^n|h.e" flag "is") | ["North"] | ["North"] | t
--> $.name ? (@ like_regex "^n|h.e" flag "is") | ["south\nend"] | ["south\nend"] | t
--> $.name ? (@ starts with "No") | ["North"] | ["North"] | t
--> $.name ? (@ starts with "No") | [] | [] | f
--> $.name[0] | ["North"] | [] | NULL
--> $.name[0] | ["south\nend"] | [] | NULL
--> -$.items.price | [-4.50, -12] | [] | NULL
--> -$.items.price | [] | [] | NULL
SELECT id, x FROM shop, jsonb_path_query(doc, '$.items[*].price ? (@ >= $least && @ < $most)', '{"least": 4.5, "most": 12}') AS x;
--> id integer | x jsonb
--> 1 | 4.50
SELECT jsonb_path_query('{}', 'strict $.a');
--> error 2203A
SELECT jsonb_path_query('1', 'strict $[*]');
--> error 22039
SELECT jsonb_path_query('1', 'strict $.*');
--> error 2203C
SELECT jsonb_path_query('[1]', 'strict $[1]');
--> error 22033
SELECT jsonb_path_query('[1]', '$["a"]');
--> error 22033
SELECT jsonb_path_query('[1, 2]', '$ + 1');
--> error 22038
SELECT jsonb_path_query('"a"', '-$');
--> error 2203B
SELECT jsonb_path_query('1', '$ / 0');
--> error 22012
SELECT jsonb_path_query('1', '$x', silent => true);
--> error 42704
SELECT jsonb_path_query('1', '$', '[]');
--> error 22023
SELECT jsonb_path_match('1', '$');
--> error 22038
SELECT jsonb_path_match('1', '$', silent => true), jsonb_path_match('1', '$ == "a"'), jsonb_path_query_first('[]', '$[*]'), '[1, 0]' @? '$[*] ? (1 / @ > 1)';
--> jsonb_path_match boolean | jsonb_path_match boolean | jsonb_path_query_first jsonb | ?column? boolean
--> NULL | NULL | NULL | f
SELECT '{"a": "7"}' @? '$.**.double()', '{"a": "7"}'::jsonb @@ '$.**.double() > 5';
--> ?column? boolean | ?column? boolean
--> t | t

-- Methods.
SELECT m, jsonb_path_query_array('["1.25", -2.5, 0, "yes", true, null, "1e400", 3000000000]', ('$[*] ? (exists (@.' || m || ')).' || m)::jsonpath)::varchar(90)
  FROM unnest(ARRAY['abs()', 'floor()', 'double()', 'number()', 'decimal(3, 1)', 'integer()', 'bigint()', 'boolean()', 'string()']) AS m;
--> m text | jsonb_path_query_array character varying
--> abs() | [2.5, 0, 3000000000]
--> bigint() | [-3, 0, 3000000000]
--> boolean() | [false, true, true]
--> decimal(3, 1) | [1.3, -2.5, 0.0]
--> double() | [1.25, -2.5, 0, 3000000000]
--> floor() | [-3, 0, 3000000000]
--> integer() | [-3, 0]
--> number() | [1.25, -2.5, 0, 10000000000000000000000000000000000000000000000000000000000000000000000000
--> string() | ["1.25", "-2.5", "0", "yes", "true", "1e400", "3000000000"]
SELECT jsonb_path_query('"x"', '$.double()');
--> error 22036
SELECT jsonb_path_query('1', '$.decimal(0)', silent => true);
--> jsonb_path_query jsonb
SET timezone = 'Europe/Oslo';
--> SET
SELECT m, jsonb_path_query_array_tz('["2024-02-29", "23:59:59.678", "08:00:00-03:30", "2024-07-01 12:00:00.5", "2024-01-01T23:30:00Z", "2023-02-29", "x"]',
  ('$[*] ? (exists (@.' || m || ')).' || m)::jsonpath) FROM unnest(ARRAY['datetime()', 'datetime().type()', 'date()', 'time(1)', 'timestamp(0)', 'timestamp_tz().string()']) AS m;
--> m text | jsonb_path_query_array_tz jsonb
--> date() | ["2024-02-29", "2024-07-01", "2024-01-02"]
--> datetime() | ["2024-02-29", "23:59:59.678", "08:00:00-03:30", "2024-07-01T12:00:00.5", "2024-01-01T23:30:00+00:00"]
--> datetime().type() | ["date", "time without time zone", "time with time zone", "timestamp without time zone", "timestamp with time zone"]
--> time(1) | ["23:59:59.7", "08:00:00", "12:00:00.5", "00:30:00"]
--> timestamp(0) | ["2024-02-29T00:00:00", "2024-07-01T12:00:01", "2024-01-02T00:30:00"]
--> timestamp_tz().string() | ["2024-02-29T00:00:00+01:00", "2024-07-01T12:00:00.5+02:00", "2024-01-01T23:30:00+00:00"]
SELECT jsonb_path_query('"01/02/2024 +3"', '$.datetime("DD/MM/YYYY TZH")');
--> error 22007
SELECT jsonb_path_query('"01-02-2024"', '$.datetime("DD/MM/YYYY")');
--> error 22007
SELECT jsonb_path_query('"01/02/2024 7pm"', '$.datetime("DD/MM/YYYY HH12am")');
--> jsonb_path_query jsonb
--> "\"2024-02-01T19:00:00\""
SELECT id FROM shop WHERE doc @? '$.since.datetime() ? (@ > "2020-01-01".date())';
--> error 0A000
SELECT id FROM shop WHERE jsonb_path_exists_tz(doc, '$.since.datetime() ? (@ > "2020-01-01".date())');
--> id integer
--> 2

-- The standard's functions.
SELECT id, JSON_EXISTS(doc, '$.items[1]'), JSON_EXISTS(doc, 'strict $.x'), JSON_EXISTS(doc, 'strict $.x' UNKNOWN ON ERROR),
  JSON_EXISTS(doc, '$.items ? (@.price > $p && @.sku != $"S")' PASSING id * 5 AS p, 'a' AS "S"),
  JSON_EXISTS(doc, '$.since.datetime() ? (@ < $d)' PASSING date '2020-01-01' AS d), JSON_EXISTS(NULL, '$'), JSON_EXISTS(doc::text, rule) FROM shop;
--> id integer | json_exists boolean | json_exists boolean | json_exists boolean | json_exists boolean | json_exists boolean | json_exists boolean | json_exists boolean
--> 1 | t | f | NULL | t | t | NULL | t
--> 2 | f | f | NULL | f | f | NULL | f
SELECT id, JSON_VALUE(doc, '$.name'), JSON_VALUE(doc, '$.open'), JSON_VALUE(doc, '$.open' RETURNING boolean), JSON_VALUE(doc, '$.items.price' RETURNING int),
  JSON_VALUE(doc, '$.items[0].price' RETURNING numeric(3, 1)), JSON_VALUE(doc, '$.name' RETURNING varchar(5)), JSON_VALUE(doc, '$.name' RETURNING jsonb),
  JSON_VALUE(doc, '$.x' RETURNING int DEFAULT 1 ON EMPTY DEFAULT 2 ON ERROR), JSON_VALUE(doc, '$.name' RETURNING int DEFAULT 1 ON EMPTY DEFAULT '2' ON ERROR),
  JSON_VALUE(doc, '$.since' RETURNING date), JSON_VALUE(doc, '$.since.datetime()'), JSON_VALUE(doc, '$.items' DEFAULT 'many' ON ERROR),
  JSON_VALUE(doc, '$t' PASSING timestamptz '2024-07-01 10:00Z' AS t) FROM shop;
--> id integer | json_value text | json_value text | json_value boolean | json_value integer | json_value numeric | json_value character varying | json_value jsonb | json_value integer | json_value integer | json_value date | json_value text | json_value text | json_value text
--> 1 | North | t | t | NULL | 4.5 | North | "\"North\"" | 1 | 2 | 2019-04-01 | 2019-04-01 | many | 2024-07-01 12:00:00+02
--> 2 | "south\nend" | NULL | NULL | 7 | 7.0 | NULL | "\"south\\nend\"" | 1 | 2 | 2021-06-30 | 2021-06-30 08:00:00+02 | many | 2024-07-01 12:00:00+02
SELECT id, JSON_QUERY(doc, '$.items.sku'), JSON_QUERY(doc, '$.items.sku' WITH WRAPPER), JSON_QUERY(doc, '$.items.sku' WITH CONDITIONAL ARRAY WRAPPER),
  JSON_QUERY(doc, '$.name' RETURNING text), JSON_QUERY(doc, '$.name' RETURNING text OMIT QUOTES), JSON_QUERY(doc, '$.name' OMIT QUOTES EMPTY OBJECT ON ERROR),
  JSON_QUERY(doc, '$.x' EMPTY ARRAY ON EMPTY), JSON_QUERY(doc, '$.x' WITH WRAPPER), JSON_QUERY(doc, '$.items[0].tags' RETURNING text[]),
  JSON_QUERY(doc, '$.open' RETURNING json), JSON_QUERY(doc, '$.open' RETURNING text), JSON_QUERY(doc, '$.items[0].price' RETURNING int),
  JSON_QUERY(doc, '$v.a' PASSING '{"a": 1}' FORMAT JSON AS v), JSON_QUERY(doc, '$.items[0].tags' RETURNING varchar(20) FORMAT JSON) FROM shop;
--> id integer | json_query jsonb | json_query jsonb | json_query jsonb | json_query text | json_query text | json_query jsonb | json_query jsonb | json_query jsonb | json_query text[] | json_query json | json_query text | json_query integer | json_query jsonb | json_query character varying
--> 1 | NULL | ["a", "b"] | ["a", "b"] | "\"North\"" | North | {} | [] | NULL | {x,y} | true | true | NULL | 1 | ["x", "y"]
--> 2 | "\"c\"" | ["c"] | "\"c\"" | "\"south\\nend\"" | "south\nend" | {} | [] | NULL | NULL | null | null | NULL | 1 | NULL
SELECT JSON_EXISTS('1', 'strict $.a' ERROR ON ERROR);
--> error 2203A
SELECT JSON_VALUE('1', '$.a' ERROR ON EMPTY);
--> error 22035
SELECT JSON_VALUE('1', '$.a' ERROR ON ERROR);
--> json_value text
--> NULL
SELECT JSON_VALUE('[1, 2]', '$[*]' ERROR ON ERROR);
--> error 22034
SELECT JSON_VALUE('[1]', '$' ERROR ON ERROR);
--> error 2203F
SELECT JSON_VALUE('"a"', '$' RETURNING int ERROR ON ERROR);
--> error 22P02
SELECT JSON_VALUE('{', '$');
--> error 22P02
SELECT JSON_VALUE('1', '$x');
--> error 42704
SELECT JSON_VALUE(doc, '$' DEFAULT id ON ERROR) FROM shop;
--> error 42804
SELECT JSON_VALUE('1', '$' EMPTY ON ERROR);
--> error 42601
SELECT JSON_QUERY('1', '$' WITH WRAPPER OMIT QUOTES);
--> error 42601
SELECT JSON_VALUE(1, '$');
--> error 42846
CREATE DOMAIN positive AS int CHECK (VALUE > 0);
--> CREATE DOMAIN
SELECT JSON_VALUE('-1', '$' RETURNING positive);
--! error 0A000
CREATE INDEX by_name ON shop (JSON_VALUE(doc, '$.name'));
--> CREATE INDEX
CREATE INDEX ON shop (JSON_VALUE(doc, '$.since.date() < "2020-01-01 00:00:00+00".datetime()'));
--> error 42P17
SELECT id FROM shop WHERE JSON_VALUE(doc, '$.name') = 'North';
--> id integer
--> 1
SELECT id FROM shop WHERE JSON_VALUE(doc, '$.name' RETURNING char(1) DEFAULT 'x' ON ERROR) = 'x';
--> id integer
--> 1
--> 2

CREATE VIEW stock AS SELECT id, t.* FROM shop, JSON_TABLE(doc, '$.items[*]' AS item PASSING 5 AS limit COLUMNS (n FOR ORDINALITY, sku text,
  price int DEFAULT -1 ON ERROR, dear boolean EXISTS PATH '$.price ? (@ > $limit)', list jsonb PATH '$.tags', quoted text FORMAT JSON PATH '$.sku',
  NESTED PATH '$.tags[*]' COLUMNS (place FOR ORDINALITY, tag text PATH '$'), NESTED '$.price ? (@ < 5)' COLUMNS (cheap numeric PATH '$'))) AS t;
--> CREATE VIEW
\reopen
SELECT * FROM stock;
--> id integer | n integer | sku text | price integer | dear boolean | list jsonb | quoted text | place integer | tag text | cheap numeric
--> 1 | 1 | a | -1 | f | ["x", "y"] | "\"a\"" | 1 | x | NULL
--> 1 | 1 | a | -1 | f | ["x", "y"] | "\"a\"" | 2 | y | NULL
--> 1 | 1 | a | -1 | f | ["x", "y"] | "\"a\"" | NULL | NULL | 4.50
--> 1 | 2 | b | 12 | t | NULL | "\"b\"" | NULL | NULL | NULL
--> 2 | 1 | c | 7 | f | NULL | "\"c\"" | NULL | NULL | NULL
SELECT * FROM JSON_TABLE('[1, null, "x"]', '$[*]' COLUMNS (a int PATH '$'));
--> a integer
--> 1
--> NULL
--> NULL
SELECT * FROM JSON_TABLE(NULL, '$' COLUMNS (a int));
--> a integer
SELECT * FROM JSON_TABLE('[{"a": 1}, 2]', 'strict $[*].a' COLUMNS (a int PATH '$'));
--> a integer
SELECT * FROM JSON_TABLE('1', 'strict $.a' COLUMNS (a int) ERROR ON ERROR);
--> error 2203A
SELECT * FROM JSON_TABLE('{"a": "x"}', '$' COLUMNS (a int, b int EXISTS, c text EXISTS PATH '$.a') ERROR ON ERROR) AS t (x);
--> x integer | b integer | c text
--> NULL | 0 | true
SELECT * FROM JSON_TABLE('1', '$' COLUMNS (a int ERROR ON EMPTY));
--> error 22035
SELECT * FROM JSON_TABLE('1', '$' AS a COLUMNS (a int));
--> error 42712

SELECT how, jsonb_set_lax('{"a": 1}', '{a}', NULL, null_value_treatment => how), jsonb_set_lax('{"a": 1}', '{b}', '2', true, how)
  FROM unnest('{use_json_null,delete_key,return_target}'::text[]) AS how;
--> how text | jsonb_set_lax jsonb | jsonb_set_lax jsonb
--> delete_key | {} | {"a": 1, "b": 2}
--> return_target | {"a": 1} | {"a": 1, "b": 2}
--> use_json_null | {"a": null} | {"a": 1, "b": 2}
SELECT jsonb_set_lax('{}', '{a}', NULL), jsonb_set_lax(NULL, '{a}', '1');
--> jsonb_set_lax jsonb | jsonb_set_lax jsonb
--> {"a": null} | NULL
SELECT jsonb_set_lax('{}', '{a}', NULL, true, 'raise_exception');
--> error 22004
SELECT jsonb_set_lax('{}', '{a}', NULL, true, 'other');
--> error 22023
