CREATE TABLE stock (id int PRIMARY KEY, a int, b int DEFAULT 9);
--> CREATE TABLE
CREATE TABLE moved (id int, change int);
--> CREATE TABLE
INSERT INTO stock VALUES (1, 1, 10), (2, 2, 20), (3, 3, 30);
--> INSERT 3
INSERT INTO moved VALUES (1, 5), (1, 5), (3, 7);
--> INSERT 3
UPDATE stock SET a = b, b = a WHERE id = 1 RETURNING *;
--> id integer | a integer | b integer
--> 1 | 10 | 1
UPDATE stock SET (a, b) = (a + 1, DEFAULT) WHERE id = 2 RETURNING old.*, new.b, b;
--> id integer | a integer | b integer | b integer | b integer
--> 2 | 2 | 20 | 9 | 9
UPDATE stock s SET (a, b) = (SELECT sum(change), count(*) FROM moved WHERE id = s.id GROUP BY id) RETURNING *;
--> id integer | a integer | b integer
--> 1 | 10 | 2
--> 2 | NULL | NULL
--> 3 | 7 | 1
UPDATE stock s SET a = a + m.change FROM moved m WHERE m.id = s.id RETURNING *, old.a;
--> id integer | a integer | b integer | id integer | change integer | a integer
--> 1 | 15 | 2 | 1 | 5 | 10
--> 3 | 14 | 1 | 3 | 7 | 7
UPDATE stock SET b = v.b FROM (VALUES (1, 100), (2, 200)) v(id, b) WHERE stock.id = v.id;
--> UPDATE 2
UPDATE stock SET a = a + 1 FROM (SELECT id, a AS was FROM stock FOR UPDATE) old WHERE old.id = stock.id RETURNING old.was, a;
--> was integer | a integer
--> 14 | 15
--> 15 | 16
--> NULL | NULL
UPDATE stock SET id = id + 10, a = (SELECT max(id) FROM stock) RETURNING id, a, (SELECT max(id) FROM stock);
--> id integer | a integer | max integer
--> 11 | 3 | 3
--> 12 | 3 | 3
--> 13 | 3 | 3
UPDATE stock SET b = 0 WHERE id = (SELECT id FROM stock ORDER BY id LIMIT 1 FOR UPDATE SKIP LOCKED) RETURNING id;
--> id integer
--> 11
UPDATE stock SET id = 12 WHERE id = 11;
--> error 23505
UPDATE stock SET a = 100 / (13 - id);
--> error 22012
UPDATE stock SET a = 1, a = 2;
--> error 42601
UPDATE stock SET (a, b) = (1, 2, 3);
--> error 42601
UPDATE stock SET (a, b) = (SELECT id, change FROM moved);
--> error 21000
UPDATE stock SET stock.a = 1;
--> error 42703
UPDATE stock SET a = max(b);
--> error 42803
UPDATE stock SET a = generate_series(1, 2);
--> error 0A000
UPDATE stock SET a = 1 FROM stock;
--> error 42712
DELETE FROM stock s USING moved m WHERE s.id = m.id + 10 AND change = 5 RETURNING s.id, m.*, old.b, new.b;
--> id integer | id integer | change integer | b integer | b integer
--> 11 | 1 | 5 | 0 | NULL
SELECT * FROM stock;
--> id integer | a integer | b integer
--> 12 | 3 | 200
--> 13 | 3 | 1

-- Writes inside WITH all see the database as it was.
WITH gone AS (DELETE FROM moved WHERE id = 1 RETURNING *) INSERT INTO stock SELECT id, sum(change) FROM gone GROUP BY id RETURNING *;
--> id integer | a integer | b integer
--> 1 | 10 | 9
WITH added AS (INSERT INTO stock VALUES (2) RETURNING id) SELECT (SELECT count(*) FROM stock), * FROM added;
--> count bigint | id integer
--> 3 | 2
WITH unread AS (UPDATE stock SET a = 0), also AS (INSERT INTO moved VALUES (8, 8)) SELECT sum(a) FROM stock;
--> sum bigint
--> 16
WITH few AS (UPDATE stock SET b = id RETURNING id) SELECT 1 FROM few LIMIT 0;
--> ?column? integer
WITH tried AS (INSERT INTO stock VALUES (2) ON CONFLICT DO NOTHING RETURNING id) SELECT id FROM tried UNION ALL SELECT id FROM stock WHERE id = 2;
--> id integer
--> 2
WITH RECURSIVE n(i) AS (SELECT 1 UNION SELECT i + 1 FROM n WHERE i < 2) DELETE FROM stock WHERE id IN (TABLE n);
--> DELETE 2
INSERT INTO moved WITH one AS (SELECT 1) SELECT *, 2 FROM one;
--> INSERT 1
WITH silent AS (DELETE FROM moved) TABLE silent;
--> error 0A000
SELECT * FROM (WITH gone AS (DELETE FROM moved RETURNING *) TABLE gone) s;
--> error 0A000
SELECT * FROM stock, moved;
--> id integer | a integer | b integer | id integer | change integer
--> 12 | 0 | 12 | 1 | 2
--> 12 | 0 | 12 | 3 | 7
--> 12 | 0 | 12 | 8 | 8
--> 13 | 0 | 13 | 1 | 2
--> 13 | 0 | 13 | 3 | 7
--> 13 | 0 | 13 | 8 | 8

-- Parts of values, and types of one's own.
CREATE TYPE mood AS ENUM ('sad', 'fine', 'glad');
--> CREATE TYPE
CREATE DOMAIN positive AS int NOT NULL DEFAULT 1 CHECK (VALUE > 0);
--> CREATE DOMAIN
CREATE TYPE place AS (city varchar(5), floors int[]);
--> CREATE TYPE
CREATE TABLE person (id positive, mood mood DEFAULT 'fine', home place, past place[], scores int[], data jsonb, code char(3));
--> CREATE TABLE
INSERT INTO person (home.city, home.floors[2], scores[1], scores[2], code) VALUES ('Oslo', 4, 10, 20, 'a') RETURNING *;
--> id integer | mood mood | home place | past place[] | scores integer[] | data jsonb | code character
--> 1 | fine | (Oslo,[2:2]={4}) | NULL | {10,20} | NULL | "a  "
INSERT INTO person VALUES (2, 'glad', ROW('Rome', '{1}'), ARRAY[('Bern', NULL)::place], '{1,2,3}', '{"a": {"b": 1}, "list": [1]}', 'ab ');
--> INSERT 1
UPDATE person SET scores[4] = 40, scores[1:2] = '{7,8}', home.city = upper((home).city), home.floors[1] = 0 RETURNING scores, home;
--> scores integer[] | home place
--> {7,8,3,40} | (ROME,{0})
--> {7,8,NULL,40} | (OSLO,"{0,4}")
UPDATE person SET past[1].city = 'Riga', past[2].floors[1] = 3 RETURNING past, past[1].city;
--> past place[] | city character varying
--> {"(Riga,)","(,{3})"} | Riga
--> {"(Riga,)","(,{3})"} | Riga
UPDATE person SET data['a']['c'] = '2', data['list'][3] = 'true', data['new'][0]['k'] = '"v"' RETURNING data, data['a']['c'];
--> data jsonb | data jsonb
--> {"a": {"b": 1, "c": 2}, "new": [{"k": "v"}], "list": [1, null, null, true]} | 2
--> {"a": {"c": 2}, "new": [{"k": "v"}], "list": [null, null, null, true]} | 2
UPDATE person SET data['list'][-1] = NULL RETURNING data;
--> data jsonb
--> {"a": {"b": 1, "c": 2}, "new": [{"k": "v"}], "list": [1, null, null, null]}
--> {"a": {"c": 2}, "new": [{"k": "v"}], "list": [null, null, null, null]}
UPDATE person SET data['list'][-9] = '1';
--> error 22023
UPDATE person SET data['a']['c']['d'] = '1';
--> error 22023
UPDATE person SET data['list']['x'] = '1';
--> error 22P02
UPDATE person SET data[NULL] = '1';
--> error 22004
UPDATE person SET home.city = 'Lisbon';
--> error 22001
UPDATE person SET home.street = '';
--> error 42703
UPDATE person SET scores[NULL] = 1;
--> error 22004
UPDATE person SET scores[1] = DEFAULT;
--> error 0A000
UPDATE person SET id = id - 1;
--> error 23514
UPDATE person SET id = NULL;
--> error 23502
UPDATE person SET mood = 'cross';
--> error 22P02
UPDATE person SET mood = 'sad'::text;
--> error 42804
UPDATE person SET mood = CASE WHEN id = 1 THEN 'sad' ELSE mood END;
--> UPDATE 2
\reopen
SELECT id, id + 1, mood, mood > 'fine', mood IN ('sad', 'fine'), mood = ANY ('{glad}'), code, code = 'ab', (home).* FROM person ORDER BY mood DESC;
--> id integer | ?column? integer | mood mood | ?column? boolean | ?column? boolean | ?column? boolean | code character | ?column? boolean | city character varying | floors integer[]
--> 2 | 3 | glad | t | f | t | "ab " | t | ROME | {0}
--> 1 | 2 | sad | f | t | f | "a  " | f | OSLO | {0,4}
SELECT max(mood), sum(id), array_agg(id ORDER BY id), max(code) FROM person;
--> max mood | sum bigint | array_agg positive[] | max character
--> glad | 3 | {1,2} | "ab "
