import type { MessageInitShape } from '@bufbuild/protobuf';
import {
  Enums_TopologyChangeOp,
  type DynamicSynchronizerParameters,
  type NamespaceDelegation,
  type PartyToKeyMapping,
  type PartyToParticipant,
} from '#proto/protocol';
import {
  TopologyManagerReadService,
  type BaseQuerySchema,
  type BaseResult,
  type StoreIdSchema,
} from '#proto/topology-admin';
import type { Network, Participant } from '../../core/client';
import { logicalId, namespaceOf } from '../../core/canton/ids';
import type { Task } from '../../core/base/task';
import { signingKeysView } from './topology-view';
import type { PartyTopology } from './views';

export interface Stored<Item> {
  item: Item;
  context: BaseResult;
}

export const storeOf = (synchronizerId: string): MessageInitShape<typeof StoreIdSchema> => ({
  store: {
    case: 'synchronizer',
    value: { kind: { case: 'id', value: logicalId(synchronizerId) } },
  },
});

/** Any participant on a synchronizer knows all of its topology; only the Admin API tells it. */
export function readersOf(network: Network, synchronizerId: string, task: Task): TopologyReader[] {
  return network.participants
    .filter((participant) => participant.adminIfAny)
    .map((participant) => new TopologyReader(participant, synchronizerId, task));
}

const present = <Item>(results: Partial<Stored<Item>>[]): Stored<Item>[] =>
  results.filter((result): result is Stored<Item> => !!result.item && !!result.context);

/** One synchronizer's topology, as one participant holds it. */
export class TopologyReader {
  constructor(
    readonly participant: Participant,
    readonly synchronizerId: string,
    private readonly task: Task = {},
  ) {}

  async hosting(party: string): Promise<Stored<PartyToParticipant> | undefined> {
    return (await this.hostings(party, false))[0];
  }

  /** Without a party, the proposals for every party. */
  proposals(party = ''): Promise<Stored<PartyToParticipant>[]> {
    return this.hostings(party, true);
  }

  async keyMapping(party: string): Promise<Stored<PartyToKeyMapping> | undefined> {
    const { results } = await this.participant.admin
      .service(TopologyManagerReadService)
      .listPartyToKeyMapping({ baseQuery: this.query(), filterParty: party }, this.task);
    return present(results).find(({ item }) => item.party === party);
  }

  async delegations(party: string): Promise<Stored<NamespaceDelegation>[]> {
    const filterNamespace = namespaceOf(party);
    const { results } = await this.participant.admin
      .service(TopologyManagerReadService)
      .listNamespaceDelegation({ baseQuery: this.query(), filterNamespace }, this.task);
    return present(results).filter(({ item }) => item.namespace === filterNamespace);
  }

  /** Keys in the PartyToParticipant take precedence over a PartyToKeyMapping. */
  async signingKeys(hosting: PartyToParticipant): Promise<PartyTopology['signingKeys']> {
    const inside = hosting.partySigningKeys;
    if (inside)
      return { ...signingKeysView(inside.keys, inside.threshold), from: 'PartyToParticipant' };
    const apart = (await this.keyMapping(hosting.party))?.item;
    return (
      apart && { ...signingKeysView(apart.signingKeys, apart.threshold), from: 'PartyToKeyMapping' }
    );
  }

  async parameters(): Promise<DynamicSynchronizerParameters | undefined> {
    const { results } = await this.participant.admin
      .service(TopologyManagerReadService)
      .listSynchronizerParametersState({ baseQuery: this.query() }, this.task);
    return present(results)[0]?.item;
  }

  private async hostings(party: string, proposals: boolean): Promise<Stored<PartyToParticipant>[]> {
    const { results } = await this.participant.admin
      .service(TopologyManagerReadService)
      .listPartyToParticipant({ baseQuery: this.query(proposals), filterParty: party }, this.task);
    // The node's filter matches prefixes.
    return present(results).filter(({ item }) => !party || item.party === party);
  }

  private query(proposals = false): MessageInitShape<typeof BaseQuerySchema> {
    return {
      store: storeOf(this.synchronizerId),
      proposals,
      operation: Enums_TopologyChangeOp.ADD_REPLACE,
      timeQuery: { case: 'headState', value: {} },
    };
  }
}
