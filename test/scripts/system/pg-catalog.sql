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
\reopen
SELECT relname, relkind, relchecks, relhasindex, relhastriggers, relhasrules, relam, reltype <> 0, relacl IS NULL FROM pg_class WHERE relnamespace = 'public'::regnamespace;
--> relname name | relkind "char" | relchecks smallint | relhasindex boolean | relhastriggers boolean | relhasrules boolean | relam oid | ?column? boolean | ?column? boolean
--> author | r | 1 | t | t | f | 2 | t | t
--> author_id_seq | S | 0 | f | f | f | 0 | f | t
--> author_name_born_key | i | 0 | f | f | f | 403 | f | t
--> author_pkey | i | 0 | f | f | f | 403 | f | t
--> book | r | 0 | t | t | f | 2 | t | t
--> book_by | i | 0 | f | f | f | 403 | f | t
--> book_id_seq | S | 0 | f | f | f | 0 | f | t
--> book_pkey | i | 0 | f | f | f | 403 | f | t
--> names | v | 0 | f | f | t | 0 | t | t
--> pair | c | 0 | f | f | f | 0 | t | t
SELECT attrelid::regclass, attnum, attname, format_type(atttypid, atttypmod), attnotnull, atthasdef, attidentity, attgenerated, attstorage, attcollation
FROM pg_attribute WHERE attrelid IN ('author'::regclass, 'book'::regclass, 'names'::regclass, 'book_by'::regclass) AND attnum > 0;
--> attrelid regclass | attnum smallint | attname name | format_type text | attnotnull boolean | atthasdef boolean | attidentity "char" | attgenerated "char" | attstorage "char" | attcollation oid
--> author | 1 | id | integer | t | t | "" | "" | p | 0
--> author | 2 | name | character varying(20) | t | t | "" | "" | x | 100
--> author | 3 | born | date | f | f | "" | "" | p | 0
--> author | 4 | mood | mood | f | f | "" | "" | p | 0
--> author | 5 | code | code | f | f | "" | "" | x | 100
--> author | 6 | tags | text[] | f | f | "" | "" | x | 100
--> author | 7 | fee | numeric(8,2) | f | f | "" | "" | m | 0
--> author | 8 | twice | integer | f | t | "" | s | p | 0
--> book | 1 | id | bigint | t | f | a | "" | p | 0
--> book | 2 | born | date | f | f | "" | "" | p | 0
--> book | 3 | name | character varying(20) | f | f | "" | "" | x | 100
--> book | 4 | title | character(4) | f | f | "" | "" | x | 100
--> book | 5 | at | timestamp(3) with time zone | f | t | "" | "" | p | 0
--> book | 6 | span | interval day to second(2) | f | f | "" | "" | p | 0
--> book | 7 | score | double precision | f | f | "" | "" | p | 0
--> book_by | 1 | abs | double precision | f | f | "" | "" | p | 0
--> book_by | 2 | expr | bigint | f | f | "" | "" | p | 0
--> book_by | 3 | born | date | f | f | "" | "" | p | 0
--> book_by | 4 | title | character(4) | f | f | "" | "" | x | 0
--> names | 1 | id | integer | f | f | "" | "" | p | 0
--> names | 2 | name | character varying(20) | f | f | "" | "" | x | 100
SELECT adrelid::regclass, adnum, pg_get_expr(adbin, adrelid), pg_get_expr(adbin, adrelid, true) FROM pg_attrdef;
--> adrelid regclass | adnum smallint | pg_get_expr text | pg_get_expr text
--> author | 1 | nextval('author_id_seq'::regclass) | nextval('author_id_seq'::regclass)
--> author | 2 | 'anon'::character varying | 'anon'::character varying
--> author | 8 | (id * 2) | id * 2
--> book | 5 | now() | now()
SELECT conname, contype, conrelid::regclass, confrelid::regclass, conindid::regclass, conkey, confkey, confupdtype, confdeltype, confmatchtype, condeferred
FROM pg_constraint WHERE connamespace = 'public'::regnamespace AND contype <> 'n';
--> conname name | contype "char" | conrelid regclass | confrelid regclass | conindid regclass | conkey smallint[] | confkey smallint[] | confupdtype "char" | confdeltype "char" | confmatchtype "char" | condeferred boolean
--> author_id_check | c | author | - | - | {1} | NULL | " " | " " | " " | f
--> author_name_born_key | u | author | - | author_name_born_key | {2,3} | NULL | " " | " " | " " | f
--> author_pkey | p | author | - | author_pkey | {1} | NULL | " " | " " | " " | f
--> book_born_name_fkey | f | book | author | author_name_born_key | {2,3} | {3,2} | c | n | f | t
--> book_pkey | p | book | - | book_pkey | {1} | NULL | " " | " " | " " | f
SELECT pg_get_constraintdef(oid), pg_get_constraintdef(oid, true) FROM pg_constraint WHERE connamespace = 'public'::regnamespace AND contype <> 'n';
--> pg_get_constraintdef text | pg_get_constraintdef text
--> CHECK ((id > 0)) | CHECK (id > 0)
--> FOREIGN KEY (born, name) REFERENCES author(born, name) MATCH FULL ON UPDATE CASCADE ON DELETE SET NULL (born) DEFERRABLE INITIALLY DEFERRED | FOREIGN KEY (born, name) REFERENCES author(born, name) MATCH FULL ON UPDATE CASCADE ON DELETE SET NULL (born) DEFERRABLE INITIALLY DEFERRED
--> PRIMARY KEY (id) | PRIMARY KEY (id)
--> PRIMARY KEY (id) | PRIMARY KEY (id)
--> UNIQUE NULLS NOT DISTINCT (name, born) | UNIQUE NULLS NOT DISTINCT (name, born)
SELECT indexrelid::regclass, indnatts, indnkeyatts, indisunique, indisprimary, indkey, indoption, pg_get_expr(indpred, indrelid), pg_get_expr(indexprs, indrelid)
FROM pg_index WHERE indrelid >= 16384 AND indrelid::regclass::text IN ('author', 'book');
--> indexrelid regclass | indnatts smallint | indnkeyatts smallint | indisunique boolean | indisprimary boolean | indkey int2vector | indoption int2vector | pg_get_expr text | pg_get_expr text
--> author_name_born_key | 2 | 2 | t | f | 2 3 | 0 0 | NULL | NULL
--> author_pkey | 1 | 1 | t | t | 1 | 0 | NULL | NULL
--> book_by | 4 | 3 | f | f | 0 0 2 4 | 3 0 2 | (id > 0) | abs(score), (id + 1)
--> book_pkey | 1 | 1 | t | t | 1 | 0 | NULL | NULL
SELECT tablename, indexdef FROM pg_indexes WHERE schemaname = 'public';
--> tablename name | indexdef text
--> author | CREATE UNIQUE INDEX author_name_born_key ON public.author USING btree (name, born) NULLS NOT DISTINCT
--> author | CREATE UNIQUE INDEX author_pkey ON public.author USING btree (id)
--> book | CREATE INDEX book_by ON public.book USING btree (abs(score) DESC, ((id + 1)), born NULLS FIRST) INCLUDE (title) WHERE (id > 0)
--> book | CREATE UNIQUE INDEX book_pkey ON public.book USING btree (id)
SELECT n, pg_get_indexdef('book_by'::regclass, n, true) FROM generate_series(0, 5) n;
--> n integer | pg_get_indexdef text
--> 0 | CREATE INDEX book_by ON book USING btree (abs(score) DESC, (id + 1), born NULLS FIRST) INCLUDE (title) WHERE id > 0
--> 1 | abs(score)
--> 2 | (id + 1)
--> 3 | born
--> 4 | title
--> 5 | ""
SELECT a.attname FROM pg_index i JOIN pg_attribute a ON a.attrelid = i.indrelid AND a.attnum = ANY (i.indkey) WHERE i.indrelid = 'author'::regclass AND i.indisprimary;
--> attname name
--> id
SELECT k.n, k.attnum FROM pg_index i, unnest(i.indkey) WITH ORDINALITY k (attnum, n) WHERE indexrelid = 'book_by'::regclass;
--> n bigint | attnum smallint
--> 1 | 0
--> 2 | 0
--> 3 | 2
--> 4 | 4
SELECT typname, typtype, typcategory, typlen, typelem::regtype, typarray::regtype, typbasetype, typtypmod, typnotnull, typdefault
FROM pg_type WHERE typnamespace = 'public'::regnamespace OR oid IN (16, 23, 1007, 1043, 1184, 2249, 2278, 3802);
--> typname name | typtype "char" | typcategory "char" | typlen smallint | typelem regtype | typarray regtype | typbasetype oid | typtypmod integer | typnotnull boolean | typdefault text
--> _author | b | A | -1 | author | - | 0 | -1 | f | NULL
--> _book | b | A | -1 | book | - | 0 | -1 | f | NULL
--> _code | b | A | -1 | code | - | 0 | -1 | f | NULL
--> _int4 | b | A | -1 | integer | - | 0 | -1 | f | NULL
--> _mood | b | A | -1 | mood | - | 0 | -1 | f | NULL
--> _names | b | A | -1 | names | - | 0 | -1 | f | NULL
--> _pair | b | A | -1 | pair | - | 0 | -1 | f | NULL
--> author | c | C | -1 | - | author[] | 0 | -1 | f | NULL
--> book | c | C | -1 | - | book[] | 0 | -1 | f | NULL
--> bool | b | B | 1 | - | boolean[] | 0 | -1 | f | NULL
--> code | d | S | -1 | - | code[] | 1043 | 12 | t | 'none'::character varying
--> int4 | b | N | 4 | - | integer[] | 0 | -1 | f | NULL
--> jsonb | b | U | -1 | - | jsonb[] | 0 | -1 | f | NULL
--> mood | e | E | 4 | - | mood[] | 0 | -1 | f | NULL
--> names | c | C | -1 | - | names[] | 0 | -1 | f | NULL
--> pair | c | C | -1 | - | pair[] | 0 | -1 | f | NULL
--> record | p | P | -1 | - | record[] | 0 | -1 | f | NULL
--> timestamptz | b | D | 8 | - | timestamp with time zone[] | 0 | -1 | f | NULL
--> varchar | b | S | -1 | - | character varying[] | 0 | -1 | f | NULL
--> void | p | P | 4 | - | - | 0 | -1 | f | NULL
SELECT enumtypid::regtype, enumsortorder, enumlabel FROM pg_enum;
--> enumtypid regtype | enumsortorder real | enumlabel name
--> mood | 1 | sad
--> mood | 2 | glad
SELECT seqrelid::regclass, seqtypid, seqstart, seqmax, seqcycle FROM pg_sequence;
--> seqrelid regclass | seqtypid oid | seqstart bigint | seqmax bigint | seqcycle boolean
--> author_id_seq | 23 | 1 | 2147483647 | f
--> book_id_seq | 20 | 5 | 9223372036854775807 | f
SELECT objid::regclass, refobjid::regclass, refobjsubid, deptype FROM pg_depend d JOIN pg_sequence ON objid = seqrelid
WHERE classid = 'pg_class'::regclass AND refclassid = 'pg_class'::regclass;
--> objid regclass | refobjid regclass | refobjsubid integer | deptype "char"
--> author_id_seq | author | 1 | a
--> book_id_seq | book | 1 | i
SELECT DISTINCT ev_class::regclass FROM pg_depend JOIN pg_rewrite r ON r.oid = objid WHERE refobjid = 'author'::regclass;
--> ev_class regclass
--> names
SELECT * FROM pg_tables WHERE schemaname = 'public';
--> schemaname name | tablename name | tableowner name | tablespace name | hasindexes boolean | hasrules boolean | hastriggers boolean | rowsecurity boolean
--> public | author | postgres | NULL | t | f | t | f
--> public | book | postgres | NULL | t | f | t | f
SELECT viewname, viewowner FROM pg_views WHERE schemaname = 'public';
--> viewname name | viewowner name
--> names | postgres
SELECT rolname, rolsuper, rolcanlogin, rolpassword FROM pg_roles WHERE oid = 10;
--> rolname name | rolsuper boolean | rolcanlogin boolean | rolpassword text
--> postgres | t | t | ********
SELECT count(*) FROM pg_inherits FULL JOIN pg_policy ON polrelid = inhrelid;
--> count bigint
--> 0

-- A transaction sees its own changes.
BEGIN;
--> BEGIN
ALTER TABLE author RENAME id TO key;
--> ALTER TABLE
ALTER SEQUENCE author_id_seq RENAME TO keys;
--> ALTER SEQUENCE
ALTER TABLE author RENAME TO writer;
--> ALTER TABLE
SELECT pg_get_expr(adbin, adrelid) FROM pg_attrdef WHERE adrelid = 'writer'::regclass;
--> pg_get_expr text
--> 'anon'::character varying
--> (key * 2)
--> nextval('keys'::regclass)
SELECT pg_get_constraintdef(oid) FROM pg_constraint WHERE conrelid >= 16384 AND contype IN ('c', 'f');
--> pg_get_constraintdef text
--> CHECK ((key > 0))
--> FOREIGN KEY (born, name) REFERENCES writer(born, name) MATCH FULL ON UPDATE CASCADE ON DELETE SET NULL (born) DEFERRABLE INITIALLY DEFERRED
ROLLBACK;
--> ROLLBACK

-- The shapes of query that drivers and query builders send.
SELECT element.oid, element.typarray FROM pg_type list LEFT JOIN pg_type element ON element.oid = list.typelem
WHERE list.typcategory = 'A' AND element.oid IN (20, 25, 2950) GROUP BY 1, 2 ORDER BY 1;
--> oid oid | typarray oid
--> 20 | 1016
--> 25 | 1009
--> 2950 | 2951
SELECT relname, attname, typname, col_description(attrelid, attnum), pg_get_serial_sequence(quote_ident(nspname) || '.' || quote_ident(relname), attname)
FROM pg_attribute JOIN pg_class c ON attrelid = c.oid JOIN pg_namespace n ON relnamespace = n.oid JOIN pg_type t ON atttypid = t.oid
WHERE relkind IN ('r', 'v', 'p') AND nspname !~ '^pg_' AND nspname != 'information_schema' AND has_schema_privilege(nspname, 'USAGE')
  AND attnum >= 0 AND attisdropped != true;
--> relname name | attname name | typname name | col_description text | pg_get_serial_sequence text
--> author | born | date | NULL | NULL
--> author | code | code | NULL | NULL
--> author | fee | numeric | NULL | NULL
--> author | id | int4 | NULL | public.author_id_seq
--> author | mood | mood | NULL | NULL
--> author | name | varchar | NULL | NULL
--> author | tags | _text | NULL | NULL
--> author | twice | int4 | NULL | NULL
--> book | at | timestamptz | NULL | NULL
--> book | born | date | NULL | NULL
--> book | id | int8 | NULL | public.book_id_seq
--> book | name | varchar | NULL | NULL
--> book | score | float8 | NULL | NULL
--> book | span | interval | NULL | NULL
--> book | title | bpchar | NULL | NULL
--> names | id | int4 | NULL | NULL
--> names | name | varchar | NULL | NULL
SELECT place, partstrat, count(inhparent) FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
CROSS JOIN LATERAL (SELECT array_position(current_schemas(true), nspname)) AS path (place)
LEFT JOIN pg_partitioned_table ON partrelid = c.oid LEFT JOIN pg_inherits ON inhparent = c.oid WHERE relname = 'book' GROUP BY 1, 2;
--> place integer | partstrat "char" | count bigint
--> 2 | NULL | 0
SELECT conrelid::regclass FROM pg_constraint
WHERE confrelid IN (SELECT pg_partition_ancestors('author') UNION ALL VALUES ('author'::regclass));
--> conrelid regclass
--> book
SELECT relname FROM pg_class WHERE relname OPERATOR(pg_catalog.~) '^(book)$' COLLATE pg_catalog.default AND pg_table_is_visible(oid);
--> relname name
--> book
