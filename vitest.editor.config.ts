import { defineConfig } from 'vitest/config';
import base from './vitest.config.ts';

export default defineConfig({
  test: {
    ...base.test,
    include: ['test/editor/*.e2e.ts'],
    globalSetup: ['test/support/global-setup.ts', 'test/editor/global-setup.ts'],
    // Each file runs an editor and a browser.
    fileParallelism: false,
    testTimeout: 360_000,
    expect: { poll: { timeout: 60_000, interval: 150 } },
  },
});
