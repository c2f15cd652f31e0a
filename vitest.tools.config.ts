import { defineConfig } from 'vitest/config';

/** The tools of PostgreSQL's users. They need `npm ci --prefix tools`. */
export default defineConfig({
  test: { include: ['tools/*.test.ts'], testTimeout: 300_000, hookTimeout: 120_000 },
});
