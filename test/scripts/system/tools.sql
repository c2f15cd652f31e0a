-- What drivers, ORMs, psql and pg_dump ask of the catalog.
CREATE TYPE mood AS ENUM ('ok', 'sad');
--> CREATE TYPE
CREATE TABLE t (id int PRIMARY KEY, name varchar(20) NOT NULL, m mood[]);
--> CREATE TABLE
CREATE INDEX by_name ON t (name DESC);
--> CREATE INDEX
CREATE FUNCTION twice(n int) RETURNS int RETURN n * 2;
--> CREATE FUNCTION

SELECT 'public._mood'::regtype, '_t'::regtype, '{ok}'::_mood, to_regtype('__mood');
--> regtype regtype | regtype regtype | _mood mood[] | to_regtype regtype
--> mood[] | t[] | {ok} | NULL
SELECT 'pg_class'::regtype, 'information_schema.tables[]'::regtype, reltype::regtype FROM pg_class WHERE relname = 'pg_roles';
--> regtype regtype | regtype regtype | reltype regtype
--> pg_class | information_schema.tables[] | pg_roles
SELECT count(*) FROM pg_class c WHERE relkind IN ('r', 'v') AND NOT EXISTS (SELECT FROM pg_type WHERE oid = reltype AND typrelid = c.oid);
--> count bigint
--> 0
SELECT typname, typinput::regproc::text, typinput = 'pg_catalog.array_in'::regproc, typname[0], typname[9], typname[64]
  FROM pg_type WHERE typname IN ('_int4', 'mood', 't') ORDER BY 1;
--> typname name | typinput text | ?column? boolean | typname "char" | typname "char" | typname "char"
--> _int4 | array_in | t | _ | "" | NULL
--> mood | enum_in | f | m | "" | NULL
--> t | record_in | f | t | "" | NULL
SELECT 'r'::"char" = 'r'::text, count(*) > 0 FROM pg_class WHERE relkind = ANY (ARRAY['r', 'p']);
--> ?column? boolean | ?column? boolean
--> t | t
SELECT tableoid::regclass FROM pg_namespace WHERE nspname = 'public';
--> tableoid regclass
--> pg_namespace
SELECT tableoid FROM pg_namespace, pg_class;
--> error 42702
SELECT opcname FROM pg_index JOIN pg_opclass o ON o.oid = ANY (indclass) WHERE indexrelid = 'by_name'::regclass;
--> opcname name
--> text_ops
SELECT indexrelid = 'by_name'::regclass, relname, schemaname FROM pg_stat_user_indexes WHERE indexrelname = 'by_name';
--> ?column? boolean | relname name | schemaname name
--> t | t | public
SELECT relid = 't'::regclass FROM pg_catalog.pg_statio_all_tables WHERE relname = 't';
--> ?column? boolean
--> t

-- Built-in objects by name.
SELECT 'now'::regproc, 'upper(text)'::regprocedure, 'twice'::regproc, 'information_schema._pg_expandarray'::regproc;
--> regproc regproc | regprocedure regprocedure | regproc regproc | regproc regproc
--> now | upper(text) | twice | information_schema._pg_expandarray
SELECT 'abs'::regproc;
--> error 42725
SELECT to_regproc('abs'), to_regproc('nothing'), to_regprocedure('abs(int8)'), to_regprocedure('abs(int8)')::regproc;
--> to_regproc regproc | to_regproc regproc | to_regprocedure regprocedure | to_regprocedure regproc
--> NULL | NULL | abs(bigint) | pg_catalog.abs
SELECT '+(int, int)'::regoperator, '-(none, int8)'::regoperator, '=(text,text)'::regoperator::regoper, '||/'::regoper;
--> regoperator regoperator | regoperator regoperator | regoper regoper | regoper regoper
--> +(integer,integer) | -(NONE,bigint) | pg_catalog.= | ||/
SELECT '+'::regoper;
--> error 42725
SELECT '+(text, text)'::regoperator;
--> error 42883
SELECT '"C"'::regcollation, to_regcollation('nothing');
--> regcollation regcollation | to_regcollation regcollation
--> "\"C\"" | NULL
SELECT 'nothing'::regconfig;
--> error 42704
SELECT prokind, proretset, pg_get_function_result(oid), has_function_privilege(oid, 'execute')
  FROM pg_proc WHERE oid IN ('row_number'::regproc, 'sum(int4)'::regprocedure, 'json_object_keys(json)'::regprocedure) ORDER BY 1;
--> prokind "char" | proretset boolean | pg_get_function_result text | has_function_privilege boolean
--> a | f | bigint | t
--> f | t | SETOF text | t
--> w | f | bigint | t

-- Access lists and options.
SELECT '=wr*/postgres'::aclitem, makeaclitem(0, 10, 'select, update', true)::text LIKE '=r*w*/%';
--> aclitem aclitem | ?column? boolean
--> =r*w/postgres | t
SELECT '=q/postgres'::aclitem;
--> error 22P02
SELECT grantee, privilege_type, is_grantable FROM aclexplode(acldefault('f', 10));
--> grantee oid | privilege_type text | is_grantable boolean
--> 0 | EXECUTE | f
--> 10 | EXECUTE | f
SELECT * FROM aclexplode(ARRAY[NULL::aclitem]);
--> error 22004
SELECT count(*) FROM pg_attribute, aclexplode(attacl) WHERE attrelid = 't'::regclass;
--> count bigint
--> 0
SELECT * FROM pg_options_to_table(ARRAY['a=1=2', 'b']);
--> option_name text | option_value text
--> a | 1=2
--> b | NULL
SELECT * FROM information_schema._pg_expandarray(ARRAY['a', NULL]);
--> x text | n integer
--> NULL | 2
--> a | 1
SELECT _pg_expandarray(ARRAY[1]);
--> error 42883
SELECT has_language_privilege('plpgsql', 'usage'), has_tablespace_privilege('pg_default', 'create'), pg_tablespace_location(1663);
--> has_language_privilege boolean | has_tablespace_privilege boolean | pg_tablespace_location text
--> t | t | ""
SELECT has_server_privilege('north', 'usage');
--> error 42704
SELECT pg_size_pretty(10239.5), pg_size_pretty(123456789.9), pg_size_pretty(-20480::numeric);
--> pg_size_pretty text | pg_size_pretty text | pg_size_pretty text
--> 10239.5 bytes | 118 MB | -20 kB
SELECT oidvectortypes('23 1043'), pg_basetype('mood'), to_regtypemod('varchar(5)'), to_regtypemod('nothing');
--> oidvectortypes text | pg_basetype regtype | to_regtypemod integer | to_regtypemod integer
--> integer, character varying | mood | 9 | NULL

-- A session's settings and statements.
SET statement_timeout = '2min';
--> SET
SELECT name, setting, unit, context, vartype FROM pg_settings WHERE name IN ('statement_timeout', 'integer_datetimes') ORDER BY 1;
--> name text | setting text | unit text | context text | vartype text
--> integer_datetimes | on | NULL | internal | bool
--> statement_timeout | 120000 | ms | user | integer
PREPARE one (int, text) AS SELECT $1, $2;
--> PREPARE
SELECT name, parameter_types, from_sql FROM pg_prepared_statements;
--> name text | parameter_types regtype[] | from_sql boolean
--> one | {integer,text} | t
SELECT * FROM pg_timezone_names WHERE name IN ('UTC', 'Asia/Tokyo') ORDER BY 1;
--> name text | abbrev text | utc_offset interval | is_dst boolean
--> Asia/Tokyo | JST | 09:00:00 | f
--> UTC | UTC | 00:00:00 | f

-- A NOT NULL goes by the name that the catalog gives it.
SELECT conname, contype FROM pg_constraint WHERE conrelid = 't'::regclass ORDER BY 1;
--> conname name | contype "char"
--> t_id_not_null | n
--> t_name_not_null | n
--> t_pkey | p
ALTER TABLE t DROP CONSTRAINT t_name_not_null;
--> ALTER TABLE
ALTER TABLE t DROP CONSTRAINT t_name_not_null;
--> error 42704
ALTER TABLE t DROP CONSTRAINT t_id_not_null;
--> error 42P16
INSERT INTO t VALUES (1);
--> INSERT 1
CREATE DOMAIN needed AS int NOT NULL;
--> CREATE DOMAIN
ALTER DOMAIN needed DROP CONSTRAINT needed_not_null;
--> ALTER DOMAIN
SELECT NULL::needed;
--> needed integer
--> NULL

-- A regular expression that fits one text narrows a scan, and no other does.
INSERT INTO t VALUES (2, 'a'), (3, 'ab'), (4, 'b'), (5, E'a\n');
--> INSERT 4
SELECT id FROM t WHERE name ~ '^(a)$';
--> id integer
--> 2
SELECT id FROM t WHERE name ~ '^(a|b)$' OR name ~ '^a.$' ORDER BY 1;
--> id integer
--> 2
--> 3
--> 4
--> 5
SELECT id FROM t WHERE name ~ '^ab?$' ORDER BY 1;
--> id integer
--> 2
--> 3

-- Queues and migrators make the keys of their advisory locks so.
SELECT hashtext(t) AS plain, hashtextextended(t, 0) AS unseeded, hashtextextended(t, -5000000000) AS seeded
FROM unnest(ARRAY['', 'a', 'migrations', 'twelve bytes', 'größer als zwölf Bytes, und mehr']) t;
--> plain integer | unseeded bigint | seeded bigint
--> -1477818771 | -6939563903564495251 | -75021989419856627
--> -1511206802 | -808976298806554514 | 5718853536883211416
--> 1075015857 | 3591986179850072241 | 4738473911264538960
--> 331260518 | 4637455633556087398 | 1925842912360991285
--> 652846557 | -7123776401673968163 | 3142310166473079461
