import { create } from '@bufbuild/protobuf';
import fc from 'fast-check';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { SynchronizerConnectivityService } from '#proto/admin-participant';
import { ActiveContractSchema, StateService } from '#proto/ledger';
import { readAcs, streamAcs, writeAcs } from '../../../src/core/canton/acs-file';
import { connect, type Participant } from '../../../src/core/client';
import { ContractPager, type ContractRow } from '../../../src/workflows/contracts';
import { CONTRACTS_PER_PAGE } from '../../../src/workflows/contracts/limits';
import { savedExports } from '../../../src/workflows/repair';
import { whileDisconnected } from '../../../src/workflows/repair/connections';
import { PagedRows } from '../../../webview/contracts/paged-rows';
import { startMockServer, type MockMethods } from '../../core/client/mock-server';
import { scratchFolder } from '../../support/cli';

async function onMock(methods: MockMethods, work: (participant: Participant) => Promise<void>) {
  const { address, stop } = await startMockServer(methods);
  const participants = [{ name: 'mock', ledgerApi: address, adminApi: address }];
  const network = connect({ name: 'mock', participants, synchronizers: [] });
  await work(network.participant()).finally(() => (network.close(), stop()));
}

describe('an export', () => {
  const contracts = [10, 300_000, 20].map((size) =>
    create(ActiveContractSchema, { createdEvent: { contractId: 'c'.repeat(size) } }),
  );
  async function streamed(file: Uint8Array) {
    const all = [];
    for await (const contract of streamAcs(file)) all.push(contract);
    return all;
  }

  test('streams across chunks, and is refused when cut short', async () => {
    const file = writeAcs(contracts);
    expect(await streamed(file)).toEqual(contracts);
    await expect(streamed(file.subarray(0, -9))).rejects.toThrow('unexpected end');
    await expect(streamed(gzipSync(gunzipSync(file).subarray(0, -1)))).rejects.toThrow(
      'in the middle',
    );
    await expect(streamed(gzipSync(Uint8Array.of(255, 255, 255, 127, 0)))).rejects.toThrow(
      'over 16 MiB',
    );
  });

  test('damaged, it streams to what the whole-file reader makes of it', async () => {
    const plain = gunzipSync(writeAcs([contracts[0], contracts[2]]));
    const damage = fc.tuple(fc.nat(plain.length - 1), fc.nat(255));
    const agree = fc.asyncProperty(damage, async ([at, byte]) => {
      const file = gzipSync(plain.map((each, index) => (index === at ? byte : each)));
      const [whole, parts] = await Promise.allSettled([
        (async () => readAcs(file))(),
        streamed(file),
      ]);
      expect(parts).toEqual(
        whole.status === 'fulfilled' ? whole : { status: 'rejected', reason: expect.any(Error) },
      );
    });
    await fc.assert(agree, { seed: 7, numRuns: 200 });
  });
});

describe('saved exports', () => {
  const home = scratchFolder();
  test('a damaged or newer record is named, and does not hide the others', async () => {
    const good = { format: 1, savedAt: 'then', participant: 'p', effect: 'Purge.', count: 1 };
    const records = [
      `\uFEFF${JSON.stringify(good)}\r\n`,
      '{"format": 2}',
      '{"format": 1}',
      'null',
      '{',
    ];
    records.forEach((text, at) => {
      mkdirSync(join(home, 'repairs', 'net', `${at}`), { recursive: true });
      writeFileSync(join(home, 'repairs', 'net', `${at}`, 'repair.json'), text);
    });
    const { exports, notes } = await savedExports(home, 'net');
    expect(exports).toMatchObject([{ effect: 'Purge.' }]);
    expect(notes).toEqual(
      [/not valid JSON/, /not the record/, /not the record/, /has format 2/].map((each) =>
        expect.stringMatching(each),
      ),
    );
  });
});

test('a synchronizer that cannot be rejoined does not keep the others away, nor hide the failure', () => {
  const rejoined: string[] = [];
  const { disconnectAllSynchronizers, reconnectSynchronizer } =
    SynchronizerConnectivityService.method;
  function* rejoin({ synchronizerAlias }: { synchronizerAlias: string }) {
    if (synchronizerAlias === 'down') throw { code: 9, details: 'It is down.' };
    rejoined.push(synchronizerAlias);
    yield { connectedSuccessfully: true };
  }
  const methods: MockMethods = [
    [disconnectAllSynchronizers, () => [{}]],
    [reconnectSynchronizer, rejoin],
  ];
  return onMock(methods, async (participant) => {
    const repair = whileDisconnected(participant, ['down', 'up'], () =>
      Promise.reject(new Error('No.')),
    );
    await expect(repair).rejects.toThrow(
      /^The repair failed\. No\. Then mock could not reconnect to down/,
    );
    expect(rejoined).toEqual(['up']);
  });
});

test('a participant that cannot continue a stream is paged from its start', () => {
  const entries = Array.from({ length: CONTRACTS_PER_PAGE + 2 }, (_, at) => ({
    contractEntry: { case: 'activeContract', value: { createdEvent: { contractId: `${at}` } } },
  }));
  return onMock([[StateService.method.getActiveContracts, () => entries]], async (participant) => {
    const pager = await ContractPager.open(participant, {}, 1n);
    await pager.scan(() => {});
    expect((await pager.page(1)).map(({ contractId }) => Number(contractId))).toEqual([
      CONTRACTS_PER_PAGE,
      CONTRACTS_PER_PAGE + 1,
    ]);
  });
});

test('the panel holds a few pages, and skips those that are only scrolled past', async () => {
  const asked: number[] = [];
  const page = (index: number) =>
    Array.from(
      { length: CONTRACTS_PER_PAGE },
      (_, at) => ({ offset: `${index * CONTRACTS_PER_PAGE + at}` }) as ContractRow,
    );
  const paged = new PagedRows(
    1,
    1n,
    async (index) => (asked.push(index), page(index)),
    () => {},
  );
  paged.update({ count: 100_000, state: 'complete', firstPage: page(0) });
  await Promise.all([1000, 2000, 3000].map((row) => paged.show(row, row + 40)));
  expect(asked).toEqual([5, 15]);
  for (let row = 190; row < 100_000; row += 5000) await paged.show(row, row + 40);
  expect([95_190, 95_229, 0].map((row) => paged.rows[row]?.offset)).toEqual([
    '95190',
    '95229',
    '0',
  ]);
  expect(paged.rows.filter(Boolean)).toHaveLength(8 * CONTRACTS_PER_PAGE);
});
