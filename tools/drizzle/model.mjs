/** A blog, in the version that $MODEL names. */
import { relations, sql } from 'drizzle-orm';
import * as pg from 'drizzle-orm/pg-core';

const second = process.env.MODEL === '2';

export const role = pg.pgEnum('role', ['reader', 'writer', ...(second ? ['admin'] : [])]);
export const ticket = pg.pgSequence('ticket', { startWith: 100, cache: 10, increment: second ? 10 : 5 });

export const author = pg.pgTable(
  'author',
  {
    id: pg.serial().primaryKey(),
    email: pg
      .varchar({ length: second ? 200 : 120 })
      .notNull()
      .unique(),
    role: role().notNull().default('reader'),
    profile: pg.jsonb().default({ theme: 'dark' }),
    karma: pg.integer().notNull().default(0),
    joined: pg.timestamp({ withTimezone: true }).defaultNow(),
    ...(second && { active: pg.boolean().default(true) }),
  },
  (table) => [
    pg.check('karma_positive', sql`${table.karma} >= 0`),
    pg.index('by_email').on(table.email.op('varchar_pattern_ops')),
    pg.index('by_age').using('brin', table.joined),
    pg.index('by_profile').using('gin', table.profile.op('jsonb_path_ops')),
  ],
);

export const post = pg.pgTable(
  'post',
  {
    id: pg.uuid().primaryKey().defaultRandom(),
    title: pg.text().notNull(),
    keywords: pg.text().array().default(['none']),
    price: pg.numeric({ precision: 8, scale: 2 }).default(second ? '2.50' : '1.50'),
    deleted: pg.timestamp(),
    authorId: pg.integer('author_id').references(() => author.id, { onDelete: second ? 'cascade' : 'restrict' }),
  },
  (table) => [
    pg.index('by_keyword').using('gin', table.keywords).with({ fastupdate: 'off' }),
    pg.uniqueIndex('live_title').on(table.title).where(sql`${table.deleted} IS NULL`),
    ...(second ? [pg.index('dearest').on(table.price.desc(), table.title).with({ fillfactor: '70' })] : []),
  ],
);

export const tag = pg.pgTable('tag', {
  id: pg.integer().primaryKey().generatedAlwaysAsIdentity(),
  name: pg.text().notNull().unique(),
  slug: pg.text().generatedAlwaysAs(sql`lower(name)`),
});

export const postTag = pg.pgTable(
  'post_tag',
  {
    postId: pg
      .uuid('post_id')
      .notNull()
      .references(() => post.id, { onDelete: 'cascade' }),
    tagId: pg
      .integer('tag_id')
      .notNull()
      .references(() => tag.id),
  },
  // drizzle-kit reads a constraint's columns in no order, and on PostgreSQL would make this again at each push.
  (table) => [pg.uniqueIndex('one_of_each').on(table.postId, table.tagId)],
);

export const authorRelations = relations(author, ({ many }) => ({ posts: many(post) }));
export const postRelations = relations(post, ({ one, many }) => ({
  author: one(author, { fields: [post.authorId], references: [author.id] }),
  tags: many(postTag),
}));
export const postTagRelations = relations(postTag, ({ one }) => ({
  post: one(post, { fields: [postTag.postId], references: [post.id] }),
  tag: one(tag, { fields: [postTag.tagId], references: [tag.id] }),
}));
