CREATE TABLE account (id serial PRIMARY KEY, name text NOT NULL DEFAULT '', parent int REFERENCES account, CHECK (id > 0));
--> CREATE TABLE
CREATE INDEX by_name ON account (lower(name)) WHERE parent IS NULL;
--> CREATE INDEX
CREATE VIEW roots AS SELECT id FROM account WHERE parent IS NULL;
--> CREATE VIEW
COMMENT ON TABLE account IS 'who pays';
--> COMMENT
SELECT schema, name, kind, owner, comment FROM _tables;
--! schema text | name text | kind text | owner text | comment text
--! public | account | table | postgres | who pays
--! public | roots | view | postgres | NULL
SELECT position, name, type, nullable, default_value FROM _columns WHERE table_name = 'account';
--! position integer | name text | type text | nullable boolean | default_value text
--! 1 | id | integer | f | nextval('account_id_seq'::regclass)
--! 2 | name | text | f | ''::text
--! 3 | parent | integer | t | NULL
SELECT name, keys, is_unique, is_primary, predicate FROM _indexes;
--! name text | keys text[] | is_unique boolean | is_primary boolean | predicate text
--! account_pkey | {id} | t | t | NULL
--! by_name | {lower(name)} | f | f | parent IS NULL
SELECT name, kind, columns, referenced_table, definition FROM _constraints;
--! name text | kind text | columns text[] | referenced_table text | definition text
--! account_id_check | check | {id} | NULL | CHECK (id > 0)
--! account_parent_fkey | foreign key | {parent} | account | FOREIGN KEY (parent) REFERENCES account(id)
--! account_pkey | primary key | {id} | NULL | PRIMARY KEY (id)
