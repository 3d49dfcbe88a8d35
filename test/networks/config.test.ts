import { expect, test } from 'vitest';
import { cantonConfig } from '../../src/networks/kinds/canton/config';
import { asJavaOptions } from '../../src/networks/kinds/canton/jvm';
import { portsFrom } from '../../src/networks/kinds/canton/nodes';
import { planPools } from '../../src/networks/kinds/canton/pools';
import { versionIn, versionWarning } from '../../src/networks/kinds/canton/version';
import { NetworkManager } from '../../src/networks/manager/manager';
import { toSpec, type NetworkSettings } from '../../src/networks/records/spec';
import { explainDegradation } from '../../src/networks/manager/storage-report';
import { testHosts } from './support';

const newHost = testHosts();

function configFor(settings: NetworkSettings, more = {}) {
  const spec = toSpec('dev', settings);
  return cantonConfig({ spec, ports: portsFrom(6865, spec), address: '127.0.0.1', ...more });
}

test("the first nodes get the sandbox's ports, and the largest network has no port twice", () => {
  expect(Object.values(portsFrom(6865, toSpec('dev', { jsonApi: true })))).toEqual([
    6864, 6865, 6866, 6867, 6868, 6869,
  ]);
  const ports = Object.values(
    portsFrom(6865, toSpec('dev', { participants: 16, synchronizers: 8, jsonApi: true })),
  );
  expect(new Set(ports).size).toBe(16 * 3 + 8 * 3);
});

test('a key that only some releases know is given only to those', () => {
  const having = (key: string) =>
    [undefined, '3.4.11', '3.5.1', '3.5.10', '3.6.4', '3.7'].filter((version) =>
      configFor({}, { version }).includes(key),
    );
  expect(having('journal-garbage-collection-minimum-gap')).toEqual(['3.6.4', '3.7']);
  expect(having('min-requests-in-batch')).toEqual(['3.5.10']);
  expect(having('enable-repair-commands = true')).toHaveLength(6);
});

test('paths stay text in the configuration and in Java options', () => {
  const portsFile = 'C:\\Users\\a "b"\n${HOME}\\ports.json';
  expect(configFor({}, { portsFile })).toContain(
    String.raw`ports-file = "C:\\Users\\a \"b\"\n` + '${HOME}',
  );
  expect(asJavaOptions(['-Da=x y', '-Db=$(z)"q'])).toBe(`"-Da=x y" "-Db=$(z)"'"'"q"`);
});

test('versions are read from tags and jars, and compared with those of the data', () => {
  const names = [
    'r:5000/canton-base:3.5',
    'canton-open-source-3.6.0-SNAPSHOT.jar',
    'canton-3.5.10.jar',
    'canton-base:devnet',
  ];
  expect(names.map(versionIn)).toEqual(['3.5', '3.6.0-SNAPSHOT', '3.5.10', undefined]);
  expect(versionWarning('3.5.10', '3.5')).toBeUndefined();
  expect(versionWarning('3.5.10', '3.5.1')).toContain('An older Canton may not read it');
  expect(versionWarning('3.5.9', '3.5.10')).toContain('cannot be undone');
  expect(versionWarning('3.5.10', '3.7.5')).toContain('protocol version');
});

test('pools that exceed max_connections are refused before Docker is looked for', async () => {
  const settings = {
    kind: 'docker',
    storage: 'postgres',
    participants: 4,
    postgres: { poolSize: 16 },
  } as const;
  expect(planPools(toSpec('dev', settings))).toMatchObject({
    total: 4 * (16 + 8 + 11) + 2 * 16,
    maxConnections: 182,
    fits: true,
  });
  const start = new NetworkManager(newHost()).up('dev', {
    ...settings,
    postgres: { poolSize: 16, maxConnections: 100 },
  });
  await expect(start).rejects.toMatchObject({
    code: 'TOO_MANY_CONNECTIONS',
    wayOut: expect.stringContaining('to 182'),
  });
});

test('a storage degradation is explained with the setting that is short', () => {
  const message =
    'DB_STORAGE_DEGRADATION(13,0): A database task was rejected [Running, pool size = 4, active threads = 4, queued tasks = 10]';
  const explain = (postgres: object) =>
    explainDegradation(toSpec('dev', { storage: 'postgres', postgres }), {
      level: 'WARN',
      node: 'participant2',
      message,
    });
  expect(explain({}).explanation).toContain('10 tasks waiting for 4 connections');
  expect(explain({}).cures[0]).toMatchObject({
    cantonKey: 'canton.participants.participant2.storage.parameters.max-connections',
    value: 16,
  });
  expect(explain({ queueSize: 10 }).cures[0]).toMatchObject({
    setting: 'postgres.queueSize',
    value: 2000,
  });
});
