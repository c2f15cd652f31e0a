-- The extension pg_trgm.
CREATE EXTENSION IF NOT EXISTS pg_trgm WITH SCHEMA public;
SELECT show_trgm('A cat, the CAT_1'), show_trgm(''), show_trgm('Éa ñ 😀 東京');
SELECT similarity('word', 'two words'), word_similarity('word', 'two words'), public.strict_word_similarity('word', 'two words');
SELECT 'word' <-> 'sword' AS a, 'word' <<-> 'two words' AS b, 'two words' <->> 'word' AS c, 'word' <<<-> 'two words' AS d,
  'two words' <->>> 'word' AS e, similarity('', ''), similarity('a', NULL), 'cat'::text OPERATOR(public.%) 'cats' AS f;

-- Every pair of 60 phrases of a few letters.
CREATE TABLE t (id int PRIMARY KEY, name varchar(40), note text);
INSERT INTO t SELECT i, translate(left(md5(i::text), 3 + i % 20), '0123456789abcdef', 'aaaabbbbAcé  - '), NULL FROM generate_series(1, 60) i;
SELECT md5(string_agg(similarity(a.name, b.name)::text, ',' ORDER BY a.id, b.id)) AS whole,
  md5(string_agg(word_similarity(a.name, b.name)::text, ',' ORDER BY a.id, b.id)) AS word,
  md5(string_agg(strict_word_similarity(a.name, b.name)::text, ',' ORDER BY a.id, b.id)) AS strict
FROM t a, t b;

CREATE INDEX a ON t USING gin (name public.gin_trgm_ops);
CREATE INDEX b ON t USING gist (lower(note) gist_trgm_ops);
UPDATE t SET note = name || ' 100%' WHERE id < 9;
\reopen
SELECT indexdef FROM pg_indexes WHERE tablename = 't' ORDER BY 1;
SELECT count(*) FILTER (WHERE name LIKE '%aab%') AS by_scan, (SELECT count(*) FROM t WHERE name LIKE '%aab%') AS by_index FROM t;
SELECT count(*) FROM t WHERE name ILIKE 'AB_%É%';
SELECT count(*) FROM t WHERE lower(note) LIKE '%a 100\%';
SELECT id FROM t WHERE name % 'abab aab' ORDER BY name <-> 'abab aab', id LIMIT 4;
SELECT (SELECT count(*) FROM t WHERE name % 'aab') AS a, (SELECT count(*) FROM t WHERE 'aab' <% name) AS b,
  (SELECT count(*) FROM t WHERE name %>> 'aab') AS c;
SELECT set_limit(0.1), show_limit();
SET pg_trgm.word_similarity_threshold = 0.25;
SET pg_trgm.strict_word_similarity_threshold = 0;
SELECT (SELECT count(*) FROM t WHERE name % 'aab') AS a, (SELECT count(*) FROM t WHERE 'aab' <% name) AS b,
  (SELECT count(*) FROM t WHERE name %>> 'aab') AS c;
SET pg_trgm.similarity_threshold = 1.5;
CREATE INDEX ON t USING gin (name);
CREATE INDEX ON t USING gin (id gin_trgm_ops);
CREATE INDEX ON t USING gist (name gin_trgm_ops);
CREATE INDEX ON t ((name % 'a'));

-- A function that was created is not hidden.
CREATE SCHEMA own;
CREATE FUNCTION own.similarity(a text, b text) RETURNS int LANGUAGE sql AS 'SELECT 7';
SET search_path = own, public;
CREATE VIEW v AS SELECT similarity('a', 'b');
SELECT * FROM v;
