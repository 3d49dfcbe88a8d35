import { beforeAll, expect, test } from 'vitest';
import { eventually } from '../support/eventually';
import { onEveryLedger } from '../support/ledgers';
import { asParties, outcomeOf, useStage } from './stage';

onEveryLedger('reassignment', (network) => {
  const stage = useStage(network);
  let alice, bob, homebody;

  beforeAll(async () => {
    const s = stage();
    const both = [s.here, s.there];
    [alice, bob, homebody] = await Promise.all([
      s.party('alice', s.first, both),
      s.party('bob', s.second, both),
      s.party('homebody'),
    ]);
  });

  const entryOf = async (party, contractId, on?) =>
    (await stage().active(asParties([party]), on)).filter(
      ({ value }) => value.createdEvent?.contractId === contractId,
    );

  test('refuses what cannot move', async () => {
    const s = stage();
    const [{ contractId }, bound] = await Promise.all([s.coin(alice), s.coin(alice, homebody)]);
    const attempts = {
      'to the same synchronizer': s.reassign(alice, 'unassignCommand', {
        contractId,
        target: s.here,
      }),
      'to an unknown synchronizer': s.reassign(alice, 'unassignCommand', {
        contractId,
        target: alice,
      }),
      'from the wrong one': s.reassign(alice, 'unassignCommand', {
        contractId,
        source: s.there,
        target: s.here,
      }),
      'by a stranger': s.reassign(homebody, 'unassignCommand', { contractId }),
      'with a stakeholder left behind': s.reassign(alice, 'unassignCommand', {
        contractId: bound.contractId,
      }),
      'an unknown contract': s.reassign(alice, 'unassignCommand', {
        contractId: contractId.replace(/^00../, '00ff').replace(/..$/, '00'),
      }),
      'an unknown reassignment': s.reassign(alice, 'assignCommand', {
        reassignmentId: `001220${'0'.repeat(64)}`,
      }),
    };
    const outcomes = await Promise.all(
      Object.entries(attempts).map(async ([name, call]) => [name, await outcomeOf(call)]),
    );
    expect(Object.fromEntries(outcomes)).toEqual(
      Object.fromEntries(
        Object.keys(attempts).map((name) => [name, 'INVALID_ARGUMENT INVALID_ARGUMENT']),
      ),
    );
  });

  test('between its halves a contract is incomplete for every stakeholder, and then it has moved', async () => {
    const s = stage();
    const { contractId, offset } = await s.coin(alice, bob);
    const { reassignment } = await s.reassign(alice, 'unassignCommand', { contractId });
    const { reassignmentId } = reassignment.events[0].event.value;
    expect(await entryOf(alice, contractId)).toMatchObject([
      {
        case: 'incompleteUnassigned',
        value: {
          createdEvent: { offset },
          unassignedEvent: { reassignmentId, reassignmentCounter: 1n },
        },
      },
    ]);
    await eventually(async () =>
      expect(await entryOf(bob, contractId, s.second)).toMatchObject([
        { case: 'incompleteUnassigned' },
      ]),
    );
    expect(await outcomeOf(s.reassign(bob, 'assignCommand', { reassignmentId }, s.second))).toBe(
      'NOT_FOUND REASSIGNMENT_VALIDATION_FAILED',
    );

    const assigned = await s.reassign(alice, 'assignCommand', { reassignmentId });
    expect(await entryOf(alice, contractId)).toMatchObject([
      {
        case: 'activeContract',
        value: {
          synchronizerId: s.there,
          reassignmentCounter: 1n,
          createdEvent: { offset: assigned.reassignment.offset },
        },
      },
    ]);
    expect((await s.submit(alice, s.exercise('Coin', contractId, 'Archive'))).synchronizerId).toBe(
      s.there,
    );
  });

  test('a transaction brings its inputs to the synchronizer that it names', async () => {
    const s = stage();
    const { contractId } = await s.coin(alice);
    await s.submit(alice, s.exercise('Coin', contractId, 'Peek', { who: alice }), {
      synchronizerId: s.there,
    });
    expect(await entryOf(alice, contractId)).toMatchObject([
      { value: { synchronizerId: s.there, reassignmentCounter: 1n } },
    ]);
  });
});
