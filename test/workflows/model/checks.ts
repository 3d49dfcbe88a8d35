// What the reading workflows say, held against the model.
import { expect } from 'vitest';
import { StateService } from '#proto/ledger';
import type { CompletionView } from '../../../src/workflows/completions/completion-view';
import { contractLife, disclosureOf, listContracts } from '../../../src/workflows/contracts';
import { readQueue } from '../../../src/workflows/simulator';
import { readTimeline } from '../../../src/workflows/timeline/watch';
import { transactionSeenBy } from '../../../src/workflows/trees/view-as';
import { watchCompletions } from '../../../src/workflows/completions/watch-completions';
import { withHolds } from '../../../src/networks/manager/holds';
import { archivalOf, isEarly, isKept, updatesOf, type Contract } from './model';
import type { World } from './world';

const seenOn = ({ model }: World, at: number) =>
  model.contracts.filter(({ shared }) => shared || at === 0);

async function endpoints({ manager, name, network, model }: World) {
  const status = await withHolds(manager, await manager.status(name));
  const ids = status.endpoints?.synchronizers.map(({ id }) => id);
  for (const { ledger } of network.participants) {
    const connected = await ledger.service(StateService).getConnectedSynchronizers({});
    const actual = connected.connectedSynchronizers.map(({ synchronizerId }) => synchronizerId);
    expect(ids?.toSorted(), 'the synchronizers').toEqual(actual.sort());
  }
  const held = network.synchronizers.filter((_, on) => model.queues[on]);
  expect(status.held ?? [], 'the holds').toEqual(held.map(({ alias }) => alias));
  for (const each of held) {
    const { submissions } = await readQueue(network, { synchronizer: each.alias });
    expect(submissions, 'the queue').toMatchObject(
      model.queues[network.synchronizers.indexOf(each)]!.map(({ commandId }) => ({ commandId })),
    );
  }
}

async function activeContracts(world: World) {
  const { network, model } = world;
  for (const [at, participant] of network.participants.entries()) {
    const { contracts } = await listContracts(participant, {
      viewAs: model.parties[at],
      limit: 1000,
    });
    const listed = contracts.map((c) => [c.contractId, c.synchronizerId, c.reassignmentCounter]);
    const expected = seenOn(world, at)
      .filter(({ archived }) => !archived)
      .map(({ id, on, moves }) => [id, network.synchronizers[on].id, `${moves}`]);
    expect(listed.sort(), `the contracts of ${participant.name}`).toEqual(expected.sort());
  }
}

async function lifeOf({ network, model }: World, { id, on, archived }: Contract, at: number) {
  const participant = network.participants[at];
  const what = `the contract ${id.slice(0, 10)} on ${participant.name}`;
  if (archived && !isKept(model, archivalOf(model, id)!, at)) {
    return expect(contractLife(participant, id), what).rejects.toThrow('may have been pruned');
  }
  const synchronizerId = network.synchronizers[on].id;
  const life = await contractLife(participant, id);
  expect(life, what).toMatchObject({ state: archived ? 'archived' : 'active', synchronizerId });
  const kept = updatesOf(model).filter((each) => each.contract === id && isKept(model, each, at));
  // Synchronizers have no common order, so a participant may see an assignment first.
  kept.sort((a, b) => Number(a.offsets[at]! - b.offsets[at]!));
  expect(
    life.steps.flatMap(({ kind, updateId }) => (updateId ? [[kind, updateId]] : [])),
    `the history of ${what}`,
  ).toEqual(kept.map(({ step, updateId }) => [step, updateId]));
  const disclosure = expect(disclosureOf(participant, id), `the disclosure of ${what}`);
  await (archived
    ? disclosure.rejects.toThrow('is archived')
    : disclosure.resolves.toMatchObject({ synchronizerId }));
}

/** The contracts that last changed or moved, and one of the others. */
async function lives(world: World) {
  const updates = updatesOf(world.model);
  const lastMove = updates.findLast(({ step }) => step === 'assigned');
  const chosen = [updates.at(-1), lastMove, world.pick(updates)].map((each) => each?.contract);
  for (const at of [0, 1]) {
    const contracts = seenOn(world, at).filter(({ id }) => chosen.includes(id));
    await Promise.all(contracts.map((contract) => lifeOf(world, contract, at)));
  }
}

async function privacy({ network, model }: World) {
  const [alice, bob] = model.parties;
  const transactions = updatesOf(model).filter(({ kind }) => kind === 'transaction');
  for (const update of transactions.slice(-4)) {
    const { transaction, prunedUpTo } = await transactionSeenBy(network, bob, update.updateId);
    const what = `what Bob sees of ${update.updateId.slice(0, 12)}`;
    if (isKept(model, update, 1)) {
      const known = update.step === 'created' ? [alice, bob] : expect.arrayContaining([bob]);
      expect(transaction?.roots[0].seenByAtLeast, what).toEqual(known);
      continue;
    }
    expect(transaction, what).toBeUndefined();
    // Of what he never saw, a pruned participant may say either.
    if (update.offsets[1]) expect(prunedUpTo, what).toBe(`${model.prunedUpTo[1]}`);
    else if (model.prunedUpTo[1] === 0n) expect(prunedUpTo, what).toBeUndefined();
  }
}

async function timeline({ network, model }: World) {
  const { entries } = await readTimeline(network, { limit: 2000 });
  const names = network.participants.map(({ name }) => name);
  const shown = entries.filter(({ kind }) => kind !== 'topology');
  const isShown = (each: (typeof model.history)[number]) =>
    isEarly(each) || isKept(model, each, 0) || isKept(model, each, 1);
  const expected = model.history.filter(isShown).map((each) => ({
    kind: each.kind,
    id: each.kind === 'rejection' ? each.commandId : each.updateId,
    lanes: names.filter((_, at) => isKept(model, each, at) || (at === 0 && isEarly(each))),
    lostTo:
      each.kind === 'rejection' && each.lostTo && isShown(each.lostTo)
        ? each.lostTo.updateId
        : undefined,
  }));
  expect(
    shown.map(({ kind, updateId, commandId, lanes, lostTo }) => ({
      kind,
      id: updateId ?? commandId,
      lanes: Object.keys(lanes).sort(),
      lostTo,
    })),
    'the timeline',
  ).toEqual(expected);
}

/** From some offset on: every completion after it, and nothing sequenced that passes for early. */
async function completions(world: World) {
  const { network, model } = world;
  const kept = model.history.filter((each) => isKept(model, each, 0));
  const skipped = world.random.below(kept.length + 1);
  const after = kept[skipped - 1]?.offsets[0] ?? model.prunedUpTo[0];
  const expected = kept.slice(skipped);
  const [sequenced, early]: CompletionView[][] = [[], []];
  const done = new AbortController();
  let polled = false;
  const endIfRead = () => void (polled && sequenced.length >= expected.length && done.abort());
  await watchCompletions(network.participant(), {
    signal: AbortSignal.any([done.signal, AbortSignal.timeout(30_000)]),
    after,
    onCompletion: (each) => ((each.offset ? sequenced : early).push(each), endIfRead()),
    onPolled: () => ((polled = true), endIfRead()),
  });
  expect(
    sequenced.map(({ offset, updateId, commandId }) => [offset, updateId ?? commandId]),
    `the completions after ${after}`,
  ).toEqual(
    expected.map((each) => [
      `${each.offsets[0]}`,
      'updateId' in each ? each.updateId : each.commandId,
    ]),
  );
  const earlyIds = (history: typeof model.history) =>
    history.flatMap((each) => ('commandId' in each && isEarly(each) ? each.commandId : []));
  const listed = early.map(({ commandId }) => commandId);
  const later = model.history.slice(model.history.indexOf(kept[skipped - 1]) + 1);
  expect(earlyIds(model.history), 'the early rejections').toEqual(expect.arrayContaining(listed));
  expect(listed, 'the early rejections').toEqual(expect.arrayContaining(earlyIds(later)));
}

export async function check(world: World) {
  const checks = [endpoints, activeContracts, lives, privacy, timeline, completions];
  await Promise.all(checks.map((each) => each(world)));
}
