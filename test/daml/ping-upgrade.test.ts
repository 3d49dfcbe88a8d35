import { expect, test } from 'vitest';
import { PackageBuilder, t } from '../../src/daml/builder';
import { buildPing, PING_PACKAGE_NAME } from '../../src/daml/builder/ping';
import { checkVetting } from '../../src/daml/upgrades/check-vetting';

function problemsOfReplacing(name: string) {
  const vetted = buildPing(name);
  const newer = new PackageBuilder({ name, version: '3.4.0' });
  newer.module('Canton.Internal.Bong').record('Bong', { id: t.text });
  return checkVetting(vetted.packages, [newer.build().main], [vetted.mainPackageId]);
}

test("the stand-in Ping is not in the way of Canton's own", () => {
  expect(problemsOfReplacing(PING_PACKAGE_NAME)).toEqual([]);
  expect(problemsOfReplacing('other')).toMatchObject([{ code: 'NOT_VALID_UPGRADE_PACKAGE' }]);
});
