-- Row security on a table with no policy: only its owner, and those who bypass it, reach any row.
CREATE ROLE keeper;
--> CREATE ROLE
CREATE ROLE ann;
--> CREATE ROLE
CREATE ROLE auditor BYPASSRLS;
--> CREATE ROLE
CREATE TABLE job (id int PRIMARY KEY, task text NOT NULL);
--> CREATE TABLE
CREATE TABLE step (job int REFERENCES job ON DELETE CASCADE);
--> CREATE TABLE
INSERT INTO job VALUES (1, 'wash'), (2, 'dry');
--> INSERT 2
ALTER TABLE job OWNER TO keeper;
--> ALTER TABLE
ALTER TABLE step OWNER TO keeper;
--> ALTER TABLE
GRANT ALL ON job, step TO PUBLIC;
--> GRANT
ALTER TABLE job ENABLE ROW LEVEL SECURITY;
--> ALTER TABLE
SELECT relrowsecurity, relforcerowsecurity, rowsecurity FROM pg_class JOIN pg_tables ON tablename = relname WHERE relname = 'job';
--> relrowsecurity boolean | relforcerowsecurity boolean | rowsecurity boolean
--> t | f | t
SELECT rolname, rolbypassrls FROM pg_roles WHERE rolname IN ('ann', 'auditor') ORDER BY 1;
--> rolname name | rolbypassrls boolean
--> ann | f
--> auditor | t
SET ROLE ann;
--> SET
SELECT row_security_active('job') AS job, row_security_active('step'::regclass) AS step;
--> job boolean | step boolean
--> t | f
SELECT * FROM job;
--> id integer | task text
SELECT count(*) FROM job WHERE 1 / (id - 1) = 1;
--> count bigint
--> 0
SELECT * FROM job FOR UPDATE;
--> id integer | task text
UPDATE job SET task = 'rest';
--> UPDATE 0
DELETE FROM job;
--> DELETE 0
INSERT INTO job VALUES (3, 'fold');
--> error 42501
INSERT INTO job VALUES (3, NULL);
--> error 42501
INSERT INTO job VALUES (1, 'fold') ON CONFLICT DO NOTHING;
--> error 42501
ALTER TABLE job DISABLE ROW LEVEL SECURITY;
--> error 42501

-- A foreign key sees every row.
INSERT INTO step VALUES (1), (2);
--> INSERT 2
INSERT INTO step VALUES (3);
--> error 23503
SET row_security = off;
--> SET
SELECT * FROM job;
--> error 42501
DELETE FROM job;
--> error 42501
SELECT count(*) FROM step;
--> count bigint
--> 2
SET ROLE auditor;
--> SET
SELECT count(*) FROM job;
--> count bigint
--> 2
RESET row_security;
--> RESET
SET ROLE keeper;
--> SET
SELECT count(*) FROM job;
--> count bigint
--> 2
ALTER TABLE job FORCE ROW LEVEL SECURITY;
--> ALTER TABLE
SELECT count(*) FROM job;
--> count bigint
--> 0
INSERT INTO job VALUES (3, 'fold');
--> error 42501
ALTER TABLE job NO FORCE ROW LEVEL SECURITY, ENABLE ROW LEVEL SECURITY;
--> ALTER TABLE
ALTER TABLE step ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
--> ALTER TABLE
DELETE FROM job WHERE id = 2;
--> DELETE 1
RESET ROLE;
--> RESET
TABLE step;
--> job integer
--> 1
ALTER ROLE auditor NOBYPASSRLS;
--> ALTER ROLE
SET ROLE auditor;
--> SET
SELECT count(*) FROM job;
--> count bigint
--> 0
RESET ROLE;
--> RESET
ALTER TABLE job DISABLE ROW LEVEL SECURITY;
--> ALTER TABLE
SET ROLE auditor;
--> SET
SELECT count(*) FROM job;
--> count bigint
--> 1
RESET ROLE;
--> RESET
CREATE VIEW jobs AS TABLE job;
--> CREATE VIEW
ALTER TABLE jobs ENABLE ROW LEVEL SECURITY;
--> error 42809

-- Only a role that has BYPASSRLS may give it or take it away.
CREATE ROLE manager CREATEROLE;
--> CREATE ROLE
SET ROLE manager;
--> SET
CREATE ROLE spy BYPASSRLS;
--> error 42501
CREATE ROLE spy NOBYPASSRLS;
--> CREATE ROLE
ALTER ROLE spy NOBYPASSRLS;
--> error 42501
RESET ROLE;
--> RESET
ALTER ROLE manager BYPASSRLS;
--> ALTER ROLE
SET ROLE manager;
--> SET
ALTER ROLE spy BYPASSRLS;
--> ALTER ROLE
RESET ROLE;
--> RESET
