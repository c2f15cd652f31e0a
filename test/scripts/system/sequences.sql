-- nextval and its kin.
CREATE SEQUENCE s;
--> CREATE SEQUENCE
CREATE SEQUENCE down INCREMENT -2 MINVALUE 1 MAXVALUE 4 CYCLE;
--> CREATE SEQUENCE
CREATE SEQUENCE big START 9007199254740991;
--> CREATE SEQUENCE
CREATE TABLE t (id serial);
--> CREATE TABLE
SELECT currval('s');
--> error 55000
SELECT nextval('s'), nextval('s'), currval('s'), lastval();
--> nextval bigint | nextval bigint | currval bigint | lastval bigint
--> 1 | 2 | 2 | 2
SELECT nextval('down') FROM generate_series(1, 5) ORDER BY 1;
--> nextval bigint
--> 2
--> 2
--> 4
--> 4
--> 4
SELECT nextval('big'), nextval('big'), nextval('big');
--> nextval bigint | nextval bigint | nextval bigint
--> 9007199254740991 | 9007199254740992 | 9007199254740993
SELECT setval('big', 9223372036854775807);
--> setval bigint
--> 9223372036854775807
SELECT nextval('big');
--> error 2200H
SELECT setval('s', 10), currval('s'), lastval();
--> setval bigint | currval bigint | lastval bigint
--> 10 | 10 | 9223372036854775807
SELECT setval('s', 20, false), currval('s'), pg_sequence_last_value('s'), nextval('s');
--> setval bigint | currval bigint | pg_sequence_last_value bigint | nextval bigint
--> 20 | 10 | NULL | 20
SELECT setval('s', 0);
--> error 22003
SELECT nextval('t');
--> error 42809
SELECT nextval('nowhere');
--> error 42P01
SELECT nextval(NULL), nextval('s'::text), nextval('public.' || 's');
--> nextval bigint | nextval bigint | nextval bigint
--> NULL | 21 | 22
SELECT setval(pg_get_serial_sequence('t', 'id'), 41);
--> setval bigint
--> 41
INSERT INTO t DEFAULT VALUES RETURNING id;
--> id integer
--> 42

-- A rollback gives no value back.
BEGIN;
--> BEGIN
SELECT nextval('s');
--> nextval bigint
--> 23
ROLLBACK;
--> ROLLBACK
SELECT nextval('s');
--> nextval bigint
--> 24
BEGIN READ ONLY;
--> BEGIN
SELECT nextval('s');
--> error 25006
ROLLBACK;
--> ROLLBACK
BEGIN READ ONLY;
--> BEGIN
SELECT setval('s', 5);
--> error 25006
ROLLBACK;
--> ROLLBACK
\reopen
SELECT nextval('s');
--> nextval bigint
--> 25
SELECT sequencename, start_value, increment_by, cycle, last_value FROM pg_sequences WHERE sequencename <> 'big';
--> sequencename name | start_value bigint | increment_by bigint | cycle boolean | last_value bigint
--> down | 4 | -2 | t | 4
--> s | 1 | 1 | f | 25
--> t_id_seq | 1 | 1 | f | 42
SELECT data_type FROM pg_sequences WHERE sequencename = 't_id_seq';
--> data_type regtype
--> integer
