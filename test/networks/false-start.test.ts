import { expect, onTestFinished, test } from 'vitest';
import { NetworkManager } from '../../src/networks/manager/manager';
import { up } from '../../src/networks/up';
import { testHosts } from './support';

const newHost = testHosts();

function bareMachine() {
  const manager = new NetworkManager(newHost());
  onTestFinished(async () => {
    for (const { name } of await manager.list()) await manager.down(name);
  });
  return manager;
}

const EMBEDDED = { name: 'default', kind: 'embedded', state: 'running' };

test.each(['docker', 'local'] as const)(
  'after a first start of kind %s fails, a plain up starts the simulator',
  async (kind) => {
    const manager = bareMachine();
    await expect(up(manager, { settings: { kind, participants: 2 } })).rejects.toThrow();
    await expect(up(manager, { name: 'default' })).rejects.toThrow();
    expect(await manager.status('default')).toMatchObject({ kind, state: 'failed' });
    await manager.down('default');
    expect(await up(manager, {})).toMatchObject({ ...EMBEDDED, spec: { participants: 1 } });
  },
);

test('a named false start is kept, but a plain up does not mean it', async () => {
  const manager = bareMachine();
  await expect(up(manager, { name: 'dev', settings: { kind: 'docker' } })).rejects.toThrow();
  expect(await up(manager, {})).toMatchObject(EMBEDDED);
  expect(await manager.status('dev')).toMatchObject({ kind: 'docker', state: 'failed' });
});

test('a network that was defined keeps its settings when it fails to start', async () => {
  const manager = bareMachine();
  await expect(up(manager, { settings: { kind: 'docker' } })).rejects.toThrow();
  await manager.define('default', { kind: 'docker' });
  for (let tries = 0; tries < 2; tries++) await expect(up(manager, {})).rejects.toThrow('Docker');
  expect(await manager.status('default')).toMatchObject({ kind: 'docker' });
});
