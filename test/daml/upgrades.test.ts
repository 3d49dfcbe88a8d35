import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { e, PackageBuilder, t } from '../../src/daml/builder';
import { readDar } from '../../src/daml/dar/read-dar';
import { checkVetting } from '../../src/daml/upgrades/check-vetting';
import { compareVersionsOf } from '../../src/workflows/packages';
import { darFile, withDars } from '../support/outside';
import { CHANGES, model } from './versions';

describe('an upgrade', () => {
  const first = model('coins', '1.9.0');

  test.for(CHANGES)('with %s', ([, changes, breaksAt]) => {
    const difference = compareVersionsOf(model('coins', '1.10.0', changes), first);
    const places = difference.changes.filter(({ breaking }) => breaking).map(({ where }) => where);
    expect(difference.compatible).toBe(breaksAt === undefined);
    if (breaksAt) expect(places).toContain(breaksAt);
  });

  test('says which field and which types', () => {
    const next = model('coins', '2.0.0', {
      fields: { owner: t.party, amount: t.int64, tag: t.text, note: t.optional(t.text) },
    });
    expect(
      compareVersionsOf(first, next).changes.map(({ where, message }) => `${where}: ${message}`),
    ).toEqual([
      "Main:Coin.amount: The field's type went from Decimal to Int.",
      'Main:Coin.tag: The field is new, of type Text; a new field must be Optional and come last.',
    ]);
  });

  test('may not keep the version, unless the package holds only functions', () => {
    const again = model('coins', '1.9.0', { consuming: false });
    const both = new Map([...first.packages, ...again.packages]);
    expect(checkVetting(both, [again.main], first.packages.keys())).toMatchObject([
      { code: 'KNOWN_PACKAGE_VERSION', problems: [] },
    ]);

    const [one, two] = [1, 2].map((n) => {
      const pkg = new PackageBuilder({ name: 'maths' });
      pkg.module('Maths').value('n', t.int64, () => e.int(n));
      return pkg.build();
    });
    expect(checkVetting(one.packages, [two.main], [one.main.id])).toEqual([]);
  });
});

withDars('public versions', () => {
  const version = (name: string) => readDar(readFileSync(darFile(`${name}.dar`)));

  test('of Amulet upgrade one another', () => {
    const difference = compareVersionsOf(
      version('splice-amulet-0.1.8'),
      version('splice-amulet-0.1.14'),
    );
    expect(difference).toMatchObject({
      compatible: true,
      changedSources: expect.arrayContaining(['Splice/Amulet.daml']),
    });
    expect(difference.changes).toContainEqual(
      expect.objectContaining({ kind: 'added', where: 'Splice.Amulet:FeaturedAppActivityMarker' }),
    );
  });
});
