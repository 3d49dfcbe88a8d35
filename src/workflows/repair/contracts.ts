// The repairs that remove contracts from a synchronizer.
import { inputError, WorkbenchError } from '../../core/base/errors';
import { listed, plural } from '../../core/base/words';
import { shortId } from '../../core/canton/ids';
import {
  requireActive,
  resolveContractIds,
  contractRow,
  stakeholdersOf,
  aliasOf,
  type PlacedContract,
} from '../contracts';
import { hostsAny, unlessRefused } from '../parties';
import { unassignedContracts } from '../reassignments';
import { connectionTo } from './connections';
import {
  IMPORTS_REASSIGNED,
  MAX_SHOWN,
  PATIENT,
  type PreparedRepair,
  type RepairContext,
} from './operation';

/** Nothing tells the other stakeholders' participants of a repair. */
async function cautionsFor(context: RepairContext, contracts: PlacedContract[]): Promise<string[]> {
  const { network, participant } = context;
  const stakeholders = [...new Set(contracts.flatMap(({ event }) => stakeholdersOf(event)))];
  const others: string[] = [];
  for (const other of network.participants.filter((each) => each !== participant)) {
    if (await hostsAny(other, stakeholders, context).catch(unlessRefused)) others.push(other.name);
  }
  const who = others.length > 0 ? listed(others) : 'any other participant that hosts a stakeholder';
  return [
    `Only ${participant.name} changes. Make the same repair on ${who}, or they will disagree about the ledger.`,
  ];
}

async function removing(
  context: RepairContext,
  removes: PlacedContract[],
): Promise<Pick<PreparedRepair, 'cautions' | 'shown' | 'count' | 'removes'>> {
  const shown = removes.slice(0, MAX_SHOWN).map(contractRow);
  return { cautions: await cautionsFor(context, removes), shown, count: removes.length, removes };
}

async function activeByAlias(
  context: RepairContext,
  references: string[],
): Promise<{ contracts: PlacedContract[]; byAlias: Map<string, string[]> }> {
  const { participant, connections } = context;
  const ids = await resolveContractIds(participant, references, context);
  const contracts = await requireActive(participant, ids, context);
  const byAlias = new Map<string, string[]>();
  for (const { synchronizerId, event } of contracts) {
    const { alias } = connectionTo(connections, synchronizerId, participant);
    if (!byAlias.get(alias)?.push(event.contractId)) byAlias.set(alias, [event.contractId]);
  }
  return { contracts, byAlias };
}

export async function preparePurge(
  context: RepairContext,
  references: string[],
): Promise<PreparedRepair> {
  const { contracts, byAlias } = await activeByAlias(context, references);
  const what = `${plural(contracts.length, 'contract')} of ${listed([...byAlias.keys()])} from ${context.participant.name}`;
  const removal = await removing(context, contracts);
  if (contracts.some(({ reassignmentCounter }) => reassignmentCounter !== '0')) {
    removal.cautions.push(
      `Canton imports a contract that has been reassigned only with ${IMPORTS_REASSIGNED}, so without that this cannot be undone.`,
    );
  }
  return {
    ...removal,
    effect: `Purge ${what}.`,
    outcome: `Purged ${what}.`,
    async run() {
      for (const [synchronizerAlias, contractIds] of byAlias) {
        await context.service.purgeContracts({ synchronizerAlias, contractIds }, PATIENT);
      }
    },
  };
}

export async function prepareChangeAssignation(
  context: RepairContext,
  references: string[],
  target: string,
): Promise<PreparedRepair> {
  const { network, participant, connections, service } = context;
  const { alias: targetSynchronizerAlias } = connectionTo(
    connections,
    network.synchronizer(target).id,
    participant,
  );
  const { contracts, byAlias } = await activeByAlias(context, references);
  const [there] = byAlias.get(targetSynchronizerAlias) ?? [];
  if (there) {
    throw inputError(
      `The contract ${shortId(there)} is on ${targetSynchronizerAlias} already.`,
      'Choose another synchronizer.',
    );
  }
  const route = `from ${listed([...byAlias.keys()])} to ${targetSynchronizerAlias}`;
  const what = `${plural(contracts.length, 'contract')} ${route} on ${participant.name}`;
  return {
    ...(await removing(context, contracts)),
    effect: `Move ${what}, without asking either synchronizer.`,
    outcome: `Moved ${what}.`,
    async run() {
      for (const [sourceSynchronizerAlias, ids] of byAlias) {
        const request = { sourceSynchronizerAlias, targetSynchronizerAlias };
        await service.changeAssignation(
          { ...request, contracts: ids.map((id) => ({ id })) },
          PATIENT,
        );
      }
    },
  };
}

export async function prepareRollback(
  context: RepairContext,
  reference: string,
): Promise<PreparedRepair> {
  const { network, participant, service } = context;
  const start = reference.trim().replace(/…$/, '');
  const contracts: PlacedContract[] = [];
  for await (const { contract, left } of unassignedContracts(participant, {
    ...context,
    withBlobs: true,
  })) {
    if (start && left.reassignmentId.startsWith(start)) contracts.push(contract);
  }
  const [first] = contracts;
  if (!first?.inFlight) {
    throw new WorkbenchError(
      `No reassignment ${shortId(start)} is in flight on ${participant.name}.`,
      {
        code: 'NOT_IN_FLIGHT',
        wayOut: 'If it is complete, reassign its contracts back instead.',
      },
    );
  }
  const { reassignmentId, target: targetSynchronizerId } = first.inFlight;
  if (contracts.some(({ inFlight }) => inFlight?.reassignmentId !== reassignmentId)) {
    throw inputError(`Several reassignment ids start with ${start}.`, 'Give more of the id.');
  }
  const sourceSynchronizerId = first.synchronizerId;
  const [source, target] = [sourceSynchronizerId, targetSynchronizerId].map((id) =>
    aliasOf(network, id),
  );
  const what = `${plural(contracts.length, 'contract')} to ${source} on ${participant.name}`;
  return {
    ...(await removing(context, contracts)),
    effect: `Return ${what}, and give up the reassignment to ${target}.`,
    outcome: `Returned ${what}.`,
    run: () =>
      service.rollbackUnassignment(
        { reassignmentId, sourceSynchronizerId, targetSynchronizerId },
        PATIENT,
      ),
  };
}
