// Chainlink's Verifier and VerifierConfig contracts, known by their published names and fields.
import * as z from 'zod/mini';
import { StateService, type CreatedEvent } from '#proto/ledger';
import { toHex } from '../../core/base/bytes';
import type { Participant } from '../../core/client';
import { qualifiedName } from '../../daml/lf/lookup';
import { recordToJson } from '../../daml/values/untyped';
import { WorkbenchError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { hintOf, shortId } from '../../core/canton/ids';
import { listTemplates } from '../packages';
import { eventsOf } from '../../core/client/read-transaction';
import { readableParties } from '../../core/client/readable-parties';
import { checkReport, configDigestOf, type OracleSet, type ReportView } from './check-report';

const digestState = z.object({
  isActive: z.boolean(),
  f: z.string(),
  oracles: z.array(z.tuple([z.string(), z.unknown()])),
});

const configPayload = z.object({
  verifierConfigStateView: z.object({
    verifierStates: z.array(z.tuple([z.string(), digestState])),
  }),
});

export interface LedgerOptions extends Task {
  /** Only contracts that this party sees. */
  party?: string;
  /** The VerifierConfig's contract id; unless given, one that has the report's digest. */
  configCid?: string;
}

async function contractsNamed(
  participant: Participant,
  entityName: string,
  { party, ...task }: LedgerOptions,
): Promise<CreatedEvent[]> {
  const templates = (await listTemplates(participant, task))
    .filter(({ name, kind }) => kind === 'template' && name.endsWith(`:${entityName}`))
    .map(({ id }) => id);
  if (templates.length === 0) return [];
  const parties = party ? [party] : await readableParties(participant, task);
  const state = participant.ledger.service(StateService);
  const { offset: activeAtOffset } = await state.getLedgerEnd({}, task);
  const eventFormat = eventsOf(parties, { templates });
  const contracts: CreatedEvent[] = [];
  for await (const { contractEntry: entry } of state.getActiveContracts(
    { activeAtOffset, eventFormat },
    task,
  )) {
    if (entry.case === 'activeContract' && entry.value.createdEvent) {
      contracts.push(entry.value.createdEvent);
    }
  }
  return contracts;
}

interface Config extends OracleSet {
  event: CreatedEvent;
  isActive: boolean;
}

function configFor(event: CreatedEvent, digest: string): Config | undefined {
  const parsed = configPayload.safeParse(
    event.createArguments && recordToJson(event.createArguments),
  );
  const states = parsed.data?.verifierConfigStateView.verifierStates ?? [];
  const [, state] = states.find(([key]) => key.toLowerCase().replace(/^0x/, '') === digest) ?? [];
  if (!state) return undefined;
  const signers = state.oracles.map(([key]) => key);
  return { event, isActive: state.isActive, f: Number(state.f), signers };
}

async function findConfig(
  participant: Participant,
  report: Uint8Array,
  options: LedgerOptions,
): Promise<Config> {
  const digest = configDigestOf(report);
  const { configCid, party } = options;
  const events = (await contractsNamed(participant, 'VerifierConfig', options)).filter(
    ({ contractId }) => !configCid || contractId === configCid,
  );
  const configs = events.flatMap((event) => configFor(event, digest) ?? []);
  const owners = new Set(configs.map(({ event }) => event.signatories.join()));
  // Anyone can create a contract of this name and make the user an observer.
  if (owners.size > 1) {
    const list = configs.map(
      ({ event }) => `${event.contractId} (${event.signatories.map(hintOf).join(', ')})`,
    );
    throw new WorkbenchError('VerifierConfig contracts of several owners have this digest.', {
      code: 'AMBIGUOUS_CONFIG',
      wayOut: `Name the one that you trust: ${list.join(', ')}.`,
    });
  }
  const config = configs.find(({ isActive }) => isActive) ?? configs[0];
  if (config) return config;
  const viewer = party ? hintOf(party) : participant.name;
  throw new WorkbenchError(
    events.length === 0
      ? `${viewer} sees no ${configCid ? 'such ' : ''}active VerifierConfig contract.`
      : `No VerifierConfig that ${viewer} sees has the report's digest ${shortId(digest)}.`,
    { code: 'NO_CONFIG', wayOut: 'Have its owner issue one to your party, or name the oracles.' },
  );
}

export interface LedgerCheck extends ReportView {
  configCid: string;
  /** Who vouches for the oracles. */
  configOwners: string[];
}

export async function checkOnLedger(
  participant: Participant,
  report: Uint8Array,
  options: LedgerOptions = {},
): Promise<LedgerCheck> {
  const { event, isActive, ...set } = await findConfig(participant, report, options);
  const view = {
    ...checkReport(report, set),
    configCid: event.contractId,
    configOwners: event.signatories,
  };
  if (isActive) return view;
  return {
    ...view,
    verdict: 'not-verified',
    explanation: 'Its owner has deactivated this config.',
  };
}

/** The `Verify` choice, filled in. */
export interface VerifyCommand {
  /** `Module:Name` */
  template: string;
  packageName: string;
  contractId: string;
  choice: 'Verify';
  argument: { configCid: string; signedReportBytes: string; sender: string };
}

export async function verifyCommand(
  participant: Participant,
  report: Uint8Array,
  sender: string,
  options: LedgerOptions = {},
): Promise<VerifyCommand> {
  const asSender = { ...options, party: sender };
  const { event: config } = await findConfig(participant, report, asSender);
  const verifiers = await contractsNamed(participant, 'Verifier', asSender);
  const owned = ({ signatories }: CreatedEvent): boolean =>
    signatories.some((party) => config.signatories.includes(party) || party === sender);
  const verifier = verifiers.find(owned);
  if (!verifier?.templateId) {
    throw new WorkbenchError(
      `${hintOf(sender)} sees no Verifier of its own, or of the config's owner.`,
      {
        code: 'NO_VERIFIER',
        wayOut: 'Create one, with this party as its owner.',
      },
    );
  }
  return {
    template: qualifiedName(verifier.templateId),
    packageName: verifier.packageName,
    contractId: verifier.contractId,
    choice: 'Verify',
    argument: { configCid: config.contractId, signedReportBytes: toHex(report), sender },
  };
}
