// The kinds of work that might keep other clients of the embedded ledger waiting.
import { create } from '@bufbuild/protobuf';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as admin from '#proto/admin-participant';
import { InteractiveSubmissionService } from '#proto/interactive';
import * as api from '#proto/ledger';
import * as management from '#proto/ledger-admin';
import { SimulatorService } from '#proto/workbench';
import { streamAcs } from '../src/core/canton/acs-file';
import { isRpcError } from '../src/core/canton/rpc-error';
import { MINUTE } from '../src/core/base/time';
import { createPing } from '../src/workflows/commands';
import { moveClock } from '../src/workflows/simulator';
import { loopAs } from '../test/support/daml/loops';
import { send } from '../test/support/json-api';
import { PATIENT, type Client } from './ping-client';
import { streamedBytes } from './raw-stream';

/** Only `work` is measured. No job needs another to have run. */
export type Job = [name: string, work: () => Promise<unknown>, prepare?: () => Promise<unknown>];

const RUNAWAY = 'INTERPRETATION_TIME_EXCEEDED';
const PING = '#canton-builtin-admin-workflow-ping:Canton.Internal.Ping:Ping';
const PURGED = 50_000;
const AMULETS = ['0.1.21', '0.1.22'].map((version) =>
  join(process.env.CANTON_DARS ?? '', `splice-amulet-${version}.dar`),
);

export const hasAmulets = AMULETS.every((path) => existsSync(path));

/** A figure counts only if the work ended as it should. */
async function refused(expected: string, call: Promise<unknown>): Promise<void> {
  try {
    await call;
  } catch (error) {
    if (isRpcError(error) && [error.errorId, error.status].includes(expected)) return;
    throw error;
  }
  throw new Error(`The ledger did not refuse the call with ${expected}.`);
}

async function all<Item>(stream: AsyncIterable<Item>): Promise<Item[]> {
  const items: Item[] = [];
  for await (const item of stream) items.push(item);
  return items;
}

export function runaways(client: Client): Job[] {
  const run =
    (choice: string, n: number, times = 1) =>
    (): Promise<unknown> =>
      Promise.all(
        Array.from({ length: times }, () =>
          refused(RUNAWAY, client.submit([loopAs(client.party, choice, n)])),
        ),
      );
  return [
    ['a result with shared parts, 45 deep', run('Share', 45)],
    ['comparing two such values', run('Compare', 45)],
    ['an endless loop that traces, and its stack trace', run('Chatter', -1)],
    ['four endless recursions', run('Nest', -1, 4)],
    ['four endless loops that keep what they make', run('Hoard', -1, 4)],
    ['a choice that exercises itself without end', run('Descend', -1)],
  ];
}

export function largeRequests(client: Client): Job[] {
  const { ledger, party } = client;
  const empty = create(api.CommandSchema);
  const rights = Array.from({ length: 4000 }, (_, at) => ({
    kind: { case: 'canActAs' as const, value: { party: `party${at}` } },
  }));
  const users = ledger.service(management.UserManagementService);
  const uploads = async (): Promise<void> => {
    const packages = ledger.service(management.PackageManagementService);
    for (const path of AMULETS) await packages.uploadDarFile({ darFile: readFileSync(path) });
  };
  const prepare = (): Promise<unknown> =>
    ledger.service(InteractiveSubmissionService).prepareSubmission(
      {
        userId: 'bench',
        commandId: 'large',
        actAs: [party],
        commands: [loopAs(party, 'Copy', 10_000)],
      },
      PATIENT,
    );
  return [
    [
      'a million empty commands',
      () => refused('RESOURCE_EXHAUSTED', client.submit(Array(1e6).fill(empty))),
    ],
    [
      'a user with 4,000 rights',
      () => refused('TOO_MANY_USER_RIGHTS', users.createUser({ user: { id: 'many' }, rights })),
    ],
    ['10,000 creates in one transaction', () => client.create(10_000)],
    ['preparing as many for signing', prepare],
    ['a result of 100,000 numbers', () => client.submit([loopAs(party, 'Range', 100_000)])],
    ...(hasAmulets ? [['uploading Amulet and its upgrade', uploads] as Job] : []),
  ];
}

export function jsonRequests({ party }: Client, base: string): Job[] {
  const post = async (path: string, body: object): Promise<void> => {
    const { status, text } = await send(base, `POST /v2/${path}`, body);
    if (status !== 200) throw new Error(`${path} answered ${status}: ${text}`);
  };
  const createArguments = { id: 'ping', initiator: party, responder: party };
  const commands = Array(10_000).fill({ CreateCommand: { templateId: PING, createArguments } });
  const submit = (): Promise<void> =>
    post('commands/submit-and-wait-for-transaction', {
      commands: { userId: 'bench', commandId: 'json', actAs: [party], commands },
    });
  return [['10,000 creates and their events, as JSON', submit]];
}

export function reads(client: Client, ledgerApi: string): Job[] {
  const state = client.ledger.service(api.StateService);
  const formatFor = (party: string): object => ({ filtersByParty: { [party]: {} } });
  const active = (party: string) => async (): Promise<void> => {
    const { offset: activeAtOffset } = await state.getLedgerEnd({});
    const bytes = await streamedBytes(ledgerApi, api.StateService.method.getActiveContracts, {
      activeAtOffset,
      eventFormat: formatFor(party),
    });
    const isEmpty = bytes === 0;
    if (isEmpty === (party === client.party)) throw new Error(`${party} was sent ${bytes} bytes.`);
  };
  const page = { maxPageSize: 10_000, eventFormat: formatFor(client.party) };
  return [
    ['reading all active contracts', active(client.party)],
    ['the same for a party that has none', active('nobody')],
    ['a page of 10,000 contracts', () => state.getActiveContractsPage(page, PATIENT)],
  ];
}

/** The repairs come last, as they leave the participant disconnected. */
export function operations(client: Client, synchronizer: { id: string; alias: string }): Job[] {
  const { ledger, network } = client;
  const channel = network.participant().admin;
  const simulator = channel.service(SimulatorService);
  const repair = channel.service(admin.ParticipantRepairService);
  const synchronizerAlias = synchronizer.alias;
  const state = ledger.service(api.StateService);
  const contractIds: string[] = [];
  let chunks: Uint8Array[] = [];
  let isSaved = false;
  const save = async (): Promise<void> => {
    await simulator.saveSnapshot({ name: 'full' }, PATIENT);
    isSaved = true;
  };
  const prune = async (): Promise<void> => {
    await moveClock(network, { by: MINUTE });
    await client.submit([createPing(client.party)]);
    await ledger.service(management.ParticipantPruningService).prune({ pruneUpTo: 1n });
  };
  const exportAll = async (): Promise<void> => {
    const { offset: ledgerOffset } = await state.getLedgerEnd({});
    chunks = (await all(repair.exportAcs({ ledgerOffset }))).map(({ chunk }) => chunk);
  };
  const beforeRepairs = async (): Promise<void> => {
    if (chunks.length === 0) await exportAll();
    for await (const { createdEvent } of streamAcs(Buffer.concat(chunks)))
      if (contractIds.push(createdEvent!.contractId) === PURGED) break;
    await channel
      .service(admin.SynchronizerConnectivityService)
      .disconnectSynchronizer({ synchronizerAlias });
  };
  const purge = (): Promise<unknown> =>
    repair.purgeContracts({ synchronizerAlias, contractIds }, PATIENT);
  const settings = {
    synchronizerId: synchronizer.id,
    contractImportMode: admin.ContractImportMode.VALIDATION,
  };
  return [
    ['a snapshot', save],
    ['a revert', () => simulator.revert({ name: 'full' }, PATIENT), async () => isSaved || save()],
    ['a prune of one offset', prune],
    ['exporting all contracts', exportAll],
    ['purging 50,000', purge, beforeRepairs],
    [
      'importing all again',
      () =>
        repair.importAcs(
          chunks.map((acsSnapshot) => ({ ...settings, acsSnapshot })),
          PATIENT,
        ),
      async () => contractIds.length > 0 || beforeRepairs().then(purge),
    ],
  ];
}
