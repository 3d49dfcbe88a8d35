import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { SimulatorService } from '#proto/workbench';
import { DAY, MINUTE, parseInstant } from '../../src/core/base/time';
import { connect, type Network } from '../../src/core/client';
import { moveClock, readClock } from '../../src/workflows/simulator';
import { withDars } from '../support/outside';
import { caller, coins, localNetToken, pay, startSplice, type Caller } from './support';

withDars("Splice's automation, on static time", () => {
  let running: Awaited<ReturnType<typeof startSplice>>;
  let network: Network, alice: Caller, bob: Caller, bobParty: string;
  const simulator = () => network.participant().admin.service(SimulatorService);
  const advance = (by: bigint) => moveClock(network, { by });
  const now = async () => parseInstant((await readClock(network)).now);
  const inAMinute = async () => ({ expires_at: Number((await now()) + MINUTE) });

  beforeAll(async () => {
    running = await startSplice({ staticTime: true });
    network = connect(running.endpoints, () => ({
      tokens: { token: () => localNetToken('ledger-api-user') },
    }));
    [alice, bob] = await Promise.all(
      running.endpoints.participants.map(async ({ name, validatorApi }) =>
        caller(validatorApi!, await localNetToken(name)),
      ),
    );
    bobParty = (await bob('/v0/validator-user')).party_id;
    await alice('/v0/wallet/tap', { amount: '1' });
    await simulator().saveSnapshot({ name: 'start' });
  }, 120_000);
  beforeEach(async () => void (await simulator().revert({ name: 'start' })));
  afterAll(() => [network?.close(), running?.stop()]);

  /** A star marks those that a wallet would take for open. */
  async function rounds() {
    const [time, answer] = [
      await now(),
      await alice('/v0/scan-proxy/open-and-issuing-mining-rounds'),
    ];
    const line = (list: { contract: { payload: ReturnType<typeof JSON.parse> } }[]) =>
      list
        .map(({ contract: { payload } }) => {
          const isOpen =
            parseInstant(payload.opensAt) <= time && time < parseInstant(payload.targetClosesAt);
          return `${payload.round.number}${isOpen ? '*' : ''}`;
        })
        .join(' ');
    return `open ${line(answer.open_mining_rounds)}; issuing ${line(answer.issuing_mining_rounds)}`.trim();
  }

  const factory = () =>
    alice('/v0/scan-proxy/registry/transfer-instruction/v1/transfer-factory', {
      choiceArguments: { transfer: { sender: 'a::b', receiver: bobParty } },
    });

  test('a round closes every ten minutes, issues, and goes', async () => {
    const seen = [await rounds()];
    for (let tick = 0; tick < 4; tick++) seen.push(await advance(10n * MINUTE).then(rounds));
    expect(seen).toEqual([
      'open 0* 1* 2; issuing',
      'open 1* 2* 3; issuing 0',
      'open 2* 3* 4; issuing 0* 1',
      'open 3* 4* 5; issuing 0* 1* 2',
      'open 4* 5* 6; issuing 1* 2* 3',
    ]);
  });

  test.each([
    [25n * MINUTE, 'open 2* 3* 4; issuing 0 1'],
    [35n * MINUTE, 'open 3* 4* 5; issuing 0 1 2'],
    [365n * DAY, 'open 52560* 52561* 52562; issuing 0 1 2'],
  ])(
    'after a jump of %d microseconds, the rounds are where they would have been',
    async (jump, expected) => {
      await advance(jump);
      expect(await rounds()).toBe(expected);
      expect((await pay(alice, bobParty, '1', await inAMinute())).output).toHaveProperty(
        'transfer_instruction_cid',
      );
    },
  );

  test('a config state is replaced after a day, and not by a shorter jump', async () => {
    const state = async () =>
      (await factory()).choiceContext.choiceContextData.values['external-party-config-state'];
    const first = await state();
    await advance(DAY - MINUTE);
    expect(await state()).toEqual(first);
    await advance(MINUTE);
    expect(await state()).not.toEqual(first);
  });

  test('a preapproval is renewed, and one that the clock has jumped past does not count', async () => {
    const daysLeft = async () => {
      const { transfer_preapproval: found } = await bob(
        `/v0/scan-proxy/transfer-preapprovals/by-party/${bobParty}`,
      );
      return (parseInstant(found.contract.payload.expiresAt) - (await now())) / DAY;
    };
    await bob('/v0/wallet/transfer-preapproval', {});
    expect([
      await daysLeft(),
      await advance(59n * DAY).then(daysLeft),
      await advance(DAY).then(daysLeft),
    ]).toEqual([90n, 31n, 120n]);
    await advance(121n * DAY);
    expect((await factory()).transferKind).toBe('offer');
  });

  test("a featured provider's wallet collects the reward for a transfer", async () => {
    await bob('/v0/wallet/self-grant-feature-app-right', {});
    await bob('/v0/wallet/transfer-preapproval', {});
    await pay(alice, bobParty, '1', await inAMinute());
    await advance(MINUTE);
    const { app_reward_coupons: coupons } = await bob('/v0/wallet/app-reward-coupons');
    expect(coupons).toMatchObject([{ payload: { featured: true, amount: '200.0000000000' } }]);
    await advance(DAY);
    expect(await coins(bob)).toBe(1);
    await advance(DAY);
    // A coupon of 200 earns a hundredfold, which is the cap.
    expect(await coins(bob)).toBe(20_001);
  });

  test('an offer whose deadline has passed is refused by Amulet, and can be withdrawn', async () => {
    const { output } = await pay(alice, bobParty, '7', await inAMinute());
    const offer = `/v0/wallet/token-standard/transfers/${output.transfer_instruction_cid}`;
    await advance(2n * MINUTE);
    expect(await bob.send(`${offer}/accept`, {})).toMatchObject({
      status: 400,
      json: { error: expect.stringContaining('executeBefore') },
    });
    await alice(`${offer}/withdraw`, {});
    expect(await coins(alice)).toBe(200);
  });
});
