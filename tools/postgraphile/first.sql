CREATE SCHEMA blog;
SET search_path = blog;
CREATE TYPE role AS ENUM ('reader', 'writer');
CREATE DOMAIN email AS varchar(120) CHECK (VALUE LIKE '%@%');
CREATE TYPE place AS (town text, floor int);
CREATE TABLE author (
  id serial PRIMARY KEY,
  email email NOT NULL UNIQUE,
  role role NOT NULL DEFAULT 'reader',
  profile jsonb DEFAULT '{"theme": "dark"}',
  home place,
  karma int NOT NULL DEFAULT 0 CHECK (karma >= 0),
  secret text
);
COMMENT ON TABLE author IS 'Somebody who writes.';
COMMENT ON COLUMN author.secret IS '@omit';
CREATE TABLE post (
  id int PRIMARY KEY GENERATED ALWAYS AS IDENTITY,
  author_id int NOT NULL REFERENCES author ON DELETE CASCADE,
  title text NOT NULL,
  keywords text[] DEFAULT '{}',
  price numeric(8, 2) DEFAULT 1.5,
  reading interval DEFAULT '5 minutes',
  deleted timestamptz
);
CREATE INDEX ON post (author_id);
CREATE UNIQUE INDEX ON post (title) WHERE deleted IS NULL;
CREATE VIEW cheap_post AS SELECT id, title FROM post WHERE price < 2;

CREATE FUNCTION author_handle(a author) RETURNS text STABLE LANGUAGE sql AS $$ SELECT split_part(a.email, '@', 1) $$;
CREATE FUNCTION search_posts(word text) RETURNS SETOF post STABLE LANGUAGE sql
  AS $$ SELECT * FROM blog.post WHERE word = ANY (keywords) ORDER BY id $$;
CREATE FUNCTION price_range(OUT low numeric, OUT high numeric) STABLE LANGUAGE sql
  AS $$ SELECT min(price), max(price) FROM blog.post $$;
CREATE FUNCTION praise(author_id int) RETURNS int STRICT LANGUAGE plpgsql AS $$
DECLARE
  seen int;
BEGIN
  SELECT karma INTO seen FROM blog.author WHERE id = author_id FOR UPDATE;
  UPDATE blog.author SET karma = seen + 1 WHERE id = author_id;
  RETURN seen;
END $$;
