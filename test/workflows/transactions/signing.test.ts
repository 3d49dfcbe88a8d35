import { beforeAll, expect, test } from 'vitest';
import { toBase64 } from '../../../src/core/base/bytes';
import { PrivateKey } from '../../../src/core/crypto';
import { HOUR, nowMicros } from '../../../src/core/base/time';
import {
  allocateLocalParty,
  onboardParty,
  type PartyContext,
} from '../../../src/workflows/parties';
import { PING } from '../../../src/workflows/commands/ping';
import {
  addSignature,
  executePrepared,
  hashToSign,
  inspectOn,
  inspectPrepared,
  prepareTransaction,
  signingStatus,
  signPrepared,
  staleInputs,
} from '../../../src/workflows/transactions';
import { readPrepared, writePrepared } from '../../../src/workflows/commands/prepared-document';
import { freshKeys, pingCommands, preparePing, storeKey } from '../parties/support';
import { scratchFolder } from '../../support/cli';
import { onEveryLedger, unique } from '../../support/ledgers';

const folder = scratchFolder();

onEveryLedger('preparing, signing and executing', (network) => {
  let context: PartyContext;
  let alice: string, bob: string, board: string;
  let outside: PrivateKey;

  beforeAll(async () => {
    context = { network: network(), keys: freshKeys(folder) };
    await storeKey(context.keys, 'chair');
    outside = await storeKey(context.keys, 'auditor', 'secp256k1', true);
    const founding = { ...context, keys: freshKeys(folder) };
    await founding.keys.save(
      await context.keys.privateKey((await context.keys.get('chair')).fingerprint),
      'chair',
    );
    await founding.keys.save(outside, 'auditor');
    [{ partyId: alice }, { partyId: board }, bob] = await Promise.all([
      onboardParty(context, { hint: unique('alice') }),
      onboardParty(founding, { hint: unique('board'), keys: ['chair', 'auditor'] }),
      allocateLocalParty(network().participant('participant2'), unique('bob')),
    ]);
  });

  test("time bounds are judged by the synchronizer's own tolerance", async () => {
    const document = await preparePing(context, alice);
    document.transaction.metadata!.maxLedgerEffectiveTime = -HOUR;
    const { warnings } = await inspectOn(network(), document);
    expect(warnings.join()).toContain(
      "ran out at 1969-12-31T23:01:00Z, with its synchronizer's tolerance of 1m",
    );
  });

  test.concurrent.each([undefined, 2] as const)(
    'with scheme %s, through a file',
    async (scheme) => {
      // A byte-order mark inside a value is data.
      const commands = pingCommands(alice, bob, '\uFEFFgrüß 🌍');
      const options = { scheme, maxRecordTime: nowMicros() + HOUR };
      const prepared = await prepareTransaction(network().participant(), commands, options);
      const inspection = inspectPrepared(prepared);
      expect(inspection).toMatchObject({ verdict: 'match', scheme: scheme ?? 3, warnings: [] });
      expect(inspection.roots[0].witnesses).toEqual([alice, bob]);
      expect(inspection.notCovered.some(({ what }) => /record time/.test(what))).toBe(scheme === 2);

      const signed = readPrepared(writePrepared(await signPrepared(context, prepared)));
      const { transaction } = await executePrepared(context, signed);
      const { argument, contractId: _relative, ...shown } = inspection.roots[0];
      expect(transaction?.roots[0]).toMatchObject({
        argument,
        signatories: shown.signatories,
        witnesses: [alice, bob],
      });
    },
  );

  test.concurrent('a signature that states no algorithm is sent with it', async () => {
    const signed = await signPrepared(context, await preparePing(context, alice));
    const signatures = signed.signatures.map((each) => ({ ...each, signingAlgorithmSpec: 0 }));
    const { transaction } = await executePrepared(context, { ...signed, signatures });
    expect(transaction?.roots[0].signatories).toEqual([alice]);
  });

  test.concurrent('collects signatures until the threshold is met', async () => {
    const half = await signPrepared(context, await preparePing(context, board));
    expect(await signingStatus(context, half)).toMatchObject([{ threshold: 2, missing: 1 }]);
    await expect(executePrepared(context, half)).rejects.toMatchObject({
      code: 'SIGNATURES_MISSING',
    });

    const { hash } = hashToSign(half);
    const stranger = PrivateKey.generate('secp256k1').sign(hash);
    await expect(addSignature(context, half, stranger)).rejects.toMatchObject({
      code: 'SIGNATURE_INVALID',
    });
    const whole = await addSignature(context, half, toBase64(outside.sign(hash)));
    expect((await executePrepared(context, whole)).transaction?.roots).toHaveLength(1);
  });

  test.concurrent('names a wrong key, a changed transaction and a local party', async () => {
    const prepared = await preparePing(context, alice);
    const only = [(await context.keys.get('chair')).fingerprint];
    await expect(signPrepared(context, prepared, { only })).rejects.toMatchObject({
      code: 'WRONG_KEY',
    });

    const signed = await signPrepared(context, prepared);
    signed.transaction.metadata!.submitterInfo!.commandId = 'another';
    await expect(signPrepared(context, signed)).rejects.toMatchObject({ code: 'HASH_MISMATCH' });
    await expect(
      executePrepared(context, { ...signed, claimedHash: undefined }),
    ).rejects.toMatchObject({
      code: 'SIGNATURE_INVALID',
    });
    const local = await preparePing(context, bob, 'participant2');
    await expect(signPrepared(context, local)).rejects.toMatchObject({ code: 'NOT_EXTERNAL' });
  });

  test.concurrent('notices an input that was archived while the signer read', async () => {
    const run = async (document: Awaited<ReturnType<typeof preparePing>>) =>
      executePrepared(context, await signPrepared(context, document));
    const created = await run(await preparePing(context, alice));
    const contractId = created.transaction!.roots[0].contractId!;
    const choiceArgument = { sum: { case: 'record' as const, value: {} } };
    const value = { templateId: PING, contractId, choice: 'Archive', choiceArgument };
    const archive = {
      actAs: [alice],
      commands: [{ command: { case: 'exercise' as const, value } }],
    };
    const participant = network().participant();
    const [first, second] = [
      await prepareTransaction(participant, archive),
      await prepareTransaction(participant, archive),
    ];
    expect(inspectPrepared(second).inputContracts).toMatchObject([{ contractId, consumed: true }]);
    expect(await staleInputs(participant, second)).toEqual([]);

    await run(first);
    expect(await staleInputs(participant, second)).toEqual([contractId]);
    await expect(run(second)).rejects.toThrow(/archived/);
  });
});
