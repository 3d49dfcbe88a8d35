import { mkdirSync, mkdtempSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import type { Host } from '../../src/networks/host/home';
import { scratchFolder } from '../support/cli';

/** Gives each test a machine of its own, on which no Docker and no dpm can be found. */
export function testHosts() {
  const root = scratchFolder();
  return (env: NodeJS.ProcessEnv = {}): Host => {
    const userHome = mkdtempSync(join(root, 'u'));
    const home = join(userHome, 'state');
    mkdirSync(home);
    return { home, userHome, env, platform: process.platform, dockerSockets: [] };
  };
}

export async function occupy(port: number) {
  const server = createServer();
  await new Promise<void>((resolve, reject) =>
    server.on('error', reject).listen(port, '127.0.0.1', resolve),
  );
  const release = () => new Promise<void>((resolve) => server.close(() => resolve()));
  onTestFinished(release);
  return release;
}

/** A task that calls `act` when the work first says something that matches. */
export function when(pattern: RegExp, act: (controller: AbortController) => unknown) {
  const controller = new AbortController();
  let acted = false;
  const progress = (message: string) => {
    if (!acted && (acted = pattern.test(message))) act(controller);
  };
  return { signal: controller.signal, progress };
}

export async function collect<Item>(items: AsyncIterable<Item>) {
  const all: Item[] = [];
  for await (const item of items) all.push(item);
  return all;
}
