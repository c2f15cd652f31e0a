CREATE TYPE mood AS ENUM ('sad', 'glad');
--> CREATE TYPE
CREATE TYPE pair AS (x int, y text);
--> CREATE TYPE
CREATE DOMAIN code AS varchar(8) NOT NULL DEFAULT 'none';
--> CREATE DOMAIN
CREATE TABLE author (
  id serial PRIMARY KEY, name varchar(20) NOT NULL DEFAULT 'anon', born date, mood mood, code code, tags text[],
  fee numeric(8, 2) CHECK (id > 0), twice int GENERATED ALWAYS AS (id * 2) STORED, UNIQUE NULLS NOT DISTINCT (name, born));
--> CREATE TABLE
CREATE TABLE book (
  id bigint GENERATED ALWAYS AS IDENTITY (START 5) PRIMARY KEY, born date, name varchar(20), title char(4), at timestamptz(3) DEFAULT now(),
  span interval day to second(2), score float8,
  FOREIGN KEY (born, name) REFERENCES author (born, name) MATCH FULL ON UPDATE CASCADE ON DELETE SET NULL (born) DEFERRABLE INITIALLY DEFERRED);
--> CREATE TABLE
CREATE INDEX book_by ON book (abs(score) DESC, (id + 1), born NULLS FIRST) INCLUDE (title) WHERE id > 0;
--> CREATE INDEX
CREATE VIEW names AS SELECT id, name FROM author;
--> CREATE VIEW
SELECT schema_name FROM information_schema.schemata WHERE schema_name !~ '^pg_(toast|temp)';
--> schema_name name
--> information_schema
--> pg_catalog
--> public
SELECT table_name, table_type, table_catalog = current_database() FROM information_schema.tables WHERE table_schema = current_schema();
--> table_name name | table_type character varying | ?column? boolean
--> author | BASE TABLE | t
--> book | BASE TABLE | t
--> names | VIEW | t
SELECT table_name, ordinal_position, column_name, column_default, is_nullable, data_type, udt_schema, udt_name, domain_name FROM information_schema.columns WHERE table_schema = 'public';
--> table_name name | ordinal_position integer | column_name name | column_default character varying | is_nullable character varying | data_type character varying | udt_schema name | udt_name name | domain_name name
--> author | 1 | id | nextval('author_id_seq'::regclass) | NO | integer | pg_catalog | int4 | NULL
--> author | 2 | name | 'anon'::character varying | NO | character varying | pg_catalog | varchar | NULL
--> author | 3 | born | NULL | YES | date | pg_catalog | date | NULL
--> author | 4 | mood | NULL | YES | USER-DEFINED | public | mood | NULL
--> author | 5 | code | NULL | NO | character varying | pg_catalog | varchar | code
--> author | 6 | tags | NULL | YES | ARRAY | pg_catalog | _text | NULL
--> author | 7 | fee | NULL | YES | numeric | pg_catalog | numeric | NULL
--> author | 8 | twice | NULL | YES | integer | pg_catalog | int4 | NULL
--> book | 1 | id | NULL | NO | bigint | pg_catalog | int8 | NULL
--> book | 2 | born | NULL | YES | date | pg_catalog | date | NULL
--> book | 3 | name | NULL | YES | character varying | pg_catalog | varchar | NULL
--> book | 4 | title | NULL | YES | character | pg_catalog | bpchar | NULL
--> book | 5 | at | now() | YES | timestamp with time zone | pg_catalog | timestamptz | NULL
--> book | 6 | span | NULL | YES | interval | pg_catalog | interval | NULL
--> book | 7 | score | NULL | YES | double precision | pg_catalog | float8 | NULL
--> names | 1 | id | NULL | YES | integer | pg_catalog | int4 | NULL
--> names | 2 | name | NULL | YES | character varying | pg_catalog | varchar | NULL
SELECT column_name, character_maximum_length, character_octet_length, numeric_precision, numeric_precision_radix, numeric_scale, datetime_precision, interval_type
FROM information_schema.columns WHERE table_name IN ('author', 'book');
--> column_name name | character_maximum_length integer | character_octet_length integer | numeric_precision integer | numeric_precision_radix integer | numeric_scale integer | datetime_precision integer | interval_type character varying
--> at | NULL | NULL | NULL | NULL | NULL | 3 | NULL
--> born | NULL | NULL | NULL | NULL | NULL | 0 | NULL
--> born | NULL | NULL | NULL | NULL | NULL | 0 | NULL
--> code | 8 | 32 | NULL | NULL | NULL | NULL | NULL
--> fee | NULL | NULL | 8 | 10 | 2 | NULL | NULL
--> id | NULL | NULL | 32 | 2 | 0 | NULL | NULL
--> id | NULL | NULL | 64 | 2 | 0 | NULL | NULL
--> mood | NULL | NULL | NULL | NULL | NULL | NULL | NULL
--> name | 20 | 80 | NULL | NULL | NULL | NULL | NULL
--> name | 20 | 80 | NULL | NULL | NULL | NULL | NULL
--> score | NULL | NULL | 53 | 2 | NULL | NULL | NULL
--> span | NULL | NULL | NULL | NULL | NULL | 2 | DAY TO SECOND(2)
--> tags | NULL | NULL | NULL | NULL | NULL | NULL | NULL
--> title | 4 | 16 | NULL | NULL | NULL | NULL | NULL
--> twice | NULL | NULL | 32 | 2 | 0 | NULL | NULL
SELECT column_name, is_identity, identity_generation, identity_start, identity_maximum, identity_cycle, is_generated, generation_expression
FROM information_schema.columns WHERE table_schema = 'public' AND column_name IN ('id', 'twice');
--> column_name name | is_identity character varying | identity_generation character varying | identity_start character varying | identity_maximum character varying | identity_cycle character varying | is_generated character varying | generation_expression character varying
--> id | NO | NULL | NULL | NULL | NO | NEVER | NULL
--> id | NO | NULL | NULL | NULL | NO | NEVER | NULL
--> id | YES | ALWAYS | 5 | 9223372036854775807 | NO | NEVER | NULL
--> twice | NO | NULL | NULL | NULL | NO | ALWAYS | (id * 2)
SELECT constraint_name, table_name, constraint_type, is_deferrable, initially_deferred, nulls_distinct
FROM information_schema.table_constraints WHERE table_schema = 'public' AND constraint_name !~ 'not_null';
--> constraint_name name | table_name name | constraint_type character varying | is_deferrable character varying | initially_deferred character varying | nulls_distinct character varying
--> author_id_check | author | CHECK | NO | NO | NULL
--> author_name_born_key | author | UNIQUE | NO | NO | NO
--> author_pkey | author | PRIMARY KEY | NO | NO | NULL
--> book_born_name_fkey | book | FOREIGN KEY | YES | YES | NULL
--> book_pkey | book | PRIMARY KEY | NO | NO | NULL
SELECT constraint_name, table_name, column_name, ordinal_position, position_in_unique_constraint FROM information_schema.key_column_usage WHERE table_schema = 'public';
--> constraint_name name | table_name name | column_name name | ordinal_position integer | position_in_unique_constraint integer
--> author_name_born_key | author | born | 2 | NULL
--> author_name_born_key | author | name | 1 | NULL
--> author_pkey | author | id | 1 | NULL
--> book_born_name_fkey | book | born | 1 | 2
--> book_born_name_fkey | book | name | 2 | 1
--> book_pkey | book | id | 1 | NULL
SELECT constraint_name, table_name, column_name FROM information_schema.constraint_column_usage WHERE table_schema = 'public' AND constraint_name !~ 'not_null';
--> constraint_name name | table_name name | column_name name
--> author_id_check | author | id
--> author_name_born_key | author | born
--> author_name_born_key | author | name
--> author_pkey | author | id
--> book_born_name_fkey | author | born
--> book_born_name_fkey | author | name
--> book_pkey | book | id
SELECT constraint_name, unique_constraint_name, match_option, update_rule, delete_rule FROM information_schema.referential_constraints;
--> constraint_name name | unique_constraint_name name | match_option character varying | update_rule character varying | delete_rule character varying
--> book_born_name_fkey | author_name_born_key | FULL | CASCADE | SET NULL
SELECT constraint_name, check_clause FROM information_schema.check_constraints WHERE constraint_schema = 'public' AND constraint_name !~ 'not_null';
--> constraint_name name | check_clause character varying
--> author_id_check | (id > 0)
SELECT sequence_name, data_type, numeric_precision, start_value, maximum_value, increment, cycle_option FROM information_schema.sequences;
--> sequence_name name | data_type character varying | numeric_precision integer | start_value character varying | maximum_value character varying | increment character varying | cycle_option character varying
--> author_id_seq | integer | 32 | 1 | 2147483647 | 1 | NO
SELECT domain_name, data_type, character_maximum_length, domain_default, udt_name FROM information_schema.domains WHERE domain_schema = 'public';
--> domain_name name | data_type character varying | character_maximum_length integer | domain_default character varying | udt_name name
--> code | character varying | 8 | 'none'::character varying | varchar
SELECT view_name, table_name FROM information_schema.view_table_usage WHERE view_schema = 'public';
--> view_name name | table_name name
--> names | author
SELECT table_name, check_option, is_trigger_updatable FROM information_schema.views WHERE table_schema = 'public';
--> table_name name | check_option character varying | is_trigger_updatable character varying
--> names | NONE | NO
SELECT grantee, privilege_type, is_grantable FROM information_schema.table_privileges WHERE table_name = 'book';
--> grantee name | privilege_type character varying | is_grantable character varying
--> postgres | DELETE | YES
--> postgres | INSERT | YES
--> postgres | REFERENCES | YES
--> postgres | SELECT | YES
--> postgres | TRIGGER | YES
--> postgres | TRUNCATE | YES
--> postgres | UPDATE | YES
