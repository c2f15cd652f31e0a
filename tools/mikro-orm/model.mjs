/** A blog, in its first version or its second. */
import { EntitySchema } from '@mikro-orm/core';

export function entitiesOf(version) {
  const second = version === 2;
  const author = new EntitySchema({
    name: 'Author',
    properties: {
      id: { type: 'number', primary: true },
      email: { type: 'string', length: second ? 200 : 120, unique: true },
      role: { enum: true, items: ['reader', 'writer', ...(second ? ['admin'] : [])], default: 'reader' },
      mood: {
        enum: true,
        items: ['calm', 'busy', ...(second ? ['away'] : [])],
        nativeEnumName: 'mood',
        default: 'calm',
      },
      profile: { type: 'json', default: '{"theme": "dark"}' },
      karma: { type: 'number', default: 0, comment: 'Never below zero' },
      joined: { type: 'Date', defaultRaw: 'now()' },
      ...(second && { active: { type: 'boolean', default: true } }),
      posts: { kind: '1:m', entity: 'Post', mappedBy: 'author' },
    },
    indexes: [{ name: 'by_profile', expression: 'create index by_profile on author using gin (profile)' }],
    checks: [{ name: 'karma_positive', expression: 'karma >= 0' }],
  });
  const post = new EntitySchema({
    name: 'Post',
    properties: {
      id: { type: 'uuid', primary: true, defaultRaw: 'gen_random_uuid()' },
      title: { type: 'text' },
      keywords: { type: 'string[]', nullable: true },
      price: { type: 'decimal', precision: 8, scale: 2, default: 2, nullable: second },
      version: { type: 'number', version: true },
      deleted: { type: 'Date', nullable: true },
      author: { kind: 'm:1', entity: 'Author', deleteRule: second ? 'cascade' : 'restrict' },
      tags: { kind: 'm:n', entity: 'Tag' },
    },
    indexes: [
      { name: 'live_title', expression: 'create unique index live_title on post (title) where deleted is null' },
      { name: 'by_keyword', expression: 'create index by_keyword on post using gin (keywords)' },
      ...(second ? [{ properties: ['price', 'title'] }] : []),
    ],
  });
  const tag = new EntitySchema({
    name: 'Tag',
    properties: { id: { type: 'bigint', primary: true }, name: { type: 'text', unique: true } },
  });
  return [author, post, tag];
}
