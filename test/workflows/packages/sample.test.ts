import { beforeAll, expect, test } from 'vitest';
import { valueToJson } from '../../../src/daml/values/untyped';
import {
  composeCommand,
  describeForm,
  listTemplates,
  uploadDar,
  type CommandInput,
} from '../../../src/workflows/packages';
import { SAMPLE_TEMPLATE, sampleDar } from '../../../src/workflows/packages/sample';
import { submit } from '../../../src/workflows/transactions/submit';
import { onEveryLedger } from '../../support/ledgers';
import { newParty } from './support';

onEveryLedger('the sample', (network) => {
  let alice: string, bob: string;
  beforeAll(async () => {
    await uploadDar(network().participants, sampleDar().bytes, { replace: true });
    [alice, bob] = await Promise.all([newParty(network()), newParty(network())]);
  });

  const compose = (input: Partial<CommandInput>) =>
    composeCommand(network().participant(), { template: SAMPLE_TEMPLATE, ...input });

  async function transfer(amount: string) {
    const command = await compose({
      payload: { issuer: alice, owner: alice, name: 'Gold', quantity: '100' },
      choice: 'Transfer',
      argument: { newOwner: bob, amount },
    });
    const { events } = await submit(network().participant(), {
      actAs: [alice],
      commands: [command],
    });
    return events
      .slice(1)
      .flatMap(({ event }) =>
        event.case === 'created'
          ? event.value.createArguments!.fields.slice(1).map((f) => valueToJson(f.value))
          : [],
      );
  }

  test('a transfer leaves change, or none', async () => {
    expect(await transfer('30.5')).toEqual([
      bob,
      'Gold',
      '30.5000000000',
      alice,
      'Gold',
      '69.5000000000',
    ]);
    expect(await transfer('100')).toEqual([bob, 'Gold', '100.0000000000']);
  });

  test('a transfer of too much or of nothing fails', async () => {
    await expect(transfer('100.01')).rejects.toThrow('Insufficient funds');
    await expect(transfer('0')).rejects.toThrow('The amount must be positive');
  });

  test('is listed and described for a form', async () => {
    const all = await listTemplates(network().participant());
    expect(all.find(({ id }) => id === SAMPLE_TEMPLATE)?.choices).toMatchObject([
      {
        name: 'Transfer',
        returnType: 'TransferResult',
        argument: [{ name: 'newOwner' }, { typeName: 'Decimal' }],
      },
      { name: 'Archive' },
    ]);
    const { argument } = await describeForm(network().participant(), SAMPLE_TEMPLATE, 'Transfer');
    expect(Object.values(argument!.data)).toMatchObject([
      { fields: [{ type: { kind: 'party' } }, { type: { kind: 'numeric', scale: 10 } }] },
    ]);
  });

  test('a wrong name is refused with the right ones', async () => {
    await expect(compose({ choice: 'Give' })).rejects.toMatchObject({
      wayOut: expect.stringContaining('Transfer'),
    });
    await expect(compose({ template: 'No:Such' })).rejects.toThrow('has no vetted template');
    await expect(compose({ choice: 'Archive' })).rejects.toThrow('needs a contract');
  });
});
