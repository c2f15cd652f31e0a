import { defineConfig } from 'vitest/config';

/** These spy on shared objects or open sockets, so each file gets a process of its own. The rest share loaded modules. */
const isolated = [
  'test/{api,faults,pg,server,sharing,storage}/**/*.test.ts',
  'test/serializability/histories.test.ts',
  'test/cli/inspect/copies.test.ts',
];

/** These run a second time on stored data, with a tiny cache and checkpoints at random. */
const stored = process.env.VARVE_STORED?.split(' ') ?? [
  'test/{serializability,history,rules}/*.test.ts',
  'test/differential/{inverted,keys,optimizer,partial-indexes}.test.ts',
];

export default defineConfig({
  test: {
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: '100%',
    projects: [
      { extends: true, test: { name: 'isolated', include: isolated } },
      { extends: true, test: { name: 'stored', include: stored, setupFiles: ['test/support/stored-everywhere.ts'] } },
      {
        extends: true,
        test: {
          name: 'shared',
          include: ['test/**/*.test.ts'],
          exclude: [...isolated, 'test/system/**'],
          isolate: false,
        },
      },
    ],
  },
});
