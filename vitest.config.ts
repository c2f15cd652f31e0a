import { defineConfig } from 'vitest/config';

/** These open files and sockets and measure the heap, so they get processes in which PGlite has not been loaded. */
const doors = [
  'test/{api,faults,pg,server,sharing,storage}/**/*.test.ts',
  'test/serializability/histories.test.ts',
  'test/cli/inspect/copies.test.ts',
];

/** It takes long, so it runs with the project `stored`, by `npm run test:stored`. */
const model = 'test/storage/model.test.ts';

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
    // Loading the engine takes longer than most files' tests, so the files of a project share their processes.
    isolate: false,
    restoreMocks: true,
    projects: [
      { extends: true, test: { name: 'doors', include: doors, exclude: [model] } },
      { extends: true, test: { name: 'model', include: [model] } },
      { extends: true, test: { name: 'stored', include: stored, setupFiles: ['test/support/stored-everywhere.ts'] } },
      {
        extends: true,
        test: { name: 'engine', include: ['test/**/*.test.ts'], exclude: [...doors, 'test/system/**'] },
      },
    ],
  },
});
