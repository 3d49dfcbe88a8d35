import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { uploadDar } from '../../src/workflows/packages';
import { SAMPLE_TEMPLATE, sampleDar } from '../../src/workflows/packages/sample';
import { allocateLocalParty } from '../../src/workflows/parties';
import { attachNetwork } from '../support/attach';
import { runCli, scratchFolder } from '../support/cli';
import { onEveryLedger, unique } from '../support/ledgers';

const emptyHome = scratchFolder();

test('the tour starts the default network when none runs', async () => {
  onTestFinished(async () => void (await runCli(['down'], { home: emptyHome })));
  const { code, json } = await runCli(['tour', '--json'], { home: emptyHome });
  expect(json.steps.filter(({ ok }) => ok)).toHaveLength(9);
  expect(code).toBe(0);
  expect((await runCli(['status', '--json'], { home: emptyHome })).json.state).toBe('running');
});

onEveryLedger('the command line', (network) => {
  const home = scratchFolder();
  const cli = (...args: string[]) => runCli([...args, '--json'], { home });
  const [alice, bob] = [unique('alice'), unique('bob')];

  beforeAll(async () => {
    await attachNetwork(home, network().endpoints);
    await uploadDar(network().participants, sampleDar().bytes);
    await allocateLocalParty(network().participant(), alice);
    await allocateLocalParty(network().participant(), bob);
  });

  function submit(command: object, encode = (text: string) => Buffer.from(text)) {
    const file = join(home, 'commands.json');
    writeFileSync(file, encode(JSON.stringify({ actAs: [alice], commands: [command] })));
    return cli('tx', 'submit', file);
  }

  test('takes the tour', async () => {
    const { code, json } = await cli('tour');
    expect(json.steps.filter(({ ok }) => !ok)).toEqual([]);
    expect(json.steps.at(-1).name).toBe('see what can be pruned');
    expect(code).toBe(0);
  });

  test("submits the JSON API's commands, and shows each party its part", async () => {
    const templateId = SAMPLE_TEMPLATE;
    const createArguments = { issuer: alice, owner: alice, name: 'Gold', quantity: '10.5' };
    const created = await submit({ CreateCommand: { templateId, createArguments } }, (text) =>
      Buffer.from(`\uFEFF${text}`, 'utf16le'),
    );
    const [{ contractId, argument }] = created.json.roots;
    expect(argument.quantity).toBe('10.5000000000');

    const choiceArgument = { newOwner: bob, amount: '4' };
    const transfer = { templateId, contractId, choice: 'Transfer', choiceArgument };
    const { updateId, roots } = (await submit({ ExerciseCommand: transfer })).json;
    expect(roots).toMatchObject([{ kind: 'exercise', children: [{}, {}] }]);
    expect((await cli('tx', 'show', updateId, '--as', bob)).json.roots).toMatchObject([
      { kind: 'create', argument: { quantity: '4.0000000000' } },
    ]);
    for (const command of ['show', 'replay']) {
      const { code, json } = await cli('tx', command, updateId.slice(0, 16));
      expect([code, json.error.message]).toEqual([2, expect.stringContaining('only the start')]);
    }

    const again = await submit({ ExerciseCommand: transfer });
    expect([again.code, again.json.error.code]).toEqual([1, 'CONTRACT_NOT_FOUND']);
  });

  test.each([
    [{ crate: {} }, 'key "crate" is unknown'],
    [{ ExerciseCommand: { templateId: SAMPLE_TEMPLATE } }, 'without a choice'],
  ])('refuses %j as input', async (command, cause) => {
    const { code, json } = await submit(command);
    expect(json.error.message).toContain(cause);
    expect(code).toBe(2);
  });
});
