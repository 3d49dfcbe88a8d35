import { describe, expect, onTestFinished, test } from 'vitest';
import { fromHex, toHex } from '../../../src/core/base/bytes';
import { connect } from '../../../src/core/client';
import { PrivateKey } from '../../../src/core/crypto';
import { CURVES } from '../../../src/core/crypto/curves';
import { KeyStore } from '../../../src/workflows/keys/key-store';
import {
  addChangeSignature,
  advanceChange,
  allocateLocalParty,
  approveHosting,
  hostingRequests,
  listParties,
  onboardParty,
  partyTopology,
  pendingChanges,
  planOnboarding,
  resolveParty,
  reviewChange,
  sendChange,
  type HostRequest,
  type OnboardingRequest,
} from '../../../src/workflows/parties';
import { uidOf } from '../../../src/workflows/parties/hosts';
import { scratchFolder } from '../../support/cli';
import { onEveryLedger, unique } from '../../support/ledgers';
import { standInValidator, type Faults } from './stand-in-validator';
import { freshKeys, memoryVault, ping, storeKey, withoutAdminApi } from './support';

const folder = scratchFolder();

const BOTH: HostRequest[] = [
  { participant: 'participant1', permission: 'confirmation' },
  { participant: 'participant2', permission: 'confirmation' },
];

onEveryLedger('onboarding', (network) => {
  const fresh = () => ({ network: network(), keys: freshKeys(folder) });

  describe.concurrent('a party that then commits a transaction', () => {
    test.each<Omit<OnboardingRequest, 'hint'>>([
      ...CURVES.map((curve) => ({ curve })),
      { signing: 'single' },
      { route: 'admin', curve: 'p384' },
      { route: 'admin', signing: 'single', hosts: BOTH, confirmationThreshold: 1 },
      { hosts: [{ participant: 'participant1', permission: 'observation' }, BOTH[1]] },
      { synchronizer: 'synchronizer2' },
    ])('%j', async (request) => {
      const context = fresh();
      const hint = unique('alice');
      const { partyId, stage } = await onboardParty(context, { hint, ...request });
      const [key] = await context.keys.list();
      expect([partyId, stage]).toEqual([`${hint}::${key.fingerprint}`, 'done']);
      expect(key.curve).toBe(request.curve ?? 'ed25519');
      expect(await ping(context, partyId)).toEqual([partyId]);
    });

    test.each([
      ['ledger', 'multi-hash'],
      ['ledger', 'single'],
      ['admin', 'multi-hash'],
      ['admin', 'single'],
    ] as const)(
      'two of three keys and a namespace key apart, by %s and %s',
      async (route, signing) => {
        const context = fresh();
        const owner = await storeKey(context.keys, 'owner');
        const signers = CURVES.slice(1);
        for (const curve of signers) await storeKey(context.keys, curve, curve);
        const request = { route, signing, keys: signers, keyThreshold: 2, namespaceKey: 'owner' };
        const { partyId } = await onboardParty(context, { hint: unique('treasury'), ...request });

        const [topology] = await partyTopology(context, partyId);
        expect(topology.signingKeys?.threshold).toBe(2);
        expect(topology.signingKeys?.keys.map((key) => key.curve).sort()).toEqual(signers);
        expect(topology.signingKeys?.from).toBe(
          route === 'admin' ? 'PartyToKeyMapping' : 'PartyToParticipant',
        );
        expect(topology.namespaceKeys).toMatchObject([
          { fingerprint: owner.publicKey.fingerprint },
        ]);
        expect(await ping(context, partyId)).toEqual([partyId]);
      },
    );
  });

  test.concurrent.each(['ledger', 'admin'] as const)(
    'shows who has yet to approve, and resumes in a new process, by %s',
    async (route) => {
      const first = fresh();
      const request = { hint: unique('shared'), route, hosts: BOTH };
      const stopped = await onboardParty(first, request, { approvers: ['participant1'] });
      expect(stopped.stage).toBe('proposed');
      expect(stopped.hosts.map((host) => host.approved)).toEqual([true, false]);

      const later = { network: network(), keys: new KeyStore(first.keys.home) };
      expect(await pendingChanges(later)).toMatchObject([{ id: stopped.id }]);
      expect((await advanceChange(later, request.hint)).stage).toBe('done');
      expect(await pendingChanges(later)).toEqual([]);
      expect(await ping(later, stopped.partyId, 'participant2')).toEqual([stopped.partyId]);
    },
  );

  test.concurrent(
    'another operator approves a proposal for their own host',
    async ({ onTestFinished, expect }) => {
      const { endpoints } = network();
      const theirs = network().participant('participant2');
      const mine = connect({ ...endpoints, participants: endpoints.participants.slice(0, 1) });
      onTestFinished(() => mine.close());
      const context = { network: mine, keys: freshKeys(folder) };
      const hosts = [
        BOTH[0],
        { participant: await uidOf(theirs), permission: 'observation' as const },
      ];
      const { id, partyId, stage } = await onboardParty(context, { hint: unique('joint'), hosts });
      expect(stage).toBe('proposed');

      const approvals = async () =>
        (await partyTopology(fresh(), partyId))[0].proposals[0].hosts.map((host) => host.approved);
      await expect.poll(approvals, { timeout: 30_000 }).toEqual([true, false]);
      const asked = async () =>
        (await hostingRequests(network())).filter(({ party }) => party === partyId);
      await expect
        .poll(asked, { timeout: 30_000 })
        .toMatchObject([{ participant: 'participant2', synchronizer: 'synchronizer1' }]);
      await approveHosting(network(), theirs, partyId);
      await expect.poll(asked, { timeout: 30_000 }).toEqual([]);
      await expect
        .poll(async () => (await reviewChange(context, id)).stage, { timeout: 30_000 })
        .toBe('done');
    },
  );

  test.concurrent('works with Ledger APIs alone', async ({ onTestFinished, expect }) => {
    const context = { network: withoutAdminApi(network()), keys: freshKeys(folder) };
    onTestFinished(() => context.network.close());
    for (const name of ['a', 'b']) await storeKey(context.keys, name);
    const request = { hint: unique('plain'), hosts: BOTH, keys: ['a', 'b'] };
    const { partyId } = await onboardParty(context, request);
    expect(await ping(context, partyId)).toEqual([partyId]);
    expect((await onboardParty(context, request)).stage).toBe('done');
    await expect(onboardParty(context, { ...request, keyThreshold: 1 })).rejects.toThrow(
      /exists already/,
    );
    await expect(partyTopology(context, partyId)).rejects.toMatchObject({ code: 'NO_ADMIN_API' });
  });

  test.concurrent(
    'a key stays outside: its signature is checked before anything is sent',
    async () => {
      const context = fresh();
      const key = await storeKey(context.keys, 'hsm', 'p256', true);
      const { id, stage, signatures } = await onboardParty(context, {
        hint: unique('cold'),
        keys: ['hsm'],
      });
      expect(stage).toBe('unsigned');
      await expect(sendChange(context, id)).rejects.toMatchObject({ code: 'SIGNATURES_MISSING' });

      const hash = fromHex(signatures[0].hash);
      for (const wrong of [key.sign(hash.subarray(2)), PrivateKey.generate('p256').sign(hash)]) {
        await expect(addChangeSignature(context, id, wrong)).rejects.toMatchObject({
          code: 'SIGNATURE_INVALID',
        });
      }
      await addChangeSignature(context, id, toHex(key.sign(hash)));
      expect((await sendChange(context, id)).stage).toBe('done');
    },
  );

  test.concurrent(
    'asking again gives the same party, and asking for another one is refused',
    async () => {
      const context = fresh();
      const hint = unique('twice');
      const rival = await planOnboarding(context, { hint, hosts: BOTH });
      const { partyId } = await onboardParty(context, { hint });
      expect(await onboardParty(context, { hint })).toMatchObject({ partyId, stage: 'done' });
      await expect(onboardParty(context, { hint, hosts: BOTH })).rejects.toMatchObject({
        code: 'PARTY_EXISTS',
      });
      await expect(advanceChange(context, rival.id)).rejects.toThrow(
        /exists already, and its hosts/,
      );

      const local = await allocateLocalParty(network().participant('participant2'), unique('bob'));
      const [localHint] = local.split('::');
      expect(await allocateLocalParty(network().participant('participant2'), localHint)).toBe(
        local,
      );
      expect(await resolveParty(network(), localHint)).toBe(local);
      expect(
        (await listParties(context)).filter(({ party }) => [partyId, local].includes(party)),
      ).toMatchObject([
        { party: local, hosts: ['participant2'], external: false, canSign: false },
        { party: partyId, hosts: ['participant1'], external: true, canSign: true },
      ]);
    },
  );

  test("a shared network's new key goes to the vault before anything is signed", async () => {
    const { vault, secrets } = memoryVault();
    const shared = connect({ ...network().endpoints, name: 'devnet', shared: true });
    onTestFinished(() => shared.close());
    const keys = freshKeys(folder, vault);
    await storeKey(keys, 'alice');
    const { stage, signatures } = await planOnboarding(
      { network: shared, keys },
      { hint: 'alice' },
    );
    expect([stage, signatures[0].name]).toEqual(['unsigned', 'alice@devnet']);
    expect((await keys.get('alice@devnet')).storage).toBe('secret');
    expect(secrets.size).toBe(1);
  });

  test.each<[Partial<OnboardingRequest>, RegExp]>([
    [{ hint: 'a::b' }, /cannot be a party's hint/],
    [{ hint: 'é' }, /cannot be a party's hint/],
    [{ confirmationThreshold: 2 }, /threshold of 2 cannot be met by 1 confirming host/],
    [{ keyThreshold: 2 }, /threshold of 2 cannot be met by 1 signing key/],
    [{ hosts: [{ ...BOTH[0], permission: 'observation' }] }, /0 confirming hosts/],
    [{ hosts: [BOTH[0], BOTH[0]] }, /named twice/],
    [{ keys: ['absent'] }, /No stored key/],
  ])('refuses %j, and makes no key', async (request, message) => {
    const context = fresh();
    await expect(planOnboarding(context, { hint: 'alice', ...request })).rejects.toThrow(message);
    expect(await context.keys.list()).toEqual([]);
  });

  describe('through a stand-in validator', () => {
    async function through(faults?: Faults) {
      const validator = await standInValidator(network(), faults);
      onTestFinished(validator.close);
      return { ...validator, keys: freshKeys(folder) };
    }

    test('signs its three transactions singly', async () => {
      const context = await through();
      const review = await onboardParty(context, { hint: unique('wallet'), route: 'validator' });
      expect(context.paths).toEqual(['/generate', '/submit']);
      expect(review.signatures.map(({ hash }) => hash)).toEqual(
        review.transactions.map(({ hash }) => hash),
      );
      expect(await ping(context, review.partyId)).toEqual([review.partyId]);
    });

    const other = PrivateKey.generate().publicKey;
    test.each<[Faults, RegExp]>([
      [
        { intent: (asked) => ({ ...asked, signingKeys: [...asked.signingKeys, other] }) },
        /its signing keys are/,
      ],
      [{ intent: (asked) => ({ ...asked, namespaceKey: other }) }, /it lets the key/],
      [
        {
          intent: (asked) => ({
            ...asked,
            hosts: [{ ...asked.hosts[0], permission: 'submission' }],
          }),
        },
        /submission/,
      ],
      [{ hash: `1220${'0'.repeat(64)}` }, /stated hash is not that of its bytes/],
      [{ status: 501 }, /HTTP 501/],
    ])('signs nothing when it goes wrong, and keeps the key (%#)', async (faults, message) => {
      const context = await through(faults);
      await expect(onboardParty(context, { hint: 'alice', route: 'validator' })).rejects.toThrow(
        message,
      );
      expect(context.paths).toEqual(['/generate']);
      expect(await context.keys.list()).toHaveLength(1);
    });
  });
});
