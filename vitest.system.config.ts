import { defineConfig } from 'vitest/config';

/** Tests that need programs besides Node. Each fails if its program is missing. */
export default defineConfig({
  test: { include: ['test/system/**/*.test.ts'], testTimeout: 120_000, hookTimeout: 120_000 },
});
