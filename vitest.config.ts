import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/support/global-setup.ts',
    reporters: ['default', './test/support/summary-reporter.ts'],
    // Many suites mostly wait, so two cores can serve three.
    maxWorkers: Math.max(3, availableParallelism() - 1),
    // Generous, because real Canton on a small machine is slow; no test asserts on time.
    testTimeout: 120_000,
    chaiConfig: { truncateThreshold: 400 },
    hookTimeout: 600_000,
  },
});
