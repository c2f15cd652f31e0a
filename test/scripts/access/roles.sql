-- Roles, membership, and who a session is.
BEGIN;
--> BEGIN
CREATE ROLE staff;
--> CREATE ROLE
CREATE USER ann PASSWORD 'secret' IN ROLE staff;
--> CREATE ROLE
CREATE ROLE bob NOINHERIT IN ROLE staff;
--> CREATE ROLE
CREATE ROLE boss CREATEROLE;
--> CREATE ROLE
CREATE TABLE memo (id int);
--> CREATE TABLE
GRANT SELECT ON memo TO staff;
--> GRANT

-- Inside the defining transaction.
SAVEPOINT s;
--> SAVEPOINT
SET ROLE ann;
--> SET
SAVEPOINT s;
--> SAVEPOINT
SELECT current_user, session_user, current_setting('role') AS role, current_setting('is_superuser') AS super;
--> current_user name | session_user name | role text | super text
--> ann | postgres | ann | off
SELECT count(*) FROM memo;
--> count bigint
--> 0
SET ROLE bob;
--> SET
SAVEPOINT s;
--> SAVEPOINT
SELECT count(*) FROM memo;
--> error 42501
ROLLBACK TO s;
--> ROLLBACK
RESET ROLE;
--> RESET
SAVEPOINT s;
--> SAVEPOINT
SELECT rolname, rolcanlogin, rolinherit, rolcreaterole, rolpassword FROM pg_roles WHERE oid >= 16384;
--> rolname name | rolcanlogin boolean | rolinherit boolean | rolcreaterole boolean | rolpassword text
--> ann | t | t | f | ********
--> bob | f | f | f | ********
--> boss | f | t | t | ********
--> staff | f | t | f | ********
COMMIT;
--> COMMIT

-- After commit.
SET ROLE ann;
--> SET
SELECT current_user, session_user, current_setting('role') AS role, current_setting('is_superuser') AS super;
--> current_user name | session_user name | role text | super text
--> ann | postgres | ann | off
SELECT count(*) FROM memo;
--> count bigint
--> 0
SET ROLE bob;
--> SET
SELECT count(*) FROM memo;
--> error 42501
RESET ROLE;
--> RESET
SELECT rolname, rolcanlogin, rolinherit, rolcreaterole, rolpassword FROM pg_roles WHERE oid >= 16384;
--> rolname name | rolcanlogin boolean | rolinherit boolean | rolcreaterole boolean | rolpassword text
--> ann | t | t | f | ********
--> bob | f | f | f | ********
--> boss | f | t | t | ********
--> staff | f | t | f | ********

-- After reopening.
\reopen
SET ROLE ann;
--> SET
SELECT current_user, session_user, current_setting('role') AS role, current_setting('is_superuser') AS super;
--> current_user name | session_user name | role text | super text
--> ann | postgres | ann | off
SELECT count(*) FROM memo;
--> count bigint
--> 0
SET ROLE bob;
--> SET
SELECT count(*) FROM memo;
--> error 42501
RESET ROLE;
--> RESET
SELECT rolname, rolcanlogin, rolinherit, rolcreaterole, rolpassword FROM pg_roles WHERE oid >= 16384;
--> rolname name | rolcanlogin boolean | rolinherit boolean | rolcreaterole boolean | rolpassword text
--> ann | t | t | f | ********
--> bob | f | f | f | ********
--> boss | f | t | t | ********
--> staff | f | t | f | ********

-- A session cannot rise above its own role.
SET SESSION AUTHORIZATION bob;
--> SET
SELECT current_user, session_user;
--> current_user name | session_user name
--> bob | bob
SET ROLE postgres;
--> error 42501
SET ROLE ann;
--> error 42501
SET ROLE nobody;
--> error 22023
SELECT set_config('role', 'ann', false);
--> error 42501
SELECT set_config('ROLE', 'staff', false);
--> set_config text
--> staff
SELECT count(*) FROM memo;
--> count bigint
--> 0
RESET ALL;
--> RESET
SELECT current_user, session_user;
--> current_user name | session_user name
--> staff | bob
SHOW session_authorization;
--> session_authorization text
--> bob
SET is_superuser = on;
--> error 55P02
SET ROLE NONE;
--> SET
SHOW role;
--> role text
--> none
CREATE ROLE eve;
--> error 42501
ALTER ROLE bob SUPERUSER;
--> error 42501
ALTER ROLE bob INHERIT;
--> error 42501
ALTER ROLE ann PASSWORD 'mine';
--> error 42501
ALTER ROLE bob PASSWORD 'mine';
--> ALTER ROLE
ALTER ROLE postgres PASSWORD 'mine';
--> error 42501
GRANT boss TO bob;
--> error 42501
GRANT staff TO boss;
--> error 42501
GRANT postgres TO bob;
--> error 42501
DROP ROLE ann;
--> error 42501
ALTER ROLE ann RENAME TO anna;
--> error 42501
COMMENT ON ROLE ann IS 'mine';
--> error 42501
SET SESSION AUTHORIZATION postgres;
--> SET

-- SET ROLE belongs to its transaction.
BEGIN;
--> BEGIN
SET LOCAL ROLE ann;
--> SET
SELECT current_user;
--> current_user name
--> ann
COMMIT;
--> COMMIT
SELECT current_user;
--> current_user name
--> postgres
BEGIN;
--> BEGIN
SET ROLE ann;
--> SET
ROLLBACK;
--> ROLLBACK
SELECT current_user;
--> current_user name
--> postgres

-- CREATEROLE reaches only the roles that it administers.
SET SESSION AUTHORIZATION boss;
--> SET
CREATE ROLE clerk LOGIN;
--> CREATE ROLE
CREATE ROLE root SUPERUSER;
--> error 42501
CREATE ROLE spy IN ROLE staff;
--> error 42501
ALTER ROLE clerk SUPERUSER;
--> error 42501
ALTER ROLE clerk NOLOGIN;
--> ALTER ROLE
ALTER ROLE ann PASSWORD 'mine';
--> error 42501
SET ROLE clerk;
--> error 42501
GRANT clerk TO ann;
--> GRANT ROLE
SELECT pg_has_role('clerk', 'member') AS member, pg_has_role('clerk', 'usage') AS usage, pg_has_role('clerk', 'set') AS set;
--> member boolean | usage boolean | set boolean
--> t | f | f
ALTER ROLE clerk RENAME TO typist;
--> ALTER ROLE
DROP ROLE ann;
--> error 42501
DROP ROLE boss;
--> error 55006
DROP ROLE typist;
--> DROP ROLE
SET SESSION AUTHORIZATION postgres;
--> SET

-- Options of a membership.
GRANT staff TO boss WITH INHERIT TRUE, SET FALSE;
--> GRANT ROLE
SET SESSION AUTHORIZATION boss;
--> SET
SELECT count(*) FROM memo;
--> count bigint
--> 0
SET ROLE staff;
--> error 42501
REVOKE staff FROM bob;
--> error 42501
SET SESSION AUTHORIZATION postgres;
--> SET
REVOKE INHERIT OPTION FOR staff FROM boss;
--> REVOKE ROLE
GRANT staff TO boss WITH ADMIN OPTION;
--> GRANT ROLE
SELECT pg_get_userbyid(member) AS member, admin_option, inherit_option, set_option FROM pg_auth_members WHERE member >= 16384;
--> member name | admin_option boolean | inherit_option boolean | set_option boolean
--> ann | f | t | t
--> bob | f | f | t
--> boss | t | f | f
REVOKE staff FROM ann;
--> REVOKE ROLE
REVOKE staff FROM ann;
--> REVOKE ROLE
SELECT has_table_privilege('ann', 'memo', 'select');
--> has_table_privilege boolean
--> f

-- Mistakes.
CREATE ROLE ann;
--> error 42710
CREATE ROLE postgres;
--> error 42710
CREATE ROLE pg_mine;
--> error 42939
GRANT bob TO staff;
--> error 0LP01
GRANT staff TO staff;
--> error 0LP01
GRANT nobody TO ann;
--> error 42704
GRANT staff TO nobody;
--> error 42704
GRANT staff TO PUBLIC;
--> error 42704
ALTER ROLE nobody LOGIN;
--> error 42704
ALTER ROLE ann RENAME TO bob;
--> error 42710
DROP ROLE nobody;
--> error 42704
DROP ROLE IF EXISTS nobody;
--> DROP ROLE
DROP ROLE postgres;
--> error 55006
DROP ROLE staff;
--> error 2BP01
DROP OWNED BY staff;
--> DROP OWNED
DROP ROLE staff, ann;
--> DROP ROLE
SELECT count(*) FROM pg_auth_members WHERE member >= 16384;
--> count bigint
--> 0
CREATE ROLE temporary VALID UNTIL '2030-01-01';
--! error 0A000
ALTER ROLE postgres PASSWORD 'secret';
--! error 0A000
