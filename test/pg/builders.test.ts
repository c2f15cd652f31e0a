import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { eq, relations } from 'drizzle-orm';
import { drizzle } from 'drizzle-orm/node-postgres';
import { migrate } from 'drizzle-orm/node-postgres/migrator';
import { integer, jsonb, pgTable, serial, text, timestamp } from 'drizzle-orm/pg-core';
import { Kysely, Migrator, PostgresDialect, sql } from 'kysely';
import { expect, test } from 'vitest';
import { open } from '../../src/index.ts';
import { Pool } from '../../src/pg/index.ts';
import { scratchPath } from '../support/command.ts';

test('Kysely migrates, queries and runs transactions', async () => {
  const db = new Kysely({ dialect: new PostgresDialect({ pool: new Pool(await open()) }) });
  const migrations = {
    1: {
      up: ({ schema }) =>
        schema
          .createTable('author')
          .addColumn('id', 'bigserial', (column) => column.primaryKey())
          .addColumn('name', 'text', (column) => column.notNull().unique())
          .execute(),
    },
    2: {
      up: ({ schema }) => schema.alterTable('author').addColumn('tags', sql`text[]`).execute(),
      down: ({ schema }) => schema.alterTable('author').dropColumn('tags').execute(),
    },
  };
  const migrator = new Migrator({ db, provider: { getMigrations: async () => migrations } });
  const columns = async () =>
    (await db.introspection.getTables()).flatMap((table) => table.columns.map(({ name }) => name));
  expect(await migrator.migrateToLatest()).toEqual({
    results: [1, 2].map((n) => ({ migrationName: `${n}`, direction: 'Up', status: 'Success' })),
  });
  expect(await columns()).toEqual(['id', 'name', 'tags']);

  const add = (to, name) =>
    to
      .insertInto('author')
      .values({ name, tags: ['a,b'] })
      .returningAll()
      .executeTakeFirst();
  const names = async (from) =>
    (await from.selectFrom('author').select('name').orderBy('id').execute()).map(({ name }) => name);
  expect(await add(db, 'one')).toEqual({ id: '1', name: 'one', tags: ['a,b'] });
  const failing = db
    .transaction()
    .setIsolationLevel('serializable')
    .execute(async (tx) => {
      await add(tx, 'two');
      expect([await names(tx), await names(db)]).toEqual([['one', 'two'], ['one']]);
      await add(tx, 'one');
    });
  await expect(failing).rejects.toMatchObject({ code: '23505' });
  const tx = await db.startTransaction().execute();
  await add(tx, 'three');
  const saved = await tx.savepoint('s').execute();
  await add(saved, 'four');
  await saved.rollbackToSavepoint('s').execute();
  await tx.commit().execute();
  expect(await names(db)).toEqual(['one', 'three']);

  migrations[3] = { up: (to) => sql`alter table author add lost int; select 1 / 0`.execute(to) };
  expect((await migrator.migrateToLatest()).error).toMatchObject({ code: '22012' });
  expect((await migrator.migrateDown()).error).toBeUndefined();
  expect(await columns()).toEqual(['id', 'name']);
  await db.destroy();
});

const author = pgTable('author', {
  id: serial().primaryKey(),
  name: text().notNull(),
  born: timestamp(),
  extra: jsonb(),
});
const book = pgTable('book', { author: integer().notNull(), title: text().notNull() });
const schema = {
  author,
  book,
  ofAuthor: relations(author, ({ many }) => ({ books: many(book) })),
  ofBook: relations(book, ({ one }) => ({ by: one(author, { fields: [book.author], references: [author.id] }) })),
};

function migrationsOf(...scripts) {
  const migrationsFolder = scratchPath('migrations');
  mkdirSync(join(migrationsFolder, 'meta'), { recursive: true });
  const entries = scripts.map((script, idx) => {
    writeFileSync(join(migrationsFolder, `${idx}.sql`), script);
    return { idx, when: idx + 1, tag: `${idx}`, breakpoints: true };
  });
  writeFileSync(join(migrationsFolder, 'meta/_journal.json'), JSON.stringify({ entries }));
  return { migrationsFolder };
}

const firstMigration = `
  CREATE TABLE "author" ("id" serial PRIMARY KEY NOT NULL, "name" text NOT NULL, "born" timestamp, "extra" jsonb);
  --> statement-breakpoint
  CREATE TABLE "book" ("author" integer NOT NULL, "title" text NOT NULL);
  --> statement-breakpoint
  ALTER TABLE "book" ADD CONSTRAINT "book_fk" FOREIGN KEY ("author") REFERENCES "public"."author"("id") ON DELETE cascade;`;

test('Drizzle migrates, queries and runs transactions', async () => {
  const pool = new Pool(await open());
  const db = drizzle(pool, { schema });
  await migrate(db, migrationsOf(firstMigration));
  await migrate(db, migrationsOf(firstMigration));
  const broken = migrationsOf(firstMigration, 'DROP TABLE book;--> statement-breakpoint\nSELECT 1 / 0');
  await expect(migrate(db, broken)).rejects.toMatchObject({ cause: { code: '22012' } });

  const one = { id: 1, name: 'one', born: new Date('1990-01-02T03:04:05Z'), extra: [{ a: 1 }] };
  expect(
    await db
      .insert(author)
      .values({ ...one, id: undefined })
      .returning(),
  ).toEqual([one]);
  await db.transaction(async (tx) => {
    await tx.insert(book).values({ author: 1, title: 'kept' });
    const inner = tx.transaction(async (nested) => {
      await nested.insert(book).values({ author: 1, title: 'undone' });
      nested.rollback();
    });
    await expect(inner).rejects.toThrow('Rollback');
    expect([await tx.$count(book), await db.$count(book)]).toEqual([1, 0]);
  });
  const failing = db.transaction(async (tx) => {
    await tx.delete(author);
    await tx.insert(book).values({ author: 1, title: 'orphan' });
  });
  await expect(failing).rejects.toMatchObject({ cause: { code: '23503' } });
  const query = db.query.author.findMany({ where: eq(author.id, 1), with: { books: true } }).prepare('with_books');
  expect(await query.execute()).toEqual([{ ...one, books: [{ author: 1, title: 'kept' }] }]);
  await pool.end();
});
