// The embedded ledger's JSON API beside that of `canton sandbox`: the same client and requests.
import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { startEmbeddedLedger } from '../test/support/embedded-ledger';
import { send } from '../test/support/json-api';
import { medianMs, type Benchmark } from './harness';
import { completedPerSecond, IN_FLIGHT, residentMb } from './ping-client';
import { withStockSandbox } from './stock-sandbox';

const WARM_UP_MS = 5000;
const LOAD_MS = 10_000;
const PING = '#canton-builtin-admin-workflow-ping:Canton.Internal.Ping:Ping';

type Figures = Record<'idleMb' | 'latencyMs' | 'perSecond', number>;

async function measure(base: string, pid: number, commands: number): Promise<Figures> {
  const post = async <Answer>(path: string, body: object): Promise<Answer> => {
    const answer = await send(base, `POST /v2/${path}`, body);
    if (answer.status !== 200) throw new Error(`${path} answered ${answer.status}: ${answer.text}`);
    return answer.body as Answer;
  };
  const { party } = (await post<{ partyDetails: { party: string } }>('parties', {})).partyDetails;
  const createArguments = { id: 'ping', initiator: party, responder: party };
  const create = (): Promise<unknown> =>
    post('commands/submit-and-wait', {
      userId: 'bench',
      commandId: randomUUID(),
      actAs: [party],
      commands: [{ CreateCommand: { templateId: PING, createArguments } }],
    });
  await create();
  await sleep(1000);
  const idleMb = residentMb(pid);
  await completedPerSecond(WARM_UP_MS, create);
  const latencyMs = await medianMs(commands, create);
  return { idleMb, latencyMs, perSecond: await completedPerSecond(LOAD_MS, create) };
}

async function measureCanton(cantonHome: string): Promise<Figures> {
  const folder = mkdtempSync(join(tmpdir(), 'bench-json-'));
  try {
    return await withStockSandbox(cantonHome, folder, ({ jsonApi, pid }) =>
      measure(jsonApi, pid, 30),
    );
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

const jsonApi: Benchmark = async (bench) => {
  const { endpoints, pid, stop } = await startEmbeddedLedger();
  const ours = await measure(endpoints.participants[0].jsonApi!, pid, 1000).finally(stop);
  const { CANTON_HOME } = process.env;
  const stock = CANTON_HOME ? await measureCanton(CANTON_HOME) : undefined;
  if (!stock) bench.skip("the comparison with Canton's JSON API needs CANTON_HOME");

  const hundredfold = { timesBetter: 100 };
  for (const [key, name, unit, goal] of [
    ['latencyMs', 'median latency of a create, as JSON', 'ms', hundredfold],
    ['perSecond', `creates as JSON, with ${IN_FLIGHT} in flight`, 'a second', hundredfold],
    ['idleMb', 'memory when idle, after a first create as JSON', 'MB', { atMost: 100 }],
  ] as const) {
    const peer = stock && { name: 'stock sandbox', value: stock[key] };
    bench.report({ name, unit, ours: ours[key], peer, goal, higherIsBetter: key === 'perSecond' });
  }
};

export default jsonApi;
