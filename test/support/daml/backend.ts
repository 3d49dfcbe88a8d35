// What a scenario needs of a ledger, so that it runs alike on the bare engine and over gRPC.
import { randomUUID } from 'node:crypto';
import { create, type MessageInitShape } from '@bufbuild/protobuf';
import {
  CommandService,
  PackageService,
  TransactionShape,
  DisclosedContractSchema,
  type Command,
  type Event,
  type DisclosedContract,
  type FiltersSchema,
} from '#proto/ledger';
import { PackageManagementService, PartyManagementService } from '#proto/ledger-admin';
import { TimeService } from '#proto/time';
import { isRpcError, type Rejection } from '../../../src/core/canton/rpc-error';
import type { Channel, Network } from '../../../src/core/client';
import { TUPLES_PACKAGE_ID } from '../../../src/daml/lf/types';
import { writeDar } from '../../../src/daml/dar/write-dar';
import { archiveOfPayload } from '../../../src/daml/lf/archive';
import type { Dar } from '../../../src/daml/dar/read-dar';
import { toTimestamp } from '../../../src/core/base/time';

export interface Submission {
  commands: Command[];
  actAs: string[];
  readAs: string[];
  /** The parties whose events come back. */
  watchers: string[];
  disclose: string[];
  /** Package ids. */
  prefer: string[];
}

export type Refusal = Pick<
  Rejection,
  'status' | 'errorId' | 'nodeMessage' | 'metadata' | 'resources'
>;
export type Answer = { events: Event[] } | { refusal: Refusal };

export interface Backend {
  upload(dar: Dar): Promise<void>;
  allocate(hint: string): Promise<string>;
  /** Needs static time. */
  setTime(micros: bigint): Promise<void>;
  submit(submission: Submission): Promise<Answer>;
}

/** Canton wants the library's tuples in a DAR that names them. It has them itself, unlike us. */
async function missingTuples({ archives, main }: Dar, ledger: Channel) {
  const packageId = TUPLES_PACKAGE_ID;
  if (archives.has(packageId) || !main.dependencies.includes(packageId)) return [];
  const packages = ledger.service(PackageService);
  if (!(await packages.listPackages({})).packageIds.includes(packageId)) return [];
  return [archiveOfPayload((await packages.getPackage({ packageId })).archivePayload)];
}

async function fileFor(dar: Dar, ledger: Channel) {
  const added = await missingTuples(dar, ledger);
  if (added.length === 0 && !dar.hasOverlongManifestLines) return dar.bytes;
  const [main, ...others] = dar.archives.values();
  return writeDar(main, [...others, ...added]);
}

/** The first participant and synchronizer of a network. */
export function grpcBackend(network: Network): Backend {
  const { ledger, userId } = network.participant();
  const synchronizerId = network.synchronizers[0]?.id;
  const blobs = new Map<string, DisclosedContract>();
  const everything = {
    cumulative: [
      { identifierFilter: { case: 'wildcardFilter', value: { includeCreatedEventBlob: true } } },
    ],
  } satisfies MessageInitShape<typeof FiltersSchema>;

  return {
    async upload(dar) {
      const packages = ledger.service(PackageManagementService);
      const darFile = await fileFor(dar, ledger);
      await packages.uploadDarFile({ darFile, synchronizerId }, { timeoutMs: 300_000 });
    },

    async allocate(partyIdHint) {
      const parties = ledger.service(PartyManagementService);
      return (await parties.allocateParty({ partyIdHint, synchronizerId })).partyDetails!.party;
    },

    async setTime(micros) {
      const time = ledger.service(TimeService);
      const { currentTime } = await time.getTime({});
      await time.setTime({ currentTime, newTime: toTimestamp(micros) });
    },

    async submit({ commands, actAs, readAs, watchers, disclose, prefer }) {
      try {
        const { transaction } = await ledger.service(CommandService).submitAndWaitForTransaction({
          commands: {
            userId,
            commandId: randomUUID(),
            commands,
            actAs,
            readAs,
            synchronizerId,
            disclosedContracts: disclose.map((contractId) => blobs.get(contractId)!),
            packageIdSelectionPreference: prefer,
          },
          transactionFormat: {
            transactionShape: TransactionShape.LEDGER_EFFECTS,
            eventFormat: {
              filtersByParty: Object.fromEntries(watchers.map((party) => [party, everything])),
            },
          },
        });
        for (const { event } of transaction!.events) {
          if (event.case !== 'created') continue;
          const { contractId, templateId, createdEventBlob } = event.value;
          const disclosed = { contractId, templateId, createdEventBlob, synchronizerId };
          blobs.set(contractId, create(DisclosedContractSchema, disclosed));
        }
        return { events: transaction!.events };
      } catch (error) {
        if (!isRpcError(error) || error.status === 'UNAVAILABLE') throw error;
        return { refusal: error.rejection };
      }
    },
  };
}
