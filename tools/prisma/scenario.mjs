import assert from 'node:assert/strict';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { PrismaPg } from '@prisma/adapter-pg';
import { command, failureOf, scratch, show, takeTurns } from '../findings.mjs';
import { header, schemaOf } from './model.mjs';

const push = () => command('prisma', 'db', 'push', '--skip-generate', '--accept-data-loss');

copyFileSync('config.mjs', scratch('prisma.config.mjs'));
for (const version of [1, 2]) {
  writeFileSync(scratch('schema.prisma'), schemaOf(version));
  assert.match(push(), /is now in sync/);
  assert.match(push(), /is already in sync/);
}
command('prisma', 'generate');

const { PrismaClient } = await import(scratch('client/index.js'));
const adapter = new PrismaPg({ connectionString: process.env.DATABASE_URL });
const prisma = new PrismaClient({ adapter, transactionOptions: { maxWait: 60_000, timeout: 60_000 } });

// Prisma's language has neither checks nor partial indexes.
await prisma.$executeRaw`ALTER TABLE "Author" ADD CONSTRAINT karma_positive CHECK (karma >= 0)`;
await prisma.$executeRaw`CREATE UNIQUE INDEX one_admin ON "Author" (role) WHERE role = 'ADMIN'`;
await prisma.$executeRaw`CREATE VIEW output AS SELECT "authorId", count(*) FROM "Post" GROUP BY 1`;
writeFileSync(scratch('schema.prisma'), header);
command('prisma', 'db', 'pull');
show('db pull', readFileSync(scratch('schema.prisma'), 'utf8'));

const tagged = (name) => ({ where: { name }, create: { name } });
const ann = await prisma.author.create({
  data: {
    email: 'ann@example.com',
    role: 'ADMIN',
    avatar: Buffer.from([0, 255]),
    posts: {
      create: [
        { title: 'Trees', keywords: ['b', 'plus'], tags: { connectOrCreate: [tagged('data'), tagged('new')] } },
        { title: 'Logs', price: 3, readers: ['WRITER', 'ADMIN'], tags: { connectOrCreate: tagged('data') } },
      ],
    },
  },
});
const bob = { email: 'bob@example.com', profile: { theme: 'light', pets: ['cat'] } };
assert.equal((await prisma.author.createMany({ data: [bob, bob], skipDuplicates: true })).count, 1);
await prisma.author.upsert({ where: { email: bob.email }, create: bob, update: { karma: { increment: 5 } } });
await prisma.post.updateMany({ where: { keywords: { has: 'b' } }, data: { keywords: { push: 'tree' } } });

for (const relationLoadStrategy of ['join', 'query']) {
  const tags = { select: { name: true }, orderBy: { name: 'asc' } };
  const posts = { omit: { id: true, edited: true }, include: { tags }, orderBy: { price: 'desc' }, take: 5 };
  const found = await prisma.author.findMany({
    relationLoadStrategy,
    where: { email: { startsWith: 'ANN', mode: 'insensitive' }, posts: { some: { tags: { some: { name: 'new' } } } } },
    omit: { joined: true },
    include: { posts, _count: true },
  });
  assert.equal(found[0].posts.length, 2);
  show(
    relationLoadStrategy,
    JSON.stringify(found, (_, value) => (typeof value === 'bigint' ? `${value}` : value), 1),
  );
}
assert.deepEqual(
  await prisma.$queryRaw`select jsonb_path_query(${bob.profile}::jsonb, ${'$.pets[*]'}::jsonpath) as pet`,
  [{ pet: 'cat' }],
);
for (const profile of [
  { path: ['theme'], equals: 'light' },
  { path: ['theme'], string_starts_with: 'li' },
  { path: ['pets'], array_contains: ['cat'] },
]) {
  assert.equal((await prisma.author.findFirstOrThrow({ where: { profile } })).karma, 5);
}
const [next] = await prisma.tag.findMany({ cursor: { name: 'data' }, skip: 1, orderBy: { name: 'asc' } });
assert.equal(next.name, 'new');
const [group] = await prisma.post.groupBy({
  by: 'authorId',
  _avg: { price: true },
  having: { price: { _min: { gt: 1 } } },
});
assert.equal(`${group._avg.price}`, '2.25');

for (const refused of [
  () => prisma.author.create({ data: bob }),
  () => prisma.post.create({ data: { title: 'Lost', authorId: 99 } }),
]) {
  const { code, meta } = await failureOf(refused());
  show('refusal', { code, cause: meta.driverAdapterError.cause });
}

await takeTurns(() =>
  prisma.$transaction(async (tx) => {
    const [{ karma }] = await tx.$queryRaw`SELECT karma FROM "Author" WHERE id = ${ann.id} FOR UPDATE`;
    await tx.author.update({ where: { id: ann.id }, data: { karma: karma + 1 } });
    return karma;
  }),
);

await prisma.author.delete({ where: { id: ann.id } });
assert.equal(await prisma.post.count(), 0);
await prisma.$disconnect();
