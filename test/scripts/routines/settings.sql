CREATE TABLE tally (n int);
--> CREATE TABLE
INSERT INTO tally VALUES (1), (2);
--> INSERT 2
CREATE TYPE two AS (a int, b int);
--> CREATE TYPE

-- READ ONLY lasts as long as the savepoint, the block with handlers or the transaction that it was set in.
BEGIN;
--> BEGIN
SAVEPOINT outermost;
--> SAVEPOINT
SET TRANSACTION READ ONLY;
--> SET
SET LOCAL application_name = 'kept';
--> SET
SAVEPOINT innermost;
--> SAVEPOINT
RELEASE innermost;
--> RELEASE
SHOW transaction_read_only;
--> transaction_read_only text
--> on
RELEASE outermost;
--> RELEASE
SHOW application_name;
--> application_name text
--> kept
UPDATE tally SET n = n;
--> UPDATE 2
DO $$ BEGIN
  BEGIN PERFORM set_config('transaction_read_only', 'on', true); EXCEPTION WHEN division_by_zero THEN NULL; END;
  UPDATE tally SET n = n;
END $$;
--> DO
DO $$ BEGIN PERFORM set_config('transaction_read_only', 'on', true); UPDATE tally SET n = n; END $$;
--> error 25006
ROLLBACK;
--> ROLLBACK

CREATE FUNCTION doubt() RETURNS text LANGUAGE plpgsql AS $$ BEGIN ASSERT 1 / (SELECT 0) = 1; RETURN 'passed'; END $$;
--> CREATE FUNCTION
SELECT doubt();
--> error 22012
SET plpgsql.check_asserts = off;
--> SET
SELECT doubt();
--> doubt text
--> passed
RESET ALL;
--> RESET
SELECT doubt();
--> error 22012

CREATE FUNCTION first_of() RETURNS int LANGUAGE plpgsql AS $$ DECLARE x int; BEGIN SELECT n INTO x FROM tally ORDER BY n; RETURN x; END $$;
--> CREATE FUNCTION
SELECT first_of();
--> first_of integer
--> 1
SET plpgsql.extra_warnings = 'all';
--> SET
SELECT first_of();
--> first_of integer
--> 1
SET plpgsql.extra_errors = too_many_rows, strict_multi_assignment;
--> SET
SHOW plpgsql.extra_errors;
--> plpgsql.extra_errors text
--> too_many_rows, strict_multi_assignment
SELECT first_of();
--> error P0003
DO $$ DECLARE x int; BEGIN EXECUTE 'TABLE tally' INTO x; END $$;
--> DO
DO $$ DECLARE x int; y int; BEGIN SELECT 1 INTO x, y; END $$;
--> error 42804
DO $$ DECLARE x int; y int; r two; BEGIN SELECT 1 INTO x, y WHERE false; SELECT 1 INTO r WHERE false; END $$;
--> DO
DO $$ DECLARE x int; BEGIN FOR x IN SELECT 1, 2 LOOP END LOOP; END $$;
--> error 42804
DO $$ DECLARE r two; BEGIN r := ROW(1, 2, 3); END $$;
--> error 42804
SET plpgsql.extra_errors = 'shadowed_variables';
--> SET
CREATE FUNCTION hide(x int) RETURNS int LANGUAGE plpgsql AS $$ DECLARE x int := 2; BEGIN RETURN x; END $$;
--> error 42712
SET plpgsql.extra_errors = 'none';
--> SET
CREATE FUNCTION hide(x int) RETURNS int LANGUAGE plpgsql AS $$ DECLARE x int := 2; BEGIN RETURN x; END $$;
--> CREATE FUNCTION
SET plpgsql.extra_errors = 'all, too_many_rows';
--> error 22023
SET plpgsql.extra_error = 'all';
--> error 42602
RESET ALL;
--> RESET

CREATE FUNCTION why(low int, word text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE x int; detail text;
BEGIN
  IF word IS NULL THEN EXECUTE 'SELECT n FROM tally WHERE n > $1' INTO STRICT x USING low, word; END IF;
  SELECT n INTO STRICT x FROM tally WHERE n > low AND word <> '';
EXCEPTION WHEN OTHERS THEN
  GET STACKED DIAGNOSTICS detail = PG_EXCEPTION_DETAIL;
  RETURN detail;
END $$;
--> CREATE FUNCTION
SELECT why(5, 'x');
--> why text
--> ""
SET plpgsql.print_strict_params = on;
--> SET
-- PostgreSQL reads this setting, and the next, when a session first compiles the routine.
ALTER FUNCTION why COST 101;
--> ALTER FUNCTION
SELECT why(5, 'it''s') AS none, why(0, 'x') AS many, why(5, NULL) AS dynamic;
--> none text | many text | dynamic text
--> parameters: low = '5', word = 'it''s' | parameters: low = '0', word = 'x' | parameters: $1 = '5', $2 = NULL

CREATE FUNCTION clash(n int) RETURNS bigint LANGUAGE plpgsql AS $$ BEGIN RETURN (SELECT sum(n) FROM tally); END $$;
--> CREATE FUNCTION
SELECT clash(10);
--> error 42702
SET plpgsql.variable_conflict = use_column;
--> SET
ALTER FUNCTION clash COST 101;
--> ALTER FUNCTION
SELECT clash(10);
--> clash bigint
--> 3
ALTER FUNCTION clash SET plpgsql.variable_conflict = use_variable;
--> ALTER FUNCTION
RESET ALL;
--> RESET
SELECT clash(10);
--> clash bigint
--> 20
CREATE ROLE guest;
--> CREATE ROLE
GRANT CREATE ON SCHEMA public TO guest;
--> GRANT
SET ROLE guest;
--> SET
SET plpgsql.variable_conflict = use_variable;
--> error 42501
SELECT set_config('plpgsql.variable_conflict', 'use_variable', true);
--> error 42501
CREATE FUNCTION sly() RETURNS int LANGUAGE sql SET plpgsql.variable_conflict = use_variable AS 'SELECT 1';
--> error 42501
SET plpgsql.check_asserts = off;
--> SET
