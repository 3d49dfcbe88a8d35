import { InteractiveSubmissionService } from '#proto/interactive';
import { expect, test } from 'vitest';
import { fromHex } from '../../../src/core/base/bytes';
import {
  addChangeSignature,
  advanceChange,
  allocateLocalParty,
  onboardParty,
  partyTopology,
  planKeyChange,
} from '../../../src/workflows/parties';
import { executePrepared, signPrepared } from '../../../src/workflows/transactions';
import { signaturesByParty } from '../../../src/workflows/commands/prepared-document';
import { scratchFolder } from '../../support/cli';
import { onEveryLedger, unique } from '../../support/ledgers';
import { freshKeys, ping, preparePing, storeKey } from './support';

const folder = scratchFolder();

onEveryLedger('changing keys', (network) => {
  const fresh = () => ({ network: network(), keys: freshKeys(folder) });

  test.concurrent.each(['ledger', 'admin'] as const)(
    'rotates twice the key of a party onboarded by %s; the node refuses the old one too',
    async (route) => {
      const context = fresh();
      const hint = unique('rotating');
      const { partyId: party } = await onboardParty(context, { hint, route });
      const old = await signPrepared(context, await preparePing(context, party));

      for (const signing of ['multi-hash', 'single'] as const) {
        const { id } = await planKeyChange(context, { party, signing, curve: 'secp256k1' });
        expect((await advanceChange(context, id)).stage).toBe('done');
      }
      const [{ signingKeys, namespaceKeys, keyNames }] = await partyTopology(context, party);
      const names = (keys: { fingerprint: string }[]) =>
        keys.map((key) => keyNames[key.fingerprint]);
      expect([names(signingKeys!.keys), names(namespaceKeys)]).toEqual([[`${hint}-3`], [hint]]);
      expect(await ping(context, party)).toEqual([party]);

      await expect(executePrepared(context, old)).rejects.toMatchObject({
        code: 'SIGNATURE_INVALID',
      });
      const unchecked = network()
        .participant()
        .ledger.service(InteractiveSubmissionService)
        .executeSubmissionAndWait({
          preparedTransaction: old.transaction,
          partySignatures: { signatures: signaturesByParty(old) },
          hashingSchemeVersion: old.scheme as number,
          submissionId: unique('old'),
          userId: 'workbench',
        });
      await expect(unchecked).rejects.toMatchObject({ code: 'FAILED_TO_EXECUTE_TRANSACTION' });
    },
  );

  test.concurrent('adds an outside key and raises the threshold', async () => {
    const context = fresh();
    const { partyId: party } = await onboardParty(context, { hint: unique('growing') });
    const hsm = await storeKey(context.keys, 'hsm', 'p384', true);
    const { id } = await planKeyChange(context, { party, add: ['hsm'], threshold: 2 });
    const { signatures } = await advanceChange(context, id);
    expect(signatures.map(({ signed }) => signed)).toEqual([true, false]);

    await addChangeSignature(context, id, hsm.sign(fromHex(signatures[1].hash)));
    await advanceChange(context, id);
    await expect(ping(context, party)).rejects.toThrow(/needs 1 more signature/);
    context.keys.lend(hsm);
    expect(await ping(context, party)).toEqual([party]);

    await expect(planKeyChange(context, { party })).rejects.toThrow(/several signing keys/);
    await expect(planKeyChange(context, { party, add: ['hsm'] })).rejects.toThrow(/already/);
    await expect(planKeyChange(context, { party, threshold: 3 })).rejects.toThrow(/cannot be met/);
  });

  test.concurrent('a local party has no keys to change', async () => {
    const party = await allocateLocalParty(network().participant(), unique('local'));
    await expect(planKeyChange(fresh(), { party })).rejects.toThrow(/each has its own topology/);
    await expect(planKeyChange(fresh(), { party, synchronizer: 'synchronizer1' })).rejects.toThrow(
      /not an external party/,
    );
  });
});
