// One model, and changes to it, each with the place that Canton would object to.
import { e, PackageBuilder, t } from '../../src/daml/builder';
import type { LfVersion, Type } from '../../src/daml/lf/ast';

const BASE = {
  lfVersion: '2.3' as LfVersion,
  fields: { owner: t.party, amount: t.decimal, note: t.optional(t.text) } as Record<string, Type>,
  choiceFields: { to: t.party } as Record<string, Type>,
  returns: t.optional(t.int64),
  consuming: true,
  choices: ['Give', 'Burn'],
  key: 'owner' as string | undefined,
  spareKey: false,
  templates: ['Spare'],
  colours: ['Red', 'Green'] as string[] | undefined,
  shapes: { Dot: t.unit, Line: t.int64 } as Record<string, Type>,
  shapeIsRecord: false,
  params: ['a', 'b'],
  boxed: 0,
  extraModule: true,
  exception: { why: t.text } as Record<string, Type> | undefined,
  apiVersion: '2.0.0',
  apiName: 'api',
  implemented: '1.0.0' as string | undefined,
  plainBurn: false,
};

export type Model = typeof BASE;

function api(name: string, version: string) {
  const pkg = new PackageBuilder({ name, version });
  const module = pkg.module('Api');
  const view = module.record('View', {});
  const held = module.interface('Held', { view });
  return { view, held, dar: pkg.build() };
}

export function model(name: string, version: string, changes: Partial<Model> = {}) {
  const m = { ...BASE, ...changes };
  const types = api(`${name}-${m.apiName}`, m.apiVersion);
  const standard = m.implemented && api(`${name}-standard`, m.implemented);
  const dependencies = [types.dar, ...(standard ? [standard.dar] : [])];
  const pkg = new PackageBuilder({ name, version, lfVersion: m.lfVersion, dependencies });
  const main = pkg.module('Main');
  const owner = (contract: Parameters<typeof e.get>[0]) => e.get(contract, 'owner');
  const keyed = (field?: string) =>
    field && m.lfVersion === '2.3'
      ? {
          of: (contract: Parameters<typeof e.get>[0]) =>
            field === 'owner' ? owner(contract) : e.list(owner(contract)),
          maintainers: (key: Parameters<typeof e.get>[0]) => key,
        }
      : undefined;

  const coin = main.template('Coin', { fields: m.fields, signatories: owner, key: keyed(m.key) });
  if (standard) coin.implement(standard.held, { view: () => e.record(standard.view) });
  const spares = m.templates.map((template) =>
    main.template(template, {
      fields: { owner: t.party },
      signatories: owner,
      key: keyed(m.spareKey ? 'owner' : undefined),
    }),
  );
  for (const choice of m.choices) {
    (choice === 'Burn' && m.plainBurn ? spares[0] : coin).choice(choice, {
      fields: m.choiceFields,
      returns: m.returns,
      consuming: m.consuming,
      controllers: ({ contract }) => owner(contract),
      body: () => e.failWithStatus(t.update(m.returns), 'unused', e.text('Not run')),
    });
  }
  if (m.colours) main.enum('Colour', m.colours);
  main[m.shapeIsRecord ? 'record' : 'variant']('Shape', m.shapes);
  main.record('Box', { item: t.variable(m.params[m.boxed]) }, m.params);
  main.record('Foreign', { view: types.view });
  if (m.exception) main.exception('Oops', m.exception, () => e.text('Oops'));
  if (m.extraModule) pkg.module('Extra');
  return pkg.build();
}

const { owner, amount, note } = BASE.fields;

export const CHANGES: [title: string, changes: Partial<Model>, breaksAt?: string][] = [
  ['nothing', {}],
  ['an optional field at the end', { fields: { owner, amount, note, tag: note } }],
  ['a required field', { fields: { owner, amount, note, tag: t.text } }, 'Main:Coin.tag'],
  [
    'an optional field in the middle',
    { fields: { owner, tag: note, amount, note } },
    'Main:Coin.tag',
  ],
  ['a field less', { fields: { owner, amount } }, 'Main:Coin.note'],
  ['fields swapped', { fields: { owner, note, amount } }, 'Main:Coin.note'],
  ["a number's scale", { fields: { owner, amount: t.numeric(2), note } }, 'Main:Coin.amount'],
  [
    'a field made optional',
    { fields: { owner, amount: t.optional(amount), note } },
    'Main:Coin.amount',
  ],
  ['an optional argument', { choiceFields: { to: owner, why: note } }],
  ['a required argument', { choiceFields: { to: owner, why: t.text } }, 'Main:Burn.why'],
  ["a choice's result", { returns: t.optional(t.text) }, 'Main:Coin.Burn'],
  ['a choice made nonconsuming', { consuming: false }],
  ['a choice more', { choices: ['Give', 'Burn', 'Lock'] }],
  ['a choice less', { choices: ['Give'] }, 'Main:Coin.Burn'],
  ['a choice moved to another template', { plainBurn: true }, 'Main:Burn'],
  ['a template more', { templates: ['Spare', 'Other'] }],
  ['a template less', { templates: [] }, 'Main:Spare'],
  ['a key less', { key: undefined }, 'Main:Coin'],
  ['a key more', { spareKey: true }, 'Main:Spare'],
  ["a key's type", { key: 'owners' }, 'Main:Coin'],
  ['an enum constructor at the end', { colours: ['Red', 'Green', 'Blue'] }],
  ['an enum constructor at the start', { colours: ['Blue', 'Red', 'Green'] }, 'Main:Colour.Blue'],
  ['an enum constructor less', { colours: ['Red'] }, 'Main:Colour.Green'],
  ['a type less', { colours: undefined }, 'Main:Colour'],
  ['a variant constructor at the end', { shapes: { ...BASE.shapes, Arc: t.text } }],
  ["a constructor's type", { shapes: { Dot: t.int64, Line: t.int64 } }, 'Main:Shape.Dot'],
  ['a variant made a record', { shapeIsRecord: true }, 'Main:Shape'],
  ['type parameters renamed', { params: ['b', 'a'] }],
  ['a type parameter more', { params: ['a', 'b', 'c'] }, 'Main:Box'],
  ['the other type parameter', { boxed: 1 }, 'Main:Box.item'],
  ['an empty module less', { extraModule: false }, 'Extra'],
  ['an exception less', { exception: undefined }],
  ["an exception's fields", { exception: { code: t.int64 } }],
  ['a newer dependency', { apiVersion: '3.0.0' }],
  ['an older dependency', { apiVersion: '1.0.0' }, 'Main:Foreign.view'],
  ['a type from another package', { apiName: 'other' }, 'Main:Foreign.view'],
  ['an interface instance less', { implemented: undefined }, 'Main:Coin'],
  ['an instance of a newer interface', { implemented: '2.0.0' }, 'Main:Coin'],
  ['an older Daml-LF', { lfVersion: '2.2' }, 'Main:Coin'],
];
