/** A database with one of each kind of object, for dumps to carry between Varve and PostgreSQL. */
import { readFileSync } from 'node:fs';

export const shopScript = readFileSync(new URL('../cli/fixtures/shop.sql', import.meta.url), 'utf8');

/** Statements that give text, and the same text on any faithful copy. The writes show its defaults and triggers. */
export const shopFacts = [
  `insert into customer (name) values ('new') returning customer::text`,
  `insert into "Back Office"."order" (customer) values (1) returning id::text`,
  `select nextval('unused')::text`,
  'select c::text || greeting(c) from customer c order by id',
  'select o::text from "Back Office"."order" o order by id',
  'select a::text from audit a order by label',
  'select count(*)::text from nothing',
  'select name from best order by length(name)',
  `select obj_description('customer'::regclass, 'pg_class')`,
  `select conname::text from pg_constraint where contype <> 'n' and connamespace::regnamespace::text !~ '^(pg_|inf)' order by 1`,
  `select has_column_privilege('clerk', 'customer', 'name', 'update')::text || has_table_privilege('clerk', 'audit', 'delete')`,
];
