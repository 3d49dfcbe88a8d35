import { expect, test } from 'vitest';
import { toHex } from '../../../src/core/base/bytes';
import { e, PackageBuilder, t } from '../../../src/daml/builder';
import { once } from '../../../src/daml/lf/interned';
import { grpcBackend, type Backend } from '../../support/daml/backend';
import { commandsOn, date, enumOf, genMap, none, numeric, raw } from '../../support/daml/commands';
import { some, textMap, time, variant } from '../../support/daml/commands';
import { EngineBackend } from '../../support/daml/engine-backend';
import { Stage } from '../../support/daml/stage';
import { onRealCanton } from '../../support/ledgers';

const dars = once(() => {
  const pkg = new PackageBuilder({ name: 'key-hash', lfVersion: '2.3' });
  const module = pkg.module('Key.Hash');
  const key = module.record('Key', {
    ...{
      party: t.party,
      unit: t.unit,
      bool: t.bool,
      int: t.int64,
      text: t.text,
      date: t.date,
      time: t.timestamp,
    },
    numerics: t.list(t.numeric(2)),
    colour: module.enum('Colour', ['Red', 'Blue']),
    shape: module.variant('Shape', { Dot: t.unit, Square: t.int64 }),
    names: t.textMap(t.optional(t.int64)),
    map: t.genMap(t.int64, t.text),
    last: t.optional(t.unit),
  });
  module.template('Keyed', {
    fields: { key },
    signatories: (it) => e.get(e.get(it, 'key'), 'party'),
    key: { of: (it) => e.get(it, 'key'), maintainers: (it) => e.get(it, 'party') },
  });
  return [pkg.build()];
});

async function hashOn(backend: Backend, party?: string) {
  const stage = await Stage.open(backend, ...dars());
  const actor = party ?? stage.idOf('@Alice');
  const key = {
    ...{
      party: raw({ party: actor }),
      unit: null,
      bool: true,
      int: -2n,
      text: 'é😀',
      date: date(-1),
      time: time(-1n),
    },
    numerics: ['0', '1.27', '1.28', '-1.28', '-1.29', '123456789012345678901234567890.12'].map(
      numeric,
    ),
    colour: enumOf('Blue'),
    shape: variant('Square', 3n),
    names: textMap(['b', none], ['a', some(1n)]),
    map: genMap([2n, 'x'], [1n, 'y']),
  };
  const command = commandsOn(dars()[0], 'Key.Hash:Keyed').create({ key });
  const outcome = await stage.send({ actAs: [actor], readAs: [], command });
  if (!('events' in outcome)) throw new Error(outcome.message);
  return { actor, hash: toHex(Buffer.from(outcome.events[0].created.contractKeyHash, 'base64')) };
}

test('the hash of a key with every kind of value is the one that Canton gave', async () => {
  const party =
    'Alice-809fb1::122075d432bd780286ff3b1f8d6f096310a5650d09eccf7955235e6b3756a42e88f6';
  const { hash } = await hashOn(new EngineBackend(), party);
  expect(hash).toBe('9455b26ee84893ecad860e6b47219e4faa5e17ad42e5c60f698ce82c43beabec');
});

onRealCanton('the hash of a key with every kind of value', (network) => {
  test("is the engine's", async () => {
    const canton = await hashOn(grpcBackend(network()));
    expect(await hashOn(new EngineBackend(), canton.actor)).toEqual(canton);
  });
});
