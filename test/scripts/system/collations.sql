-- Tools read a declared collation back, and would migrate for ever if it were lost.
CREATE DOMAIN code AS text COLLATE "C";
--> CREATE DOMAIN
CREATE TYPE pair AS (a text COLLATE "POSIX", b text);
--> CREATE TYPE
CREATE TABLE t (plain text, c varchar(3) COLLATE "C", list text[] COLLATE ucs_basic, d code, e code COLLATE "default", f code[], n int);
--> CREATE TABLE
CREATE INDEX by_c ON t (c, plain);
--> CREATE INDEX
CREATE TABLE copied (LIKE t);
--> CREATE TABLE
ALTER TABLE copied ALTER c TYPE varchar(3), ALTER plain TYPE text COLLATE pg_c_utf8, ADD z text COLLATE pg_catalog."C";
--> ALTER TABLE
SELECT attrelid::regclass::text, attname, attcollation::regcollation FROM pg_attribute
  WHERE attrelid::regclass::text IN ('t', 'copied', 'pair', 'by_c') AND attnum > 0 AND NOT attisdropped ORDER BY 1, 2;
--> attrelid text | attname name | attcollation regcollation
--> by_c | c | "\"C\""
--> by_c | plain | "\"default\""
--> copied | c | "\"default\""
--> copied | d | "\"C\""
--> copied | e | "\"default\""
--> copied | f | "\"C\""
--> copied | list | ucs_basic
--> copied | n | -
--> copied | plain | pg_c_utf8
--> copied | z | "\"C\""
--> pair | a | "\"POSIX\""
--> pair | b | "\"default\""
--> t | c | "\"C\""
--> t | d | "\"C\""
--> t | e | "\"default\""
--> t | f | "\"C\""
--> t | list | ucs_basic
--> t | n | -
--> t | plain | "\"default\""
SELECT typname, typcollation FROM pg_type WHERE typname IN ('code', '_code', 'pair', 'name', '_name') ORDER BY 1;
--> typname name | typcollation oid
--> _code | 950
--> _name | 950
--> code | 950
--> name | 950
--> pair | 0
SELECT count(typcollation) = count(*) AS every_type FROM pg_type;
--> every_type boolean
--> t
SELECT indcollation, pg_get_indexdef(indexrelid) FROM pg_index WHERE indrelid = 't'::regclass;
--> indcollation oidvector | pg_get_indexdef text
--> 950 100 | CREATE INDEX by_c ON public.t USING btree (c, plain)
SELECT column_name::text, collation_name::text FROM information_schema.columns WHERE table_name = 't' ORDER BY ordinal_position;
--> column_name text | collation_name text
--> plain | NULL
--> c | C
--> list | ucs_basic
--> d | C
--> e | NULL
--> f | C
--> n | NULL
SELECT collation_name::text FROM information_schema.domains WHERE domain_name = 'code';
--> collation_name text
--> C
SELECT collname, collprovider, collencoding, collcollate, colllocale FROM pg_collation WHERE oid IN (100, 811, 950, 951, 962) ORDER BY oid;
--> collname name | collprovider "char" | collencoding integer | collcollate text | colllocale text
--> default | d | -1 | NULL | NULL
--> pg_c_utf8 | b | 6 | NULL | C.UTF-8
--> C | c | -1 | C | NULL
--> POSIX | c | -1 | POSIX | NULL
--> ucs_basic | b | 6 | NULL | C
