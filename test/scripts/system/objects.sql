-- Object identifier types, and the functions that take them.
CREATE SCHEMA app;
--> CREATE SCHEMA
CREATE TYPE app.mood AS ENUM ('sad', 'glad');
--> CREATE TYPE
CREATE TABLE app."Order" (id serial PRIMARY KEY, "Note" text, n int CONSTRAINT positive CHECK (n > 0));
--> CREATE TABLE
CREATE TABLE t (a int);
--> CREATE TABLE
SELECT 'app."Order"'::regclass, 'T'::regclass, 'pg_class'::regclass::oid, 1259::regclass, 'information_schema.tables'::regclass;
--> regclass regclass | regclass regclass | oid oid | regclass regclass | regclass regclass
--> app."Order" | t | 1259 | pg_class | information_schema.tables
SELECT 0::regclass, '-'::regclass::oid, 4000000::regclass, '{t,pg_type}'::regclass[];
--> regclass regclass | oid oid | regclass regclass | regclass regclass[]
--> - | 0 | 4000000 | {t,pg_type}
SELECT 'nowhere'::regclass;
--> error 42P01
SELECT 'a b'::regclass;
--> error 42602
SELECT to_regclass('t'), to_regclass('nowhere'), to_regclass('no.where'), to_regtype('int[]'), to_regtype('nothing');
--> to_regclass regclass | to_regclass regclass | to_regclass regclass | to_regtype regtype | to_regtype regtype
--> t | NULL | NULL | integer[] | NULL
SELECT to_regnamespace('app'), to_regrole('nobody'), to_regproc('nothing'), to_regprocedure('nothing(int)');
--> to_regnamespace regnamespace | to_regrole regrole | to_regproc regproc | to_regprocedure regprocedure
--> app | NULL | NULL | NULL
SELECT 'app.mood[]'::regtype, 'varchar(3)'::regtype, 'pg_catalog'::regnamespace::oid, 'App'::regnamespace;
--> regtype regtype | regtype regtype | oid oid | regnamespace regnamespace
--> app.mood[] | character varying | 11 | app
SELECT 'postgres'::regrole::oid, 10::regrole, 10::regrole::text, current_user::regrole, pg_get_userbyid(10), pg_get_userbyid(1);
--> oid oid | regrole regrole | text text | current_user regrole | pg_get_userbyid name | pg_get_userbyid name
--> 10 | postgres | postgres | postgres | postgres | unknown (OID=1)
SELECT 'nobody'::regrole;
--> error 42704
SELECT 'nowhere'::regnamespace;
--> error 3F000
SELECT format_type(1043, 24), format_type(1042, -1), format_type(1042, NULL), format_type(1231, 655366), format_type(1, 0), format_type(NULL, 1);
--> format_type text | format_type text | format_type text | format_type text | format_type text | format_type text
--> character varying(20) | bpchar | character | numeric(10,2)[] | ??? | NULL
SELECT '3 1 2'::int2vector, ('3 1 2'::int2vector)[0], '3 1'::int2vector::int2[], 1 = ANY ('3 1'::int2vector), ''::oidvector;
--> int2vector int2vector | int2vector smallint | int2 smallint[] | ?column? boolean | oidvector oidvector
--> 3 1 2 | 3 | [0:1]={3,1} | t | ""
SELECT pg_get_serial_sequence('app."Order"', 'id'), pg_get_serial_sequence('app."Order"', 'Note');
--> pg_get_serial_sequence text | pg_get_serial_sequence text
--> app."Order_id_seq" | NULL
SELECT pg_get_serial_sequence('t', 'b');
--> error 42703
SELECT pg_get_serial_sequence('nowhere', 'b');
--> error 42P01
SELECT pg_get_viewdef('t'), pg_get_indexdef(1), pg_get_constraintdef(1), pg_get_triggerdef(1), pg_get_functiondef(1);
--> pg_get_viewdef text | pg_get_indexdef text | pg_get_constraintdef text | pg_get_triggerdef text | pg_get_functiondef text
--> NULL | NULL | NULL | NULL | NULL

COMMENT ON TABLE app."Order" IS 'orders';
--> COMMENT
COMMENT ON COLUMN app."Order"."Note" IS 'a note';
--> COMMENT
COMMENT ON CONSTRAINT positive ON app."Order" IS 'no refunds';
--> COMMENT
COMMENT ON TYPE app.mood IS 'moods';
--> COMMENT
SELECT obj_description(o, 'pg_class'), obj_description(o, 'pg_type'), col_description(o, 1), col_description(o, 2) FROM to_regclass('app."Order"') o;
--> obj_description text | obj_description text | col_description text | col_description text
--> orders | NULL | NULL | a note
SELECT classoid::regclass, objsubid, description FROM pg_description WHERE objoid >= 16384;
--> classoid regclass | objsubid integer | description text
--> pg_class | 0 | orders
--> pg_class | 2 | a note
--> pg_constraint | 0 | no refunds
--> pg_type | 0 | moods

SELECT pg_table_is_visible('app."Order"'::regclass), pg_table_is_visible(1259), pg_table_is_visible(1), pg_type_is_visible('app.mood'::regtype);
--> pg_table_is_visible boolean | pg_table_is_visible boolean | pg_table_is_visible boolean | pg_type_is_visible boolean
--> f | t | NULL | f
SET search_path = app;
--> SET
SELECT 'app."Order"'::regclass, 'public.t'::regclass, 'app.mood'::regtype, pg_table_is_visible('public.t'::regclass);
--> regclass regclass | regclass regclass | regtype regtype | pg_table_is_visible boolean
--> "\"Order\"" | public.t | mood | f
RESET search_path;
--> RESET

SELECT has_table_privilege('t', 'SELECT, insert'), has_table_privilege('public', 't', 'select'), has_table_privilege('public', 'pg_class', 'select');
--> has_table_privilege boolean | has_table_privilege boolean | has_table_privilege boolean
--> t | f | t
SELECT has_schema_privilege('app', 'USAGE'), has_schema_privilege('public', 'public', 'usage'), has_schema_privilege('public', 'app', 'usage');
--> has_schema_privilege boolean | has_schema_privilege boolean | has_schema_privilege boolean
--> t | t | f
SELECT has_column_privilege('t', 'a', 'update'), has_database_privilege(current_database(), 'connect'), pg_has_role('postgres', 'member');
--> has_column_privilege boolean | has_database_privilege boolean | pg_has_role boolean
--> t | t | t
SELECT has_table_privilege('t', 'fly');
--> error 22023
SELECT has_table_privilege('nobody', 't', 'select');
--> error 42704
SELECT has_column_privilege('t', 'b', 'select');
--> error 42703
