import { readFileSync } from 'node:fs';
import type { TestProject } from 'vitest/node';
import type { NetworkEndpoints } from '../../src/core/client';

declare module 'vitest' {
  interface ProvidedContext {
    canton?: NetworkEndpoints;
  }
}

/** CANTON_TEST_NETWORK names a file with the output of `up --json`, to reuse a running Canton. */
export default function setup(project: TestProject) {
  const running = process.env.CANTON_TEST_NETWORK;
  if (running) project.provide('canton', JSON.parse(readFileSync(running, 'utf8')));
}
