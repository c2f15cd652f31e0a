-- Policies as objects: their mistakes, owners, dependencies, renames and catalogs.
CREATE ROLE ann;
--> CREATE ROLE
CREATE ROLE bob;
--> CREATE ROLE
CREATE TABLE member (who name, team int);
--> CREATE TABLE
CREATE TABLE task (id int PRIMARY KEY, team int, state varchar(9));
--> CREATE TABLE
CREATE VIEW tasks AS SELECT id FROM task;
--> CREATE VIEW
CREATE FUNCTION is_open(task) RETURNS boolean LANGUAGE sql STABLE AS $$ SELECT $1.id > 1 $$;
--> CREATE FUNCTION
INSERT INTO member VALUES ('ann', 1);
--> INSERT 1
INSERT INTO task VALUES (1, 1, 'new'), (2, 1, 'new'), (3, 2, 'new');
--> INSERT 3
GRANT SELECT ON member, task TO PUBLIC;
--> GRANT
ALTER TABLE task ENABLE ROW LEVEL SECURITY;
--> ALTER TABLE
CREATE POLICY p ON nothing USING (true);
--> error 42P01
CREATE POLICY p ON tasks USING (true);
--> error 42809
CREATE POLICY p ON pg_class USING (true);
--> error 42501
CREATE POLICY p ON task AS sometimes USING (true);
--> error 42601
CREATE POLICY p ON task TO nobody USING (true);
--> error 42704
CREATE POLICY p ON task USING (id);
--> error 42804
CREATE POLICY p ON task USING (missing = 1);
--> error 42703
CREATE POLICY p ON task USING (count(*) > 1);
--> error 42803
CREATE POLICY p ON task USING (rank() OVER () > 1);
--> error 42P20
CREATE POLICY p ON task USING (generate_series(1, 2) > 1);
--> error 0A000
CREATE POLICY p ON task USING (tableoid <> 0);
--! error 0A000
CREATE POLICY p ON task FOR SELECT WITH CHECK (true);
--> error 42601
CREATE POLICY p ON task FOR DELETE WITH CHECK (true);
--> error 42601
CREATE POLICY p ON task FOR INSERT USING (true);
--> error 42601
CREATE POLICY p ON task TO bob, ann USING (team IN (SELECT team FROM member WHERE who = current_user)) WITH CHECK (state IN ('new', 'done'));
--> CREATE POLICY
CREATE POLICY p ON task USING (true);
--> error 42710
CREATE POLICY q ON task AS RESTRICTIVE FOR SELECT TO PUBLIC, ann USING (EXISTS (SELECT 1 FROM member WHERE member.team = task.team AND id > 0));
--> CREATE POLICY
CREATE POLICY r ON task FOR UPDATE TO bob USING (EXISTS (SELECT 1 FROM task t WHERE t.id = public.task.id) OR EXISTS (SELECT 1 FROM task WHERE id = 1));
--> CREATE POLICY
CREATE POLICY bare ON member;
--> CREATE POLICY
ALTER POLICY q ON task WITH CHECK (true);
--> error 42601
ALTER POLICY missing ON task USING (true);
--> error 42704
ALTER POLICY q ON task RENAME TO p;
--> error 42710
ALTER POLICY q ON task RENAME TO narrow;
--> ALTER POLICY
DROP POLICY q ON task;
--> error 42704
DROP POLICY IF EXISTS q ON task;
--> DROP POLICY
DROP POLICY IF EXISTS q ON nothing;
--> DROP POLICY
COMMENT ON POLICY p ON task IS 'by team';
--> COMMENT
SELECT * FROM pg_policies ORDER BY policyname;
--> schemaname name | tablename name | policyname name | permissive text | roles name[] | cmd text | qual text | with_check text
--> public | member | bare | PERMISSIVE | {public} | ALL | NULL | NULL
--> public | task | narrow | RESTRICTIVE | {public} | SELECT | "(EXISTS ( SELECT 1\n   FROM member\n  WHERE ((member.team = task.team) AND (task.id > 0))))" | NULL
--> public | task | p | PERMISSIVE | {ann,bob} | ALL | "(team IN ( SELECT member.team\n   FROM member\n  WHERE (member.who = CURRENT_USER)))" | ((state)::text = ANY ((ARRAY['new'::character varying, 'done'::character varying])::text[]))
--> public | task | r | PERMISSIVE | {bob} | UPDATE | "((EXISTS ( SELECT 1\n   FROM task t\n  WHERE (t.id = task.id))) OR (EXISTS ( SELECT 1\n   FROM task task_1\n  WHERE (task_1.id = 1))))" | NULL
SELECT polname, polcmd, polpermissive, polroles::regrole[], pg_get_expr(polqual, polrelid, true), obj_description(oid, 'pg_policy') FROM pg_policy ORDER BY 1;
--> polname name | polcmd "char" | polpermissive boolean | polroles regrole[] | pg_get_expr text | obj_description text
--> bare | * | t | {-} | NULL | NULL
--> narrow | r | f | {-} | "(EXISTS ( SELECT 1\n   FROM member\n  WHERE member.team = task.team AND task.id > 0))" | NULL
--> p | * | t | {bob,ann} | "(team IN ( SELECT member.team\n   FROM member\n  WHERE member.who = CURRENT_USER))" | by team
--> r | w | t | {bob} | "(EXISTS ( SELECT 1\n   FROM task t\n  WHERE t.id = task.id)) OR (EXISTS ( SELECT 1\n   FROM task task_1\n  WHERE task_1.id = 1))" | NULL
SELECT pg_describe_object(classid, objid, 0) AS policy, pg_describe_object(refclassid, refobjid, refobjsubid) AS needs, deptype FROM pg_depend WHERE classid = 'pg_policy'::regclass GROUP BY 1, 2, 3 ORDER BY 1, 2, 3;
--> policy text | needs text | deptype "char"
--> policy bare on table member | table member | a
--> policy narrow on table task | column id of table task | n
--> policy narrow on table task | column team of table member | n
--> policy narrow on table task | column team of table task | n
--> policy narrow on table task | table task | a
--> policy p on table task | column state of table task | n
--> policy p on table task | column team of table member | n
--> policy p on table task | column team of table task | n
--> policy p on table task | column who of table member | n
--> policy p on table task | table task | a
--> policy r on table task | column id of table task | n
--> policy r on table task | table task | a
SELECT refobjid::regrole::text, deptype FROM pg_shdepend WHERE classid = 'pg_policy'::regclass ORDER BY 1;
--> refobjid text | deptype "char"
--> ann | r
--> bob | r
--> bob | r

-- They are the table's owner's.
SET ROLE ann;
--> SET
CREATE POLICY mine ON task USING (true);
--> error 42501
ALTER POLICY p ON task USING (true);
--> error 42501
ALTER POLICY p ON task RENAME TO mine;
--> error 42501
DROP POLICY narrow ON task;
--> error 42501
COMMENT ON POLICY p ON task IS NULL;
--> error 42501
RESET ROLE;
--> RESET

-- They follow renames, and a new column captures no name.
ALTER TABLE task RENAME team TO crew;
--> ALTER TABLE
ALTER TABLE task ADD team int DEFAULT 1;
--> ALTER TABLE
ALTER TABLE member ADD id int DEFAULT -1;
--> ALTER TABLE
ALTER TABLE task RENAME TO job;
--> ALTER TABLE
ALTER TABLE member RENAME TO task;
--> ALTER TABLE
ALTER ROLE bob RENAME TO rob;
--> ALTER ROLE
SELECT policyname, roles, qual FROM pg_policies ORDER BY 1;
--> policyname name | roles name[] | qual text
--> bare | {public} | NULL
--> narrow | {public} | "(EXISTS ( SELECT 1\n   FROM task\n  WHERE ((task.team = job.crew) AND (job.id > 0))))"
--> p | {ann,rob} | "(crew IN ( SELECT task.team\n   FROM task\n  WHERE (task.who = CURRENT_USER)))"
--> r | {rob} | "((EXISTS ( SELECT 1\n   FROM job t\n  WHERE (t.id = job.id))) OR (EXISTS ( SELECT 1\n   FROM job job_1\n  WHERE (job_1.id = 1))))"
CREATE POLICY whole ON job AS RESTRICTIVE USING (is_open(job));
--> CREATE POLICY
ALTER TABLE job ADD extra int;
--> ALTER TABLE
SELECT qual FROM pg_policies WHERE policyname = 'whole';
--> qual text
--> is_open(job.*)
SET ROLE ann;
--> SET
SELECT id FROM job;
--> id integer
--> 2
RESET ROLE;
--> RESET

-- What they name cannot go without them.
DROP FUNCTION is_open;
--> error 2BP01
DROP FUNCTION is_open CASCADE;
--> DROP FUNCTION
ALTER TABLE job ALTER crew TYPE bigint;
--> error 0A000
ALTER TABLE job DROP state;
--> error 2BP01
ALTER TABLE job DROP team;
--> ALTER TABLE
DROP TABLE task;
--> error 2BP01
DROP ROLE rob;
--> error 2BP01
DROP OWNED BY rob;
--> DROP OWNED
DROP ROLE rob;
--> DROP ROLE
SELECT policyname, roles FROM pg_policies ORDER BY 1;
--> policyname name | roles name[]
--> bare | {public}
--> narrow | {public}
--> p | {ann}
ALTER TABLE job DROP state CASCADE;
--> ALTER TABLE
SELECT policyname FROM pg_policies ORDER BY 1;
--> policyname name
--> bare
--> narrow
CREATE TABLE copy (LIKE job INCLUDING ALL);
--> CREATE TABLE
SELECT relrowsecurity FROM pg_class WHERE relname = 'copy';
--> relrowsecurity boolean
--> f
DROP VIEW tasks;
--> DROP VIEW
DROP TABLE job;
--> DROP TABLE
SELECT policyname FROM pg_policies;
--> policyname name
--> bare

-- A temporary table may have them too.
SET ROLE ann;
--> SET
CREATE TEMP TABLE scratch AS SELECT generate_series(1, 3) AS n;
--> SELECT 3
ALTER TABLE scratch ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
--> ALTER TABLE
CREATE POLICY odd ON scratch USING (scratch.n % 2 = 1);
--> CREATE POLICY
TABLE scratch;
--> n integer
--> 1
--> 3
DROP TABLE scratch;
--> DROP TABLE
RESET ROLE;
--> RESET
