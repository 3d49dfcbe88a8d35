// The embedded ledger beside `canton sandbox`: the same client and commands, one after the other.
import { existsSync, mkdtempSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { StateService } from '#proto/ledger';
import { PackageManagementService, ParticipantPruningService } from '#proto/ledger-admin';
import { MINUTE } from '../src/core/base/time';
import { respondToPing } from '../src/workflows/commands';
import { moveClock } from '../src/workflows/simulator';
import { journalFile } from '../src/embedded/state/files';
import { startEmbeddedLedger } from '../test/support/embedded-ledger';
import { elapsedMs, median, medianMs, type Bench, type Benchmark } from './harness';
import { Client, IN_FLIGHT, residentMb } from './ping-client';
import { withStockSandbox, type StockSandbox } from './stock-sandbox';

const WARM_UP_MS = 5000;
const LOAD_MS = 10_000;
const BATCH = 250;
const AMULET = join(process.env.CANTON_DARS ?? '', 'splice-amulet-0.1.14.dar');

type Figures = Record<'startMs' | 'idleMb' | 'latencyMs' | 'perSecond', number> & {
  uploadMs?: number;
};

async function measure(
  { ledgerApi, pid, startMs }: StockSandbox,
  commands: number,
): Promise<Figures> {
  const client = new Client(ledgerApi);
  try {
    await sleep(1000);
    const idleMb = residentMb(pid);
    await client.allocate();
    await client.perSecond(WARM_UP_MS);
    const latencyMs = await medianMs(commands, () => client.submit());
    const perSecond = await client.perSecond(LOAD_MS);
    const upload = (): Promise<unknown> =>
      client.ledger
        .service(PackageManagementService)
        .uploadDarFile({ darFile: readFileSync(AMULET) });
    return {
      startMs,
      idleMb,
      latencyMs,
      perSecond,
      uploadMs: existsSync(AMULET) ? await elapsedMs(upload) : undefined,
    };
  } finally {
    client.network.close();
  }
}

async function withEmbedded<Result>(
  folder: string,
  work: (ledger: StockSandbox) => Result | Promise<Result>,
): Promise<Result> {
  const start = performance.now();
  const { endpoints, pid, stop } = await startEmbeddedLedger({ folder });
  try {
    return await work({
      ledgerApi: endpoints.participants[0].ledgerApi,
      pid,
      startMs: performance.now() - start,
    });
  } finally {
    await stop();
  }
}

async function besideSandbox(bench: Bench, folder: string): Promise<void> {
  const starts: number[] = [];
  for (let run = 0; run < 5; run++)
    starts.push(await withEmbedded(join(folder, `start${run}`), ({ startMs }) => startMs));
  const ours = await withEmbedded(join(folder, 'load'), (ledger) =>
    measure({ ...ledger, startMs: median(starts) }, 1000),
  );
  const { CANTON_HOME } = process.env;
  const stock = CANTON_HOME
    ? await withStockSandbox(CANTON_HOME, folder, (sandbox) => measure(sandbox, 30))
    : undefined;
  if (!stock) bench.skip('the comparison with the stock sandbox needs CANTON_HOME');

  const thirtyfold = { timesBetter: 30 };
  for (const [key, name, unit, goal] of [
    ['startMs', 'start of a new ledger', 'ms', thirtyfold],
    ['latencyMs', 'median latency of a create', 'ms', thirtyfold],
    ['perSecond', `creates with ${IN_FLIGHT} in flight`, 'a second', thirtyfold],
    ['idleMb', 'memory when idle', 'MB', { atMost: 150 }],
    ['uploadMs', 'upload of the Amulet DAR', 'ms', { atMost: 1000 }],
  ] as const) {
    const [own, theirs] = [ours[key], stock?.[key]];
    const peer = theirs === undefined ? undefined : { name: 'stock sandbox', value: theirs };
    if (own === undefined) bench.skip(`${name} needs CANTON_DARS`);
    else bench.report({ name, unit, ours: own, peer, goal, higherIsBetter: key === 'perSecond' });
  }
}

async function atScale(bench: Bench, folder: string): Promise<void> {
  const journalMb = (): number => statSync(journalFile(join(folder, 'data'))).size / 2 ** 20;
  await withEmbedded(folder, async ({ ledgerApi, pid }) => {
    const client = new Client(ledgerApi);
    await client.allocate();
    const ids: string[] = [];
    const costAt = async (contracts: number): Promise<number> => {
      while (ids.length < contracts) ids.push(...(await client.create(BATCH)));
      const round = async (): Promise<unknown> =>
        client.submit((await client.create(1)).map(respondToPing));
      await medianMs(1000, round);
      return medianMs(1000, round);
    };
    const peer = { name: 'at 10,000', value: await costAt(10_000) };
    const ours = await costAt(100_000);
    bench.report({
      name: 'a create and an exercise at 100,000 contracts',
      unit: 'ms',
      ours,
      peer,
      goal: { atMost: peer.value * 1.25 },
    });
    bench.report({ name: 'memory at 100,000 contracts', unit: 'MB', ours: residentMb(pid) });

    while (ids.length > 0) await client.submit(ids.splice(-BATCH).map(respondToPing));
    const before = { memory: residentMb(pid), disk: journalMb() };
    const { offset } = await client.ledger.service(StateService).getLedgerEnd({});
    await moveClock(client.network, { by: MINUTE });
    await client.submit();
    await client.ledger.service(ParticipantPruningService).prune({ pruneUpTo: offset });
    await sleep(2000);
    const unpruned = (value: number): { name: string; value: number } => ({
      name: 'before',
      value,
    });
    bench.report({
      name: 'memory once they are archived and pruned',
      unit: 'MB',
      ours: residentMb(pid),
      peer: unpruned(before.memory),
    });
    bench.report({
      name: 'disk once they are archived and pruned',
      unit: 'MB',
      ours: journalMb(),
      peer: unpruned(before.disk),
    });

    while (ids.length < 100_000) ids.push(...(await client.create(BATCH)));
    client.network.close();
  });
  bench.report({
    name: 'restart with 100,000 contracts',
    unit: 'ms',
    ours: await withEmbedded(folder, ({ startMs }) => startMs),
  });
}

const benchmark: Benchmark = async (bench) => {
  const folder = mkdtempSync(join(tmpdir(), 'workbench-bench-'));
  try {
    await besideSandbox(bench, folder);
    await atScale(bench, join(folder, 'scale'));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
};

export default benchmark;
