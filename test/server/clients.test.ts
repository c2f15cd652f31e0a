import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { text as textOf } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { eq, relations } from 'drizzle-orm';
import { drizzle } from 'drizzle-orm/node-postgres';
import { migrate } from 'drizzle-orm/node-postgres/migrator';
import { integer, pgTable, serial, text } from 'drizzle-orm/pg-core';
import knex from 'knex';
import { Kysely, Migrator, PostgresDialect } from 'kysely';
import pg from 'pg';
import postgres from 'postgres';
import { describe, expect, onTestFinished, test } from 'vitest';
import { scratchPath } from '../support/command.ts';
import { pgClient, startServer } from '../support/wire-client.ts';

const regret = new Error('regret');

function poolAt(address) {
  const pool = new pg.Pool({ ...address, max: 4 });
  onTestFinished(() => (pool.ended ? undefined : pool.end()));
  return pool;
}

describe('node-postgres', () => {
  test('pools, parameters and transactions', async () => {
    const { address, rows } = await startServer(`CREATE TABLE t
      (id serial PRIMARY KEY, at timestamptz, tags text[], doc jsonb, bytes bytea, price numeric(8, 2), ok bool)`);
    const pool = poolAt(address);
    const row = {
      at: new Date(1e12),
      tags: ['a"', null],
      doc: { a: [1] },
      bytes: Buffer.of(0, 255),
      price: '1.50',
      ok: true,
    };
    const insert = { name: 'insert', text: 'INSERT INTO t VALUES (DEFAULT, $1, $2, $3, $4, $5, $6) RETURNING *' };
    const results = await Promise.all(Array.from({ length: 8 }, () => pool.query(insert, Object.values(row))));
    expect(results[0]).toMatchObject({ command: 'INSERT', rowCount: 1, rows: [row] });
    const client = await pool.connect();
    for (const sql of [
      'BEGIN',
      'DELETE FROM t WHERE id > 2',
      'SAVEPOINT s',
      'DELETE FROM t',
      'ROLLBACK TO s',
      'COMMIT',
    ]) {
      await client.query(sql);
    }
    client.release();
    expect(rows('SELECT id FROM t')).toEqual([[1], [2]]);
  });

  test('errors, notices and the past', async () => {
    const { address, store } = await startServer('CREATE TABLE t (id int PRIMARY KEY); INSERT INTO t VALUES (1)');
    const client = await pgClient(address);
    const duplicate = { code: '23505', table: 't', constraint: 't_pkey', detail: 'Key (id)=(1) already exists.' };
    await expect(client.query('INSERT INTO t VALUES ($1)', [1])).rejects.toMatchObject(duplicate);
    await expect(client.query("SELECT '😀', nope")).rejects.toMatchObject({ code: '42703', position: '13' });
    const notices = [];
    client.on('notice', ({ message }) => notices.push(message));
    const { position } = store.snapshot();
    await client.query('DROP TABLE IF EXISTS gone; ALTER TABLE t ADD more int');
    expect(notices).toEqual(['table "gone" does not exist, skipping']);
    expect((await client.query('SELECT * FROM t FOR SYSTEM_TIME AS OF $1', [position])).rows).toEqual([{ id: 1 }]);
  });
});

test('postgres.js: queries, begin, cursors and COPY', async () => {
  const { address } = await startServer('CREATE TABLE t (id int PRIMARY KEY, tags text[])');
  const sql = postgres({ ...address, max: 2 });
  onTestFinished(() => sql.end());
  await sql`INSERT INTO t ${sql([1, 2].map((id) => ({ id, tags: ['x'] })))}`;
  await sql.begin(async (tx) => {
    await tx`UPDATE t SET tags = ${['a', 'b']} WHERE id = ${1}`;
    const undone = tx.savepoint((inner) => inner`DELETE FROM t`.then(() => Promise.reject(regret)));
    await expect(undone).rejects.toBe(regret);
  });
  await expect(sql`SELECT nope FROM t WHERE id = ${1}`).rejects.toMatchObject({ code: '42703' });
  const first = () => sql`SELECT * FROM t WHERE id = ANY(${[1]})`;
  expect([...(await first())]).toEqual([{ id: 1, tags: ['a', 'b'] }]);
  await pipeline(Readable.from(['3\t{}\n']), await sql`COPY t FROM STDIN`.writable());
  expect(await textOf(await sql`COPY t (id) TO STDOUT`.readable())).toBe('1\n2\n3\n');
  const pages = [];
  for await (const page of sql`SELECT id FROM t ORDER BY id`.cursor(2)) pages.push(page.map(({ id }) => id));
  expect(pages).toEqual([[1, 2], [3]]);
  await sql`ALTER TABLE t ADD more int`;
  expect([...(await first())]).toEqual([{ id: 1, tags: ['a', 'b'], more: null }]);
});

test('Kysely: migrations that race, CRUD, transactions and introspection', async () => {
  const db = new Kysely({ dialect: new PostgresDialect({ pool: poolAt((await startServer()).address) }) });
  const people = {
    up: (tx) =>
      tx.schema
        .createTable('person')
        .addColumn('id', 'serial', (column) => column.primaryKey())
        .addColumn('name', 'varchar(20)', (column) => column.notNull().unique())
        .execute(),
    down: (tx) => tx.schema.dropTable('person').execute(),
  };
  const migrator = (migrations) => new Migrator({ db, provider: { getMigrations: async () => migrations } });
  expect(await migrator({}).migrateToLatest()).toEqual({ results: [] });
  const outcomes = await Promise.all([1, 2].map(() => migrator({ people }).migrateToLatest()));
  expect(outcomes.map(({ error, results }) => error ?? results.length).sort()).toEqual([0, 1]);

  await db
    .insertInto('person')
    .values([{ name: 'a' }, { name: 'b' }])
    .execute();
  await db
    .transaction()
    .setIsolationLevel('serializable')
    .execute(async (tx) => {
      await tx.updateTable('person').set({ name: 'c' }).where('id', '=', 1).execute();
      expect(await tx.deleteFrom('person').where('name', 'like', 'b%').execute()).toEqual([{ numDeletedRows: 1n }]);
    });
  expect(await db.selectFrom('person').selectAll().limit(5).execute()).toEqual([{ id: 1, name: 'c' }]);
  expect(await db.introspection.getSchemas()).toContainEqual({ name: 'public' });
  const columns = [
    { name: 'id', dataType: 'int4', isAutoIncrementing: true, hasDefaultValue: true },
    { name: 'name', dataType: 'varchar', isAutoIncrementing: false, isNullable: false },
  ];
  expect(await db.introspection.getTables()).toMatchObject([
    { name: 'person', schema: 'public', isView: false, columns },
  ]);
  await migrator({ people }).migrateDown();
  expect(await db.introspection.getTables()).toEqual([]);
});

test('Drizzle: migrations, CRUD, transactions and relational queries', async () => {
  const users = pgTable('users', { id: serial().primaryKey(), name: text().notNull() });
  const posts = pgTable('posts', { id: serial().primaryKey(), author: integer(), title: text() });
  const schema = {
    users,
    posts,
    ofUsers: relations(users, ({ many }) => ({ posts: many(posts) })),
    ofPosts: relations(posts, ({ one }) => ({ by: one(users, { fields: [posts.author], references: [users.id] }) })),
  };
  const migrationsFolder = scratchPath('drizzle');
  mkdirSync(join(migrationsFolder, 'meta'), { recursive: true });
  writeFileSync(join(migrationsFolder, 'meta/_journal.json'), JSON.stringify({ entries: [{ tag: 'first', when: 1 }] }));
  const statements = [
    'CREATE TABLE "users" ("id" serial PRIMARY KEY NOT NULL, "name" text NOT NULL);',
    'CREATE TABLE "posts" ("id" serial PRIMARY KEY NOT NULL, "author" integer, "title" text);',
    `ALTER TABLE "posts" ADD CONSTRAINT "posts_author_fk" FOREIGN KEY ("author") REFERENCES "public"."users"("id")
      ON DELETE cascade ON UPDATE no action;`,
    'CREATE INDEX "by_title" ON "posts" USING btree ("title");',
  ];
  writeFileSync(join(migrationsFolder, 'first.sql'), statements.join('--> statement-breakpoint\n'));
  const db = drizzle(poolAt((await startServer()).address), { schema });
  for (const _ of [1, 2]) await migrate(db, { migrationsFolder });

  await db.transaction(async (tx) => {
    const [a, b] = await tx
      .insert(users)
      .values([{ name: 'a' }, { name: 'b' }, { name: 'c' }])
      .returning();
    await tx.insert(posts).values([a, a, b].map(({ id }, i) => ({ author: id, title: `p${i}` })));
    await expect(tx.transaction((inner) => inner.delete(posts).then(() => Promise.reject(regret)))).rejects.toBe(
      regret,
    );
  });
  await db.update(posts).set({ title: 'new' }).where(eq(posts.id, 2));
  await db.delete(users).where(eq(users.name, 'b'));
  const latest = { columns: { title: true }, orderBy: (post, { desc }) => desc(post.id), limit: 5, with: { by: true } };
  const by = { id: 1, name: 'a' };
  expect(await db.query.users.findMany({ with: { posts: latest }, orderBy: users.id })).toEqual([
    { ...by, posts: ['new', 'p0'].map((title) => ({ title, by })) },
    { id: 3, name: 'c', posts: [] },
  ]);
});

test('Knex: migrations, CRUD and transactions', async () => {
  const up = async ({ schema }) => {
    await schema.createTable('item', (table) => {
      table.increments();
      table.string('name').notNullable().unique().comment('what it is called');
      table.enu('size', ['s', 'm']).defaultTo('s');
      table.timestamps(true, true);
    });
  };
  const migration = { up, down: ({ schema }) => schema.dropTable('item') };
  const migrationSource = {
    getMigrations: async () => ['one'],
    getMigrationName: String,
    getMigration: async () => migration,
  };
  const db = knex({ client: 'pg', connection: (await startServer()).address, migrations: { migrationSource } });
  onTestFinished(() => db.destroy());
  expect(await db.migrate.latest()).toEqual([1, ['one']]);
  await db.schema.alterTable('item', (table) => table.text('name').notNullable().alter());
  expect(await db('item').columnInfo('name')).toMatchObject({ type: 'text', nullable: false });

  expect(await db('item').insert([{ name: 'a' }, { name: 'b' }], ['id'])).toEqual([{ id: 1 }, { id: 2 }]);
  await db.transaction((tx) => tx('item').insert({ name: 'a', size: 'm' }).onConflict('name').merge(['size']));
  await expect(
    db.transaction((tx) =>
      tx('item')
        .del()
        .then(() => Promise.reject(regret)),
    ),
  ).rejects.toBe(regret);
  expect(await db('item').where({ name: 'b' }).update({ name: 'c' })).toBe(1);
  expect(await db('item').select('name', 'size').orderBy('id')).toEqual([
    { name: 'a', size: 'm' },
    { name: 'c', size: 's' },
  ]);
  await db.migrate.rollback();
  expect(await db.schema.hasTable('item')).toBe(false);
});
