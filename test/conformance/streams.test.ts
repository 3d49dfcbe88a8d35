import { beforeAll, expect, test } from 'vitest';
import * as api from '#proto/ledger';
import { byTransport, onEveryLedger } from '../support/ledgers';
import { ACS_DELTA, all, asParties, only, outcomeOf, USER, useStage } from './stage';

onEveryLedger('reading the ledger', (network) => {
  const stage = useStage(network);
  let alice, begin, end, coins, updateFormat;
  const updates = () => stage().first.ledger.service(api.UpdateService);
  const state = () => stage().first.ledger.service(api.StateService);
  const completions = () => stage().first.ledger.service(api.CommandCompletionService);
  const offsetsOf = (responses) =>
    responses
      .filter(({ update }) => update.case === 'transaction')
      .map(({ update }) => update.value.offset);

  beforeAll(async () => {
    const s = stage();
    begin = await s.end();
    alice = await s.party('alice');
    coins = [await s.coin(alice), await s.coin(alice), await s.coin(alice)];
    end = (await s.submit(alice, s.exercise('Coin', coins[0].contractId, 'Archive'))).offset;
    updateFormat = {
      includeTransactions: { eventFormat: asParties([alice]), transactionShape: ACS_DELTA },
    };
  });

  const FAR = 10n ** 12n;
  const range = (more) =>
    updates().getUpdates({ beginExclusive: begin, endInclusive: end, updateFormat, ...more });
  const activeAt = (more) =>
    state().getActiveContracts({ activeAtOffset: end, eventFormat: asParties([alice]), ...more });
  const filtered = (kind, filter) =>
    activeAt({ eventFormat: asParties([alice], only(kind, filter)) });

  test.for([
    ['a negative begin', () => range({ beginExclusive: -1n }), 'INVALID_ARGUMENT NEGATIVE_OFFSET'],
    ['an end of zero', () => range({ endInclusive: 0n }), 'INVALID_ARGUMENT NON_POSITIVE_OFFSET'],
    [
      'a begin after the ledger end',
      () => range({ beginExclusive: FAR, endInclusive: undefined }),
      'OUT_OF_RANGE OFFSET_AFTER_LEDGER_END',
    ],
    [
      'an end after the ledger end',
      () => range({ endInclusive: FAR }),
      'OUT_OF_RANGE OFFSET_AFTER_LEDGER_END',
    ],
    [
      'an end before the begin',
      () => range({ beginExclusive: end, endInclusive: end - 1n }),
      'FAILED_PRECONDITION OFFSET_OUT_OF_RANGE',
    ],
    [
      'a descent with no end',
      () => range({ endInclusive: undefined, descendingOrder: true }),
      'INVALID_ARGUMENT DESCENDING_ORDER_MISSING_END',
    ],
    [
      'no update format',
      () => range({ updateFormat: undefined }),
      byTransport('INVALID_ARGUMENT MISSING_FIELD', 'INVALID_ARGUMENT INVALID_ARGUMENT'),
    ],
    [
      'no shape',
      () => range({ updateFormat: { includeTransactions: { eventFormat: asParties([alice]) } } }),
      'INVALID_ARGUMENT MISSING_FIELD',
    ],
    [
      'an update at offset zero',
      () => updates().getUpdateByOffset({ offset: 0n, updateFormat }),
      'INVALID_ARGUMENT NON_POSITIVE_OFFSET',
    ],
    [
      'an update after the ledger end',
      () => updates().getUpdateByOffset({ offset: FAR, updateFormat }),
      'NOT_FOUND UPDATE_NOT_FOUND',
    ],
    [
      'a malformed update id',
      () => updates().getUpdateById({ updateId: 'xyz', updateFormat }),
      'INVALID_ARGUMENT INVALID_ARGUMENT',
    ],
    [
      'a malformed page token',
      () => updates().getUpdatesPage({ updateFormat, pageToken: Uint8Array.of(9) }),
      'INVALID_ARGUMENT INVALID_FIELD',
    ],
    [
      'a page of no size',
      () => updates().getUpdatesPage({ updateFormat, maxPageSize: 0 }),
      'INVALID_ARGUMENT INVALID_ARGUMENT',
    ],
    [
      'active contracts after the ledger end',
      () => activeAt({ activeAtOffset: FAR }),
      'OUT_OF_RANGE OFFSET_AFTER_LEDGER_END',
    ],
    [
      'no event format',
      () => activeAt({ eventFormat: undefined }),
      byTransport('INVALID_ARGUMENT MISSING_FIELD', 'INVALID_ARGUMENT INVALID_ARGUMENT'),
    ],
    [
      'an empty event format',
      () => activeAt({ eventFormat: {} }),
      'INVALID_ARGUMENT INVALID_ARGUMENT',
    ],
    [
      'a malformed continuation',
      () => activeAt({ streamContinuationToken: Uint8Array.of(9) }),
      'INVALID_ARGUMENT INVALID_FIELD',
    ],
    [
      'an unknown package name',
      () =>
        filtered('templateFilter', {
          templateId: { ...stage().template('Coin'), packageId: '#nothing' },
        }),
      'NOT_FOUND PACKAGE_NAMES_NOT_FOUND',
    ],
    [
      'a filter by package id',
      () => filtered('templateFilter', { templateId: coins[0].templateId }),
      'INVALID_ARGUMENT INVALID_FIELD',
    ],
    [
      'an unknown template',
      () => filtered('templateFilter', { templateId: stage().template('Nothing') }),
      'NOT_FOUND NO_TEMPLATES_FOR_PACKAGE_NAME_AND_QUALIFIED_NAME',
    ],
    [
      'an unknown interface',
      () => filtered('interfaceFilter', { interfaceId: stage().template('Coin') }),
      'NOT_FOUND NO_INTERFACE_FOR_PACKAGE_NAME_AND_QUALIFIED_NAME',
    ],
    [
      'completions of no party',
      () => completions().completionStream({ userId: USER, beginExclusive: begin }),
      'INVALID_ARGUMENT MISSING_FIELD',
    ],
    [
      'completions after the ledger end',
      () => completions().completionStream({ userId: USER, parties: [alice], beginExclusive: FAR }),
      'OUT_OF_RANGE OFFSET_AFTER_LEDGER_END',
    ],
  ])('refuses %s', async ([, call, expected]) => {
    expect(await outcomeOf(call())).toBe(expected);
  });

  test('updates come in either order', async () => {
    const offsets = [...coins.map(({ offset }) => offset), end];
    expect(offsetsOf(await all(range({})))).toEqual(offsets);
    expect(offsetsOf(await all(range({ descendingOrder: true })))).toEqual(offsets.toReversed());
  });

  test.for([false, true])(
    'pages of updates leave no gap (descending: %s)',
    async (descendingOrder) => {
      const request = {
        beginOffsetExclusive: begin,
        endOffsetInclusive: end,
        maxPageSize: 3,
        updateFormat,
        descendingOrder,
      };
      const one = await updates().getUpdatesPage(request);
      const two = await updates().getUpdatesPage({ ...request, pageToken: one.nextPageToken });
      const [low, high] = descendingOrder ? [two, one] : [one, two];
      expect([one.updates.length, two.updates.length, two.nextPageToken]).toEqual([
        3,
        1,
        undefined,
      ]);
      expect([
        low.lowestPageOffsetExclusive,
        low.highestPageOffsetInclusive,
        high.highestPageOffsetInclusive,
      ]).toEqual([begin, high.lowestPageOffsetExclusive, end]);
    },
  );

  test('the last page of updates with no end has a token only while more may be read', async () => {
    const page = await updates().getUpdatesPage({ beginOffsetExclusive: begin, updateFormat });
    expect([page.updates.length, page.nextPageToken !== undefined]).toEqual([4, true]);
  });

  test('the allocation of a party is an update', async () => {
    const includeTopologyEvents = { includeParticipantAuthorizationEvents: { parties: [alice] } };
    const [{ update }] = (await all(range({ updateFormat: { includeTopologyEvents } }))).filter(
      ({ update }) => update.case !== 'offsetCheckpoint',
    );
    expect(update.value.events).toMatchObject([
      {
        event: {
          case: 'participantAuthorizationAdded',
          value: { partyId: alice, participantPermission: api.ParticipantPermission.SUBMISSION },
        },
      },
    ]);
  });

  test('active contracts can be read at any offset, resumed, and paged', async () => {
    const ids = coins.map(({ contractId }) => contractId);
    const idsOf = (entries) =>
      entries.map(({ contractEntry }) => contractEntry.value.createdEvent.contractId);
    expect(await stage().activeIds(alice, undefined, coins[1].offset)).toEqual(ids.slice(0, 2));
    expect(await stage().activeIds(alice, undefined, 0n)).toEqual([]);
    const now = await all(activeAt({}));
    expect(idsOf(now)).toEqual(ids.slice(1));
    expect(
      idsOf(await all(activeAt({ streamContinuationToken: now[0].streamContinuationToken }))),
    ).toEqual(ids.slice(2));

    const request = { activeAtOffset: end - 1n, eventFormat: asParties([alice]), maxPageSize: 2 };
    const one = await state().getActiveContractsPage(request);
    const two = await state().getActiveContractsPage({ ...request, pageToken: one.nextPageToken });
    expect([idsOf(one.activeContracts), idsOf(two.activeContracts), two.nextPageToken]).toEqual([
      ids.slice(0, 2),
      ids.slice(2),
      undefined,
    ]);
  });

  test('an open stream delivers what comes later', async () => {
    const s = stage();
    const stream = updates().getUpdates({ beginExclusive: await s.end(), updateFormat });
    const arriving = (async () => {
      for await (const { update } of stream)
        if (update.case === 'transaction') return update.value.offset;
    })();
    expect((await s.coin(alice)).offset).toBe(await arriving);
  });

  test("a party's synchronizers are those that host it", async () => {
    const { connectedSynchronizers } = await state().getConnectedSynchronizers({ party: alice });
    expect(connectedSynchronizers).toMatchObject([
      { synchronizerId: stage().here, permission: api.ParticipantPermission.SUBMISSION },
    ]);
  });
});
