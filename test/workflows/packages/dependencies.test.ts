import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { PackageService } from '#proto/admin-participant';
import { PackageBuilder, t } from '../../../src/daml/builder';
import type { Dar } from '../../../src/daml/dar/read-dar';
import { uploadDar, uploadDarFiles } from '../../../src/workflows/packages';
import { scratchFolder } from '../../support/cli';
import { onEveryLedger, unique } from '../../support/ledgers';

function library(name: string, field = 'a') {
  const pkg = new PackageBuilder({ name, version: '1.0.0' });
  return { type: pkg.module('Lib').record('Item', { [field]: t.text }), dar: pkg.build() };
}

function app(name: string, { type, dar }: ReturnType<typeof library>) {
  const pkg = new PackageBuilder({ name, version: '1.0.0', dependencies: [dar] });
  pkg.module('App').record('Holder', { item: type });
  return pkg.build();
}

onEveryLedger('a DAR that brings a dependency', (network) => {
  const folder = scratchFolder();
  const name = unique('lib');
  const lib = library(name);
  const upload = ({ bytes }: Dar, options = {}) =>
    uploadDar(network().participant(), bytes, options);

  test("leaves the dependency's own DAR to be stored, once", async () => {
    await upload(app(unique('app'), lib));
    await upload(lib.dar);
    const { dars } = await network()
      .participant()
      .admin.service(PackageService)
      .listDars({ filterName: name });
    expect(dars.map(({ main }) => main)).toEqual([lib.dar.mainPackageId]);
    const progress = vi.fn();
    await upload(lib.dar, { progress });
    expect(progress.mock.calls.map(([message]) => message)).toEqual([`Checking ${name} 1.0.0`]);
  });

  test('is told to use the vetted build, and the files around it are accounted for', async () => {
    const dars = [
      app(unique('before'), lib),
      app('rival', library(name, 'b')),
      app(unique('after'), lib),
    ];
    const paths = dars.map(({ bytes }, at) => {
      writeFileSync(join(folder, `${at}.dar`), bytes);
      return join(folder, `${at}.dar`);
    });
    const error = await uploadDarFiles([network().participant()], paths).catch((each) => each);
    expect(error.message).toContain(`rival 1.0.0 depends on ${name} 1.0.0.`);
    expect(error.wayOut).toContain(`Uploaded before it: ${paths[0]}. Not tried: ${paths[2]}.`);
    expect(error.wayOut).toContain(`Build rival 1.0.0 against the vetted build of ${name}`);
  });
});
