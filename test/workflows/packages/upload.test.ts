import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { PackageManagementService } from '#proto/ledger-admin';
import { strToU8, unzipSync, zipSync } from 'fflate';
import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { isRpcError } from '../../../src/core/canton/rpc-error';
import { t } from '../../../src/daml/builder';
import { buildPing } from '../../../src/daml/builder/ping';
import { MANIFEST_PATH } from '../../../src/daml/dar/manifest';
import type { Dar } from '../../../src/daml/dar/read-dar';
import { appEnvironment, envText } from '../../../src/workflows/env/env-file';
import {
  ConflictError,
  findPackage,
  listPackages,
  unvetPackage,
  uploadDar,
  vetPackage,
} from '../../../src/workflows/packages';
import { CHANGES, model } from '../../daml/versions';
import { onEveryLedger, onRealCanton, unique } from '../../support/ledgers';
import { darFile, withDars } from '../../support/outside';
import { newParty } from './support';

const conflictOf = (work: Promise<unknown>) =>
  work.then(
    () => undefined,
    (error: unknown) => (error instanceof ConflictError ? error.conflict : Promise.reject(error)),
  );

onRealCanton('the upgrade check agrees with the participant', (network) => {
  const name = unique('coins');
  const place = () => ({ synchronizer: network().synchronizer().id });
  beforeAll(() => uploadDar(network().participant(), model(name, '2.0.0').bytes, place()));

  async function judge({ bytes }: Pick<Dar, 'bytes'>) {
    const participant = network().participant();
    const ours = await conflictOf(uploadDar(participant, bytes, { ...place(), dryRun: true }));
    const theirs = await participant.ledger
      .service(PackageManagementService)
      .validateDarFile({ darFile: bytes, synchronizerId: place().synchronizer })
      .then(
        () => undefined,
        (error: unknown) => (isRpcError(error) ? error.errorId : Promise.reject(error)),
      );
    expect(ours?.code).toBe(theirs);
    return theirs;
  }

  test.for(CHANGES)('on %s', async ([, changes, breaksAt]) => {
    expect(await judge(model(name, '3.0.0', changes))).toBe(
      breaksAt && 'NOT_VALID_UPGRADE_PACKAGE',
    );
  });

  test('on mixed changes, in an older, the same or a newer version', async () => {
    const some = fc.shuffledSubarray(
      CHANGES.filter(([, changes]) => !changes.plainBurn),
      { minLength: 1, maxLength: 2 },
    );
    for (const [changes, version] of fc.sample(
      fc.tuple(some, fc.constantFrom('1.0.0', '2.0.0', '10.0')),
      { seed: 7, numRuns: 30 },
    )) {
      await judge(model(name, version, Object.assign({}, ...changes.map(([, each]) => each))));
    }
  });
});

onEveryLedger('uploading', (network) => {
  const one = () => [network().participant()];
  const vettedOn = async (id: string) =>
    (await listPackages(network().participants)).packages
      .find((each) => each.id === id)
      ?.uploadedTo.map((each) => each.vettedOn);
  const [first, second] = ['synchronizer1', 'synchronizer2'];

  test('keeps uploaded and vetted apart, for each participant and synchronizer', async () => {
    const { bytes, main } = buildPing(unique('ping'));
    await uploadDar(network().participants, bytes, { dryRun: true });
    expect(await vettedOn(main.id)).toBeUndefined();
    await uploadDar(one(), bytes, { vet: false });
    expect(await vettedOn(main.id)).toEqual([[]]);
    await vetPackage(one(), main.id, { synchronizer: second });
    expect(await vettedOn(main.id)).toEqual([[second]]);
    await uploadDar(network().participants, bytes);
    expect(await vettedOn(main.id)).toEqual([
      [first, second],
      [first, second],
    ]);
    expect((await uploadDar(one(), bytes)).participants).toMatchObject([{ changed: false }]);
    await unvetPackage(one(), await findPackage(one(), `${main.name}@1.0.0`), {
      synchronizer: first,
    });
    await expect.poll(() => vettedOn(main.id)).toEqual([[second], [first, second]]);
  });

  test('offers the ways out of a conflict, and takes one', async () => {
    const name = unique('coins');
    const place = { synchronizer: first };
    const [old, newer] = [model(name, '1.0.0'), model(name, '1.1.0')];
    for (const { bytes } of [old, newer]) await uploadDar(one(), bytes, place);

    const again = model(name, '1.0.0', { consuming: false });
    expect(await conflictOf(uploadDar(one(), again.bytes, place))).toMatchObject({
      code: 'KNOWN_PACKAGE_VERSION',
      bumpTo: '1.1.1',
      unvet: [{ id: old.main.id }],
    });
    const breaking = model(name, '2.0.0', { returns: t.text });
    expect(await conflictOf(uploadDar(one(), breaking.bytes, place))).toMatchObject({
      code: 'NOT_VALID_UPGRADE_PACKAGE',
      bumpTo: undefined,
      unvet: [{ version: '1.1.0' }, { version: '1.0.0' }],
    });
    expect(await vettedOn(breaking.main.id)).toBeUndefined();
    await expect(
      uploadDar(one(), breaking.bytes, { ...place, check: false }),
    ).rejects.toMatchObject({ errorId: 'NOT_VALID_UPGRADE_PACKAGE' });

    await uploadDar(one(), breaking.bytes, { ...place, replace: true });
    expect([await vettedOn(old.main.id), await vettedOn(breaking.main.id)]).toEqual([
      [[]],
      [[first]],
    ]);

    const api = await findPackage(one(), `${name}-api`);
    await expect(unvetPackage(one(), api)).rejects.toThrow(`is needed by ${name} 2.0.0`);
    await unvetPackage(one(), api, { force: true });
    await expect.poll(() => vettedOn(breaking.main.id)).toEqual([[]]);
  });

  test('repacks a DAR whose manifest Canton cannot read', async () => {
    const { bytes, main } = buildPing(unique('ping'));
    const files = unzipSync(bytes);
    files[MANIFEST_PATH] = strToU8(
      `Long: ${'x'.repeat(600)}\n${Buffer.from(files[MANIFEST_PATH])}`,
    );
    const { notes } = await uploadDar(one(), zipSync(files), { synchronizer: first });
    expect(notes).toEqual([expect.stringContaining('repacked')]);
    expect(await vettedOn(main.id)).toEqual([[first]]);
  });

  test('refuses an oversized DAR by name', async () => {
    const files = { ...unzipSync(buildPing('big').bytes), filler: randomBytes(11 * 2 ** 20) };
    await expect(uploadDar(one(), zipSync(files, { level: 0 }))).rejects.toThrow(
      'big 1.0.0 is 11.0 MiB',
    );
  });

  withDars('a public DAR', () => {
    test('in Daml-LF 1 is refused by name', async () => {
      const bytes = readFileSync(darFile('model-tests-lf1.15.dar'));
      await expect(uploadDar(one(), bytes)).rejects.toThrow('model-tests 1.0.0 is in Daml-LF 1.15');
    });
  });

  test('shows in the .env, with the parties', async () => {
    const party = await newParty(network());
    const { bytes, main } = buildPing(unique('ping'));
    await uploadDar(one(), bytes, { synchronizer: first });
    const lines = envText(await appEnvironment(network())).split('\n');
    const variable = (name: string) => name.toUpperCase().replaceAll('-', '_');
    expect(lines).toContain(`LEDGER_API=${network().endpoints.participants[0].ledgerApi}`);
    expect(lines).toContain(`PARTY_${variable(party.split('::')[0])}=${party}`);
    expect(lines).toContain(`PACKAGE_${variable(main.name)}=${main.id}`);
  });
});
