CREATE TABLE author (id int PRIMARY KEY, name text NOT NULL, born date, tags text[]);
--> CREATE TABLE
CREATE TABLE book (id int PRIMARY KEY, author_id int REFERENCES author, title varchar(20), price numeric(6, 2), info jsonb);
--> CREATE TABLE
INSERT INTO author VALUES (1, 'Ada', '1815-12-10', '{math,poetry}'), (2, 'Bo', NULL, '{math}'), (3, 'Cy', '1970-01-01', NULL);
--> INSERT 3
INSERT INTO book VALUES (10, 1, 'Notes', 12.50, '{"pages": 66}'), (11, 1, 'Letters', 8, NULL), (12, 2, 'Sums', 12.50, '{"pages": 9}'), (13, NULL, 'Anon', NULL, '{}');
--> INSERT 4

SELECT a.name, b.title FROM author a LEFT JOIN book b ON b.author_id = a.id AND b.price > 10;
--> name text | title character varying
--> Ada | Notes
--> Bo | Sums
--> Cy | NULL
SELECT a.name, b.title FROM author a RIGHT JOIN book b ON b.author_id = a.id;
--> name text | title character varying
--> Ada | Letters
--> Ada | Notes
--> Bo | Sums
--> NULL | Anon
SELECT a.name, b.title FROM author a FULL JOIN book b ON b.author_id = a.id;
--> name text | title character varying
--> Ada | Letters
--> Ada | Notes
--> Bo | Sums
--> Cy | NULL
--> NULL | Anon
SELECT count(*) FROM author CROSS JOIN book, author other;
--> count bigint
--> 36
SELECT * FROM (VALUES (1, 'x'), (2, 'y')) l(k, a) NATURAL FULL JOIN (VALUES (2.0, 'p'), (3, 'q')) r(k, b);
--> k numeric | a text | b text
--> 1 | x | NULL
--> 2 | y | p
--> 3 | NULL | q
SELECT k, l.k, r.k, u.k FROM (VALUES (1), (2)) l(k) RIGHT JOIN (VALUES (2), (3)) r(k) USING (k) AS u;
--> k integer | k integer | k integer | k integer
--> 2 | 2 | 2 | 2
--> 3 | NULL | 3 | 3
SELECT j.* FROM ((VALUES (1, 2)) l(k, a) JOIN (VALUES (1, 3)) r(k, b) USING (k)) j(x, y);
--> x integer | y integer | b integer
--> 1 | 2 | 3
SELECT * FROM (SELECT 1 a) l NATURAL JOIN (SELECT 2 b) r;
--> a integer | b integer
--> 1 | 2
SELECT * FROM (SELECT 1 a) l FULL JOIN (SELECT 2 b) r ON false;
--> a integer | b integer
--> 1 | NULL
--> NULL | 2
SELECT a.id, c.one FROM author a LEFT JOIN (SELECT author_id, 1 AS one FROM book) c ON c.author_id = a.id WHERE c.one IS NULL;
--> id integer | one integer
--> 3 | NULL
SELECT public.author.name FROM public.author WHERE public.author.id = 1;
--> name text
--> Ada
SELECT FROM author;
--> SELECT 3

-- LATERAL, as object mappers write it.
SELECT a.name, b.books FROM author a LEFT JOIN LATERAL (
  SELECT coalesce(json_agg(json_build_array(id, title) ORDER BY id), '[]') AS books FROM book WHERE author_id = a.id) b ON true ORDER BY 1;
--> name text | books json
--> Ada | [[10, "Notes"], [11, "Letters"]]
--> Bo | [[12, "Sums"]]
--> Cy | []
SELECT a.name, b.title FROM author a, LATERAL (SELECT title FROM book WHERE author_id = a.id ORDER BY price DESC LIMIT 1) b;
--> name text | title character varying
--> Ada | Notes
--> Bo | Sums
SELECT name, t.* FROM author LEFT JOIN unnest(tags) WITH ORDINALITY t(tag, n) ON true;
--> name text | tag text | n bigint
--> Ada | math | 1
--> Ada | poetry | 2
--> Bo | math | 1
--> Cy | NULL | NULL
SELECT id, e.key, e.value FROM book, jsonb_each(info) e;
--> id integer | key text | value jsonb
--> 10 | pages | 66
--> 12 | pages | 9
SELECT (SELECT coalesce(json_agg(agg), '[]') FROM (SELECT id, title FROM book WHERE author_id = a.id ORDER BY id) agg) FROM author a;
--> coalesce json
--> "[{\"id\":10,\"title\":\"Notes\"}, \n {\"id\":11,\"title\":\"Letters\"}]"
--> [{"id":12,"title":"Sums"}]
--> []

-- Whole rows. Only the row that an outer join makes up is NULL.
SELECT a, to_jsonb(a), row_to_json(a.*), (a).name, pg_typeof(a) FROM author a;
--> a author | to_jsonb jsonb | row_to_json json | name text | pg_typeof regtype
--> (1,Ada,1815-12-10,"{math,poetry}") | {"id": 1, "born": "1815-12-10", "name": "Ada", "tags": ["math", "poetry"]} | {"id":1,"name":"Ada","born":"1815-12-10","tags":["math","poetry"]} | Ada | author
--> (2,Bo,,{math}) | {"id": 2, "born": null, "name": "Bo", "tags": ["math"]} | {"id":2,"name":"Bo","born":null,"tags":["math"]} | Bo | author
--> (3,Cy,1970-01-01,) | {"id": 3, "born": "1970-01-01", "name": "Cy", "tags": null} | {"id":3,"name":"Cy","born":"1970-01-01","tags":null} | Cy | author
SELECT row_to_json(s), s IS NULL FROM (SELECT NULL::int AS x) s;
--> row_to_json json | ?column? boolean
--> {"x":null} | t
SELECT a.id, to_json(s) FROM author a LEFT JOIN (SELECT NULL::int AS x) s ON a.id = 1;
--> id integer | to_json json
--> 1 | {"x":null}
--> 2 | NULL
--> 3 | NULL
SELECT to_json(l), to_json(r) FROM (SELECT 1 k) l FULL JOIN (SELECT NULL::int k) r ON l.k = r.k;
--> to_json json | to_json json
--> NULL | {"k":null}
--> {"k":1} | NULL
SELECT a.id, count(b), json_agg(b.title) FILTER (WHERE b IS NOT NULL) FROM author a LEFT JOIN book b ON b.id = a.id + 10 GROUP BY a.id;
--> id integer | count bigint | json_agg json
--> 1 | 1 | NULL
--> 2 | 1 | ["Sums"]
--> 3 | 1 | NULL
SELECT a.id, count(b.*) FROM author a LEFT JOIN book b ON b.author_id = a.id GROUP BY a.id;
--> id integer | count bigint
--> 1 | 2
--> 2 | 1
--> 3 | 0
SELECT (x.a).* FROM (SELECT a FROM author a WHERE id = 2) x;
--> id integer | name text | born date | tags text[]
--> 2 | Bo | NULL | {math}
SELECT a FROM author a ORDER BY a DESC LIMIT 1;
--> a author
--> (3,Cy,1970-01-01,)

SELECT id FROM author, book;
--> error 42702
SELECT author.id FROM author a;
--> error 42P01
SELECT a.nothing FROM author a;
--> error 42703
SELECT nowhere.author.id FROM author;
--> error 42P01
SELECT * FROM author, author;
--> error 42712
SELECT * FROM author JOIN book USING (title);
--> error 42703
SELECT * FROM author a JOIN book b ON a.name = b.id;
--> error 42883
SELECT * FROM author a JOIN book b ON a.id;
--> error 42804
SELECT * FROM author a, (SELECT a.id) s;
--> error 42P01
SELECT * FROM author a RIGHT JOIN LATERAL (SELECT a.id) s ON true;
--> error 42P10
SELECT * FROM author a, book b JOIN book c ON a.id = c.id;
--> error 42P01
SELECT * FROM author a(p, q, r, s, t);
--> error 42P10
SELECT * FROM author a JOIN book b ON count(*) > 0;
--> error 42803
