import { create } from '@bufbuild/protobuf';
import * as api from '#proto/admin-participant';
import { ActiveContractSchema, EventFormatSchema, type ActiveContract } from '#proto/ledger';
import { concatBytes } from '../../core/base/bytes';
import { messageOf } from '../../core/base/errors';
import { logicalId } from '../../core/canton/ids';
import { inTurns, Turn, type Work } from '../../core/base/turns';
import { invalid, StatusError, unreadable, wrongState, type LedgerError } from '../base/errors';
import { staysAt } from '../events/active-contracts';
import { stakeholderEvent } from '../events/events';
import { EventFilter } from '../events/filter';
import { implement, type Call, type Service } from '../api/service';
import { MAX_ACS_BYTES, streamAcs, writeAcsInChunks } from '../../core/canton/acs-file';
import { checkDisconnected, Repair, RepairRefused } from '../operations/repair';
import type { Participant } from '../node/participant';
import { contractFromBlob } from '../state/contracts';
import { ledgerEnd } from '../state/model';
import { overlap } from '../state/projection';
import type { Move } from '../state/updates';
import { aliased } from './connectivity';

const CHUNK_BYTES = 1024 * 1024;

const badArgument = (reason: string): LedgerError => invalid('INVALID_ARGUMENT_REPAIR', reason);
const cannotImport = (reason: string): LedgerError => invalid('IMPORT_ACS_ERROR', reason);

/** `plan` gives the work of checking the repair, unless it has done that itself. */
async function repairing(
  node: Participant,
  refuse: (reason: string) => Error,
  plan: (repair: Repair) => Work | void,
  call: Call,
): Promise<object> {
  const work = async (): Promise<void> => {
    call.signal.throwIfAborted();
    const [repair, turn] = [new Repair(node), new Turn(call)];
    const checking = plan(repair);
    if (checking) await inTurns(checking, turn);
    await repair.commit(turn);
  };
  try {
    await node.ledger.exclusively(work);
    return {};
  } catch (error) {
    throw error instanceof RepairRefused ? refuse(error.message) : error;
  }
}

async function* exported(
  node: Participant,
  request: api.ExportAcsRequest,
  turn: Turn,
): AsyncGenerator<ActiveContract> {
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
    if (turn.isOver) await turn.next();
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

type Imported = Move['contracts'][number];

/** By id, so that each counts once. */
async function imported(
  node: Participant,
  settings: api.ImportAcsRequest,
  file: Uint8Array,
  synchronizerId: string,
  call: Call,
): Promise<Map<string, Imported>> {
  const found = new Map<string, Imported>();
  const turn = new Turn(call);
  let size = 0;
  try {
    checkDisconnected(node);
    for await (const each of streamAcs(file)) {
      if (turn.isOver) await turn.next();
      const blob = each.createdEvent?.createdEventBlob ?? new Uint8Array();
      if ((size += blob.length) > MAX_ACS_BYTES)
        throw new Error(`its contracts are over the limit of ${MAX_ACS_BYTES} bytes`);
      if (each.synchronizerId !== synchronizerId) continue;
      const { contract, authentic } = contractFromBlob(node.ledger.state, node.packages, blob);
      if (!node.state.packages.has(contract.templateId.packageId))
        throw new Error(`the package ${contract.templateId.packageId} has not been uploaded`);
      if (!authentic && settings.contractImportMode !== api.ContractImportMode.ACCEPT)
        throw new Error(`the contract ${contract.id} does not match its id`);
      if (!overlap(contract.stakeholders, settings.excludedStakeholderIds))
        found.set(contract.id, { contract, counter: each.reassignmentCounter });
    }
    return found;
  } catch (error) {
    call.signal.throwIfAborted();
    if (error instanceof RepairRefused) throw cannotImport(error.message);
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
    async *exportAcs(request, call) {
      // Only the last chunk is short, so a small export is one message.
      let rest: Uint8Array = new Uint8Array();
      for await (const part of writeAcsInChunks(exported(node, request, new Turn(call)))) {
        rest = concatBytes([rest, part]);
        for (; rest.length > CHUNK_BYTES; rest = rest.subarray(CHUNK_BYTES))
          yield { chunk: rest.subarray(0, CHUNK_BYTES) };
      }
      yield { chunk: rest };
    },

    async importAcs(requests, call) {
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
      const contracts = await imported(node, settings, file, synchronizer.id, call);
      const plan = (repair: Repair): Work =>
        repair.import(synchronizer, contracts.values(), settings.workflowIdPrefix);
      return repairing(node, cannotImport, plan, call);
    },

    purgeContracts({ synchronizerAlias, contractIds, ignoreAlreadyPurged }, call) {
      if (contractIds.length === 0) throw badArgument('Missing contract ids to purge');
      const refuse = (reason: string): LedgerError =>
        wrongState('CONTRACT_PURGE_ERROR', reason, {
          metadata: { synchronizerAlias: `Synchronizer '${synchronizerAlias}'` },
        });
      const plan = (repair: Repair): Work => {
        const synchronizer = aliased(node, synchronizerAlias);
        if (!synchronizer) throw refuse(`Could not find Synchronizer '${synchronizerAlias}'`);
        return repair.purge(synchronizer, contractIds, ignoreAlreadyPurged);
      };
      return repairing(node, refuse, plan, call);
    },

    changeAssignation(
      { sourceSynchronizerAlias, targetSynchronizerAlias, contracts, skipInactive },
      call,
    ) {
      const [source, target] = [sourceSynchronizerAlias, targetSynchronizerAlias].map(idOf);
      const wanted = contracts.map(({ id, reassignmentCounterOverride: counter }) => ({
        id,
        counter,
      }));
      return repairing(
        node,
        (reason) => wrongState('CONTRACT_ASSIGNATION_CHANGE_ERROR', reason),
        (repair) => repair.changeAssignation(source, target, wanted, skipInactive),
        call,
      );
    },

    rollbackUnassignment: ({ reassignmentId, sourceSynchronizerId, targetSynchronizerId }, call) =>
      repairing(
        node,
        (reason) => new StatusError('CANCELLED', reason),
        (repair) => repair.rollBack(reassignmentId, sourceSynchronizerId, targetSynchronizerId),
        call,
      ),
  });
}
