import { readFileSync } from 'node:fs';
import type { TestProject } from 'vitest/node';
import type { NetworkEndpoints } from '../../src/core/canton/endpoints';
import { hasCanton, startPrivateCanton } from './private-canton';

declare module 'vitest' {
  interface ProvidedContext {
    canton?: NetworkEndpoints;
  }
}

/**
 * With CANTON_HOME, the suites share one Canton that is started here. CANTON_TEST_NETWORK names a
 * file with the output of `up --json`, to reuse a running one instead.
 */
export default async function setup(project: TestProject) {
  const running = process.env.CANTON_TEST_NETWORK;
  if (running) project.provide('canton', JSON.parse(readFileSync(running, 'utf8')));
  if (running || !hasCanton) return undefined;
  console.log('Starting the Canton that the suites share…');
  const { endpoints, stop } = await startPrivateCanton({
    participants: 2,
    synchronizers: 2,
    jsonApi: true,
  });
  project.provide('canton', endpoints);
  return stop;
}
