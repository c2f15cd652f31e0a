-- Rights on tables and columns, and the ways round them that do not work.
BEGIN;
--> BEGIN
CREATE ROLE ann;
--> CREATE ROLE
CREATE ROLE bob;
--> CREATE ROLE
CREATE ROLE cy;
--> CREATE ROLE
CREATE TABLE pay (id int PRIMARY KEY, name text, salary int UNIQUE, tags int[]);
--> CREATE TABLE
INSERT INTO pay VALUES (1, 'a', 100), (2, 'b', 200);
--> INSERT 2
GRANT SELECT (id, name), UPDATE (name, tags), INSERT (id, name) ON pay TO ann;
--> GRANT

-- Inside the defining transaction.
SAVEPOINT s;
--> SAVEPOINT
SET ROLE ann;
--> SET
SAVEPOINT s;
--> SAVEPOINT
SELECT id, name FROM pay;
--> id integer | name text
--> 1 | a
--> 2 | b
UPDATE pay SET name = name || '!' WHERE id = 1 RETURNING name;
--> name text
--> a!
SELECT salary FROM pay;
--> error 42501
ROLLBACK TO s;
--> ROLLBACK
DELETE FROM pay;
--> error 42501
ROLLBACK TO s;
--> ROLLBACK
SET ROLE bob;
--> SET
SAVEPOINT s;
--> SAVEPOINT
SELECT count(*) FROM pay;
--> error 42501
ROLLBACK TO s;
--> ROLLBACK
RESET ROLE;
--> RESET
SAVEPOINT s;
--> SAVEPOINT
COMMIT;
--> COMMIT

-- After commit.
SET ROLE ann;
--> SET
SELECT id, name FROM pay;
--> id integer | name text
--> 1 | a
--> 2 | b
UPDATE pay SET name = name || '!' WHERE id = 1 RETURNING name;
--> name text
--> a!
SELECT salary FROM pay;
--> error 42501
DELETE FROM pay;
--> error 42501
SET ROLE bob;
--> SET
SELECT count(*) FROM pay;
--> error 42501
RESET ROLE;
--> RESET

-- After reopening.
\reopen
SET ROLE ann;
--> SET
SELECT id, name FROM pay;
--> id integer | name text
--> 1 | a!
--> 2 | b
UPDATE pay SET name = name || '!' WHERE id = 1 RETURNING name;
--> name text
--> a!!
SELECT salary FROM pay;
--> error 42501
DELETE FROM pay;
--> error 42501
SET ROLE bob;
--> SET
SELECT count(*) FROM pay;
--> error 42501
RESET ROLE;
--> RESET

SET ROLE ann;
--> SET
SELECT count(*) FROM pay;
--> count bigint
--> 2
SELECT * FROM pay;
--> error 42501
TABLE pay;
--> error 42501
SELECT pay FROM pay;
--> error 42501
SELECT (pay).id FROM pay;
--> error 42501
SELECT to_json(p.*) FROM pay p;
--> error 42501
SELECT c FROM pay p (a, b, c);
--> error 42501
SELECT id FROM pay WHERE salary > 100;
--> error 42501
SELECT id FROM pay ORDER BY salary;
--> error 42501
SELECT count(*) FROM pay GROUP BY salary;
--> error 42501
SELECT rank() OVER (ORDER BY salary) FROM pay;
--> error 42501
SELECT (SELECT salary) FROM pay;
--> error 42501
SELECT x FROM pay, LATERAL (SELECT pay.salary AS x) s;
--> error 42501
SELECT id FROM pay JOIN (VALUES (100)) v (salary) USING (salary);
--> error 42501
SELECT id FROM pay NATURAL JOIN (VALUES (100)) v (salary);
--> error 42501
SELECT j.salary FROM (pay JOIN (VALUES (1)) v (id) USING (id)) j;
--> error 42501
SELECT j FROM (pay CROSS JOIN (VALUES (1)) v (x)) j;
--> error 42501
SELECT name FROM pay JOIN (VALUES (2)) v (id) USING (id);
--> name text
--> b
WITH p AS (SELECT salary FROM pay) SELECT count(*) FROM p;
--> error 42501
EXPLAIN SELECT salary FROM pay;
--> error 42501
SELECT _version FROM pay;
--! error 42501
SELECT _from FROM pay;
--! error 42501
UPDATE pay SET salary = 0;
--> error 42501
UPDATE pay SET salary = DEFAULT;
--> error 42501
UPDATE pay SET name = salary;
--> error 42501
UPDATE pay SET name = 'x' WHERE salary = 100;
--> error 42501
UPDATE pay SET name = 'x' RETURNING salary;
--> error 42501
UPDATE pay SET name = 'x' RETURNING old.salary;
--> error 42501
UPDATE pay SET name = 'x' RETURNING new.*;
--> error 42501
UPDATE pay SET (name, salary) = ('x', 1);
--> error 42501
UPDATE pay SET tags[1] = 1;
--> UPDATE 2
INSERT INTO pay VALUES (3, 'c');
--> INSERT 1
INSERT INTO pay VALUES (4, 'd', 400);
--> error 42501
INSERT INTO pay (id, salary) VALUES (4, DEFAULT);
--> error 42501
INSERT INTO pay (id) VALUES (4) RETURNING *;
--> error 42501
INSERT INTO pay (id) VALUES (1) ON CONFLICT (id) DO UPDATE SET name = 'a' RETURNING name;
--> name text
--> a
INSERT INTO pay (id) VALUES (1) ON CONFLICT (id) DO UPDATE SET name = pay.salary;
--> error 42501
INSERT INTO pay (id) VALUES (1) ON CONFLICT (id) DO UPDATE SET name = excluded.salary;
--> error 42501
INSERT INTO pay (id) VALUES (1) ON CONFLICT (id) DO UPDATE SET salary = 0;
--> error 42501
INSERT INTO pay (id) VALUES (1) ON CONFLICT (id) DO UPDATE SET name = 'x' WHERE pay.salary > 0;
--> error 42501
INSERT INTO pay (id) VALUES (1) ON CONFLICT (salary) DO NOTHING;
--> error 42501
INSERT INTO pay (id) VALUES (1) ON CONFLICT ON CONSTRAINT pay_salary_key DO NOTHING;
--> error 42501
INSERT INTO pay (id) VALUES (1) ON CONFLICT DO NOTHING;
--> INSERT 0
WITH gone AS (DELETE FROM pay RETURNING id) SELECT * FROM gone;
--> error 42501
TRUNCATE pay;
--> error 42501
SELECT column_name FROM information_schema.columns WHERE table_name = 'pay' AND column_name::text < 't' ORDER BY ordinal_position;
--> column_name name
--> id
--> name

-- A right to write is no right to read.
RESET ROLE;
--> RESET
GRANT DELETE, UPDATE ON pay TO bob;
--> GRANT
SET ROLE bob;
--> SET
UPDATE pay SET name = 'z';
--> UPDATE 3
UPDATE pay SET name = 'z' WHERE id = 1;
--> error 42501
DELETE FROM pay WHERE id = 1;
--> error 42501
DELETE FROM pay WHERE false;
--> DELETE 0
DELETE FROM pay WHERE false RETURNING id;
--> error 42501
SET ROLE cy;
--> SET
SELECT count(*) FROM information_schema.tables WHERE table_name = 'pay';
--> count bigint
--> 0
SELECT count(*) FROM information_schema.table_constraints WHERE table_name = 'pay';
--> count bigint
--> 0
LOCK pay;
--! error 42501

-- A prepared statement has the rights of whoever executes it, at that time.
PREPARE peek AS SELECT sum(salary) FROM pay;
--> PREPARE
EXECUTE peek;
--> error 42501
RESET ROLE;
--> RESET
EXECUTE peek;
--> sum bigint
--> 300
GRANT SELECT ON pay TO PUBLIC;
--> GRANT
SET ROLE cy;
--> SET
EXECUTE peek;
--> sum bigint
--> 300
SELECT count(*) FROM pay FOR UPDATE;
--> error 0A000
SELECT id FROM pay FOR UPDATE;
--> error 42501
SET ROLE ann;
--> SET
SELECT id FROM pay FOR SHARE;
--> id integer
--> 1
--> 2
--> 3
RESET ROLE;
--> RESET
REVOKE SELECT ON pay FROM PUBLIC;
--> REVOKE
SET ROLE cy;
--> SET
EXECUTE peek;
--> error 42501
RESET ROLE;
--> RESET

-- Rights follow a column, and do not pass to a new one.
ALTER TABLE pay RENAME name TO label;
--> ALTER TABLE
ALTER TABLE pay ALTER id TYPE text;
--> ALTER TABLE
ALTER TABLE pay ADD name text;
--> ALTER TABLE
SET ROLE ann;
--> SET
SELECT id, label FROM pay;
--> id text | label text
--> 1 | z
--> 2 | z
--> 3 | z
SELECT name FROM pay;
--> error 42501
RESET ROLE;
--> RESET
SELECT grantee::text, column_name::text, privilege_type::text FROM information_schema.column_privileges WHERE grantee = 'ann';
--> grantee text | column_name text | privilege_type text
--> ann | id | INSERT
--> ann | id | SELECT
--> ann | label | INSERT
--> ann | label | SELECT
--> ann | label | UPDATE
--> ann | tags | UPDATE
REVOKE ALL ON pay FROM ann, bob;
--> REVOKE
SELECT has_any_column_privilege('ann', 'pay', 'select, update, insert');
--> has_any_column_privilege boolean
--> f

-- Grant options.
GRANT SELECT, INSERT ON pay TO ann WITH GRANT OPTION;
--> GRANT
SET ROLE bob;
--> SET
GRANT SELECT ON pay TO bob;
--> error 42501
SET ROLE ann;
--> SET
GRANT SELECT ON pay TO bob WITH GRANT OPTION;
--> GRANT
GRANT DELETE, INSERT ON pay TO bob;
--> GRANT
SET ROLE bob;
--> SET
GRANT SELECT ON pay TO cy;
--> GRANT
GRANT INSERT ON pay TO cy;
--> GRANT
GRANT SELECT ON pay TO ann WITH GRANT OPTION;
--> error 0LP01
REVOKE SELECT ON pay FROM ann;
--> REVOKE
RESET ROLE;
--> RESET
SELECT relacl::text FROM pg_class WHERE relname = 'pay';
--> relacl text
--> {postgres=arwdDxtm/postgres,ann=a*r*/postgres,bob=ar*/ann,cy=r/bob}
REVOKE SELECT ON pay FROM cy;
--> REVOKE
REVOKE SELECT ON pay FROM ann;
--> error 2BP01
REVOKE GRANT OPTION FOR SELECT ON pay FROM ann CASCADE;
--> REVOKE
SELECT relacl::text FROM pg_class WHERE relname = 'pay';
--> relacl text
--> {postgres=arwdDxtm/postgres,ann=a*r/postgres,bob=a/ann}
DROP ROLE bob;
--> error 2BP01

-- Mistakes.
GRANT SELECT ON pay TO PUBLIC WITH GRANT OPTION;
--> error 0LP01
GRANT EXECUTE ON pay TO ann;
--> error 0LP01
GRANT USAGE ON pay TO ann;
--> error 0LP01
GRANT FLY ON pay TO ann;
--> error 42601
GRANT DELETE (id) ON pay TO ann;
--> error 0LP01
GRANT SELECT (nothing) ON pay TO ann;
--> error 42703
GRANT SELECT ON nothing TO ann;
--> error 42P01
GRANT SELECT ON pay TO nobody;
--> error 42704
GRANT SELECT ON pay_pkey TO ann;
--> error 42809
GRANT USAGE ON SEQUENCE pay TO ann;
--> error 42809
GRANT SELECT ON pay TO ann GRANTED BY bob;
--> GRANT
GRANT SELECT ON ALL TABLES IN SCHEMA nothing TO ann;
--> error 3F000
