// A running network, beside the model of it.
import { UpdateService } from '#proto/ledger';
import type { Network } from '../../../src/core/client';
import { eventsOf, treesOf } from '../../../src/core/client/read-transaction';
import type { NetworkManager } from '../../../src/networks/manager/manager';
import { Random } from '../../differential/random-values';
import { setUpNotes } from '../contracts/support';
import { eventually } from '../../support/eventually';
import { unique } from '../../support/ledgers';
import { emptyModel, type Contract, type Model, type Update } from './model';

export class World {
  network!: Network;
  model!: Model;
  readonly snapshots = new Map<string, Model>();
  readonly random: Random;

  constructor(
    readonly manager: NetworkManager,
    readonly name: string,
    seed: number,
  ) {
    this.random = new Random(seed);
  }

  pick<Item>(items: readonly Item[]): Item | undefined {
    return items[this.random.below(items.length)];
  }

  /** As the next command of a user would, from what the state folder says. */
  async reconnect() {
    this.network?.close();
    this.network = await this.manager.open(this.name);
  }

  async populate() {
    await this.reconnect();
    const { alice, bob } = await setUpNotes(this.network, [unique('alice'), unique('bob')]);
    this.model = emptyModel([alice, bob]);
  }

  /** Offsets are the ledger's to choose, so the model notes them. */
  async record({ id, shared }: Contract, step: Update['step'], updateId: string) {
    const events = eventsOf();
    const updateFormat = { includeTransactions: treesOf(events), includeReassignments: events };
    const offsets = await Promise.all(
      this.network.participants.slice(0, shared ? 2 : 1).map(async ({ ledger }) => {
        const read = () => ledger.service(UpdateService).getUpdateById({ updateId, updateFormat });
        return (await eventually(read)).update.value!.offset;
      }),
    );
    const kind =
      step === 'assigned' ? 'assignment' : step === 'unassigned' ? 'unassignment' : 'transaction';
    this.model.history.push({ kind, updateId, contract: id, step, offsets });
  }
}
