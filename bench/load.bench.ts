// Whether one client of the embedded ledger can keep the others waiting, or exhaust it.
import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  CommandCompletionService,
  StateService,
  TransactionShape,
  UpdateService,
} from '#proto/ledger';
import { PackageManagementService } from '#proto/ledger-admin';
import { SimulatorService } from '#proto/workbench';
import { loopsDar } from '../test/support/daml/loops';
import { startEmbeddedLedger } from '../test/support/embedded-ledger';
import { drain, elapsedMs, median, medianMs, type Bench, type Benchmark } from './harness';
import {
  hasAmulets,
  jsonRequests,
  largeRequests,
  operations,
  reads,
  runaways,
  type Job,
} from './heavy-work';
import { Client, residentMb } from './ping-client';
import { processorMs } from './processor-time';
import type { LongestWait } from './second-client';

const CONTRACTS = 100_000;
const SMALL_SNAPSHOT = 1000;
const SMALL_REVERT = 'a revert to 1,000 contracts';
const REVERTS = 15;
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
    // Opening and closing the streams is not what is measured, however long it takes.
    await medianMs(20, () => client.submit());
    await sleep(200);
    const before = processorMs(pid) ?? 0;
    const latency = await medianMs(CREATES_A_ROUND, () => client.submit());
    return [latency, ((processorMs(pid) ?? 0) - before) / CREATES_A_ROUND];
  };
  await medianMs(1000, () => client.submit());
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

/** The two alternate, so that a busy machine slows both alike. */
async function revertAgainstCreates(bench: Bench, client: Client): Promise<void> {
  const simulator = client.network.participant().admin.service(SimulatorService);
  await client.fill(SMALL_SNAPSHOT);
  await simulator.saveSnapshot({ name: 'small' });
  const ratios: number[] = [];
  for (let count = 0; count < REVERTS; count++) {
    const create = await medianMs(20, () => client.submit());
    ratios.push((await elapsedMs(() => simulator.revert({ name: 'small' }))) / create);
  }
  bench.report({ name: SMALL_REVERT, unit: 'creates', ours: median(ratios), goal: { atMost: 20 } });
}

async function waitsDuring(bench: Bench, second: ChildProcess, jobs: Job[]): Promise<void> {
  const sinceLastAsked = async (): Promise<LongestWait> => {
    second.send('now');
    return (await once(second, 'message'))[0] as LongestWait;
  };
  for (const [name, work, prepare] of jobs) {
    await prepare?.();
    await sinceLastAsked();
    await work();
    const { ms, processorMs: computed } = await sinceLastAsked();
    const detail = computed ? ` (the ledger computed for ${Math.round(computed)} ms)` : '';
    bench.report({
      name: `longest wait during ${name}${detail}`,
      unit: 'ms',
      ours: ms,
      goal: { atMost: 100 },
    });
  }
}

const benchmark: Benchmark = async (bench) => {
  const isChosen = (name: string): boolean =>
    bench.only?.split(',').some((word) => name.includes(word)) ?? true;
  const { endpoints, pid, loggedBytes, stop } = await startEmbeddedLedger();
  const [{ ledgerApi, adminApi, jsonApi }] = endpoints.participants;
  const client = new Client(ledgerApi, adminApi);
  let second: ChildProcess | undefined;
  try {
    await client.allocate();
    const [endless, others] = [
      runaways(client),
      [
        ...largeRequests(client),
        ...jsonRequests(client, jsonApi!),
        ...reads(client, ledgerApi),
        ...operations(client, endpoints.synchronizers[0]),
      ],
    ].map((jobs) => jobs.filter(([name]) => isChosen(name)));
    const needsFilling = endless.length + others.length > 0;
    if (!needsFilling && ![SMALL_REVERT, 'idle streams'].some(isChosen))
      throw new Error(`No job has "${bench.only}" in its name. docs/benchmarks.md lists them.`);
    await client.ledger
      .service(PackageManagementService)
      .uploadDarFile({ darFile: loopsDar().bytes });
    if (isChosen(SMALL_REVERT)) await revertAgainstCreates(bench, client);
    if (isChosen('idle streams')) await withIdleStreams(bench, client, pid);
    if (!needsFilling) return;
    await client.fill(CONTRACTS);
    second = fork(new URL('./second-client.ts', import.meta.url), [ledgerApi, String(pid)]);
    await once(second, 'message');

    if (endless.length > 0) {
      const before = { memory: residentMb(pid), log: loggedBytes() };
      let peak = 0;
      const sampler = setInterval(() => (peak = Math.max(peak, residentMb(pid))), 250);
      await waitsDuring(bench, second, endless).finally(() => clearInterval(sampler));
      const memory = Math.max(peak, residentMb(pid)) - before.memory;
      const log = (loggedBytes() - before.log) / 2 ** 20;
      bench.report({ name: 'most memory that those runaways added', unit: 'MB', ours: memory });
      bench.report({ name: 'log that they wrote', unit: 'MB', ours: log });
    }
    if (!hasAmulets) bench.skip('the wait during a DAR upload needs CANTON_DARS');
    await waitsDuring(bench, second, others);
  } finally {
    second?.kill();
    client.network.close();
    await stop();
  }
};

export default benchmark;
