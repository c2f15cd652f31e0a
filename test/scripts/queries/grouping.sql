CREATE TABLE author (id int PRIMARY KEY, name text NOT NULL, born date, tags text[]);
--> CREATE TABLE
CREATE TABLE book (id int PRIMARY KEY, author_id int REFERENCES author, title varchar(20), price numeric(6, 2), info jsonb);
--> CREATE TABLE
INSERT INTO author VALUES (1, 'Ada', '1815-12-10', '{math,poetry}'), (2, 'Bo', NULL, '{math}'), (3, 'Cy', '1970-01-01', NULL);
--> INSERT 3
INSERT INTO book VALUES (10, 1, 'Notes', 12.50, '{"pages": 66}'), (11, 1, 'Letters', 8, NULL), (12, 2, 'Sums', 12.50, '{"pages": 9}'), (13, NULL, 'Anon', NULL, '{}');
--> INSERT 4

SELECT count(*), count(price), count(DISTINCT price), sum(price), avg(id), min(title), sum(id) FILTER (WHERE price > 10), string_agg(title, ',' ORDER BY id DESC), array_agg(DISTINCT author_id) FROM book;
--> count bigint | count bigint | count bigint | sum numeric | avg numeric | min text | sum bigint | string_agg text | array_agg integer[]
--> 4 | 3 | 2 | 33.00 | 11.5000000000000000 | Anon | 22 | Anon,Sums,Letters,Notes | {1,2,NULL}
SELECT count(*), sum(id), array_agg(id) FROM book WHERE false;
--> count bigint | sum bigint | array_agg integer[]
--> 0 | NULL | NULL
SELECT count(*) FROM book WHERE false GROUP BY author_id;
--> count bigint
SELECT 1 FROM book HAVING false;
--> ?column? integer
SELECT author_id AS who, sum(price) AS total FROM book GROUP BY who HAVING count(*) < 3 ORDER BY total DESC, 1;
--> who integer | total numeric
--> NULL | NULL
--> 1 | 20.50
--> 2 | 12.50
SELECT id % 2 + 1, count(*) FROM book GROUP BY id % 2 ORDER BY max(title);
--> ?column? integer | count bigint
--> 2 | 2
--> 1 | 2
SELECT a.*, count(b.id) FROM author a LEFT JOIN book b ON b.author_id = a.id GROUP BY a.id;
--> id integer | name text | born date | tags text[] | count bigint
--> 1 | Ada | 1815-12-10 | {math,poetry} | 2
--> 2 | Bo | NULL | {math} | 1
--> 3 | Cy | 1970-01-01 | NULL | 0
SELECT percentile_cont(0.5) WITHIN GROUP (ORDER BY price), mode() WITHIN GROUP (ORDER BY author_id), percentile_disc(ARRAY[0, 1]) WITHIN GROUP (ORDER BY title DESC) FROM book;
--> percentile_cont double precision | mode integer | percentile_disc character varying[]
--> 12.5 | 1 | {Sums,Anon}
SELECT jsonb_object_agg(title, price), jsonb_agg(DISTINCT jsonb_build_object('a', author_id)) FROM book;
--> jsonb_object_agg jsonb | jsonb_agg jsonb
--> {"Anon": null, "Sums": 12.50, "Notes": 12.50, "Letters": 8.00} | [{"a": null}, {"a": 1}, {"a": 2}]
SELECT array_agg(DISTINCT price ORDER BY price DESC) FROM book;
--> array_agg numeric[]
--> {NULL,12.50,8.00}
SELECT author_id, price, grouping(author_id, price), count(*) FROM book GROUP BY ROLLUP (author_id, price);
--> author_id integer | price numeric | grouping integer | count bigint
--> 1 | 12.50 | 0 | 1
--> 1 | 8.00 | 0 | 1
--> 1 | NULL | 1 | 2
--> 2 | 12.50 | 0 | 1
--> 2 | NULL | 1 | 1
--> NULL | NULL | 0 | 1
--> NULL | NULL | 1 | 1
--> NULL | NULL | 3 | 4
SELECT author_id, price, count(*) FROM book GROUP BY CUBE (1, 2) HAVING grouping(price) = 1;
--> author_id integer | price numeric | count bigint
--> 1 | NULL | 2
--> 2 | NULL | 1
--> NULL | NULL | 1
--> NULL | NULL | 4
SELECT author_id, price > 10, count(*) FROM book GROUP BY GROUPING SETS ((author_id), (price > 10), (), ());
--> author_id integer | ?column? boolean | count bigint
--> 1 | NULL | 2
--> 2 | NULL | 1
--> NULL | NULL | 1
--> NULL | NULL | 1
--> NULL | NULL | 4
--> NULL | NULL | 4
--> NULL | f | 1
--> NULL | t | 2
SELECT author_id, count(*) FROM book GROUP BY DISTINCT ROLLUP (author_id), ROLLUP (author_id);
--> author_id integer | count bigint
--> 1 | 2
--> 2 | 1
--> NULL | 1
--> NULL | 4
SELECT author_id, sum(author_id) FROM book WHERE false GROUP BY ROLLUP (author_id);
--> author_id integer | sum bigint
--> NULL | NULL
SELECT title FROM book GROUP BY author_id;
--> error 42803
SELECT title, count(*) FROM book;
--> error 42803
SELECT id FROM book WHERE count(*) > 1;
--> error 42803
SELECT sum(count(*)) FROM book;
--> error 42803
SELECT count(*) FROM book GROUP BY 1;
--> error 42803
SELECT count(*) FROM book GROUP BY 2;
--> error 42P10
SELECT grouping(id) FROM book GROUP BY title;
--> error 42803
SELECT sum(title) FROM book;
--> error 42883
SELECT count(*) AS n FROM book HAVING n > 1;
--> error 42703
SELECT lower(DISTINCT title) FROM book;
--> error 42809
SELECT array_agg(DISTINCT id ORDER BY id + 1) FROM book;
--> error 42P10
SELECT percentile_cont(id) WITHIN GROUP (ORDER BY price) FROM book;
--> error 42803

-- Windows.
SELECT id, row_number() OVER (ORDER BY id), rank() OVER w, dense_rank() OVER w, percent_rank() OVER w, cume_dist() OVER w, sum(id) OVER w, count(*) OVER () FROM book WINDOW w AS (ORDER BY price);
--> id integer | row_number bigint | rank bigint | dense_rank bigint | percent_rank double precision | cume_dist double precision | sum bigint | count bigint
--> 11 | 2 | 1 | 1 | 0 | 0.25 | 11 | 4
--> 10 | 1 | 2 | 2 | 0.3333333333333333 | 0.75 | 33 | 4
--> 12 | 3 | 2 | 2 | 0.3333333333333333 | 0.75 | 33 | 4
--> 13 | 4 | 4 | 3 | 1 | 1 | 46 | 4
SELECT id, lag(title) OVER w, lead(price, 2, 0) OVER w, ntile(3) OVER w, first_value(id) OVER w, last_value(id) OVER w, nth_value(id, 2) OVER w FROM book WINDOW w AS (ORDER BY id);
--> id integer | lag character varying | lead numeric | ntile integer | first_value integer | last_value integer | nth_value integer
--> 10 | NULL | 12.50 | 1 | 10 | 10 | NULL
--> 11 | Notes | NULL | 1 | 10 | 11 | 11
--> 12 | Letters | 0 | 2 | 10 | 12 | 11
--> 13 | Sums | 0 | 3 | 10 | 13 | 11
SELECT id, array_agg(id) OVER (w ROWS BETWEEN 1 PRECEDING AND 1 FOLLOWING EXCLUDE CURRENT ROW), avg(price) OVER (w ROWS 1 PRECEDING), min(price) OVER (w ROWS BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING) FROM book WINDOW w AS (ORDER BY id);
--> id integer | array_agg integer[] | avg numeric | min numeric
--> 10 | {11} | 12.5000000000000000 | 8.00
--> 11 | {10,12} | 10.2500000000000000 | 12.50
--> 12 | {11,13} | 10.2500000000000000 | NULL
--> 13 | {12} | 12.5000000000000000 | NULL
SELECT id, count(*) OVER (ORDER BY price DESC RANGE BETWEEN 4.5 PRECEDING AND CURRENT ROW), sum(id) OVER (ORDER BY price GROUPS BETWEEN 1 FOLLOWING AND 2 FOLLOWING) FROM book;
--> id integer | count bigint | sum bigint
--> 11 | 3 | 35
--> 10 | 2 | 13
--> 12 | 2 | 13
--> 13 | 1 | NULL
SELECT id, count(*) OVER (ORDER BY born RANGE '200 years' PRECEDING) FROM author;
--> id integer | count bigint
--> 1 | 1
--> 3 | 2
--> 2 | 1
SELECT n, sum(n) OVER w, sum(1.0 / n) OVER w, count(nullif(n, 3)) OVER w, max(n % 4) OVER w, avg(n) FILTER (WHERE n <> 2) OVER w FROM generate_series(1, 6) n WINDOW w AS (ORDER BY n ROWS BETWEEN 2 PRECEDING AND 1 PRECEDING);
--> n integer | sum bigint | sum numeric | count bigint | max integer | avg numeric
--> 1 | NULL | NULL | 0 | NULL | NULL
--> 2 | 1 | 1.00000000000000000000 | 1 | 1 | 1.00000000000000000000
--> 3 | 3 | 1.50000000000000000000 | 2 | 2 | 1.00000000000000000000
--> 4 | 5 | 0.83333333333333333333 | 1 | 3 | 3.0000000000000000
--> 5 | 7 | 0.58333333333333333333 | 1 | 3 | 3.5000000000000000
--> 6 | 9 | 0.45000000000000000000 | 2 | 1 | 4.5000000000000000
SELECT x, sum(x) OVER (ORDER BY n ROWS 1 PRECEDING) FROM unnest('{1.000,2,NaN,4,5.5}'::numeric[]) WITH ORDINALITY t(x, n);
--> x numeric | sum numeric
--> 1.000 | 1.000
--> 2 | 3.000
--> NaN | NaN
--> 4 | NaN
--> 5.5 | 9.5
SELECT sum(s), sum(c), sum(m), sum(a) FROM (SELECT sum(n) OVER w s, count(*) OVER w c, min(n * 7 % 101) OVER w m, avg(n * 0.5) OVER w a FROM generate_series(1, 300) n WINDOW w AS (ORDER BY n ROWS BETWEEN 90 PRECEDING AND 40 FOLLOWING)) t;
--> sum numeric | sum numeric | sum bigint | sum numeric
--> 4796155 | 34385 | 68 | 19643.7500000000000000
SELECT author_id, sum(price), sum(sum(price)) OVER (ORDER BY author_id), rank() OVER (ORDER BY count(*) DESC) FROM book GROUP BY author_id;
--> author_id integer | sum numeric | sum numeric | rank bigint
--> 1 | 20.50 | 20.50 | 1
--> 2 | 12.50 | 33.00 | 2
--> NULL | NULL | 33.00 | 2
SELECT title FROM (SELECT *, row_number() OVER (PARTITION BY author_id ORDER BY price DESC) n FROM book) s WHERE n = 1 AND author_id = 1;
--> title character varying
--> Notes
SELECT DISTINCT count(*) OVER (PARTITION BY author_id) FROM book;
--> count bigint
--> 1
--> 2
SELECT id FROM book ORDER BY row_number() OVER (ORDER BY title);
--> id integer
--> 13
--> 11
--> 10
--> 12
SELECT rank() FROM book;
--> error 42809
SELECT id FROM book WHERE rank() OVER () = 1;
--> error 42P20
SELECT rank() OVER w FROM book;
--> error 42704
SELECT 1 FROM book WINDOW w AS (), w AS ();
--> error 42P20
SELECT 1 FROM book WINDOW w AS (ORDER BY nothing);
--> error 42703
SELECT sum(id) OVER (ROWS -1 PRECEDING) FROM book;
--> error 22013
SELECT sum(id) OVER (ORDER BY title RANGE 1 PRECEDING) FROM book;
--> error 0A000
SELECT sum(id) OVER (ROWS id PRECEDING) FROM book;
--> error 42P10
SELECT sum(rank() OVER ()) FROM book;
--> error 42803

-- Functions that give sets.
SELECT generate_series(1, 3), unnest(ARRAY['a', 'b']);
--> generate_series integer | unnest text
--> 1 | a
--> 2 | b
--> 3 | NULL
SELECT generate_series(1, generate_series(1, 2)) + 10;
--> ?column? integer
--> 11
--> 11
--> 12
SELECT id, unnest(tags) AS tag FROM author ORDER BY tag DESC, id LIMIT 2;
--> id integer | tag text
--> 1 | poetry
--> 1 | math
SELECT unnest(tags) AS tag, count(*) FROM author GROUP BY tag;
--> tag text | count bigint
--> math | 2
--> poetry | 1
SELECT upper(unnest(tags)), count(*), generate_series(1, 2) FROM author GROUP BY unnest(tags);
--> upper text | count bigint | generate_series integer
--> MATH | 2 | 1
--> MATH | 2 | 2
--> POETRY | 1 | 1
--> POETRY | 1 | 2
SELECT DISTINCT unnest(tags) FROM author;
--> unnest text
--> math
--> poetry
SELECT DISTINCT unnest(tags) FROM author ORDER BY unnest(tags);
--> unnest text
--> math
--> poetry
SELECT unnest(array_agg(id)), count(*) FROM author;
--> unnest integer | count bigint
--> 1 | 3
--> 2 | 3
--> 3 | 3
SELECT (jsonb_each(info)).* FROM book;
--> key text | value jsonb
--> pages | 66
--> pages | 9
SELECT * FROM unnest(ARRAY[1, 2], ARRAY['a']) WITH ORDINALITY;
--> unnest integer | unnest text | ordinality bigint
--> 1 | a | 1
--> 2 | NULL | 2
SELECT g, g.g FROM generate_series(5, 1, -2) g;
--> g integer | g integer
--> 1 | 1
--> 3 | 3
--> 5 | 5
SELECT d::date FROM generate_series(date '2024-02-28', '2024-03-01', '1 day') d;
--> d date
--> 2024-02-28
--> 2024-02-29
--> 2024-03-01
SELECT * FROM jsonb_to_recordset('[{"a": 1, "b": "x"}, {}]') AS r(a int, b text);
--> a integer | b text
--> 1 | x
--> NULL | NULL
SELECT e, e.value, e ->> 'a' FROM jsonb_array_elements('[{"a": 1}]') e;
--> e jsonb | value jsonb | ?column? text
--> {"a": 1} | {"a": 1} | 1
SELECT * FROM upper('a'), coalesce(NULL, 2) c;
--> upper text | c integer
--> A | 2
SELECT id FROM author WHERE unnest(tags) = 'a';
--> error 0A000
SELECT CASE WHEN true THEN unnest(tags) END FROM author;
--> error 0A000
SELECT coalesce(unnest(tags), '') FROM author;
--> error 0A000
SELECT count(unnest(tags)) FROM author;
--> error 0A000
SELECT * FROM generate_series(1, generate_series(1, 2));
--> error 0A000
