import assert from 'node:assert/strict';
import { Op, Sequelize } from 'sequelize';
import { failureOf, show, takeTurns } from '../findings.mjs';
import { define } from './model.mjs';

const connect = () => new Sequelize(process.env.DATABASE_URL, { logging: false, pool: { max: 10 } });

const first = connect();
const { Tag: OldTag } = define(first, 1);
await first.sync();
await OldTag.create({ name: 'old' });
await first.close();

const sequelize = connect();
const { Author, Post, Tag } = define(sequelize, 2);
const schema = sequelize.getQueryInterface();

async function introspect() {
  const found = { enums: await schema.pgListEnums() };
  for (const table of await schema.showAllTables()) {
    const keys = await schema.getForeignKeyReferencesForTable(table);
    const constraints = await schema.showConstraint(table);
    found[table] = {
      columns: await schema.describeTable(table),
      indexes: await schema.showIndex(table),
      keys: keys.toSorted((a, b) => a.constraintName.localeCompare(b.constraintName)),
      constraints: constraints.toSorted((a, b) => a.constraintName.localeCompare(b.constraintName)),
    };
  }
  return found;
}

// Sequelize has no diff: `alter` restates every column. A second run must leave the schema as it was.
await sequelize.sync({ alter: true });
await schema.addConstraint('authors', { type: 'check', fields: ['karma'], where: { karma: { [Op.gte]: 0 } } });
const migrated = await introspect();
await sequelize.sync({ alter: true });
assert.deepEqual(await introspect(), migrated);
show('schema', migrated);
await schema.renameColumn('tags', 'name', 'label');
await schema.renameColumn('tags', 'label', 'name');

const ann = await Author.create(
  {
    email: 'ann@example.com',
    role: 'admin',
    posts: [
      { title: 'Trees', keywords: ['b', 'plus'] },
      { title: 'Logs', price: 3 },
    ],
  },
  { include: Post },
);
const [old, madeOld] = await Tag.findOrCreate({ where: { name: 'old' } });
const [fresh, madeFresh] = await Tag.findOrCreate({ where: { name: 'new' } });
assert.deepEqual([madeOld, madeFresh], [false, true]);
// A findOrCreate that loses such a race sees two states in one transaction, and so gets 40001 from Varve.
const raced = await Promise.all(Array.from({ length: 5 }, () => Tag.findCreateFind({ where: { name: 'raced' } })));
assert.equal(raced.filter(([, made]) => made).length, 1);
await ann.posts[0].setTags([old, fresh]);
await ann.posts[1].destroy();
await ann.createPost({ title: 'Logs' });
await Author.upsert({ email: 'bob@example.com', profile: { theme: 'light' } });
await Author.bulkCreate([{ email: 'bob@example.com', role: 'writer' }], { updateOnDuplicate: ['role'] });

const { count, rows } = await Author.findAndCountAll({
  where: { email: { [Op.iLike]: 'ANN%' } },
  include: { model: Post, where: { keywords: { [Op.contains]: ['plus'] } }, include: Tag },
  distinct: true,
  limit: 5,
});
assert.deepEqual([count, rows[0].posts[0].tags.map(({ name }) => name).sort()], [1, ['new', 'old']]);
assert.equal((await Author.findOne({ where: { 'profile.theme': 'light' } })).role, 'writer');
assert.equal(await Author.count({ where: Sequelize.literal(`profile @? '$.theme ? (@ == "light")'`) }), 1);

for (const refused of [() => Post.create({ title: 'Trees' }), () => Post.create({ title: 'Lost', authorId: 99 })]) {
  const { name, fields, index, table } = await failureOf(refused());
  show('refusal', { name, fields, index, table });
}

await takeTurns(() =>
  sequelize.transaction(async (transaction) => {
    const locked = await Author.findByPk(ann.id, { transaction, lock: true });
    const { karma } = locked;
    await locked.update({ karma: karma + 1 }, { transaction });
    return karma;
  }),
);

await ann.destroy();
assert.equal(await Post.count({ paranoid: false }), 0);
await sequelize.sync({ force: true });
assert.equal(await Tag.count(), 0);
await sequelize.close();
