import { create } from '@bufbuild/protobuf';
import * as api from '#proto/admin-participant';
import { ActiveContractSchema, EventFormatSchema, type ActiveContract } from '#proto/ledger';
import { concatBytes } from '../../core/bytes';
import { messageOf } from '../../core/errors';
import { logicalId } from '../../core/ids';
import { invalid, StatusError, unreadable, wrongState, type LedgerError } from '../errors';
import { staysAt } from '../events/active-contracts';
import { stakeholderEvent } from '../events/events';
import { EventFilter } from '../events/filter';
import { implement, type Service } from '../api/service';
import { MAX_ACS_BYTES, readAcs, writeAcs } from '../../core/acs-file';
import { Repair, RepairRefused } from '../operations/repair';
import type { Participant } from '../participant';
import { contractFromBlob } from '../state/contracts';
import { ledgerEnd } from '../state/model';
import { overlap } from '../state/projection';
import type { Move } from '../state/updates';
import { aliased } from './connectivity';

const CHUNK_BYTES = 1024 * 1024;

const badArgument = (reason: string): LedgerError => invalid('INVALID_ARGUMENT_REPAIR', reason);
const cannotImport = (reason: string): LedgerError => invalid('IMPORT_ACS_ERROR', reason);

function repairing(
  node: Participant,
  refuse: (reason: string) => Error,
  work: (repair: Repair) => void,
): object {
  try {
    const repair = new Repair(node);
    work(repair);
    repair.commit();
    return {};
  } catch (error) {
    throw error instanceof RepairRefused ? refuse(error.message) : error;
  }
}

function* exported(node: Participant, request: api.ExportAcsRequest): Generator<ActiveContract> {
  const { partyIds, ledgerOffset, excludedStakeholderIds } = request;
  if (
    ledgerOffset <= 0n ||
    ledgerOffset > ledgerEnd(node.state) ||
    ledgerOffset < node.state.prunedUpTo
  ) {
    throw badArgument(
      `The offset ${ledgerOffset} lies outside the history that the participant has.`,
    );
  }
  const all = {
    cumulative: [
      {
        identifierFilter: { case: 'wildcardFilter', value: { includeCreatedEventBlob: true } },
      } as const,
    ],
  };
  const filtersByParty = Object.fromEntries(partyIds.map((party) => [party, all]));
  const format = create(EventFormatSchema, {
    filtersByParty,
    filtersForAnyParty: partyIds.length > 0 ? undefined : all,
  });
  const filter = new EventFilter(node, format);
  for (const stay of staysAt(node.state, ledgerOffset)) {
    if (request.synchronizerId && stay.synchronizerId !== logicalId(request.synchronizerId))
      continue;
    if (overlap(stay.contract.stakeholders, excludedStakeholderIds)) continue;
    const createdEvent = stakeholderEvent(filter, stay.contract, stay);
    const synchronizerId =
      request.contractSynchronizerRenames[stay.synchronizerId]?.targetSynchronizerId ??
      stay.synchronizerId;
    if (createdEvent)
      yield create(ActiveContractSchema, {
        createdEvent,
        synchronizerId,
        reassignmentCounter: stay.counter,
      });
  }
}

function imported(
  node: Participant,
  settings: api.ImportAcsRequest,
  file: Uint8Array,
  synchronizerId: string,
): Move['contracts'] {
  try {
    return readAcs(file)
      .filter((each) => each.synchronizerId === synchronizerId)
      .map(({ createdEvent, reassignmentCounter: counter }) => {
        const blob = createdEvent?.createdEventBlob ?? new Uint8Array();
        const { contract, authentic } = contractFromBlob(node.ledger.state, node.packages, blob);
        if (!node.state.packages.has(contract.templateId.packageId)) {
          throw new Error(`the package ${contract.templateId.packageId} has not been uploaded`);
        }
        if (authentic || settings.contractImportMode === api.ContractImportMode.ACCEPT)
          return { contract, counter };
        throw new Error(`the contract ${contract.id} does not match its id`);
      })
      .filter(({ contract }) => !overlap(contract.stakeholders, settings.excludedStakeholderIds));
  } catch (error) {
    throw cannotImport(`The snapshot cannot be imported: ${messageOf(error)}`);
  }
}

export function repairService(node: Participant): Service {
  const idOf = (alias: string): string => {
    const found = aliased(node, alias);
    if (found) return found.id;
    throw badArgument(`Unable to find synchronizer id for alias ${alias}`);
  };

  return implement(api.ParticipantRepairService, {
    *exportAcs(request) {
      const file = writeAcs(exported(node, request));
      for (let at = 0; at < file.length; at += CHUNK_BYTES)
        yield { chunk: file.subarray(at, at + CHUNK_BYTES) };
    },

    async importAcs(requests) {
      const parts: api.ImportAcsRequest[] = [];
      let size = 0;
      for await (const part of requests) {
        if ((size += part.acsSnapshot.length) > MAX_ACS_BYTES)
          throw cannotImport(`The snapshot is over the limit of ${MAX_ACS_BYTES} bytes.`);
        parts.push(part);
      }
      const [settings] = parts;
      if (settings && !settings.contractImportMode)
        throw unreadable('FieldNotSet(contract_import_mode)');
      const synchronizer = node.ledger.state.synchronizers.get(
        logicalId(settings?.synchronizerId ?? ''),
      );
      if (!synchronizer)
        throw cannotImport('The first message must name a known synchronizer in synchronizer_id.');
      const file = concatBytes(parts.map(({ acsSnapshot }) => acsSnapshot));
      return repairing(node, cannotImport, (repair) =>
        repair.import(
          synchronizer,
          imported(node, settings, file, synchronizer.id),
          settings.workflowIdPrefix,
        ),
      );
    },

    purgeContracts({ synchronizerAlias, contractIds, ignoreAlreadyPurged }) {
      if (contractIds.length === 0) throw badArgument('Missing contract ids to purge');
      const refuse = (reason: string): LedgerError =>
        wrongState('CONTRACT_PURGE_ERROR', reason, {
          metadata: { synchronizerAlias: `Synchronizer '${synchronizerAlias}'` },
        });
      return repairing(node, refuse, (repair) => {
        const synchronizer = aliased(node, synchronizerAlias);
        if (!synchronizer) throw refuse(`Could not find Synchronizer '${synchronizerAlias}'`);
        repair.purge(synchronizer, contractIds, ignoreAlreadyPurged);
      });
    },

    changeAssignation({
      sourceSynchronizerAlias,
      targetSynchronizerAlias,
      contracts,
      skipInactive,
    }) {
      const [source, target] = [sourceSynchronizerAlias, targetSynchronizerAlias].map(idOf);
      const wanted = contracts.map(({ id, reassignmentCounterOverride: counter }) => ({
        id,
        counter,
      }));
      return repairing(
        node,
        (reason) => wrongState('CONTRACT_ASSIGNATION_CHANGE_ERROR', reason),
        (repair) => repair.changeAssignation(source, target, wanted, skipInactive),
      );
    },

    rollbackUnassignment: ({ reassignmentId, sourceSynchronizerId, targetSynchronizerId }) =>
      repairing(
        node,
        (reason) => new StatusError('CANCELLED', reason),
        (repair) => repair.rollBack(reassignmentId, sourceSynchronizerId, targetSynchronizerId),
      ),
  });
}
