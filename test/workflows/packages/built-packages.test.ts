import { readFileSync } from 'node:fs';
import { PackageService } from '#proto/ledger';
import { PackageManagementService } from '#proto/ledger-admin';
import { expect, test } from 'vitest';
import { encodePackage } from '../../../src/daml/builder';
import { buildPing } from '../../../src/daml/builder/ping';
import { readDar } from '../../../src/daml/dar/read-dar';
import { writeDar } from '../../../src/daml/dar/write-dar';
import { archiveOfPayload } from '../../../src/daml/lf/archive';
import { valueToJson } from '../../../src/daml/values/untyped';
import { TUPLES_PACKAGE_ID } from '../../../src/daml/lf/types';
import { composeCommand, uploadDar } from '../../../src/workflows/packages';
import { submit } from '../../../src/workflows/transactions/submit';
import { everyConstruct } from '../../daml/every-construct';
import { onEveryLedger, onRealCanton, unique } from '../../support/ledgers';
import { darFile, withDars } from '../../support/outside';
import { newParty } from './support';

onEveryLedger('what the builder assembles', (network, kind) => {
  test.for(['2.1', '2.2', '2.3'] as const)('runs in Daml-LF %s', async (lfVersion) => {
    const participant = network().participant();
    const packages = participant.ledger.service(PackageService);
    const dependencies =
      kind === 'canton' && lfVersion === '2.3'
        ? [
            archiveOfPayload(
              (await packages.getPackage({ packageId: TUPLES_PACKAGE_ID })).archivePayload,
            ),
          ]
        : [];
    const name = unique('every');
    await uploadDar(participant, everyConstruct({ name, lfVersion, dependencies }).bytes, {
      synchronizer: network().synchronizer().id,
    });
    const owner = await newParty(network());
    const command = await composeCommand(participant, {
      template: `#${name}:Main:Box`,
      payload: { owner, size: 1 },
      choice: 'Run',
    });
    const { events } = await submit(participant, { actAs: [owner], commands: [command] });
    const { event } = events[1];
    expect(event.case === 'exercised' && valueToJson(event.value.exerciseResult)).toEqual({
      measured: '120',
      caught: 'né',
      product: '-4.5000000000',
      tree: { tag: 'Branch', value: [{ tag: 'Leaf', value: '1969-12-31' }] },
      colour: 'Green',
      time: '1969-12-31T23:59:59.999999Z',
      late: false,
      kept: '-9223372036854775808',
    });
  });
});

onRealCanton('the encoder', (network) => {
  const validate = (darFile: Uint8Array) =>
    network()
      .participant()
      .ledger.service(PackageManagementService)
      .validateDarFile({ darFile, synchronizerId: network().synchronizer().id });

  test('writes a Ping that Canton accepts', async () => {
    await expect(validate(buildPing(unique('ping')).bytes)).resolves.toBeDefined();
  });

  withDars('given a decoded package', () => {
    test.for(['openzeppelin-ownable-v1-0.1.0.dar', 'quickstart-counter-0.0.1.dar'])(
      "writes %s again so that it passes Canton's type checker",
      async (file) => {
        const { main, archives, packages } = readDar(readFileSync(darFile(file)));
        const copy = encodePackage({
          ...main,
          name: unique('copy'),
          modules: [...main.modules.values()],
          stablePackageIds: [...packages.values()]
            .filter(({ name }) => /-[A-Z]/.test(name))
            .map(({ id }) => id),
        });
        await expect(
          validate(writeDar(copy, [...archives.values()].slice(1))),
        ).resolves.toBeDefined();
      },
    );
  });
});
