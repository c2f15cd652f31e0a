import assert from 'node:assert/strict';
import { ArrayContains, DataSource, ILike, In, JsonContains } from 'typeorm';
import { failureOf, show, takeTurns } from '../findings.mjs';
import { entitiesOf } from './model.mjs';

async function migrated(version) {
  const source = new DataSource({ type: 'postgres', url: process.env.DATABASE_URL, entities: entitiesOf(version) });
  await source.initialize();
  const diff = async () => (await source.driver.createSchemaBuilder().log()).upQueries.map(({ query }) => query);
  show(`migration ${version}`, await diff());
  await source.synchronize();
  assert.deepEqual(await diff(), []);
  return source;
}

const first = await migrated(1);
await first.getRepository('tag').save({ name: 'Old' });
await first.destroy();
const source = await migrated(2);

const runner = source.createQueryRunner();
const byName = (a, b) => a.name.localeCompare(b.name);
for (const name of ['author', 'post', 'tag', 'post_tags_tag']) {
  const table = await runner.getTable(name);
  for (const parts of [table.indices, table.foreignKeys, table.uniques, table.checks]) parts.sort(byName);
  // TypeORM asks for an index's columns in no order.
  for (const index of table.indices) index.columnNames.sort();
  show(name, table);
}
await runner.release();

const [authors, posts, tags] = ['author', 'post', 'tag'].map((name) => source.getRepository(name));
const ann = await authors.save({ email: 'ann@example.com', role: 'admin', moods: ['calm', 'busy'] });
const old = await tags.findOneByOrFail({ slug: 'old' });
await posts.save({ title: 'Trees', keywords: ['b', 'plus'], author: ann, tags: [old, { name: 'New' }] });
const logs = await posts.save({ title: 'Logs', author: ann });
await posts.softDelete(logs.id);
await posts.save({ title: 'Logs', price: 3, author: ann });
await authors.upsert({ email: 'bob@example.com', profile: { theme: 'light' } }, ['email']);
await authors.upsert({ email: 'bob@example.com', role: 'writer' }, ['email']);

const [page, total] = await posts.findAndCount({
  where: { author: { email: ILike('ANN%'), role: In(['admin']) } },
  relations: { tags: true },
  order: { title: 'DESC' },
  take: 1,
});
assert.deepEqual([total, page[0].tags.map(({ slug }) => slug).sort()], [2, ['new', 'old']]);
assert.equal(await posts.countBy({ keywords: ArrayContains(['plus']) }), 1);
assert.equal((await authors.findOneBy({ profile: JsonContains({ theme: 'light' }) })).role, 'writer');
show('view', await source.getRepository('output').find());

for (const refused of [() => posts.insert({ title: 'Trees' }), () => authors.update(ann.id, { karma: -1 })]) {
  const { code, constraint, table } = await failureOf(refused());
  show('refusal', { code, constraint, table });
}

await takeTurns(() =>
  source.transaction(async (manager) => {
    const { karma } = await manager.findOne('author', { where: { id: ann.id }, lock: { mode: 'pessimistic_write' } });
    await manager.update('author', ann.id, { karma: karma + 1 });
    return karma;
  }),
);

await authors.delete(ann.id);
assert.equal(await posts.count({ withDeleted: true }), 0);
await source.synchronize(true);
assert.equal(await tags.count(), 0);
await source.destroy();
