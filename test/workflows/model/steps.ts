// Each step does something to the network and to the model. One that does not apply now returns false.
import { expect } from 'vitest';
import { describeError } from '../../../src/core/base/errors';
import { HOUR, MINUTE } from '../../../src/core/base/time';
import { composeCommand } from '../../../src/workflows/packages';
import { offsetToPrune, pruneParticipant } from '../../../src/workflows/pruning';
import { readTransaction } from '../../../src/core/client/read-transaction';
import { reassign } from '../../../src/workflows/reassignments/reassign';
import * as simulator from '../../../src/workflows/simulator';
import { submit } from '../../../src/workflows/transactions/submit';
import { transactionView } from '../../../src/workflows/trees/transaction-view';
import { isAlive, type OwnProcess } from '../../../src/networks/host/processes';
import { restoreSnapshot, saveSnapshot } from '../../../src/networks/manager/snapshots';
import { ledgerEnd, NOTE } from '../contracts/support';
import { eventually } from '../../support/eventually';
import { unique } from '../../support/ledgers';
import { archivalOf, forgetEarlyRejections, type Command } from './model';
import type { World } from './world';

type Step = (world: World) => Promise<false | void>;

const active = ({ model }: World) => model.contracts.filter(({ archived }) => !archived);

/** Under a hold, it is cancelled once it is said to wait. */
async function send({ network, model }: World, { commandId, on, archives, shared }: Command) {
  const [alice, bob] = model.parties;
  const payload = { owner: alice, reader: shared ? bob : alice, title: commandId, body: '' };
  const input = archives ? { contractId: archives, choice: 'Archive' } : { payload };
  const commands = [await composeCommand(network.participant(), { template: NOTE, ...input })];
  const synchronizerId = archives ? '' : network.synchronizers[on].id;
  const cancel = new AbortController();
  const progress = (message: string) => void (message.includes('is held') && cancel.abort());
  const init = { commandId, actAs: [alice], commands, synchronizerId };
  return submit(network.participant(), init, { signal: cancel.signal, progress });
}

const failureOf = (work: Promise<unknown>) =>
  work.then(() => expect.unreachable('It committed.'), describeError);

async function committed(world: World, { on, archives, shared }: Command, updateId: string) {
  const { model, network } = world;
  if (archives) {
    const contract = model.contracts.find(({ id }) => id === archives)!;
    contract.archived = true;
    return world.record(contract, 'archived', updateId);
  }
  const [root] = transactionView(await readTransaction(network.participant(), { updateId })).roots;
  const contract = { id: root.contractId!, shared, on, moves: 0, archived: false };
  model.contracts.push(contract);
  return world.record(contract, 'created', updateId);
}

async function run(world: World, wanted: Omit<Command, 'commandId'>) {
  const command = { ...wanted, commandId: unique('command') };
  const queue = world.model.queues[command.on];
  if (!queue) return committed(world, command, (await send(world, command)).updateId);
  expect((await failureOf(send(world, command))).message).toContain('is still queued');
  queue.push(command);
}

async function restart(world: World) {
  await world.manager.up(world.name);
  await world.reconnect();
  forgetEarlyRejections(world.model);
}

export const STEPS = {
  create: (world) => run(world, { on: world.random.below(2), shared: world.random.below(3) > 0 }),

  async archive(world) {
    const contract = world.pick(active(world));
    if (!contract) return false;
    const command = { ...contract, archives: contract.id };
    await run(world, command);
    // Under a hold, a rival follows it.
    if (world.model.queues[contract.on]) await run(world, command);
  },

  async archiveAgain(world) {
    const { model } = world;
    const contract = world.pick(model.contracts.filter(({ archived }) => archived));
    if (!contract) return false;
    const commandId = unique('late');
    const failure = await failureOf(send(world, { ...contract, archives: contract.id, commandId }));
    expect(failure.code).toBe('CONTRACT_NOT_FOUND');
    const lostTo = archivalOf(model, contract.id);
    model.history.push({ kind: 'rejection', commandId, offsets: [], lostTo });
  },

  async reassign(world) {
    const contract = world.pick(active(world));
    if (!contract || world.model.queues.some(Boolean)) return false;
    contract.on = 1 - contract.on;
    contract.moves++;
    const target = world.network.synchronizers[contract.on].alias;
    const [move] = await reassign(world.network, { contractIds: [contract.id], target });
    await world.record(contract, 'unassigned', move.unassignUpdateId!);
    await world.record(contract, 'assigned', move.assignUpdateId!);
  },

  async prune(world) {
    // Nothing of the last few seconds may be pruned.
    if (!world.network.lacks('setTime')) await STEPS.moveClock(world);
    const at = world.random.below(2);
    const participant = world.network.participants[at];
    const safe = await offsetToPrune(participant, 'safe').catch((error: unknown) => {
      expect(describeError(error).code).toBe('NOTHING_TO_PRUNE');
    });
    if (!safe) return;
    const upTo = safe - BigInt(world.random.below(3));
    if (upTo <= world.model.prunedUpTo[at]) return;
    await pruneParticipant(participant, upTo);
    world.model.prunedUpTo[at] = upTo;
  },

  async hold(world) {
    const on = world.random.below(2);
    if (world.model.queues[on]) return false;
    const synchronizer = world.network.synchronizers[on].alias;
    await simulator.holdSynchronizer(world.network, { synchronizer });
    world.model.queues[on] = [];
  },

  async resume(world) {
    const { model, network } = world;
    const on = model.queues.findIndex(Boolean);
    if (on < 0) return false;
    const synchronizer = network.synchronizers[on].alias;
    for (const command of model.queues[on]!) {
      const { commandId, archives = '', expired } = command;
      const { submission, updateId } = await simulator.releaseSubmission(network, { synchronizer });
      const lostTo = archivalOf(model, archives);
      expect([submission.commandId, !updateId]).toEqual([commandId, Boolean(expired || lostTo)]);
      if (updateId) await committed(world, command, updateId);
      else {
        const offset = await ledgerEnd(network.participant());
        model.history.push({ kind: 'rejection', commandId, offsets: [offset], lostTo });
      }
    }
    expect(await simulator.resumeSynchronizer(network, { synchronizer })).toEqual([]);
    model.queues[on] = undefined;
  },

  async moveClock(world): Promise<void> {
    await simulator.moveClock(world.network, { by: world.pick([2n * MINUTE, 30n * HOUR])! });
    for (const command of world.model.queues.flat()) if (command) command.expired = true;
  },

  async snapshot({ manager, name, snapshots, model }) {
    const label = `snapshot-${snapshots.size}`;
    await saveSnapshot(manager, name, label);
    snapshots.set(label, structuredClone(model));
  },

  async restore(world) {
    const label = world.pick([...world.snapshots.keys()]);
    if (!label) return false;
    await restoreSnapshot(world.manager, world.name, label);
    world.model = structuredClone(world.snapshots.get(label)!);
    forgetEarlyRejections(world.model);
    await world.reconnect();
  },

  async reset(world) {
    await world.manager.reset(world.name);
    await world.populate();
  },

  async kill(world) {
    const { notes } = await world.manager.get(world.name);
    const own = notes.process as OwnProcess;
    process.kill(own.pid, 'SIGKILL');
    await eventually(async () => expect(await isAlive(own)).toBe(false));
    await restart(world);
  },

  async restart(world) {
    await world.manager.down(world.name);
    await restart(world);
  },
} satisfies Record<string, Step>;

export type StepName = keyof typeof STEPS;
