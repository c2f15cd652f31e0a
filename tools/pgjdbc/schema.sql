CREATE TYPE tier AS ENUM ('free', 'paid');
CREATE TYPE place AS (city text, floor int);
CREATE DOMAIN amount AS numeric(8, 2) NOT NULL CHECK (VALUE >= 0);
CREATE SCHEMA stock;
CREATE TABLE customer (
  id serial PRIMARY KEY,
  name varchar(40) NOT NULL,
  email text NOT NULL UNIQUE,
  tier tier NOT NULL DEFAULT 'free',
  address inet,
  profile jsonb DEFAULT '{}',
  home place,
  fax char(12),
  referrer int REFERENCES customer ON DELETE SET NULL
);
COMMENT ON TABLE customer IS 'People who buy';
COMMENT ON COLUMN customer.address IS 'Last seen at';
CREATE UNIQUE INDEX email_in_any_case ON customer (lower(email));
CREATE TABLE stock.product (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  title text NOT NULL CHECK (title <> ''),
  price amount DEFAULT 1,
  tags varchar(20)[] DEFAULT '{}',
  gross numeric GENERATED ALWAYS AS (price * 1.2) STORED
);
CREATE INDEX dearest_first ON stock.product (price DESC, id) INCLUDE (title);
CREATE TABLE purchase (
  customer int REFERENCES customer ON DELETE CASCADE ON UPDATE RESTRICT,
  product bigint REFERENCES stock.product DEFERRABLE INITIALLY DEFERRED,
  quantity smallint NOT NULL DEFAULT 1,
  open boolean DEFAULT true,
  PRIMARY KEY (product, customer)
);
CREATE UNIQUE INDEX one_open_purchase ON purchase (customer) WHERE open;
CREATE TABLE sample (
  flag boolean, small smallint, whole int, big bigint, single real, wide double precision, exact numeric(12, 4),
  words text, bytes bytea, day date, clock time(3), moment timestamp(3), instant timestamptz, token uuid,
  numbers int[], grid float8[][], names text[], span interval, document json, bits bit(3)
);
CREATE VIEW paying AS SELECT id, name FROM customer WHERE tier = 'paid';
CREATE FUNCTION twice(n int) RETURNS int RETURN n * 2;
COMMENT ON FUNCTION twice IS 'Doubles';
CREATE FUNCTION halves(n int, OUT low int, OUT high int) LANGUAGE sql AS 'SELECT n / 2, n - n / 2';
CREATE FUNCTION named(prefix text) RETURNS TABLE (id int, name text) LANGUAGE sql
  AS $$ SELECT id, name FROM customer WHERE name LIKE prefix || '%' ORDER BY id $$;
CREATE FUNCTION everyone() RETURNS refcursor LANGUAGE plpgsql
  AS $$ DECLARE c refcursor; BEGIN OPEN c FOR SELECT name FROM customer ORDER BY id LIMIT 3; RETURN c; END $$;
CREATE PROCEDURE bump(INOUT n int, step int) LANGUAGE plpgsql AS $$ BEGIN RAISE NOTICE 'from %', n; n := n + step; END $$;
CREATE ROLE clerk;
GRANT SELECT, UPDATE (name) ON customer TO clerk;
