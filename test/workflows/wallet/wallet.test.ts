import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { CommandService } from '#proto/ledger';
import { hintOf } from '../../../src/core/canton/ids';
import { readTransaction } from '../../../src/core/client/read-transaction';
import { connect, type Network } from '../../../src/core/client';
import { readCommands } from '../../../src/workflows/commands';
import { onboardParty, type PartyContext } from '../../../src/workflows/parties';
import { loadReplay, readTarget, reportOn } from '../../../src/workflows/replay';
import { readTimeline } from '../../../src/workflows/timeline';
import {
  executePrepared,
  inspectPrepared,
  signPrepared,
} from '../../../src/workflows/transactions';
import * as wallet from '../../../src/workflows/wallet';
import { amountOf, unitsOf } from '../../../src/workflows/wallet/amounts';
import { startServicesOn } from '../../splice/beside-canton';
import { localNetToken, startSplice } from '../../splice/support';
import { scratchFolder } from '../../support/cli';
import { onRealCanton, unique } from '../../support/ledgers';
import { withDars } from '../../support/outside';
import { freshKeys } from '../parties/support';

const PATIENCE = { timeout: 60_000, interval: 250 };
const folder = scratchFolder();

test('amounts are exact', () => {
  const sum = unitsOf('9007199254740993.1') + unitsOf('0.0000000002');
  expect(amountOf(sum)).toBe('9007199254740993.1000000002');
  expect(amountOf(unitsOf('-0.5'))).toBe('-0.5000000000');
});

function suite(start: () => Promise<{ network: Network; stop(): unknown }>) {
  let network: Network, context: PartyContext, stop: () => unknown;
  let user: wallet.Owner, provider: wallet.Owner, alice: wallet.Owner;
  let USER: string, PROVIDER: string;

  /** The last participant hosts the DSO, which sees every step, a moment after its submitter. */
  async function seenByAll({ updateId }: { updateId: string }) {
    await vi.waitFor(() => readTransaction(network.participants.at(-1)!, { updateId }), PATIENCE);
  }

  /** Gives the words of the result, or those that an external party signs on. */
  async function send(plan: Promise<wallet.Plan>) {
    const sent = await wallet.sendPlan(await plan);
    if ('committed' in sent) return seenByAll(sent.committed).then(() => sent.committed.summary);
    await seenByAll(await executePrepared(context, await signPrepared(context, sent.prepared)));
    return inspectPrepared(sent.prepared).summary[0].replace(/::1220\w{4}…/g, '');
  }
  const pay = (from: wallet.Owner, to: string, amount: string) =>
    send(wallet.planTransfer(from, { to, amount, reason: 'Lunch' }));
  const held = async (owner: wallet.Owner) =>
    (await wallet.readWallet(owner)).balances.map(({ free, locked }) => [free, locked]);

  beforeAll(async () => {
    ({ network, stop } = await start());
    context = { network, keys: freshKeys(folder) };
    const { partyId } = await onboardParty(context, { hint: 'alice' });
    const [first, second] = network.participants.map(({ name }) => name);
    [user, provider, alice] = await Promise.all(
      [first, second, partyId].map((name) => wallet.ownerOf(network, name)),
    );
    [USER, PROVIDER] = [user.party, provider.party].map(hintOf);
    await send(wallet.planTap(user, '100.0000000001'));
  });
  afterAll(() => stop?.());

  test('an offer locks its amount until it is accepted', async () => {
    expect(await pay(user, provider.party, '30')).toBe(
      `${USER} offers 30.0 Amulet to ${PROVIDER}.`,
    );
    expect(await held(user)).toEqual([['70.0000000001', '30.0000000000']]);
    await expect
      .poll(async () => (await wallet.readWallet(provider)).offers)
      .toMatchObject([
        { sender: user.party, amount: '30.0000000000', reason: 'Lunch', awaitsReceiver: true },
      ]);
    await expect(wallet.planAnswer(user, { answer: 'accept' })).rejects.toThrow('no pending offer');
    expect(await send(wallet.planAnswer(provider, { answer: 'accept' }))).toBe(
      `${PROVIDER} accepts an offer: ${USER} pays 30.0 Amulet to ${PROVIDER}.`,
    );
    await expect.poll(() => held(user), PATIENCE).toEqual([['70.0000000001', '0.0000000000']]);
    const all = await wallet.allBalances(network);
    expect(
      [provider, user].map((owner) => all.find(({ party }) => party === owner.party)),
    ).toMatchObject([
      { party: provider.party, free: '30.0000000000', locked: '0.0000000000' },
      { party: user.party, free: '70.0000000001', locked: '0.0000000000' },
    ]);
  });

  test.each(['reject', 'withdraw'] as const)('to %s an offer frees its amount', async (answer) => {
    await pay(user, provider.party, '5');
    const words = await send(wallet.planAnswer(answer === 'reject' ? provider : user, { answer }));
    expect(words).toContain(`${answer}s the offer of 5.0 Amulet from ${USER} to ${PROVIDER}.`);
    await expect.poll(() => held(user), PATIENCE).toEqual([['70.0000000001', '0.0000000000']]);
  });

  test("a registry can be named by its address, and must be the instrument's", async () => {
    const request = {
      to: user.party,
      amount: '1',
      registry: new URL(network.endpoints.scanApi!).origin,
    };
    expect(await send(wallet.planTransfer(user, request))).toBe(
      `${USER} pays 1.0 Amulet to ${USER}.`,
    );
    await expect(wallet.planTransfer(user, { ...request, admin: alice.party })).rejects.toThrow(
      'a registry of its own',
    );
  });

  test('more than is free, and what is no amount, are refused', async () => {
    await expect(pay(user, alice.party, '70.0000000002')).rejects.toThrow(
      'has 70.0000000001 Amulet free',
    );
    await expect(pay(user, alice.party, '1e3')).rejects.toThrow('is not an amount');
    await expect(pay(alice, user.party, '1')).rejects.toThrow('holds nothing');
  });

  test('an external party signs on the words of its transfer', async () => {
    expect([alice.external, user.external]).toEqual([true, false]);
    await send(wallet.planTap(alice, '10'));
    expect(await pay(alice, user.party, '2.5')).toMatch(
      `alice offers 2.5 Amulet (issued by DSO) to ${USER}, until 2`,
    );
    await pay(user, alice.party, '1');
    expect(await send(wallet.planAnswer(alice, { answer: 'accept' }))).toBe(
      `alice accepts an offer: ${USER} pays 1.0 Amulet (issued by DSO) to alice.`,
    );
    expect(await held(alice)).toEqual([['8.5000000000', '2.5000000000']]);
  });

  test('with a preapproval, a payment takes one step', async () => {
    await wallet.sendPlan(await wallet.planPreapproval(provider));
    await expect
      .poll(() => wallet.preapprovalOf(provider), PATIENCE)
      .toMatchObject({ state: 'active' });
    await expect(wallet.planPreapproval(provider)).rejects.toThrow('already');
    expect(await pay(alice, provider.party, '4')).toBe(
      `alice pays 4.0 Amulet (issued by DSO) to ${PROVIDER}.`,
    );
    await send(wallet.planPreapprovalEnd(provider));
    expect(await wallet.preapprovalOf(provider)).toEqual({ state: 'none' });
  });

  test('the history adds up to the balance, and the timeline has the same words', async () => {
    for (const owner of [user, provider, alice]) {
      const changes = (await wallet.walletHistory(owner, 100)).entries.flatMap((e) => e.changes);
      const sum = (part: string) => amountOf(changes.reduce((a, c) => a + unitsOf(c[part]), 0n));
      expect([[sum('free'), sum('locked')]]).toEqual(await held(owner));
    }
    const words = `alice pays 4.0 Amulet to ${PROVIDER}`;
    expect(await wallet.walletHistory(alice, 1)).toMatchObject({
      entries: [{ summary: words, changes: [{ free: '-4.0000000000' }] }],
      partial: true,
    });
    const { entries } = await readTimeline(network, { limit: 100 });
    expect(entries.map(({ summary }) => summary)).toContain(words);
  });

  test("a transfer that an app sent, and that failed, replays in Amulet's source", async () => {
    const { command, disclosedContracts } = await wallet.planTransfer(user, {
      to: alice.party,
      amount: '61.25',
    });
    const commands = [JSON.parse(JSON.stringify(command).replace('"61.25"', '"5000"'))];
    const commandId = unique('too-much');
    const json = { actAs: [user.party], commandId, commands, disclosedContracts };
    const read = await readCommands(network, json);
    await expect(
      read.participant.ledger
        .service(CommandService)
        .submitAndWait({ commands: { ...read.commands, userId: read.participant.userId } }),
    ).rejects.toThrow();
    const replay = await loadReplay(readTarget({ commandId }), async () => network);
    const { ok, failure, stack } = await reportOn(replay);
    expect(ok).toBe(false);
    expect(failure?.message).toContain('Insufficient funds: you are missing 4930.9999999999');
    expect(stack?.[0]).toMatchObject({ path: 'Splice/AmuletRules.daml', line: 1143 });
  });
}

withDars("a wallet on Splice's DARs", () =>
  suite(async () => {
    const { endpoints, stop } = await startSplice();
    const tokens = { token: () => localNetToken('ledger-api-user') };
    const network = connect(endpoints, () => ({ tokens, userId: 'ledger-api-user' }));
    return { network, stop: () => Promise.all([network.close(), stop()]) };
  }),
);

withDars('a wallet', () =>
  onRealCanton("with Splice's services beside it", (canton) =>
    suite(async () => {
      const { endpoints, stop } = await startServicesOn(canton());
      // The services take a user's name for its token, and Canton ignores it.
      const network = connect(endpoints, () => ({ tokens: { token: async () => 'workbench' } }));
      return { network, stop: () => Promise.all([network.close(), stop()]) };
    }),
  ),
);
