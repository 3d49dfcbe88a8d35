// What the routes must do, on any ledger.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { InteractiveSubmissionService } from '#proto/interactive';
import { toHex } from '../../src/core/base/bytes';
import { PrivateKey } from '../../src/core/crypto';
import { unique } from '../support/ledgers';
import { caller, coins, inAnHour, pay, type Caller } from './support';
import type { Running } from './support';
import { choosing, NO_META } from './choices';

const account = (owner: string) => ({ owner, provider: null, id: '' });

export function suite(start: () => Promise<Running>) {
  let running: Running;
  let operator: Caller, alice: Caller, bob: Caller, scan: Caller, registry: Caller, proxy: Caller;
  let as: (user: string) => Promise<Caller>;
  let aliceParty: string, bobParty: string, dso: string;

  beforeAll(async () => {
    running = await start();
    const { endpoints, roles, tokenOf } = running;
    const [own, sv] = [roles.validators[0], roles.validators.at(-1)!];
    const urlOf = (name: string) =>
      endpoints.participants.find((each) => each.name === name)!.validatorApi!;
    as = async (user) => caller(urlOf(own.participant), await tokenOf(user));
    [operator, alice] = [await as(own.operator), await as(own.walletUser)];
    bob = caller(urlOf(sv.participant), await tokenOf(sv.walletUser));
    [scan, registry] = [
      caller(endpoints.scanApi!),
      caller(`${new URL(endpoints.scanApi!).origin}/registry`),
    ];
    proxy = caller(`${urlOf(own.participant)}/v0/scan-proxy`, await tokenOf('anyone'));
    aliceParty = (await alice('/v0/validator-user')).party_id;
    bobParty = (await bob('/v0/wallet/user-status')).party_id;
    dso = (await scan('/v0/dso-party-id')).dso_party_id;
    await alice('/v0/wallet/tap', { amount: '50' });
  }, 600_000);
  afterAll(() => running?.stop());

  const app = () => ({
    participant: running.network.participant(),
    userId: running.roles.validators[0].operator,
    party: aliceParty,
  });
  const { commandsFor, choose } = choosing(app);

  const keysOf = (context: { choiceContextData: { values: object } }) =>
    Object.keys(context.choiceContextData.values).sort();
  const BASE = ['amulet-rules', 'external-party-config-state', 'open-round'];
  const holdings = async () =>
    (await alice('/v0/wallet/amulets')).amulets.map(
      (each: ReturnType<typeof JSON.parse>) => each.contract.contract.contract_id,
    );
  const terms = async () => ({
    amount: '3',
    instrumentId: { admin: dso, id: 'Amulet' },
    requestedAt: new Date(Date.now() - 60_000).toISOString(),
    executeBefore: new Date(Date.now() + 3_600_000).toISOString(),
    inputHoldingCids: await holdings(),
    meta: NO_META,
  });
  const kindOf = async (sender: string, receiver: string) =>
    (
      await registry('/transfer-instruction/v1/transfer-factory', {
        choiceArguments: { transfer: { sender, receiver, lock: null } },
      })
    ).transferKind;

  test('a tap counts dollars, and one that is sent again mints nothing', async () => {
    const before = await coins(alice);
    const request = { amount: '0.5', command_id: 'any text, ü' };
    expect(await alice('/v0/wallet/tap', request)).toEqual(await alice('/v0/wallet/tap', request));
    expect(await coins(alice)).toBe(before + 100);
  });

  test('Scan and its proxy give the same rules, and the rounds in ascending order', async () => {
    const { contract } = (await proxy('/amulet-rules')).amulet_rules;
    expect(contract.payload).toMatchObject({ dso, isDevNet: true });
    expect((await scan('/v0/amulet-rules', {})).amulet_rules_update.contract).toEqual(contract);
    const cached = await scan('/v0/amulet-rules', {
      cached_amulet_rules_contract_id: contract.contract_id,
    });
    expect(Object.keys(cached.amulet_rules_update)).toEqual(['domain_id']);
    const rounds = (await proxy('/open-and-issuing-mining-rounds')).open_mining_rounds;
    expect(
      rounds.map((each: ReturnType<typeof JSON.parse>) => each.contract.payload.round.number),
    ).toEqual(['0', '1', '2']);
    const known = {
      cached_open_mining_round_contract_ids: [],
      cached_issuing_round_contract_ids: [],
    };
    expect(
      Object.values((await scan('/v0/open-and-issuing-mining-rounds', known)).open_mining_rounds),
    ).toEqual(rounds);
    expect((await proxy('/dso')).amulet_rules.contract).toEqual(contract);
    expect(
      (await scan('/v0/external-party-amulet-rules', {})).external_party_amulet_rules_update
        .contract.payload,
    ).toEqual({ dso });
    expect((await scan('/v0/splice-instance-names')).amulet_name_acronym).toBe('AMT');
    const traffic = await scan('/v0/domains/global/members/PAR::app-user::1220ab/traffic-status');
    expect(traffic.traffic_status.target.total_purchased).toBe(0);
  });

  test('the registry has one instrument, whose supply is all the coin', async () => {
    expect((await proxy('/registry/metadata/v1/info')).adminId).toBe(dso);
    const [instrument] = (await registry('/metadata/v1/instruments')).instruments;
    expect(Number(instrument.totalSupply)).toBe(await coins(alice));
    expect((await registry('/metadata/v1/instruments/Amulet')).decimals).toBe(10);
    expect((await registry.send('/metadata/v1/instruments/Gold')).status).toBe(404);
  });

  test('a prepared transfer lists its inputs by id, which is how the wallet SDK hashes them', async () => {
    for (const amount of ['1', '2', '3']) await alice('/v0/wallet/tap', { amount });
    const transfer = { ...(await terms()), sender: aliceParty, receiver: aliceParty };
    const choiceArguments = { expectedAdmin: dso, transfer };
    const factory = await registry('/transfer-instruction/v1/transfer-factory', {
      choiceArguments,
    });
    const name =
      'splice-api-token-transfer-instruction-v1:Splice.Api.Token.TransferInstructionV1:TransferFactory';
    const { preparedTransaction } = await running.network
      .participant()
      .ledger.service(InteractiveSubmissionService)
      .prepareSubmission(
        commandsFor(
          name,
          'TransferFactory_Transfer',
          factory.factoryId,
          choiceArguments,
          factory.choiceContext,
        ),
      );
    const ids = preparedTransaction!.metadata!.inputContracts.map(
      ({ contract }) => contract.value!.contractId,
    );
    expect(ids.length).toBeGreaterThan(5);
    expect(ids).toEqual(ids.toSorted());
  });

  test('an offer to another participant locks the coin until it is answered', async () => {
    const [ofAlice, ofBob] = [await coins(alice), await coins(bob)];
    expect([await kindOf(aliceParty, bobParty), await kindOf(aliceParty, aliceParty)]).toEqual([
      'offer',
      'self',
    ]);
    const offers = await Promise.all(['1', '2', '4'].map((amount) => pay(alice, bobParty, amount)));
    const [first, second, third] = offers.map(({ output }) => output.transfer_instruction_cid);
    expect((await alice('/v0/wallet/balance')).effective_locked_qty).toBe('7.0000000000');
    await expect
      .poll(async () => (await bob('/v0/wallet/token-standard/transfers')).transfers.length, {
        timeout: 60_000,
      })
      .toBe(3);
    for (const path of ['v1', 'v2'].flatMap((v) =>
      ['accept', 'reject', 'withdraw'].map((choice) => `${v}/${first}/choice-contexts/${choice}`),
    )) {
      expect(keysOf(await registry(`/transfer-instruction/${path}`, {}))).toEqual(
        [...BASE, 'expire-lock'].sort(),
      );
    }
    await alice(`/v0/wallet/token-standard/transfers/${third}/withdraw`, {});
    await bob(`/v0/wallet/token-standard/transfers/${first}/accept`, {});
    await bob(`/v0/wallet/token-standard/transfers/${second}/reject`, {});
    expect(await coins(bob)).toBe(ofBob + 1);
    await expect.poll(() => coins(alice), { timeout: 60_000 }).toBe(ofAlice - 1);
    expect(
      (await registry.send(`/transfer-instruction/v1/${first}/choice-contexts/accept`, {})).status,
    ).toBe(404);
  });

  test("a preapproval makes a transfer direct, and marks its provider's activity", async () => {
    const missing = await proxy.send(`/transfer-preapprovals/by-party/${bobParty}`);
    expect(missing.json.error).toMatch(/^No TransferPreapproval found for party/);
    const made = await bob('/v0/wallet/transfer-preapproval', {});
    expect(await bob.send('/v0/wallet/transfer-preapproval', {})).toMatchObject({
      status: 409,
      json: made,
    });
    expect(await proxy(`/featured-apps/${bobParty}`)).toEqual({});
    const { contract_id } = await bob('/v0/wallet/self-grant-feature-app-right', {});
    expect((await scan(`/v0/featured-apps/${bobParty}`)).featured_app_right).toMatchObject({
      contract_id,
    });
    expect((await scan('/v0/featured-apps')).featured_apps).toMatchObject([{ contract_id }]);
    const path = `/transfer-preapprovals/by-party/${encodeURIComponent(bobParty)}`;
    expect(await bob(`/v0/admin${path}`)).toEqual(await scan(`/v0${path}`));

    const transfer = {
      ...(await terms()),
      sender: account(aliceParty),
      receiver: account(bobParty),
    };
    const choiceArguments = { transfer, actors: [aliceParty] };
    const factory = await registry('/transfer-instruction/v2/transfer-factory', {
      choiceArguments,
      excludeDebugFields: true,
    });
    expect(factory.transferKind).toBe('direct');
    expect(keysOf(factory.choiceContext)).toEqual(
      [...BASE, 'featured-app-right', 'transfer-preapproval'].sort(),
    );
    expect(factory.choiceContext.disclosedContracts[0]).not.toHaveProperty('debugPayload');
    const before = await coins(bob);
    const name =
      'splice-api-token-transfer-instruction-v2:Splice.Api.Token.TransferInstructionV2:TransferFactory';
    await choose(
      name,
      'TransferFactory_Transfer',
      factory.factoryId,
      choiceArguments,
      factory.choiceContext,
    );
    await expect.poll(() => coins(bob), { timeout: 60_000 }).toBe(before + 3);

    await bob(`/v0/admin${path}`, undefined, 'DELETE');
    expect((await bob('/v0/admin/transfer-preapprovals')).contracts).toEqual([]);
    expect(await kindOf(aliceParty, bobParty)).toBe('offer');
    expect(await alice('/v0/wallet/app-reward-coupons')).toEqual({ app_reward_coupons: [] });
  });

  test('an allocation of version 1 is withdrawn', async () => {
    const before = await coins(alice);
    const { output } = await alice('/v0/allocations', {
      settlement: {
        executor: bobParty,
        settlement_ref: { id: 'trade' },
        requested_at: (Date.now() - 60_000) * 1000,
        allocate_before: inAnHour(),
        settle_before: inAnHour() + 1e6,
      },
      transfer_leg_id: 'leg',
      transfer_leg: { receiver: bobParty, amount: '5' },
    });
    const id = output.allocation_cid;
    expect((await alice('/v0/allocations')).allocations).toMatchObject([
      { contract: { contract_id: id } },
    ]);
    const contextFor = (path: string) =>
      registry.send(`/allocations/${path.replace('/', `/${id}/choice-contexts/`)}`, {});
    await expect
      .poll(async () => (await contextFor('v1/cancel')).status, { timeout: 60_000 })
      .toBe(200);
    expect(keysOf((await contextFor('v1/execute-transfer')).json)).toContain('featured-app-right');
    for (const path of ['v1/withdraw', 'v2/withdraw', 'v2/cancel']) {
      expect((await contextFor(path)).json.choiceContextData.values['expire-lock']).toEqual({
        tag: 'AV_Bool',
        value: true,
      });
    }
    expect(
      keysOf(
        (await registry('/allocation-instruction/v1/allocation-factory', { choiceArguments: {} }))
          .choiceContext,
      ),
    ).toEqual(BASE);
    await alice(`/v0/allocations/${id}/withdraw`, {});
    expect(await coins(alice)).toBe(before);
  });

  test('an allocation of version 2 is made and withdrawn with what the registry gives', async () => {
    const before = await coins(alice);
    const choiceArguments = {
      settlement: { executors: [bobParty], id: 'trade', cid: null, meta: NO_META },
      allocation: {
        admin: dso,
        authorizer: account(aliceParty),
        transferLegSides: [
          {
            transferLegId: 'leg',
            side: 'SenderSide',
            otherside: account(bobParty),
            amount: '6',
            instrumentId: 'Amulet',
            meta: NO_META,
          },
        ],
        committed: false,
        meta: NO_META,
      },
      requestedAt: new Date(Date.now() - 60_000).toISOString(),
      inputHoldingCids: await holdings(),
      actors: [aliceParty],
    };
    const factory = await registry('/allocation-instruction/v2/allocation-factory', {
      choiceArguments,
    });
    const name =
      'splice-api-token-allocation-instruction-v2:Splice.Api.Token.AllocationInstructionV2:AllocationFactory';
    const { output } = await choose(
      name,
      'AllocationFactory_Allocate',
      factory.factoryId,
      choiceArguments,
      factory.choiceContext,
    );
    const { allocationCid } = output.value;
    expect(await coins(alice)).toBe(before - 6);
    const disclosed = async () =>
      (
        await registry('/allocation/v2/settlement-factory', {
          choiceArguments: { allocations: [{ allocationCid }] },
        })
      ).choiceContext.disclosedContracts.map(
        (each: { templateId: string }) => each.templateId.split(':')[2],
      );
    await expect
      .poll(disclosed, { timeout: 60_000 })
      .toEqual(['ExternalPartyConfigState', 'ExternalPartyAmuletRules', 'LockedAmulet']);
    const context = await registry(`/allocations/v2/${allocationCid}/choice-contexts/withdraw`, {});
    await choose(
      'splice-api-token-allocation-v2:Splice.Api.Token.AllocationV2:Allocation',
      'Allocation_Withdraw',
      allocationCid,
      { actors: [aliceParty] },
      context,
    );
    expect(await coins(alice)).toBe(before);
    for (const choice of ['accept', 'withdraw'])
      expect(
        (await registry.send(`/allocation-instruction/v2/00/choice-contexts/${choice}`, {})).status,
      ).toBe(400);
  });

  test('a user registers, or is onboarded, and then has a wallet', async () => {
    const [name, other] = [unique('auth0|carol'), unique('dave')];
    const carol = await as(name);
    expect((await carol.send('/v0/wallet/balance')).status).toBe(404);
    expect(await carol('/v0/wallet/user-status')).toMatchObject({
      party_id: '',
      user_onboarded: false,
    });
    const registered = await carol('/v0/register', {});
    expect(registered.party_id).toMatch(/^auth0_007ccarol/);
    expect(await carol('/v0/register', {})).toEqual(registered);
    expect(await coins(carol)).toBe(0);
    expect((await carol.send('/v0/admin/users')).status).toBe(403);
    expect(
      await operator('/v0/admin/users', { name: other, party_id: registered.party_id }),
    ).toEqual(registered);
    expect((await alice('/v0/admin/users')).usernames).toEqual([
      running.roles.validators[0].walletUser,
      name,
      other,
    ]);
  });

  test('an external party is onboarded, accepts a preapproval, and is paid', async () => {
    const key = PrivateKey.generate('ed25519');
    const [public_key, admin] = [toHex(key.publicKey.point), '/v0/admin/external-party'];
    const sign = (hash: string) => toHex(key.sign(Buffer.from(hash, 'hex')));
    const { party_id, topology_txs } = await operator(`${admin}/topology/generate`, {
      party_hint: 'erin',
      public_key,
    });
    const signed_topology_txs = topology_txs.map(
      ({ topology_tx, hash }: Record<string, string>) => ({ topology_tx, signed_hash: sign(hash) }),
    );
    expect(await operator(`${admin}/topology/submit`, { public_key, signed_topology_txs })).toEqual(
      { party_id },
    );
    const { contract_id } = await operator(`${admin}/setup-proposal`, { user_party_id: party_id });
    await expect
      .poll(async () => (await operator(`${admin}/setup-proposal`)).contracts.length, {
        timeout: 60_000,
      })
      .toBe(1);
    expect(
      (await operator.send(`${admin}/setup-proposal`, { user_party_id: party_id })).status,
    ).toBe(409);
    const { transaction, tx_hash } = await operator(`${admin}/setup-proposal/prepare-accept`, {
      contract_id,
      user_party_id: party_id,
    });
    await operator(`${admin}/setup-proposal/submit-accept`, {
      submission: { party_id, transaction, signed_tx_hash: sign(tx_hash), public_key },
    });
    await expect.poll(() => kindOf(aliceParty, party_id), { timeout: 60_000 }).toBe('direct');

    const before = new Date().toISOString();
    await pay(alice, party_id, '2.5');
    expect((await operator(`${admin}/balance?party_id=${party_id}`)).total_unlocked_coin).toBe(
      '2.5000000000',
    );
    const at = (record_time: string) => ({
      migration_id: 0,
      record_time,
      owner_party_ids: [party_id],
    });
    await expect
      .poll(
        async () => (await scan('/v0/holdings/summary', at('2200-01-01T00:00:00Z'))).summaries,
        { timeout: 60_000 },
      )
      .toMatchObject([{ total_coin_holdings: '2.5000000000' }]);
    expect((await scan('/v1/holdings/summary', at(before))).summaries).toEqual([]);
    expect((await operator('/v1/scan-proxy/holdings/summary', at(before))).summaries).toEqual([]);
  });
}
