import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { lexicographicSortSchema, printSchema } from 'graphql';
import pg from 'pg';
import library from 'postgraphile';
import { show, takeTurns } from '../findings.mjs';

const { createPostGraphileSchema, postgraphile } = library;
const pool = new pg.Pool({ connectionString: process.env.DATABASE_URL });

async function introspect(options, source = pool) {
  return printSchema(lexicographicSortSchema(await createPostGraphileSchema(source, 'blog', options)));
}

// PostGraphile leaves migrations to SQL.
for (const version of ['first', 'second']) {
  await pool.query(readFileSync(`${version}.sql`, 'utf8'));
  show(version, await introspect());
}
const visitor = await pool.connect();
await visitor.query('SET ROLE visitor');
show('by rights and indexes', await introspect({ ignoreRBAC: false, ignoreIndexes: false }, visitor));
visitor.release(true);

const handler = postgraphile(pool, 'blog', {
  dynamicJson: true,
  disableQueryLog: true,
  extendedErrors: ['errcode', 'constraint'],
  pgSettings: ({ headers }) => ({ role: headers.role, 'jwt.claims.id': '1' }),
});
const server = createServer(handler).listen(0, '127.0.0.1');
await once(server, 'listening');

async function attempt(query, headers) {
  const response = await fetch(`http://127.0.0.1:${server.address().port}/graphql`, {
    method: 'POST',
    headers: { 'content-type': 'application/graphql', ...headers },
    body: query,
  });
  return response.json();
}

async function ask(query) {
  const { data, errors } = await attempt(query);
  assert.equal(errors, undefined);
  return data;
}

show(
  'mutations',
  await ask(`mutation {
  createAuthor(input: { author: { email: "ann@example.com", role: ADMIN, home: { town: "Ayr", floor: 2 } } }) {
    author { nodeId handle role profile home { town floor } }
  }
  trees: createPost(input: { post: { authorId: 1, title: "Trees", keywords: ["b", "plus"] } }) { post { id } }
  logs: createPost(input: { post: { authorId: 1, title: "Logs", reading: { hours: 1 } } }) { postEdge { cursor } }
  createPostTag(input: { postTag: { postId: 1, tagName: "data" } }) { postByPostId { title } }
  updatePostById(input: { id: 2, postPatch: { price: "3" } }) { post { price } }
}`),
);
const found = await ask(`{
  authorByEmail(email: "ann@example.com") {
    postsByAuthorId(orderBy: PRICE_DESC) {
      totalCount
      nodes { title keywords price reading { hours minutes } postTagsByPostId { nodes { tagByTagName { name } } } }
    }
  }
  allPosts(first: 1, orderBy: TITLE_ASC) { pageInfo { hasNextPage endCursor } }
  allCheapPosts { edges { cursor node { title } } }
  searchPosts(word: "plus") { totalCount nodes { title authorByAuthorId { handle } } }
  priceRange { low high }
}`);
show('queries', found);
const { allPosts } = await ask(`{
  allPosts(after: "${found.allPosts.pageInfo.endCursor}", orderBy: TITLE_ASC) { nodes { title } pageInfo { hasPreviousPage } }
}`);
assert.deepEqual(allPosts, { nodes: [{ title: 'Trees' }], pageInfo: { hasPreviousPage: true } });
show(
  'refusal',
  await attempt('mutation { createPost(input: { post: { authorId: 1, title: "Trees" } }) { post { id } } }'),
);
show('as a visitor', await attempt('{ allTags { totalCount } allPostTags { totalCount } }', { role: 'visitor' }));

await takeTurns(async () => (await ask('mutation { praise(input: { authorId: 1 }) { integer } }')).praise.integer);

await ask('mutation { deleteAuthorById(input: { id: 1 }) { author { handle } } }');
assert.equal((await ask('{ allPosts { totalCount } }')).allPosts.totalCount, 0);
server.close();
await handler.release();
await pool.end();
