// Makes a state from an image, with its indexes. The image stays as it is, and can be used again.
import { emptyParticipant, emptyState, emptyStore, emptySynchronizer } from './empty';
import type { Image, ParticipantImage, SynchronizerImage, TopologyTables } from './image';
import type { LedgerState, ParticipantState, SynchronizerState, TopologyStore } from './model';
import { addStay, indexEntry } from './publish';
import { Slices } from './slices';

async function topologyOf(tables: TopologyTables, slices: Slices): Promise<TopologyStore> {
  const store = emptyStore();
  await slices.each(tables.topology, (entry) => {
    const history = store.history.get(entry.key);
    if (history) history.push(entry);
    else store.history.set(entry.key, [entry]);
  });
  await slices.each(tables.topologyKeys, (key) => {
    store.heads.set(
      key,
      store.history.get(key)!.findLast(({ signed }) => !signed.proposal)!,
    );
  });
  return store;
}

async function participantOf(
  { node, tables }: ParticipantImage,
  slices: Slices,
): Promise<ParticipantState> {
  const state: ParticipantState = {
    ...emptyParticipant(node.name, node.id),
    ...node,
    authorized: await topologyOf(tables, slices),
    packages: new Map(tables.packages),
    dars: new Map(tables.dars.map((dar) => [dar.mainPackageId, dar])),
    identityProviders: new Map(
      tables.identityProviders?.map((each) => [each.identityProviderId, each]),
    ),
    entries: tables.entries.slice(),
  };
  for (const [id, since] of tables.disconnected) state.disconnected.set(id, { since, backlog: [] });
  await slices.each(tables.backlog, ({ synchronizerId, ...share }) => {
    state.disconnected.get(synchronizerId)!.backlog.push(share);
  });
  await slices.each(tables.users, (record) => state.users.set(record.user.id, record));
  await slices.each(tables.parties, (row) => state.parties.set(...row));
  await slices.each(tables.reassignments, (row) => state.reassignments.set(...row));
  await slices.each(tables.entries, (entry) => indexEntry(state, entry));
  await slices.each(tables.contracts, ({ contract, learnedAt, arrived, archived }) => {
    state.contracts.set(contract.id, { contract, learnedAt, arrived, archived, stays: [] });
  });
  await slices.each(tables.stays, (stay) => {
    addStay(state, state.contracts.get(stay.contract.id)!, { ...stay });
  });
  return state;
}

async function synchronizerOf(
  { node, tables }: SynchronizerImage,
  slices: Slices,
): Promise<SynchronizerState> {
  const state: SynchronizerState = {
    ...emptySynchronizer(node),
    ...node,
    topology: await topologyOf(tables, slices),
    events: tables.events.slice(),
    verdicts: tables.verdicts.slice(),
    disabledMembers: new Set(tables.disabledMembers),
  };
  await slices.each(tables.executed, (row) => state.executed.set(...row));
  return state;
}

export async function rebuild(image: Image): Promise<LedgerState> {
  const { network, tables } = image;
  const slices = new Slices();
  const state: LedgerState = {
    ...emptyState(network.seed, network.clock.standsStill),
    ...network,
    packages: new Map(tables.packages.map((info) => [info.id, info])),
    waiting: new Map(tables.waiting.map((submission) => [submission.ticket, submission])),
    schedules: new Map(tables.schedules),
  };
  for (const each of image.participants) {
    state.participants.set(each.node.name, await participantOf(each, slices));
  }
  for (const each of image.synchronizers) {
    state.synchronizers.set(each.node.id, await synchronizerOf(each, slices));
  }
  return state;
}
