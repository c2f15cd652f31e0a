import assert from 'node:assert/strict';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { arrayContains, count, eq, sql } from 'drizzle-orm';
import { drizzle } from 'drizzle-orm/node-postgres';
import { command, failureOf, scratch, show, takeTurns } from '../findings.mjs';

const url = process.env.DATABASE_URL;
const kit = (...args) => command('drizzle-kit', ...args);

copyFileSync('model.mjs', scratch('model.mjs'));
const config = { dialect: 'postgresql', schema: 'model.mjs', dbCredentials: { url } };
writeFileSync(scratch('drizzle.config.json'), JSON.stringify(config));

// The first version goes in by a migration's file, and the second by `push`.
process.env.MODEL = '1';
kit('generate');
assert.match(kit('migrate'), /migrations applied successfully/);
assert.match(kit('push', '--verbose'), /No changes detected/);
process.env.MODEL = '2';
assert.match(kit('push', '--force'), /Changes applied/);
assert.match(kit('push', '--verbose'), /No changes detected/);

const schema = await import('./model.mjs');
const { author, post, tag, postTag } = schema;
const db = drizzle(url, { schema });

await db.execute(sql`CREATE VIEW output AS SELECT author_id, count(*) FROM post WHERE price IN (1, 2) GROUP BY 1`);
kit('pull', '--dialect', 'postgresql', '--url', url, '--out', 'pulled');
const { id, ...pulled } = JSON.parse(readFileSync(scratch('pulled/meta/0000_snapshot.json'), 'utf8'));
// For an index of several columns, drizzle-kit takes whichever column's class the server happens to give first.
for (const { columns } of Object.values(pulled.tables).flatMap(({ indexes }) => Object.values(indexes)))
  if (columns.length > 1) for (const column of columns) delete column.opclass;
show('pull', pulled);

const [ann] = await db.insert(author).values({ email: 'ann@example.com', role: 'admin' }).returning();
const [trees] = await db
  .insert(post)
  .values([
    { title: 'Trees', keywords: ['b', 'plus'], authorId: ann.id },
    { title: 'Logs', price: '3', authorId: ann.id },
  ])
  .returning();
const tags = await db
  .insert(tag)
  .values([{ name: 'Data' }, { name: 'New' }])
  .returning();
await db.insert(postTag).values(tags.map(({ id }) => ({ postId: trees.id, tagId: id })));
await db
  .insert(post)
  .values({ title: 'Logs' })
  .onConflictDoUpdate({ target: post.title, targetWhere: sql`deleted IS NULL`, set: { price: '4' } });

const found = await db.query.author.findFirst({
  columns: { joined: false },
  with: {
    posts: {
      columns: { id: false },
      orderBy: post.title,
      with: { tags: { columns: {}, orderBy: postTag.tagId, with: { tag: true } } },
    },
  },
});
assert.equal(found.posts[1].tags[1].tag.slug, 'new');
show('relations', found);
assert.equal(await db.$count(post, arrayContains(post.keywords, ['plus'])), 1);
const { cause } = await failureOf(db.update(author).set({ karma: -1 }));
assert.equal(cause.constraint, 'karma_positive');

await takeTurns(() =>
  db.transaction(async (tx) => {
    const [{ karma }] = await tx.select().from(author).where(eq(author.id, ann.id)).for('update');
    await tx
      .update(author)
      .set({ karma: karma + 1 })
      .where(eq(author.id, ann.id));
    return karma;
  }),
);

await db.delete(author);
assert.deepEqual(await db.select({ left: count() }).from(postTag), [{ left: 0 }]);
await db.$client.end();
