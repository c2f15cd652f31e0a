CREATE ROLE ann;
--> CREATE ROLE
CREATE ROLE bob;
--> CREATE ROLE
CREATE ROLE cat;
--> CREATE ROLE
CREATE SCHEMA app AUTHORIZATION ann;
--> CREATE SCHEMA
GRANT CREATE ON SCHEMA public TO ann;
--> GRANT
CREATE VIEW defaults AS SELECT defaclrole::regrole::text AS role, defaclnamespace::regnamespace::text AS place, defaclobjtype::text AS type, defaclacl::text FROM pg_default_acl ORDER BY 1, 2, 3;
--> CREATE VIEW

-- Default privileges
ALTER DEFAULT PRIVILEGES FOR ROLE ann IN SCHEMA app GRANT SELECT, INSERT ON TABLES TO bob WITH GRANT OPTION;
--> ALTER DEFAULT PRIVILEGES
ALTER DEFAULT PRIVILEGES IN SCHEMA app, public FOR USER ann GRANT USAGE ON SEQUENCES TO bob, PUBLIC;
--> ALTER DEFAULT PRIVILEGES
SET ROLE ann;
--> SET
CREATE TABLE app.early (id int);
--> CREATE TABLE
ALTER DEFAULT PRIVILEGES GRANT SELECT ON TABLES TO cat, bob;
--> ALTER DEFAULT PRIVILEGES
ALTER DEFAULT PRIVILEGES REVOKE EXECUTE ON ROUTINES FROM PUBLIC;
--> ALTER DEFAULT PRIVILEGES
ALTER DEFAULT PRIVILEGES REVOKE ALL ON TYPES FROM PUBLIC;
--> ALTER DEFAULT PRIVILEGES
ALTER DEFAULT PRIVILEGES GRANT USAGE ON SCHEMAS TO bob;
--> ALTER DEFAULT PRIVILEGES
ALTER DEFAULT PRIVILEGES IN SCHEMA app REVOKE GRANT OPTION FOR INSERT ON TABLES FROM bob;
--> ALTER DEFAULT PRIVILEGES
ALTER DEFAULT PRIVILEGES FOR ROLE bob GRANT SELECT ON TABLES TO ann;
--> error 42501
ALTER DEFAULT PRIVILEGES GRANT EXECUTE ON TABLES TO bob;
--> error 0LP01
ALTER DEFAULT PRIVILEGES GRANT SELECT (id) ON TABLES TO bob;
--> error 0LP01
ALTER DEFAULT PRIVILEGES GRANT SELECT ON TABLES TO PUBLIC WITH GRANT OPTION;
--> error 0LP01
ALTER DEFAULT PRIVILEGES IN SCHEMA app GRANT USAGE ON SCHEMAS TO bob;
--> error 0LP01
ALTER DEFAULT PRIVILEGES IN SCHEMA nowhere GRANT SELECT ON TABLES TO bob;
--> error 3F000
ALTER DEFAULT PRIVILEGES GRANT SELECT ON TABLES TO nobody;
--> error 42704
CREATE TABLE app.t (id serial PRIMARY KEY);
--> CREATE TABLE
CREATE TABLE copied AS SELECT 1 AS n;
--> SELECT 1
CREATE VIEW app.v AS SELECT 1 AS n;
--> CREATE VIEW
CREATE FUNCTION app.f() RETURNS int RETURN 1;
--> CREATE FUNCTION
CREATE TYPE app.mood AS ENUM ();
--> CREATE TYPE
RESET ROLE;
--> RESET
CREATE SCHEMA more AUTHORIZATION ann;
--> CREATE SCHEMA
CREATE TABLE app.others (id int);
--> CREATE TABLE
TABLE defaults;
--> role text | place text | type text | defaclacl text
--> ann | - | T | {ann=U/ann}
--> ann | - | f | {ann=X/ann}
--> ann | - | n | {ann=UC/ann,bob=U/ann}
--> ann | - | r | {ann=arwdDxtm/ann,bob=r/ann,cat=r/ann}
--> ann | app | S | {=U/ann,bob=U/ann}
--> ann | app | r | {bob=ar*/ann}
--> ann | public | S | {=U/ann,bob=U/ann}
SELECT relname, relacl::text FROM pg_class WHERE relname IN ('early', 't', 't_id_seq', 'copied', 'v', 'others') ORDER BY 1;
--> relname name | relacl text
--> copied | {ann=arwdDxtm/ann,bob=r/ann,cat=r/ann}
--> early | {ann=arwdDxtm/ann,bob=a*r*/ann}
--> others | NULL
--> t | {ann=arwdDxtm/ann,bob=ar*/ann,cat=r/ann}
--> t_id_seq | {=U/ann,ann=rwU/ann,bob=U/ann}
--> v | {ann=arwdDxtm/ann,bob=ar*/ann,cat=r/ann}
SELECT has_function_privilege('bob', 'app.f()', 'execute'), has_type_privilege('bob', 'app.mood', 'usage'), has_schema_privilege('bob', 'more', 'usage');
--> has_function_privilege boolean | has_type_privilege boolean | has_schema_privilege boolean
--> f | f | t
SET ROLE cat;
--> SET
TABLE copied;
--> n integer
--> 1
RESET ROLE;
--> RESET
ALTER DEFAULT PRIVILEGES FOR ROLE ann GRANT EXECUTE ON FUNCTIONS TO PUBLIC;
--> ALTER DEFAULT PRIVILEGES
ALTER DEFAULT PRIVILEGES FOR ROLE ann IN SCHEMA public REVOKE ALL ON SEQUENCES FROM bob, PUBLIC;
--> ALTER DEFAULT PRIVILEGES
DROP TABLE copied;
--> DROP TABLE
DROP SCHEMA app CASCADE;
--> DROP SCHEMA
DROP ROLE cat;
--> error 2BP01
DROP OWNED BY cat;
--> DROP OWNED
DROP ROLE cat;
--> DROP ROLE
TABLE defaults;
--> role text | place text | type text | defaclacl text
--> ann | - | T | {ann=U/ann}
--> ann | - | n | {ann=UC/ann,bob=U/ann}
--> ann | - | r | {ann=arwdDxtm/ann,bob=r/ann}
DROP OWNED BY ann;
--> DROP OWNED
TABLE defaults;
--> role text | place text | type text | defaclacl text

-- Stored settings
CREATE VIEW stored AS SELECT setrole::regrole::text AS role, setdatabase <> 0 AS here, setconfig FROM pg_db_role_setting ORDER BY 1, 2;
--> CREATE VIEW
ALTER ROLE ann SET search_path = a, "B c";
--> ALTER ROLE
ALTER USER ann SET TIME ZONE 'Asia/Tokyo';
--> ALTER ROLE
ALTER ROLE ann SET statement_timeout TO 5000;
--> ALTER ROLE
ALTER ROLE ann SET search_path TO public;
--> ALTER ROLE
SET app.tenant = '7';
--> SET
ALTER ROLE ann SET app.tenant FROM CURRENT;
--> ALTER ROLE
ALTER ROLE ann SET session_replication_role = replica;
--> ALTER ROLE
ALTER ROLE bob SET role = 'ann';
--> ALTER ROLE
ALTER ROLE ALL SET lock_timeout = '1s';
--> ALTER ROLE
ALTER ROLE bob IN DATABASE postgres SET work_mem = '8MB';
--> ALTER ROLE
ALTER DATABASE postgres SET default_transaction_read_only = off;
--> ALTER DATABASE
ALTER ROLE ann SET nothing = 1;
--> error 42704
ALTER ROLE ann SET statement_timeout = 'soon';
--> error 22023
ALTER ROLE ann SET server_version = '1';
--> error 55P02
ALTER ROLE nobody SET work_mem = '8MB';
--> error 42704
TABLE stored;
--> role text | here boolean | setconfig text[]
--> - | f | {lock_timeout=1s}
--> - | t | {default_transaction_read_only=off}
--> ann | f | {search_path=public,TimeZone=Asia/Tokyo,statement_timeout=5000,app.tenant=7,session_replication_role=replica}
--> bob | f | {role=ann}
--> bob | t | {work_mem=8MB}
SELECT rolconfig FROM pg_roles WHERE rolname = 'bob';
--> rolconfig text[]
--> {role=ann}
SET ROLE ann;
--> SET
ALTER ROLE CURRENT_USER SET timezone TO DEFAULT;
--> ALTER ROLE
ALTER ROLE ann SET session_replication_role = origin;
--> error 42501
ALTER ROLE bob SET work_mem = '8MB';
--> error 42501
ALTER ROLE ALL RESET ALL;
--> error 42501
ALTER DATABASE postgres RESET ALL;
--> error 42501
ALTER ROLE ann SET app.tenant = '8';
--> error 42501
ALTER ROLE ann RESET ALL;
--> ALTER ROLE
RESET ROLE;
--> RESET
DROP OWNED BY bob;
--> DROP OWNED
DROP ROLE bob;
--> DROP ROLE
ALTER ROLE ALL RESET lock_timeout;
--> ALTER ROLE
ALTER ROLE ALL IN DATABASE postgres RESET ALL;
--> ALTER ROLE
TABLE stored;
--> role text | here boolean | setconfig text[]
--> ann | f | {app.tenant=7,session_replication_role=replica}
