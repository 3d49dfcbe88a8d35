// Whether one client of the embedded ledger can keep the others waiting, or exhaust it.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  CommandCompletionService,
  StateService,
  TransactionShape,
  UpdateService,
} from '#proto/ledger';
import { PackageManagementService } from '#proto/ledger-admin';
import { loopsDar } from '../test/support/daml/loops';
import { startEmbeddedLedger } from '../test/support/embedded-ledger';
import { drain, median, medianMs, type Bench, type Benchmark } from './harness';
import { hasAmulets, largeRequests, operations, reads, runaways, type Job } from './heavy-work';
import { Client, residentMb } from './ping-client';
import { processorMs } from './processor-time';
import type { LongestWait } from './second-client';

const CONTRACTS = 100_000;
const BATCH = 1000;
const IDLE_STREAMS = 200;
const CREATES_A_ROUND = 400;
const ROUNDS = 5;

/** Streams of updates and of completions, in equal numbers, for parties that see nothing. */
async function openIdleStreams({ ledger }: Client, signal: AbortSignal): Promise<void> {
  const { offset: beginExclusive } = await ledger.service(StateService).getLedgerEnd({});
  for (let at = 0; at < IDLE_STREAMS; at++) {
    const party = `idle${at}`;
    const includeTransactions = {
      eventFormat: { filtersByParty: { [party]: {} } },
      transactionShape: TransactionShape.ACS_DELTA,
    };
    const stream =
      at % 2
        ? ledger
            .service(UpdateService)
            .getUpdates({ beginExclusive, updateFormat: { includeTransactions } }, { signal })
        : ledger
            .service(CommandCompletionService)
            .completionStream({ beginExclusive, userId: 'bench', parties: [party] }, { signal });
    drain(stream).catch((error: unknown) => {
      if (!signal.aborted) throw error;
    });
  }
}

async function withIdleStreams(bench: Bench, client: Client, pid: number): Promise<void> {
  const round = async (): Promise<[latency: number, processor: number]> => {
    await sleep(200);
    const before = processorMs(pid) ?? 0;
    const latency = await medianMs(CREATES_A_ROUND, () => client.submit());
    return [latency, ((processorMs(pid) ?? 0) - before) / CREATES_A_ROUND];
  };
  await medianMs(2000, () => client.submit());
  const ratios: number[][] = [[], []];
  for (let count = 0; count < ROUNDS; count++) {
    const alone = await round();
    const streams = new AbortController();
    await openIdleStreams(client, streams.signal);
    for (const [at, cost] of (await round()).entries()) ratios[at].push(cost / alone[at]);
    streams.abort();
  }
  for (const [at, what] of ['latency', "the ledger's processor time"].entries()) {
    const ours = median(ratios[at]);
    const name = `a create beside ${IDLE_STREAMS} idle streams, ${what}`;
    if (ours) bench.report({ name, unit: 'times as much', ours, goal: { atMost: 1.2 } });
  }
}

const benchmark: Benchmark = async (bench) => {
  const { endpoints, pid, loggedBytes, stop } = await startEmbeddedLedger();
  const [{ ledgerApi, adminApi }] = endpoints.participants;
  const client = new Client(ledgerApi, adminApi);
  let second: ReturnType<typeof fork> | undefined;
  const longestWait = async (): Promise<LongestWait> =>
    (await once(second!, 'message'))[0] as LongestWait;
  const waitsDuring = async (jobs: Job[]): Promise<void> => {
    for (const [name, work] of jobs) {
      second!.send('begin');
      await longestWait();
      await work();
      second!.send('end');
      const { ms, processorMs: computed } = await longestWait();
      const detail = computed ? ` (the ledger computed for ${Math.round(computed)} ms)` : '';
      bench.report({
        name: `longest wait during ${name}${detail}`,
        unit: 'ms',
        ours: ms,
        goal: { atMost: 100 },
      });
    }
  };
  try {
    await client.allocate();
    await client.ledger
      .service(PackageManagementService)
      .uploadDarFile({ darFile: loopsDar().bytes });
    await withIdleStreams(bench, client, pid);
    const ids: string[] = [];
    while (ids.length < CONTRACTS) ids.push(...(await client.create(BATCH)));
    second = fork(new URL('./second-client.ts', import.meta.url), [ledgerApi, String(pid)]);
    await longestWait();

    const before = { memory: residentMb(pid), log: loggedBytes() };
    let peak = 0;
    const sampler = setInterval(() => (peak = Math.max(peak, residentMb(pid))), 100);
    await waitsDuring(runaways(client)).finally(() => clearInterval(sampler));
    bench.report({
      name: 'most memory that those runaway commands added',
      unit: 'MB',
      ours: peak - before.memory,
    });
    bench.report({
      name: 'log that they wrote',
      unit: 'MB',
      ours: (loggedBytes() - before.log) / 2 ** 20,
    });

    if (!hasAmulets) bench.skip('the wait during a DAR upload needs CANTON_DARS');
    await waitsDuring([
      ...largeRequests(client),
      ...reads(client),
      ...operations(client, ids, endpoints.synchronizers[0]),
    ]);
  } finally {
    second?.kill();
    client.network.close();
    await stop();
  }
};

export default benchmark;
