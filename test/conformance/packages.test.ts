import { beforeAll, expect, test } from 'vitest';
import { InteractiveSubmissionService } from '#proto/interactive';
import { PackageService } from '#proto/ledger';
import { PackageManagementService } from '#proto/ledger-admin';
import { archiveOfPayload } from '../../src/daml/lf/archive';
import { uploadDar } from '../../src/workflows/packages';
import { eventually } from '../support/eventually';
import { onEveryLedger } from '../support/ledgers';
import { buildModel } from './model';
import { outcomeOf, useStage } from './stage';

onEveryLedger('packages and vetting', (network) => {
  const stage = useStage(network);
  const management = () => stage().first.ledger.service(PackageManagementService);
  const packages = () => stage().first.ledger.service(PackageService);
  const upload = (dar, more = {}) =>
    management().uploadDarFile({ darFile: dar.bytes, synchronizerId: stage().here, ...more });
  const change = (operation, ref, more = {}) =>
    management().updateVettedPackages({
      synchronizerId: stage().here,
      changes: [{ operation: { case: operation, value: { packages: [ref] } } }],
      ...more,
    });
  const preference = (party: string, synchronizerId = '') =>
    stage()
      .first.ledger.service(InteractiveSubmissionService)
      .getPreferredPackages({
        packageVettingRequirements: [{ parties: [party], packageName: stage().packageName }],
        synchronizerId,
      });
  let alice, remote, second;

  beforeAll(async () => {
    const s = stage();
    [alice, remote] = await Promise.all([s.party('alice'), s.party('remote', s.second)]);
    second = buildModel(s.packageName, '2.0.0', true);
    await uploadDar(s.first, second.bytes);
  });

  test.for([
    [
      'an upload that names no synchronizer',
      () => upload(second, { synchronizerId: '' }),
      'FAILED_PRECONDITION PACKAGE_SERVICE_CANNOT_AUTODETECT_SYNCHRONIZER',
    ],
    [
      'an upload to an unknown synchronizer',
      () => upload(second, { synchronizerId: alice }),
      'FAILED_PRECONDITION PACKAGE_SERVICE_NOT_CONNECTED_TO_SYNCHRONIZER',
    ],
    [
      'a version twice',
      () =>
        management().validateDarFile({
          darFile: buildModel(stage().packageName, '2.0.0').bytes,
          synchronizerId: stage().here,
        }),
      'INVALID_ARGUMENT KNOWN_PACKAGE_VERSION',
    ],
    [
      'a version that is no upgrade',
      () =>
        management().validateDarFile({
          darFile: buildModel(stage().packageName, '3.0.0').bytes,
          synchronizerId: stage().here,
        }),
      'INVALID_ARGUMENT NOT_VALID_UPGRADE_PACKAGE',
    ],
    [
      'an unknown package',
      () => packages().getPackage({ packageId: '0'.repeat(64) }),
      'NOT_FOUND PACKAGE_NOT_FOUND',
    ],
    [
      'vetting an unknown package',
      () => change('vet', { packageName: 'nothing' }),
      'NOT_FOUND UNRESOLVED_VETTING_REFERENCE',
    ],
    [
      'vetting one of two',
      () => change('vet', { packageName: stage().packageName }),
      'FAILED_PRECONDITION AMBIGUOUS_VETTING_REFERENCE',
    ],
    [
      'unvetting a dependency',
      () => change('unvet', { packageName: `${stage().packageName}-api` }, { dryRun: true }),
      'OK',
    ],
    [
      'a stale serial',
      () =>
        change(
          'unvet',
          { packageId: second.mainPackageId },
          { expectedTopologySerial: { serial: { case: 'prior', value: 1 } } },
        ),
      'FAILED_PRECONDITION TOPOLOGY_SERIAL_MISMATCH',
    ],
    [
      'the preference of an unknown party',
      () => preference(`nobody::1220${'0'.repeat(64)}`),
      'NOT_FOUND UNKNOWN_INFORMEES',
    ],
    [
      'a preference on a synchronizer without the party',
      () => preference(alice, stage().there),
      'FAILED_PRECONDITION INVALID_PRESCRIBED_SYNCHRONIZER_ID',
    ],
  ])('answers %s', async ([, call, expected]) => {
    expect(await outcomeOf(call())).toBe(expected);
  });

  test('a package comes back as it was uploaded, from its own participant alone', async () => {
    const packageId = second.mainPackageId;
    expect(archiveOfPayload((await packages().getPackage({ packageId })).archivePayload).id).toBe(
      packageId,
    );
    expect(
      (await stage().second.ledger.service(PackageService).listPackages({})).packageIds,
    ).not.toContain(packageId);
  });

  test('a command gets the highest version that all who see it have vetted', async () => {
    const s = stage();
    const versionFor = async (owner, more = {}) => {
      const { events } = await s.submit(
        alice,
        s.create('Coin', { issuer: alice, owner, amount: 1n }),
        more,
      );
      return events[0].event.value.templateId.packageId;
    };
    expect(await versionFor(alice)).toBe(second.mainPackageId);
    expect(await versionFor(remote)).toBe(s.dar.mainPackageId);
    expect(await versionFor(alice, { packageIdSelectionPreference: [s.dar.mainPackageId] })).toBe(
      s.dar.mainPackageId,
    );
    const pinned = { packageIdSelectionPreference: [second.mainPackageId] };
    expect
      .soft(await outcomeOf(versionFor(remote, pinned)))
      .toBe('FAILED_PRECONDITION PACKAGE_SELECTION_FAILED');
    const byId = s.create('Coin', { issuer: alice, owner: remote, amount: 1n });
    byId.command.value.templateId.packageId = second.mainPackageId;
    expect
      .soft(await outcomeOf(s.submit(alice, byId)))
      .toBe('FAILED_PRECONDITION NO_SYNCHRONIZER_FOR_SUBMISSION');

    const interactive = s.first.ledger.service(InteractiveSubmissionService);
    const { packagePreference } = await interactive.getPreferredPackageVersion({
      packageName: s.packageName,
      parties: [alice, remote],
    });
    expect(packagePreference).toMatchObject({
      synchronizerId: s.here,
      packageReference: { packageVersion: '1.0.0' },
    });
  });

  test('an old contract is exercised with the new version, until that is unvetted', async () => {
    const s = stage();
    const old = { packageIdSelectionPreference: [s.dar.mainPackageId] };
    const { events } = await s.submit(
      alice,
      s.create('Coin', { issuer: alice, owner: alice, amount: 1n }),
      old,
    );
    const peek = s.exercise('Coin', events[0].event.value.contractId, 'Peek', { who: alice });
    const versionUsed = async () =>
      (await s.submit(alice, peek)).events[0].event.value.templateId.packageId;
    expect(await versionUsed()).toBe(second.mainPackageId);
    const { pastVettedPackages: past, newVettedPackages: now } = await change('unvet', {
      packageId: second.mainPackageId,
    });
    expect([now.packages.length, now.topologySerial]).toEqual([
      past.packages.length - 1,
      past.topologySerial + 1,
    ]);
    await eventually(async () => expect(await versionUsed()).toBe(s.dar.mainPackageId));
  });
});
