import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { clone } from '@bufbuild/protobuf';
import { beforeAll, expect, test } from 'vitest';
import { PreparedTransactionSchema } from '#proto/interactive';
import { hintOf } from '../../src/core/canton/ids';
import { sampleDar } from '../../src/workflows/packages/sample';
import { prepareTransaction } from '../../src/workflows/transactions';
import { writePrepared } from '../../src/workflows/commands/prepared-document';
import { loadReplay, readTarget, reexecutePrepared, reportOn } from '../../src/workflows/replay';
import { installedFile } from '../../src/core/base/installation';
import { attachNetwork } from '../support/attach';
import { runCli, scratchFolder } from '../support/cli';
import { onEveryLedger, unique } from '../support/ledgers';
import { Client } from './client';
import { stageOn, type Stage } from './stage';

onEveryLedger('replaying the sample', (network, kind) => {
  const home = scratchFolder();
  const dar = sampleDar();
  const darFile = join(home, 'sample.dar');
  let stage: Stage;
  const asset = () =>
    stage.contract({ issuer: stage.alice, owner: stage.alice, name: 'Gold', quantity: '10' });
  const transfer = (id: string, amount: string) =>
    stage.exercise(id, 'Transfer', { newOwner: stage.bob, amount });
  const report = async (target: object) =>
    reportOn(await loadReplay(readTarget(target), async () => network()));
  const saved = (name: string, text: string) => (
    writeFileSync(join(home, name), text),
    join(home, name)
  );
  let held: string;

  beforeAll(async () => {
    stage = await stageOn(network(), dar, 'Asset:Asset');
    held = await asset();
    writeFileSync(darFile, dar.bytes);
    await attachNetwork(home, network().endpoints);
  });

  test('a dry run stops on each line of the source, and leaves the contract active', async () => {
    const client = await Client.on(network()).launch({
      commands: transfer(held, '4'),
      stopOnEntry: true,
      cwd: installedFile('sample'),
    });
    const stops = [await client.go()];
    expect((await client.frames())[0].source.path).toBe(installedFile('sample/daml/Asset.daml'));
    while (stops.at(-1) !== 'end') stops.push(await client.go('stepIn'));
    expect(stops.map((stop) => stop.replace(/^\w+: | < .*/g, ''))).toEqual([
      'Asset.Transfer:25',
      'Asset.Transfer:26',
      'Asset.Transfer:27',
      'Asset.Transfer:28',
      'Asset ensure:17',
      'Asset.Transfer:29',
      'keepChange:35',
      'keepChange:38',
      'Asset ensure:17',
      'keepChange:39',
      'Asset.Transfer:30',
      'end',
    ]);
    expect((await report({ commands: transfer(held, '4') })).ok).toBe(true);
  });

  test('a committed transaction makes the same contracts, though its input is archived', async () => {
    const id = await asset();
    const { updateId, events } = await stage.send(transfer(id, '4'));
    const whole = await report({ updateId });
    expect(whole).toMatchObject({ ok: true, notes: [] });
    const [root] = whole.roots;
    expect([root, ...root.children].map((node) => node.contractId)).toEqual(
      events.map(({ event }) => event.value!.contractId),
    );

    const part = await report({ updateId, actAs: [stage.bob] });
    expect(part.notes).toEqual([expect.stringContaining('may see only part of it')]);
    expect(part.roots).toMatchObject([{ kind: 'create', contractId: root.children[0].contractId }]);

    const again = await report({ commands: transfer(id, '1') });
    expect(again).toMatchObject({
      failure: { code: 'CONTRACT_NOT_FOUND' },
      notes: [expect.stringContaining('was archived at offset')],
    });
  });

  test('a rejection has a stack trace, and its command id stops on the line that failed', async () => {
    const id = await asset();
    const commandId = unique('too-much');
    await expect(stage.send({ ...transfer(id, '11'), commandId })).rejects.toMatchObject({
      message: 'The Daml code failed: Insufficient funds (AssertionFailed)',
      damlStack: 'at Asset.Transfer (Asset.daml:27)',
    });
    await stage.send(transfer(id, '10'));
    const client = await Client.on(network()).launch({ commandId, cwd: home });
    expect(await client.go()).toBe('exception: Asset.Transfer:27');
    expect(await client.evaluate('remaining')).toMatch(/^-1\.0/);
  });

  test('a failed `tx submit` gives the id that `tx replay` takes', async () => {
    const file = saved('too-much.json', JSON.stringify(transfer(held, '11')));
    const { stderr, json } = await runCli(['tx', 'submit', file, '--json'], { home });
    expect(stderr).toContain(`or the debugger, is ${json.error.commandId}\n`);
    expect((await report({ commandId: json.error.commandId })).stack).toMatchObject([{ line: 27 }]);
  });

  test('a create that fails its ensure has a stack trace', async () => {
    const empty = { issuer: stage.alice, owner: stage.alice, name: 'Gold', quantity: '0' };
    await expect(stage.send(stage.create(empty))).rejects.toMatchObject({
      errorId: 'TEMPLATE_PRECONDITION_VIOLATED',
      damlStack: 'at Asset ensure (Asset.daml:17)',
    });
  });

  test('a command that lacked authority is run again as those who sent it', async () => {
    const commandId = unique('not-mine');
    const forged = stage.create({
      issuer: stage.bob,
      owner: stage.alice,
      name: 'Gold',
      quantity: '1',
    });
    await expect(stage.send({ ...forged, commandId })).rejects.toMatchObject({
      errorId: 'DAML_AUTHORIZATION_ERROR',
    });
    const { failure, notes } = await report({ commandId });
    expect(notes).toEqual(kind === 'canton' ? [expect.stringContaining('may differ')] : []);
    expect(failure?.message).toContain(`Only ${hintOf(stage.alice)} had agreed`);
    expect(failure?.damlStack).toBe('at Asset signatory (Asset.daml:15)');
  });

  test('the id of a command that committed replays its transaction', async () => {
    const commandId = unique('fine');
    const { events } = await stage.send({ ...transfer(await asset(), '10'), commandId });
    const { roots } = await report({ commandId });
    expect(roots[0].children[0].contractId).toBe(events[1].event.value!.contractId);
  });

  test('a prepared transaction is debugged offline, and checked against its code', async () => {
    const document = await prepareTransaction(
      stage.participant,
      await stage.read(transfer(held, '4')),
    );
    const prepared = saved('prepared.json', writePrepared(document));
    const client = await Client.on().launch({
      prepared,
      dars: [darFile],
      stopOnEntry: true,
      cwd: home,
    });
    expect(await client.go()).toBe('entry: Asset.Transfer:25');
    await expect(Client.on().launch({ prepared })).rejects.toThrow('asset-transfer-assembled');
    expect(await reexecutePrepared(document.transaction, [], stage)).toMatchObject({
      verdict: 'same',
    });

    const tampered = async (change: (nodes, whole) => unknown) => {
      const copy = clone(PreparedTransactionSchema, document.transaction);
      const byId = copy.transaction!.nodes.toSorted((a, b) => Number(a.nodeId) - Number(b.nodeId));
      change(
        byId.map((node) => node.versionedNode.value!.nodeType.value),
        copy,
      );
      return reexecutePrepared(copy, [dar]);
    };
    const fields = (node) => (node.argument ?? node.chosenValue).sum.value.fields;
    expect(await tampered((nodes) => (fields(nodes[2])[3].value.sum.value = '1.0'))).toMatchObject({
      verdict: 'differs',
      difference: {
        nodeId: '2',
        field: 'argument.quantity',
        claimed: '1.0',
        computed: '6.0000000000',
      },
    });
    expect(
      (await tampered((nodes) => (nodes[1].stakeholders = [stage.alice]))).difference,
    ).toMatchObject({ nodeId: '1', field: 'stakeholders' });
    expect(
      (await tampered((nodes) => (fields(nodes[1])[1].label = 'auditor'))).difference,
    ).toMatchObject({ nodeId: '1', claimed: 'auditor' });
    const dropped = await tampered((nodes, { transaction }) => {
      nodes[0].children.pop();
      transaction.nodes = transaction.nodes.filter(({ nodeId }) => nodeId !== '2');
    });
    expect(dropped.difference).toMatchObject({
      nodeId: '0',
      claimed: 'nothing',
      computed: 'create Asset:Asset',
    });
    expect(await tampered((nodes) => (fields(nodes[0])[1].value.sum.value = '40.0'))).toMatchObject(
      {
        verdict: 'fails',
        failure: { damlStack: 'at Asset.Transfer (Asset.daml:27)' },
      },
    );

    const inspected = await runCli(['tx', 'inspect', prepared, '--dar', darFile, '--json'], {
      home,
    });
    expect(inspected).toMatchObject({
      code: 0,
      json: { verdict: 'match', reexecution: { verdict: 'same' } },
    });
  });

  test('the command line prints a stack trace', async () => {
    const file = saved('commands.json', JSON.stringify(transfer(held, '11')));
    const { code, stdout } = await runCli(['tx', 'dry-run', file], { home });
    expect(code).toBe(1);
    expect(stdout).toContain(
      'Insufficient funds (AssertionFailed)\n  at Asset.Transfer (Asset.daml:27)',
    );
  });

  test('the adapter speaks on stdio, and exits when it is told to', async () => {
    const { client, exited } = Client.spawn(home);
    try {
      saved('stdio.json', JSON.stringify(transfer(held, '11')));
      await client.launch({ type: 'canton', commands: 'stdio.json' });
      expect(await client.go()).toBe('exception: Asset.Transfer:27');
    } finally {
      await client.request('disconnect');
    }
    expect(await exited).toEqual([0, null]);
  });
});
