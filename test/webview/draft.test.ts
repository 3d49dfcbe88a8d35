import { expect, test } from 'vitest';
import type { TemplateSummary } from '../../src/daml/values/description';
import {
  BLANK_DRAFT,
  commandsOf,
  draftFor,
  draftOnAnotherLedger,
  valueSlot,
} from '../../webview/transactions/draft';

const choice = (name: string, interfaceId?: string) => ({
  name,
  interfaceId,
  consuming: true,
  argument: [],
  returnType: '()',
});
const asset = (packageName: string): TemplateSummary => ({
  id: `#${packageName}:Main:Asset`,
  name: 'Main:Asset',
  kind: 'template',
  packageId: `${packageName}-id`,
  packageName,
  packageVersion: '1.0.0',
  fields: [],
  interfaces: [],
  choices: [choice('Archive'), choice('Give'), choice('Lock', '#api:Api:Lockable')],
});
const templates = [asset('one'), asset('two')];
const template = 'Main:Asset';

test('a template is found by its package, and a contract opens on a choice of its own', () => {
  const draft = draftFor(
    { template, packageId: 'two-id', contractId: '00ab', argument: { to: 'bob' } },
    templates,
    BLANK_DRAFT,
  );
  expect(draft).toMatchObject({
    templateId: '#two:Main:Asset',
    choice: 'Give',
    contractId: '00ab',
  });
  expect(draft.values[valueSlot(draft, 'argument')]).toEqual({ to: 'bob' });
});

test('what the participant lacks is named', () => {
  expect(() => draftFor({ template, packageName: 'three' }, templates, BLANK_DRAFT)).toThrow(
    'no template named Main:Asset',
  );
  expect(() =>
    draftFor({ template, packageName: 'one', choice: 'Burn' }, templates, BLANK_DRAFT),
  ).toThrow('no choice named Burn');
});

test("an interface's choice is exercised through the interface, with what is disclosed", () => {
  const draft = {
    ...BLANK_DRAFT,
    templateId: templates[0].id,
    contractId: ' 00ab ',
    actAs: ['alice'],
    disclosed: '{"contractId":"00cd"}',
  };
  expect(commandsOf(draft, templates[0].choices[2], {})).toEqual({
    actAs: ['alice'],
    disclosedContracts: [{ contractId: '00cd' }],
    commands: [
      {
        ExerciseCommand: {
          templateId: '#api:Api:Lockable',
          contractId: '00ab',
          choice: 'Lock',
          choiceArgument: {},
        },
      },
    ],
  });
});

test('a template of that name in another package is never taken instead', () => {
  expect(() => draftFor({ template }, templates, BLANK_DRAFT)).toThrow(/one and two each have/);
  expect(() => draftFor({ template, packageName: 'three' }, templates, BLANK_DRAFT)).toThrow(
    /no template named Main:Asset in three/,
  );
});

test('on another network a draft keeps what was typed, and loses its parties and contracts', () => {
  const [owner, contractId] = [`bob::1220${'ab'.repeat(32)}`, '00'.repeat(33)];
  const values = { slot: { owner, name: 'Gold', inputs: [contractId] } };
  const draft = { ...BLANK_DRAFT, actAs: [owner], contractId, values };
  expect(draftOnAnotherLedger(draft, true)).toEqual({ ...draft, contractId: '' });
  expect(draftOnAnotherLedger(draft, false)).toEqual({
    ...BLANK_DRAFT,
    values: { slot: { owner: '', name: 'Gold', inputs: [''] } },
  });
});

test("the sample's source opens its assembled package, until it is built", () => {
  const idAmong = (...names: string[]) =>
    draftFor({ template, packageName: 'asset-transfer' }, names.map(asset), BLANK_DRAFT).templateId;
  expect(idAmong('one', 'asset-transfer-assembled')).toBe('#asset-transfer-assembled:Main:Asset');
  expect(idAmong('asset-transfer-assembled', 'asset-transfer')).toBe('#asset-transfer:Main:Asset');
});
