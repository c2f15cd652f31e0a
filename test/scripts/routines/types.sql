-- Domains, enums and composite types, in tables and in routines.
BEGIN;
--> BEGIN
CREATE TYPE mood AS ENUM ('sad', 'ok', 'glad');
--> CREATE TYPE
CREATE FUNCTION is_even(int) RETURNS boolean IMMUTABLE RETURN $1 % 2 = 0;
--> CREATE FUNCTION
CREATE DOMAIN even AS int NOT NULL DEFAULT 2 CHECK (is_even(VALUE));
--> CREATE DOMAIN
CREATE TYPE state AS (mood mood, level even);
--> CREATE TYPE
CREATE TABLE person (id even, now state);
--> CREATE TABLE
INSERT INTO person VALUES (DEFAULT, ('ok', 4)), (4, '(sad,0)');
--> INSERT 2
CREATE FUNCTION cheer(s state, by int) RETURNS state LANGUAGE plpgsql AS $$
BEGIN s.mood := 'glad'; s.level := s.level + by; RETURN s; EXCEPTION WHEN check_violation THEN RETURN NULL; END $$;
--> CREATE FUNCTION
CREATE FUNCTION half(e even) RETURNS even LANGUAGE sql AS 'SELECT e / 2';
--> CREATE FUNCTION
CREATE FUNCTION best(VARIADIC ms mood[]) RETURNS mood LANGUAGE sql AS 'SELECT max(m) FROM unnest(ms) m';
--> CREATE FUNCTION

-- In the transaction that defined them.
SELECT id, cheer(now, 2), cheer(now, 1), half(8)::int, best((now).mood, 'sad') FROM person ORDER BY (now).mood;
--> id integer | cheer state | cheer state | half integer | best mood
--> 4 | (glad,2) | NULL | 4 | sad
--> 2 | (glad,6) | NULL | 4 | ok
SELECT mood, level::int FROM cheer(('sad', 2), 4);
--> mood mood | level integer
--> glad | 6
COMMIT;
--> COMMIT

-- After the commit.
SELECT id, cheer(now, 2), cheer(now, 1), half(8)::int, best((now).mood, 'sad') FROM person ORDER BY (now).mood;
--> id integer | cheer state | cheer state | half integer | best mood
--> 4 | (glad,2) | NULL | 4 | sad
--> 2 | (glad,6) | NULL | 4 | ok
SELECT mood, level::int FROM cheer(('sad', 2), 4);
--> mood mood | level integer
--> glad | 6
\reopen
SELECT id, cheer(now, 2), cheer(now, 1), half(8)::int, best((now).mood, 'sad') FROM person ORDER BY (now).mood;
--> id integer | cheer state | cheer state | half integer | best mood
--> 4 | (glad,2) | NULL | 4 | sad
--> 2 | (glad,6) | NULL | 4 | ok
SELECT mood, level::int FROM cheer(('sad', 2), 4);
--> mood mood | level integer
--> glad | 6

SELECT half(3);
--> error 23514
SELECT half(6);
--> error 23514
SELECT best('angry');
--> error 22P02
DO $$ DECLARE e even; BEGIN END $$;
--> error 23502
DO $$ DECLARE e even := 2; BEGIN e := e + 1; END $$;
--> error 23514
DROP FUNCTION is_even;
--> error 2BP01
DROP TYPE mood;
--> error 2BP01
ALTER TYPE mood ADD VALUE 'elated';
--> ALTER TYPE
SELECT best('elated', 'glad');
--> best mood
--> elated
