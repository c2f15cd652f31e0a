import assert from 'node:assert/strict';
import { DatabaseSchema, LockMode, MikroORM, raw } from '@mikro-orm/postgresql';
import { failureOf, show, takeTurns } from '../findings.mjs';
import { entitiesOf } from './model.mjs';

async function migrated(version) {
  const orm = await MikroORM.init({ clientUrl: process.env.DATABASE_URL, entities: entitiesOf(version) });
  const diff = () => orm.schema.getUpdateSchemaSQL({ wrap: false });
  show(`migration ${version}`, await diff());
  await orm.schema.updateSchema();
  assert.equal(await diff(), '');
  return orm;
}

const first = await migrated(1);
await first.em.fork().insert('Tag', { name: 'old' });
await first.close();
const orm = await migrated(2);

const schema = await DatabaseSchema.create(orm.em.getConnection(), orm.em.getPlatform(), orm.config);
for (const table of schema.getTables()) show(table.name, JSON.parse(JSON.stringify(table)));

let em = orm.em.fork();
const old = await em.findOneOrFail('Tag', { name: 'old' });
const ann = em.create('Author', {
  email: 'ann@example.com',
  role: 'admin',
  mood: 'away',
  posts: [
    { title: 'Trees', keywords: ['b', 'plus'], tags: [old, { name: 'new' }] },
    { title: 'Logs', price: '3' },
  ],
});
await em.flush();
for (const post of ann.posts) post.title += '!';
await em.flush();
await em.upsert('Author', { email: 'bob@example.com', profile: { theme: 'light' } });
await em.upsertMany('Author', [{ email: 'bob@example.com', role: 'writer' }]);

for (const strategy of ['joined', 'select-in']) {
  const [[found], total] = await orm.em
    .fork()
    .findAndCount(
      'Author',
      { email: { $ilike: 'ANN%' }, posts: { $some: { keywords: { $contains: ['plus'] } } } },
      { populate: ['posts.tags'], strategy, limit: 5, orderBy: { posts: { title: 'desc' } } },
    );
  const [trees] = found.posts;
  assert.deepEqual([total, trees.version, trees.tags.map(({ name }) => name).sort()], [1, 2, ['new', 'old']]);
}
em = orm.em.fork();
assert.equal((await em.findOneOrFail('Author', { profile: { theme: 'light' } })).role, 'writer');
assert.equal(await em.count('Author', { [raw('jsonb_path_match(profile, ?)', ['$.theme == "light"'])]: true }), 1);

for (const refused of [
  () => em.insert('Post', { title: 'Trees!', author: ann.id }),
  () => em.nativeUpdate('Author', ann.id, { karma: -1 }),
]) {
  const { name, constraint } = await failureOf(refused());
  show('refusal', { name, constraint });
}

await takeTurns(() =>
  orm.em.fork().transactional(async (tx) => {
    const locked = await tx.findOneOrFail('Author', ann.id, { lockMode: LockMode.PESSIMISTIC_WRITE });
    return locked.karma++;
  }),
);

await em.nativeDelete('Author', ann.id);
assert.equal(await em.count('Post'), 0);
await orm.schema.clearDatabase();
assert.equal(await em.count('Tag'), 0);
await orm.schema.refreshDatabase();
assert.equal(await orm.schema.getUpdateSchemaSQL({ wrap: false }), '');
await orm.close();
