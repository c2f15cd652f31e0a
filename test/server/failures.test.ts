/** What a client hears, and what its session keeps, when a statement fails. */
import { expect, test } from 'vitest';
import { send, startServer, WireClient } from '../support/wire-client.ts';

const schema = `CREATE SEQUENCE s; CREATE TABLE t (id int PRIMARY KEY); CREATE TABLE child (id int REFERENCES t INITIALLY DEFERRED);
  CREATE FUNCTION loud() RETURNS int LANGUAGE plpgsql AS 'BEGIN RAISE NOTICE ''here''; RETURN 1; END'`;

async function pair() {
  const { address } = await startServer(schema);
  return [await WireClient.start(address), await WireClient.start(address)];
}

test('a query describes its rows before it fails, after a change of schema too', async () => {
  const [client] = await pair();
  await client.query('BEGIN; CREATE TABLE z (a int)');
  expect(await client.query('SELECT lastval()')).toBe('T E:55000 Z:E');
});

test('a failed transaction still knows the roles that it made', async () => {
  const [client] = await pair();
  const script = 'BEGIN; CREATE ROLE r SUPERUSER; SET SESSION AUTHORIZATION r; SAVEPOINT a; SELECT 1 / 0';
  expect(await client.query(script)).toMatch(/E:22012 S:session_authorization=r Z:E$/);
});

test('a statement whose wait for a lock times out keeps its notices and its draws', async () => {
  const [client, holder] = await pair();
  await holder.query('SELECT pg_advisory_lock(1)');
  await client.query('SET lock_timeout = 10');
  expect(await client.query("SELECT nextval('s'), loud(), pg_advisory_lock(1)")).toBe('T N:00000 E:55P03 Z:I');
  expect(await client.query("SELECT currval('s')")).toBe('T D:1 C:SELECT 1 Z:I');
});

test('a commit that fails takes back the tag of the last statement, whichever that is', async () => {
  const [client] = await pair();
  await client.ask(send.parse('SELECT 1', 'x'), send.sync);
  expect(await client.query('INSERT INTO child VALUES (1); DEALLOCATE x')).toBe('C:INSERT 0 1 E:23503 Z:I');
});
