// Parties, a model and short ways to use them, on either ledger.
import { create, type DescMethod } from '@bufbuild/protobuf';
import { beforeAll } from 'vitest';
import * as api from '#proto/ledger';
import { PartyManagementService } from '#proto/ledger-admin';
import { isRpcError, type RpcError } from '../../src/core/canton/rpc-error';
import type { Network, Participant } from '../../src/core/client';
import { uploadDar } from '../../src/workflows/packages';
import { eventually } from '../support/eventually';
import { unique } from '../support/ledgers';
import { buildModel } from './model';

export const { ACS_DELTA, LEDGER_EFFECTS } = api.TransactionShape;
export const USER = 'conformance';

/** A string is a party if it holds `::`, a contract id if it is long hex, and else a text. */
export function value(given) {
  if (typeof given === 'bigint') return { sum: { case: 'int64', value: given } };
  if (typeof given !== 'string') return { sum: { case: 'record', value: record(given) } };
  const kind = given.includes('::')
    ? 'party'
    : /^00[0-9a-f]{64}/.test(given)
      ? 'contractId'
      : 'text';
  return { sum: { case: kind, value: given } };
}

export const record = (fields) => ({
  fields: Object.entries(fields).map(([label, given]) => ({ label, value: value(given) })),
});

export const asParties = (parties: string[], filters = {}, verbose = true) => ({
  filtersByParty: Object.fromEntries(parties.map((party) => [party, filters])),
  verbose,
});

export const only = (kind: string, filter) => ({
  cumulative: [{ identifierFilter: { case: kind, value: filter } }],
});

export const WITH_BLOBS = only('wildcardFilter', { includeCreatedEventBlob: true });

/** The methods of all services in these modules of `#proto`. */
export const methodsOf = (...modules: object[]): DescMethod[] =>
  modules.flatMap(Object.values).flatMap((item) => (item.kind === 'service' ? item.methods : []));

export async function all<T>(stream: AsyncIterable<T>) {
  const items: T[] = [];
  for await (const item of stream) items.push(item);
  return items;
}

type Call = Promise<unknown> | AsyncGenerator<unknown>;

/** The node's refusal, if any. Of a stream, only the first message is awaited. */
export async function failureOf(call: Call) {
  try {
    await ('next' in call ? call.next().finally(() => call.return(undefined)) : call);
    return undefined;
  } catch (error) {
    if (!isRpcError(error)) throw error;
    return error;
  }
}

/** `STATUS ERROR_ID`, or `OK`. */
export const outcomeIn = (failure?: RpcError) =>
  failure ? [failure.status, failure.errorId].filter(Boolean).join(' ') : 'OK';

export const outcomeOf = (call: Call) => failureOf(call).then(outcomeIn);

export class Stage {
  readonly packageName = unique('model');
  readonly dar = buildModel(this.packageName);
  readonly first: Participant;
  readonly second: Participant;
  readonly here: string;
  readonly there: string;

  constructor(readonly network: Network) {
    [this.first, this.second = this.first] = network.participants;
    [this.here, this.there] = network.synchronizers.map(({ id }) => id);
  }

  template = (entityName: string) => ({
    packageId: `#${this.packageName}`,
    moduleName: 'Main',
    entityName,
  });

  get holding() {
    return { packageId: `#${this.packageName}-api`, moduleName: 'Holding', entityName: 'Holding' };
  }

  async party(hint: string, on = this.first, synchronizers = [this.here]) {
    const partyIdHint = unique(hint);
    let party = '';
    for (const synchronizerId of synchronizers) {
      const { partyDetails } = await on.ledger
        .service(PartyManagementService)
        .allocateParty({ partyIdHint, synchronizerId });
      party = partyDetails!.party;
    }
    await this.known(party);
    return party;
  }

  async known(party: string) {
    for (const { ledger } of this.network.participants) {
      await eventually(async () => {
        const { partyDetails } = await ledger
          .service(PartyManagementService)
          .getParties({ parties: [party] });
        if (partyDetails.length === 0) throw new Error(`${party} is not known`);
      });
    }
  }

  create = (entityName: string, fields) => ({
    command: {
      case: 'create',
      value: { templateId: this.template(entityName), createArguments: record(fields) },
    },
  });

  exercise = (entityName: string, contractId: string, choice: string, fields = {}) => ({
    command: {
      case: 'exercise',
      value: {
        templateId: this.template(entityName),
        contractId,
        choice,
        choiceArgument: value(fields),
      },
    },
  });

  commands = (actAs: string, command, more = {}) =>
    create(api.CommandsSchema, {
      userId: USER,
      commandId: unique('command'),
      actAs: [actAs],
      commands: [command].flat(),
      ...more,
    });

  /** The transaction as the submitter sees it, whole and with blobs. */
  async submit(actAs: string, command, more = {}, on = this.first) {
    const transactionFormat = {
      eventFormat: asParties([actAs], WITH_BLOBS),
      transactionShape: LEDGER_EFFECTS,
    };
    const commands = this.commands(actAs, command, more);
    const { transaction } = await on.ledger
      .service(api.CommandService)
      .submitAndWaitForTransaction({ commands, transactionFormat });
    return transaction!;
  }

  async coin(issuer: string, owner = issuer, on = this.first, amount = 1n) {
    const { events } = await this.submit(
      issuer,
      this.create('Coin', { issuer, owner, amount }),
      { synchronizerId: this.here },
      on,
    );
    return events[0].event.value as api.CreatedEvent;
  }

  async end(on = this.first) {
    return (await on.ledger.service(api.StateService).getLedgerEnd({})).offset;
  }

  async active(eventFormat, on = this.first, at?: bigint) {
    const activeAtOffset = at ?? (await this.end(on));
    const entries = await all(
      on.ledger.service(api.StateService).getActiveContracts({ activeAtOffset, eventFormat }),
    );
    return entries.map(({ contractEntry }) => contractEntry);
  }

  async activeIds(party: string, on = this.first, at?: bigint) {
    const entries = await this.active(asParties([party]), on, at);
    return entries.flatMap((entry) =>
      entry.case === 'activeContract' ? [entry.value.createdEvent!.contractId] : [],
    );
  }

  async transaction(
    updateId: string,
    eventFormat,
    transactionShape = LEDGER_EFFECTS,
    on = this.first,
  ) {
    const updateFormat = { includeTransactions: { eventFormat, transactionShape } };
    const { update } = await on.ledger
      .service(api.UpdateService)
      .getUpdateById({ updateId, updateFormat });
    return update.value as api.Transaction;
  }

  /** The first completions after an offset. */
  async completions(party: string, beginExclusive: bigint, count: number, on = this.first) {
    const found: api.Completion[] = [];
    const stream = on.ledger
      .service(api.CommandCompletionService)
      .completionStream({ userId: USER, parties: [party], beginExclusive });
    for await (const { completionResponse: response } of stream) {
      if (response.case === 'completion' && found.push(response.value) === count) break;
    }
    return found;
  }

  reassign(submitter: string, kind: 'unassignCommand' | 'assignCommand', fields, on = this.first) {
    const command = { case: kind, value: { source: this.here, target: this.there, ...fields } };
    return on.ledger.service(api.CommandService).submitAndWaitForReassignment({
      reassignmentCommands: {
        userId: USER,
        commandId: unique('move'),
        submitter,
        commands: [{ command }],
      },
      eventFormat: asParties([submitter]),
    });
  }
}

export async function openStage(network: Network) {
  const stage = new Stage(network);
  await uploadDar(network.participants, stage.dar.bytes);
  return stage;
}

/** The stage may be used inside tests and later hooks. */
export function useStage(network: () => Network) {
  let stage: Stage;
  beforeAll(async () => void (stage = await openStage(network())));
  return () => stage;
}

/** One line an event: its node id, what it is, and who witnesses it. */
export function outline({ events }: api.Transaction) {
  const names = (parties: string[]) =>
    parties
      .map((party) => party.split('-')[0])
      .sort()
      .join('+');
  return events.map(({ event }) => {
    const { nodeId, templateId, witnessParties } = event.value!;
    const what =
      event.case === 'exercised'
        ? `${event.value.choice}..${event.value.lastDescendantNodeId}`
        : event.case;
    const delta = 'acsDelta' in event.value! && event.value.acsDelta ? ' delta' : '';
    return `${nodeId} ${what} ${templateId!.entityName} ${names(witnessParties)}${delta}`;
  });
}
