// 100,000 contracts on the embedded ledger: the pager, then the panel in real VS Code.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { StateService } from '#proto/ledger';
import { hasCodeServer } from '../scripts/code-server';
import { connect, type Participant } from '../src/core/client';
import type { NetworkEndpoints } from '../src/core/canton/endpoints';
import { ContractPager, CONTRACTS_PER_PAGE } from '../src/workflows/contracts';
import { eventsOf } from '../src/core/client/read-transaction';
import { Timeline } from '../src/workflows/timeline';
import { browserPath } from '../test/editor/browser';
import { Editor } from '../test/editor/editor';
import { ledgerEnd, setUpNotes } from '../test/workflows/contracts/support';
import { attachNetwork } from '../test/support/attach';
import { startEmbeddedLedger } from '../test/support/embedded-ledger';
import { elapsedMs, medianMs, type Bench, type Benchmark } from './harness';

const TOTAL = 100_000;
const PER_TRANSACTION = 1000;
const PATIENT = { timeout: 600_000 };

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc') as () => void;

function memoryMb(): number {
  collectGarbage();
  collectGarbage();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return (heapUsed + arrayBuffers) / 1e6;
}

/** What a client does that does not page: it reads every contract, and keeps it. */
async function readAll(participant: Participant, activeAtOffset: bigint) {
  const before = memoryMb();
  const all: unknown[] = [];
  const state = participant.ledger.service(StateService);
  const ms = await elapsedMs(async () => {
    for await (const each of state.getActiveContracts({ activeAtOffset, eventFormat: eventsOf() }))
      all.push(each);
  });
  const mb = memoryMb() - before;
  if (all.length !== TOTAL) throw new Error(`The ledger has ${all.length} contracts.`);
  return { ms, mb };
}

async function measurePager({ report }: Bench, participant: Participant) {
  const offset = await ledgerEnd(participant);
  const whole = await readAll(participant, offset);
  const name = 'reading and keeping them all';

  const before = memoryMb();
  const started = performance.now();
  const pager = await ContractPager.open(participant, {}, offset);
  let firstRows: number | undefined;
  const { count } = await pager.scan(() => (firstRows ??= performance.now() - started));
  const counted = performance.now() - started;
  const held = memoryMb() - before;
  if (count !== TOTAL) throw new Error(`The pager counted ${count} contracts.`);
  const lastPage = await medianMs(5, (run) => pager.page(TOTAL / CONTRACTS_PER_PAGE - 1 - run));

  const peer = { name, value: whole.ms };
  report({
    name: 'The first rows of 100,000 contracts',
    unit: 'ms',
    ours: firstRows ?? counted,
    peer,
    goal: { timesBetter: 5 },
  });
  report({ name: 'Counting all 100,000', unit: 'ms', ours: counted, peer });
  report({
    name: 'A page at the far end',
    unit: 'ms',
    ours: lastPage,
    peer,
    goal: { timesBetter: 10 },
  });
  report({
    name: 'Memory held for the list',
    unit: 'MB',
    ours: held,
    peer: { name, value: whole.mb },
    goal: { atMost: 10 },
  });
}

async function measurePanel({ report, skip }: Bench, endpoints: NetworkEndpoints) {
  if (!hasCodeServer() || !browserPath) return skip('the panel needs code-server and Chromium');
  const editor = await Editor.open({ prepare: ({ home }) => attachNetwork(home, endpoints) });
  try {
    await editor.command('canton.showContracts');
    const panel = await editor.panel('contracts');
    await panel.getByText(/\b100,000 contracts at offset/).waitFor(PATIENT);
    const devtools = await editor.page.context().newCDPSession(editor.page);
    const heapMb = async () => {
      await devtools.send('HeapProfiler.collectGarbage');
      return (await devtools.send('Runtime.getHeapUsage')).usedSize / 1e6;
    };
    const jump = (row: number) =>
      panel.evaluate(`new Promise((resolve, reject) => {
        const grid = document.querySelector('[role="grid"]');
        grid.scrollTop = (grid.scrollHeight * ${row}) / ${TOTAL};
        const look = () =>
          grid.textContent.includes('label: tag-${row}') ? resolve() : requestAnimationFrame(look);
        look();
        setTimeout(() => reject(new Error('Row ${row} did not appear.')), 60000);
      })`);
    await medianMs(10, (run) => jump((TOTAL / 100) * (1 + run * 9)));
    const warm = await heapMb();
    const ours = await medianMs(40, (run) => jump((TOTAL / 1000) * (990 - run * 24)));
    report({
      name: 'From a jump of the scroll bar to its rows',
      unit: 'ms',
      ours,
      goal: { atMost: 250 },
    });
    report({
      name: "The page's heap growth over 40 jumps",
      unit: 'MB',
      ours: (await heapMb()) - warm,
      goal: { atMost: 5 },
    });
  } finally {
    await editor.close();
  }
}

/** A minute of 1,000 transactions a second, each seen by two participants, in the panel's batches. */
function measureTimeline({ report }: Bench) {
  const timeline = new Timeline();
  const lane = { summary: 'Asset.Transfer', parties: ['alice'], events: 3, submitted: false };
  const before = memoryMb();
  const started = performance.now();
  for (let batch = 0; batch < 240; batch++) {
    const numbers = Array.from({ length: 250 }, (_, at) => batch * 250 + at);
    timeline.add(
      ['participant1', 'participant2'].flatMap((participant) =>
        numbers.map((at) => ({
          key: `${at}`.padStart(68, '0'),
          kind: 'transaction' as const,
          time: '',
          micros: BigInt(at),
          contractIds: [`${at}`.padStart(138, '0')],
          lanes: { [participant]: { ...lane } },
        })),
      ),
    );
  }
  const ours = (performance.now() - started) / 60;
  const held = memoryMb() - before;
  report({
    name: 'Merging a second of 1,000 transactions into the timeline',
    unit: 'ms',
    ours,
    goal: { atMost: 50 },
  });
  report({
    name: `Memory held for its last ${timeline.entries.length} of 60,000`,
    unit: 'MB',
    ours: held,
    goal: { atMost: 5 },
  });
}

const contracts: Benchmark = async (bench) => {
  measureTimeline(bench);
  const { endpoints, stop } = await startEmbeddedLedger({ participants: 2 });
  const network = connect(endpoints);
  try {
    const { one, tags } = await setUpNotes(network);
    for (let made = 0; made < TOTAL; made += PER_TRANSACTION) {
      await tags(...Array.from({ length: PER_TRANSACTION }, (_, at) => `tag-${made + at}`));
    }
    await measurePager(bench, one);
    await measurePanel(bench, endpoints);
  } finally {
    network.close();
    await stop();
  }
};

export default contracts;
