// Compares the embedded ledger with real Canton on the built packages and on every DAR in
// CANTON_DARS: npm run differential -- [--seed N] [--rounds N] [--most N] [--canton HOST:PORT] [NAME…]
import { readdirSync, readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { connect } from '../../src/core/client';
import { isRpcError } from '../../src/core/canton/rpc-error';
import type { NetworkEndpoints } from '../../src/core/canton/endpoints';
import { readDar, type Dar } from '../../src/daml/dar/read-dar';
import { WorkbenchError } from '../../src/core/base/errors';
import { BUILT_SCENARIOS } from '../daml/engine/scenarios';
import { grpcBackend } from '../support/daml/backend';
import { startEmbeddedLedger } from '../support/embedded-ledger';
import { darFile, hasDars } from '../support/outside';
import { startPrivateCanton } from '../support/private-canton';
import { compareLedgers, LEDGER_TIME } from './compare-ledgers';
import { probeLibrary } from './library-probes';

const { values: options, positionals: names } = parseArgs({
  allowPositionals: true,
  options: {
    seed: { type: 'string', default: '1' },
    rounds: { type: 'string', default: '3' },
    most: { type: 'string', default: '400' },
    /** The Ledger API of a Canton with static time and one synchronizer; else one is started. */
    canton: { type: 'string' },
  },
});

const AT_ONCE = 4;
const SETTINGS = { participants: 1, synchronizers: 1, staticTime: true };

const publicDar = (name: string) => readDar(readFileSync(darFile(name)), name);
const library = {
  name: 'standard-library',
  dars: () => probeLibrary(publicDar('splice-amulet-0.1.14.dar')),
};

const subjects: { name: string; dars(): Dar[] }[] = [
  ...BUILT_SCENARIOS,
  ...(hasDars ? [library] : []),
  ...(hasDars ? readdirSync(darFile('')) : [])
    .filter((name) => name.endsWith('.dar'))
    .map((name) => ({ name, dars: () => [publicDar(name)] })),
].filter(({ name }) => names.length === 0 || names.some((wanted) => name.includes(wanted)));

const attach = (ledgerApi: string): { endpoints: NetworkEndpoints; stop?: undefined } => ({
  endpoints: {
    name: 'canton',
    participants: [{ name: 'participant1', ledgerApi }],
    synchronizers: [],
  },
});

const ledgers = await Promise.all([
  options.canton ? attach(options.canton) : startPrivateCanton({ ...SETTINGS, storage: 'memory' }),
  startEmbeddedLedger(SETTINGS),
]);
const networks = ledgers.map(({ endpoints }) => connect(endpoints));
const [canton, embedded] = networks.map(grpcBackend);
const totals = { sent: 0, accepted: 0, differences: 0 };

async function compareNext() {
  for (let subject; (subject = subjects.shift());) {
    try {
      const { sent, accepted, targets, reached, differences } = await compareLedgers(
        canton,
        embedded,
        {
          dars: subject.dars(),
          seed: Number(options.seed),
          rounds: Number(options.rounds),
          maxCommands: Number(options.most),
        },
      );
      totals.sent += sent;
      totals.accepted += accepted;
      totals.differences += differences.length;
      console.log(
        `${subject.name}: ${sent} sent, ${accepted} accepted, ${reached} of ${targets} templates and choices succeeded, ${differences.length} differ`,
      );
      for (const text of differences.slice(0, 3)) console.log(text);
    } catch (error) {
      if (!(error instanceof WorkbenchError)) throw error;
      const isOurs =
        isRpcError(error) && error.site?.address !== ledgers[0].endpoints.participants[0].ledgerApi;
      if (isOurs) totals.differences++;
      const who = isOurs ? 'only the embedded ledger refuses it' : 'not compared';
      console.log(`${subject.name}: ${who}: ${error.code ?? ''} ${error.message}`);
    }
  }
}

try {
  await Promise.all([canton.setTime(LEDGER_TIME), embedded.setTime(LEDGER_TIME)]);
  await Promise.all(Array.from({ length: AT_ONCE }, compareNext));
  console.log(
    `In all: ${totals.sent} sent, ${totals.accepted} accepted, ${totals.differences} differ`,
  );
  process.exitCode = totals.differences > 0 || totals.sent === 0 ? 1 : 0;
} finally {
  for (const network of networks) network.close();
  await Promise.all(ledgers.map(({ stop }) => stop?.()));
}
