// The completions panel in real VS Code, while a mock participant sends 1,000 completions a second.
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Frame } from 'playwright-core';
import { CommandCompletionService, StateService, VersionService } from '#proto/ledger';
import { PartyManagementService } from '#proto/ledger-admin';
import { hasCodeServer } from '../scripts/code-server';
import { nowMicros, toTimestamp } from '../src/core/base/time';
import { startMockServer } from '../test/core/client/mock-server';
import { browserPath } from '../test/editor/browser';
import { Editor } from '../test/editor/editor';
import { attachNetwork } from '../test/support/attach';
import { median, type Benchmark } from './harness';

const PER_SECOND = 1000;
const FLOOD_SECONDS = 60;
// The list is full well before this.
const WARM_SECONDS = 20;
const NAMESPACE = `1220${'ab'.repeat(32)}`;

function completionAt(offset: number) {
  const rejected = offset % 10 === 0;
  const value = {
    offset: BigInt(offset),
    commandId: randomUUID(),
    submissionId: randomUUID(),
    userId: 'app',
    actAs: [`party${offset % 50}::${NAMESPACE}`],
    synchronizerTime: { recordTime: toTimestamp(nowMicros()) },
    ...(rejected
      ? { status: { code: 10, message: 'LOCAL_VERDICT_LOCKED_CONTRACTS(2,0): Rejected' } }
      : { updateId: `1220${offset.toString(16).padStart(64, '0')}` }),
  };
  return { completionResponse: { case: 'completion', value } };
}

/** From a change of the filter to the frame after the list has followed it. */
async function filterLatencyMs(panel: Frame): Promise<number> {
  const times: number[] = [];
  for (let run = 0; run < 21; run++) {
    times.push(
      await panel.evaluate<number>(`new Promise((resolve) => {
        const start = performance.now();
        const filter = document.querySelector('vscode-textfield');
        filter.value = '${run % 2 ? `party${run}` : ''}';
        filter.dispatchEvent(new Event('input'));
        requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start)));
      })`),
    );
    await sleep(230);
  }
  return median(times);
}

const completions: Benchmark = async ({ report, skip }) => {
  if (!hasCodeServer() || !browserPath) return skip('needs code-server and Chromium');
  const total = PER_SECOND * FLOOD_SECONDS;
  let started = 0;
  async function* flood(_request: unknown, { cancelled }: { cancelled: Promise<unknown> }) {
    started = performance.now();
    for (let offset = 1; offset <= total; offset++) {
      const early = started + (offset * 1000) / PER_SECOND - performance.now();
      if (early > 10) await sleep(early);
      yield completionAt(offset);
    }
    await cancelled;
  }
  const empty = () => [{}];
  const server = await startMockServer([
    [VersionService.method.getLedgerApiVersion, empty],
    [StateService.method.getConnectedSynchronizers, empty],
    [StateService.method.getLedgerEnd, empty],
    [StateService.method.getLatestPrunedOffsets, empty],
    [PartyManagementService.method.listKnownParties, empty],
    [CommandCompletionService.method.getCompletions, flood],
  ]);
  const participants = [{ name: 'participant1', ledgerApi: server.address }];
  const editor = await Editor.open({
    prepare: ({ home }) => attachNetwork(home, { name: 'mock', participants, synchronizers: [] }),
  });
  try {
    await editor.command('canton.showCompletions');
    const panel = await editor.panel('completions');
    await panel.getByRole('grid').waitFor();
    const devtools = await editor.page.context().newCDPSession(editor.page);
    const heapMb = async () => {
      await devtools.send('HeapProfiler.collectGarbage');
      return (await devtools.send('Runtime.getHeapUsage')).usedSize / 1e6;
    };

    await sleep(started + WARM_SECONDS * 1000 - performance.now());
    const warmHeap = await heapMb();
    const busy = await filterLatencyMs(panel);
    await sleep(started + FLOOD_SECONDS * 1000 - performance.now());
    await panel.getByRole('gridcell', { name: String(total), exact: true }).waitFor();
    const lag = performance.now() - started - FLOOD_SECONDS * 1000;
    const growth = (await heapMb()) - warmHeap;
    const quiet = await filterLatencyMs(panel);

    report({
      name: 'Filtering the completions panel at 1,000 a second',
      unit: 'ms',
      ours: busy,
      peer: { name: 'with none arriving', value: quiet },
      goal: { atMost: 100 },
    });
    report({
      name: 'The last of 60,000 is shown after',
      unit: 'ms',
      ours: lag,
      goal: { atMost: 1000 },
    });
    report({
      name: "The page's heap growth from 20,000 to 60,000",
      unit: 'MB',
      ours: growth,
      goal: { atMost: 5 },
    });
  } finally {
    await editor.close();
    server.stop();
  }
};

export default completions;
