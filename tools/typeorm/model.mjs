/** A blog, in its first version or its second. */
import { EntitySchema } from 'typeorm';

export function entitiesOf(version) {
  const second = version === 2;
  const author = new EntitySchema({
    name: 'author',
    columns: {
      id: { type: 'int', primary: true, generated: 'increment' },
      email: { type: 'varchar', length: second ? 200 : 120, unique: true },
      role: { type: 'enum', enum: ['reader', 'writer', ...(second ? ['admin'] : [])], default: 'reader' },
      moods: { type: 'enum', enum: ['calm', 'busy'], array: true, default: ['calm'] },
      profile: { type: 'jsonb', default: { theme: 'dark' } },
      karma: { type: 'int', default: 0, comment: 'Never below zero' },
      joined: { type: 'timestamptz', createDate: true },
      ...(second && { active: { type: 'boolean', default: true } }),
    },
    indices: [{ name: 'by_profile', columns: ['profile'], type: 'gin' }],
    checks: [{ name: 'karma_positive', expression: 'karma >= 0' }],
    relations: { posts: { type: 'one-to-many', target: 'post', inverseSide: 'author' } },
  });
  const post = new EntitySchema({
    name: 'post',
    columns: {
      id: { type: 'uuid', primary: true, generated: 'uuid' },
      title: { type: 'text' },
      [second ? 'keywords' : 'words']: { type: 'text', array: true, default: [] },
      price: { type: 'numeric', precision: 8, scale: 2, default: 2, nullable: second },
      version: { type: 'int', version: true },
      deleted: { type: 'timestamp', deleteDate: true, nullable: true },
    },
    indices: [
      { name: 'live_title', columns: ['title'], unique: true, where: 'deleted IS NULL' },
      { name: 'by_keyword', columns: [second ? 'keywords' : 'words'], type: 'gin' },
      ...(second ? [{ name: 'by_price', columns: ['price', 'title'] }] : []),
    ],
    relations: {
      author: {
        type: 'many-to-one',
        target: 'author',
        inverseSide: 'posts',
        onDelete: second ? 'CASCADE' : 'RESTRICT',
      },
      tags: { type: 'many-to-many', target: 'tag', joinTable: true, cascade: true },
    },
  });
  const tag = new EntitySchema({
    name: 'tag',
    columns: {
      id: { type: 'bigint', primary: true, generated: 'identity', generatedIdentity: 'BY DEFAULT' },
      name: { type: 'text' },
      slug: { type: 'text', generatedType: 'STORED', asExpression: 'lower(name)', insert: false, update: false },
    },
    uniques: [{ name: 'one_name', columns: ['name'] }],
  });
  const output = new EntitySchema({
    name: 'output',
    type: 'view',
    expression: 'SELECT "authorId" AS id, count(*)::int AS posts FROM post GROUP BY 1',
    columns: { id: { type: 'int' }, posts: { type: 'int' } },
  });
  return [author, post, tag, output];
}
