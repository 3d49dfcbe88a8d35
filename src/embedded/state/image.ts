// The state at one moment, as tables of facts. It has no indexes, and nothing in it ever changes.
import type { IdentityProviderConfig } from '#proto/identity-providers';
import { ledgerEnd } from './model';
import type * as model from './model';
import { Slices } from './slices';
import type { Contract, Submission } from './updates';

export interface Image {
  network: Pick<model.LedgerState, 'seed' | 'clock' | 'lastRecordTime'>;
  tables: {
    packages: model.PackageInfo[];
    waiting: Submission[];
    schedules: [node: string, model.Schedule][];
  };
  participants: ParticipantImage[];
  synchronizers: SynchronizerImage[];
}

export interface TopologyTables {
  /** Key by key, oldest first. */
  topology: model.TopologyEntry[];
  /** The keys in the order in which they came into force. */
  topologyKeys: string[];
}

export interface ContractRow {
  contract: Contract;
  learnedAt: bigint;
  arrived?: model.Place;
  archived?: model.Place;
}

export interface ParticipantImage {
  node: Pick<model.ParticipantState, 'name' | 'id' | 'prunedUpTo' | 'prunedAt'>;
  tables: TopologyTables & {
    disconnected: [synchronizerId: string, since: bigint][];
    backlog: ({ synchronizerId: string } & model.Disconnection['backlog'][number])[];
    packages: [id: string, uploadedAt: bigint][];
    dars: model.DarInfo[];
    identityProviders?: IdentityProviderConfig[];
    users: model.UserRecord[];
    parties: [party: string, model.PartyRecord][];
    entries: model.Entry[];
    contracts: ContractRow[];
    stays: model.Activation[];
    reassignments: [id: string, model.KnownReassignment][];
  };
}

export interface SynchronizerImage {
  node: Omit<
    model.SynchronizerState,
    'topology' | 'events' | 'verdicts' | 'disabledMembers' | 'executed'
  >;
  tables: TopologyTables & {
    events: bigint[];
    verdicts: bigint[];
    disabledMembers: string[];
    executed: [uuid: string, until: bigint][];
  };
}

const topologyTables = ({ history, heads }: model.TopologyStore): TopologyTables => ({
  topology: [...history.values()].flat(),
  topologyKeys: [...heads.keys()],
});

function synchronizerImage(state: model.SynchronizerState): SynchronizerImage {
  const { topology, events, verdicts, disabledMembers, executed, ...node } = state;
  return {
    node,
    tables: {
      ...topologyTables(topology),
      events: events.slice(),
      verdicts: verdicts.slice(),
      disabledMembers: [...disabledMembers],
      executed: [...executed],
    },
  };
}

/** Its contracts and stays are still the live ones, which `settle` replaces. */
function participantImage(state: model.ParticipantState): ParticipantImage {
  const { name, id, prunedUpTo, prunedAt } = state;
  const away = [...state.disconnected];
  return {
    node: { name, id, prunedUpTo, prunedAt },
    tables: {
      ...topologyTables(state.authorized),
      disconnected: away.map(([synchronizerId, { since }]) => [synchronizerId, since]),
      backlog: away.flatMap(([synchronizerId, { backlog }]) =>
        backlog.map((share) => ({ ...share, synchronizerId })),
      ),
      packages: [...state.packages],
      dars: [...state.dars.values()],
      identityProviders: [...state.identityProviders.values()],
      users: [...state.users.values()],
      parties: [...state.parties],
      entries: state.entries.slice(),
      contracts: [...state.contracts.values()],
      stays: state.stays.slice(),
      reassignments: [...state.reassignments],
    },
  };
}

/** Copies the rows that change in place, without what has happened to them after `end`. */
async function settle({ tables }: ParticipantImage, end: bigint, slices: Slices): Promise<void> {
  tables.contracts = await slices.map(tables.contracts, (row) => ({
    contract: row.contract,
    learnedAt: row.learnedAt,
    arrived: row.arrived && row.arrived.offset <= end ? row.arrived : undefined,
    archived: row.archived,
  }));
  tables.stays = await slices.map(tables.stays, (stay) => ({
    ...stay,
    until: stay.until !== undefined && stay.until <= end ? stay.until : undefined,
  }));
}

/** Gives the state as it is at the call, though others go on changing it. */
export async function capture(state: model.LedgerState): Promise<Image> {
  const { seed, clock, lastRecordTime } = state;
  const participants = [...state.participants.values()];
  const ends = participants.map(ledgerEnd);
  const slices = new Slices();
  const image: Image = {
    network: { seed, clock, lastRecordTime },
    tables: {
      packages: [...state.packages.values()],
      waiting: [...state.waiting.values()],
      schedules: [...state.schedules],
    },
    participants: participants.map(participantImage),
    synchronizers: [...state.synchronizers.values()].map(synchronizerImage),
  };
  for (const [at, each] of image.participants.entries()) await settle(each, ends[at], slices);
  return image;
}

/** How much history it holds. */
export const rowsOf = ({ participants }: Image): number =>
  participants.reduce(
    (sum, { tables }) => sum + tables.entries.length + tables.contracts.length,
    0,
  );
