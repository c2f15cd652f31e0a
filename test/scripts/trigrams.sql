-- The extension pg_trgm.
CREATE EXTENSION IF NOT EXISTS pg_trgm WITH SCHEMA public;
--> CREATE EXTENSION
SELECT show_trgm('A cat, the CAT_1'), show_trgm(''), show_trgm('Éa ñ 😀 東京');
--> show_trgm text[] | show_trgm text[] | show_trgm text[]
--> {"  1","  a","  c","  t"," 1 "," a "," ca"," th","at ",cat,"he ",the} | {} | {0xb00338,0xcf8a8e,0xd19ae7,0xe69b54,0xee5d93,0x1b0ad0,0x363b6e,0x4325b1}
SELECT similarity('word', 'two words'), word_similarity('word', 'two words'), public.strict_word_similarity('word', 'two words');
--> similarity real | word_similarity real | strict_word_similarity real
--> 0.36363637 | 0.8 | 0.5714286
SELECT 'word' <-> 'sword' AS a, 'word' <<-> 'two words' AS b, 'two words' <->> 'word' AS c, 'word' <<<-> 'two words' AS d,
  'two words' <->>> 'word' AS e, similarity('', ''), similarity('a', NULL), 'cat'::text OPERATOR(public.%) 'cats' AS f;
--> a real | b real | c real | d real | e real | similarity real | similarity real | f boolean
--> 0.625 | 0.19999999 | 0.19999999 | 0.4285714 | 0.4285714 | 0 | NULL | t

-- Every pair of 60 phrases of a few letters.
CREATE TABLE t (id int PRIMARY KEY, name varchar(40), note text);
--> CREATE TABLE
INSERT INTO t SELECT i, translate(left(md5(i::text), 3 + i % 20), '0123456789abcdef', 'aaaabbbbAcé  - '), NULL FROM generate_series(1, 60) i;
--> INSERT 60
SELECT md5(string_agg(similarity(a.name, b.name)::text, ',' ORDER BY a.id, b.id)) AS whole,
  md5(string_agg(word_similarity(a.name, b.name)::text, ',' ORDER BY a.id, b.id)) AS word,
  md5(string_agg(strict_word_similarity(a.name, b.name)::text, ',' ORDER BY a.id, b.id)) AS strict
FROM t a, t b;
--> whole text | word text | strict text
--> f40f5031d94ff11fa5f168630192a93b | 1ee93b2a08f42b50aee6091ecaeb4f54 | 4955fcd65ecdfb63caf12a65332e673e

CREATE INDEX a ON t USING gin (name public.gin_trgm_ops);
--> CREATE INDEX
CREATE INDEX b ON t USING gist (lower(note) gist_trgm_ops);
--> CREATE INDEX
UPDATE t SET note = name || ' 100%' WHERE id < 9;
--> UPDATE 8
\reopen
SELECT indexdef FROM pg_indexes WHERE tablename = 't' ORDER BY 1;
--> indexdef text
--> CREATE INDEX a ON public.t USING gin (name gin_trgm_ops)
--> CREATE INDEX b ON public.t USING gist (lower(note) gist_trgm_ops)
--> CREATE UNIQUE INDEX t_pkey ON public.t USING btree (id)
SELECT count(*) FILTER (WHERE name LIKE '%aab%') AS by_scan, (SELECT count(*) FROM t WHERE name LIKE '%aab%') AS by_index FROM t;
--> by_scan bigint | by_index bigint
--> 6 | 6
SELECT count(*) FROM t WHERE name ILIKE 'AB_%É%';
--> count bigint
--> 0
SELECT count(*) FROM t WHERE lower(note) LIKE '%a 100\%';
--> count bigint
--> 1
SELECT id FROM t WHERE name % 'abab aab' ORDER BY name <-> 'abab aab', id LIMIT 4;
--> id integer
--> 30
--> 41
--> 7
--> 60
SELECT (SELECT count(*) FROM t WHERE name % 'aab') AS a, (SELECT count(*) FROM t WHERE 'aab' <% name) AS b,
  (SELECT count(*) FROM t WHERE name %>> 'aab') AS c;
--> a bigint | b bigint | c bigint
--> 3 | 8 | 5
SELECT set_limit(0.1), show_limit();
--> set_limit real | show_limit real
--> 0.1 | 0.1
SET pg_trgm.word_similarity_threshold = 0.25;
--> SET
SET pg_trgm.strict_word_similarity_threshold = 0;
--> SET
SELECT (SELECT count(*) FROM t WHERE name % 'aab') AS a, (SELECT count(*) FROM t WHERE 'aab' <% name) AS b,
  (SELECT count(*) FROM t WHERE name %>> 'aab') AS c;
--> a bigint | b bigint | c bigint
--> 38 | 48 | 60
SET pg_trgm.similarity_threshold = 1.5;
--> error 22023
CREATE INDEX ON t USING gin (name);
--> error 42704
CREATE INDEX ON t USING gin (id gin_trgm_ops);
--> error 42804
CREATE INDEX ON t USING gist (name gin_trgm_ops);
--> error 42704
CREATE INDEX ON t ((name % 'a'));
--> error 42P17

-- A function that was created is not hidden.
CREATE SCHEMA own;
--> CREATE SCHEMA
CREATE FUNCTION own.similarity(a text, b text) RETURNS int LANGUAGE sql AS 'SELECT 7';
--> CREATE FUNCTION
SET search_path = own, public;
--> SET
CREATE VIEW v AS SELECT similarity('a', 'b');
--> CREATE VIEW
SELECT * FROM v;
--> similarity integer
--> 7
