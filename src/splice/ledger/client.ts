// Reads and submits through one participant's Ledger API. Nothing is cached, so a revert or a reset
// of the ledger needs no notice.
import type { MessageInitShape } from '@bufbuild/protobuf';
import { randomUUID } from 'node:crypto';
import * as api from '#proto/ledger';
import { microsOf } from '../../core/base/time';
import { isRpcError } from '../../core/canton/rpc-error';
import type { Participant } from '../../core/client';
import { valueToJson } from '../../daml/values/untyped';
import { encodeCommand, type Command, type Packages } from './commands';
import { contractOf, Contracts, type Contract } from './contracts';
import { idOf, type Template } from './templates';

export interface Submission {
  actAs: string[];
  commands: Command[];
  disclose?: Contract[];
  /** Sent again with the same id, it gives the first result and does nothing more. */
  commandId?: string;
}

type EventFormat = MessageInitShape<typeof api.EventFormatSchema>;

/** With no templates, all that the parties see. */
function eventFormatOf(parties: string[], templates: Template[] = []): EventFormat {
  const cumulative = templates.map((template) => ({
    identifierFilter: {
      case: 'templateFilter' as const,
      value: { templateId: idOf(template), includeCreatedEventBlob: true },
    },
  }));
  const filters = parties.map((party) => [party, { cumulative }] as const);
  return { filtersByParty: Object.fromEntries(filters), verbose: true };
}

export class LedgerClient {
  constructor(
    readonly participant: Participant,
    private readonly packages: Packages,
    readonly userId: string,
    readonly synchronizerId: string,
  ) {}

  async list(party: string, templates: Template[], at?: bigint): Promise<Contract[]> {
    const entries = this.participant.ledger.service(api.StateService).getActiveContracts({
      activeAtOffset: at ?? (await this.end()),
      eventFormat: eventFormatOf([party], templates),
    });
    const found: Contract[] = [];
    for await (const { contractEntry: entry } of entries) {
      if (entry.case !== 'activeContract') continue;
      found.push(contractOf(entry.value.createdEvent!, entry.value.synchronizerId));
    }
    return found.sort((a, b) => Number(a.createdAt - b.createdAt));
  }

  async active(party: string, templates: Template[], at?: bigint): Promise<Contracts> {
    return new Contracts(await this.list(party, templates, at));
  }

  /** An offset at which those contracts were as they were at that record time. */
  async offsetAt(time: bigint, party: string, templates: Template[]): Promise<bigint> {
    const { ledger } = this.participant;
    const pruned = await ledger.service(api.StateService).getLatestPrunedOffsets({});
    let offset = pruned.participantPrunedUpToInclusive;
    const eventFormat = eventFormatOf([party], templates);
    const updates = ledger.service(api.UpdateService).getUpdates({
      beginExclusive: offset,
      endInclusive: await this.end(),
      updateFormat: {
        includeTransactions: { eventFormat, transactionShape: api.TransactionShape.ACS_DELTA },
      },
    });
    for await (const { update } of updates) {
      if (update.case !== 'transaction') continue;
      if (microsOf(update.value.recordTime!) > time) break;
      offset = update.value.offset;
    }
    return offset;
  }

  /** The fields that a submission and a request to prepare one share. */
  request({ actAs, commands, disclose = [], commandId = randomUUID() }: Submission): Pick<
    api.Commands,
    'actAs' | 'commandId' | 'userId' | 'synchronizerId'
  > & {
    commands: MessageInitShape<typeof api.CommandSchema>[];
    disclosedContracts: MessageInitShape<typeof api.DisclosedContractSchema>[];
  } {
    return {
      actAs: [...new Set(actAs)],
      commandId,
      userId: this.userId,
      synchronizerId: this.synchronizerId,
      commands: commands.map((command) => encodeCommand(this.packages, command)),
      disclosedContracts: disclose.map(({ contractId, createdEventBlob, synchronizerId }) => ({
        contractId,
        createdEventBlob,
        synchronizerId,
      })),
    };
  }

  /** Gives the result of the first choice, as Daml JSON. */
  async submit<Result>(submission: Submission): Promise<Result> {
    const { ledger } = this.participant;
    const format = {
      eventFormat: eventFormatOf(submission.actAs),
      transactionShape: api.TransactionShape.LEDGER_EFFECTS,
    };
    const earlier = async (error: unknown): Promise<{ transaction?: api.Transaction }> => {
      const offset =
        isRpcError(error, 'DUPLICATE_COMMAND') && error.rejection.metadata.completion_offset;
      if (!offset) throw error;
      const { update } = await ledger.service(api.UpdateService).getUpdateByOffset({
        offset: BigInt(offset),
        updateFormat: { includeTransactions: format },
      });
      return { transaction: update.value as api.Transaction };
    };
    const { transaction } = await ledger
      .service(api.CommandService)
      .submitAndWaitForTransaction({
        commands: this.request(submission),
        transactionFormat: format,
      })
      .catch(earlier);
    const [first] = transaction!.events.flatMap(({ event }) =>
      event.case === 'exercised' ? event.value : [],
    );
    return valueToJson(first?.exerciseResult) as Result;
  }

  private async end(): Promise<bigint> {
    return (await this.participant.ledger.service(api.StateService).getLedgerEnd({})).offset;
  }
}
