import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { hintOf } from '../../src/core/canton/ids';
import { JUMP_REQUEST, MOMENT_EVENT, RUN_TREE_EVENT, treeAt } from '../../src/debugger/run-tree';
import { scratchFolder } from '../support/cli';
import { onEmbedded } from '../support/ledgers';
import { Client } from './client';
import { lineOf, SHOP_SOURCE, shopDar } from './shop';
import { stageOn, type Stage } from './stage';

onEmbedded('the debug adapter', (network) => {
  const scratch = scratchFolder();
  let stage: Stage;
  let till: string;
  let second: string;
  let folders = 0;

  function workspace(text: string | Uint8Array = SHOP_SOURCE) {
    const cwd = join(scratch, String(folders++));
    mkdirSync(join(cwd, 'daml'), { recursive: true });
    const file = join(cwd, 'daml', 'Shop.daml');
    writeFileSync(file, text);
    return { cwd, file };
  }
  const { cwd, file } = workspace();
  const launch = (commands: object, more = {}) =>
    Client.on(network()).launch({ commands, cwd, ...more });
  const count = (upTo = 2) => stage.exercise(till, 'Count', { upTo });
  const relay = (other: string) => stage.exercise(till, 'Relay', { target: second, other });

  beforeAll(async () => {
    stage = await stageOn(network(), shopDar(), 'Shop:Till');
    till = await stage.contract({ owner: stage.alice, count: 7 });
    second = await stage.contract({ owner: stage.alice, count: 1 });
  });

  test('steps over, in, out and back', async () => {
    const client = await launch(count(), { stopOnEntry: true });
    expect(await client.go()).toBe('entry: Till.Count:19');
    const moves = [
      'next',
      'stepIn',
      'next',
      'stepIn',
      'stepIn',
      'stepOut',
      'next',
      'stepBack',
      'stepOut',
      'stepBack',
      'reverseContinue',
      'continue',
    ];
    expect(await client.transcript(...moves)).toEqual([
      'next → step: Till.Count:20',
      'stepIn → step: fib:54 < Till.Count:20',
      'next → step: fib:57 < Till.Count:20',
      'stepIn → step: fib:54 < fib:57 < Till.Count:20',
      'stepIn → step: fib:55 < fib:57 < Till.Count:20',
      'stepOut → step: fib:58 < Till.Count:20',
      'next → step: fib:59 < Till.Count:20',
      'stepBack → step: fib:58 < Till.Count:20',
      'stepOut → step: Till.Count:21',
      'stepBack → step: Till.Count:20',
      'reverseContinue → entry: Till.Count:19',
      'continue → end',
    ]);
    expect(client.console).toEqual([
      'counting',
      'It ran to its end, with 1 node. Nothing was sent to the ledger.',
    ]);
    expect(client.latest('exited')).toEqual({ exitCode: 0 });
  });

  test('shows variables by their names, and evaluates paths', async () => {
    const client = await launch(count(10));
    await client.breakAt(file, lineOf('pure total'));
    await client.go();
    const { Locals, Contract, Ledger } = await client.variables();
    expect(Object.keys(Locals)).toEqual(['total', 'now', 'upTo', 'this', 'self']);
    expect(Locals).toMatchObject({ total: '55', upTo: '10', self: till, now: Ledger.ledgerTime });
    expect(Contract).toEqual({ owner: `'${stage.alice}'`, count: '7' });
    expect(Ledger.authorizers).toContain(hintOf(stage.alice));
    expect(await client.evaluate('this.count', 'hover')).toBe('7');
    expect(await client.evaluate(`count < total && owner == "${hintOf(stage.alice)}"`)).toBe(
      'True',
    );
    expect(JSON.parse(await client.evaluate('this', 'clipboard'))).toEqual({
      owner: stage.alice,
      count: '7',
    });
    await expect(client.evaluate('this.price')).rejects.toThrow('has no price');
    await expect(client.evaluate('nothing')).rejects.toThrow('nothing is not in scope');
  });

  test('shows types, and opens a contract id to its contract', async () => {
    const client = await launch(relay(stage.alice));
    await client.breakAt(file, lineOf('exercise target'));
    await client.go();
    const [{ variablesReference }] = (await client.request('scopes', { frameId: 1 })).scopes;
    const list = async (variablesReference) =>
      (await client.request('variables', { variablesReference })).variables;
    const locals = await list(variablesReference);
    expect(locals.map(({ name, type }) => `${name} : ${type}`)).toEqual([
      'kept : ContractId Till',
      'target : ContractId Till',
      'other : Party',
      'this : Till',
      'self : ContractId Till',
    ]);
    expect(await list(locals[0].variablesReference)).toMatchObject([
      { name: 'owner' },
      { name: 'count', value: '8', type: 'Int', evaluateName: 'kept.count' },
    ]);
    expect(await client.evaluate('kept.count * 2 + target.count')).toBe('17');
  });

  test('asks the ledger for a contract that the run never reads', async () => {
    const unread = async (target: string) => {
      const empty = { owner: stage.alice, count: '9223372036854775807' };
      const overflowing = stage.exercise(await stage.contract(empty), 'Relay', {
        target,
        other: stage.alice,
      });
      const client = await launch(overflowing);
      await client.go();
      expect((await client.request('evaluate', { expression: 'target' })).type).toBe(
        'ContractId _',
      );
      return client.evaluate('target.count');
    };
    expect(await unread(second)).toBe('1');
    await expect(unread(`00abababab${second.slice(10)}`)).rejects.toThrow('is not among those');
  });

  test('stops at each call of a function or choice that is named', async () => {
    const client = Client.on(network());
    await client.initialize();
    const named = (...breakpoints: object[]) =>
      client.request('setFunctionBreakpoints', { breakpoints });
    await named(
      { name: 'Shop:Till:Count' },
      { name: 'fib', condition: 'n % 2 == 1' },
      { name: 'ib' },
    );
    await client.request('launch', { commands: count(3), cwd });
    expect(client.latest('breakpoint').breakpoint).toMatchObject({
      verified: false,
      message: 'This run calls no function or choice named ib.',
    });
    expect(await client.go()).toBe('breakpoint: Till.Count:19');
    const seen: string[] = [];
    while ((await client.go('continue')) !== 'end') seen.push(await client.evaluate('n'));
    expect(seen).toEqual(['3', '1', '1']);
  });

  test('when it must stop somewhere, prefers a breakpoint that is reached, or the failure', async () => {
    const firstStop = async (commands: object, ...lines: (number | object)[]) => {
      const client = await launch(commands, { alwaysStop: true });
      await client.breakAt(file, ...lines);
      return [await client.go(), ...client.console];
    };
    expect(await firstStop(count(), lineOf('kept <-'))).toEqual(['entry: Till.Count:19']);
    expect(await firstStop(count(), { line: 21, logMessage: 'once' }, 22)).toEqual([
      'breakpoint: Till.Count:22',
      'counting',
      'once',
    ]);
    expect((await firstStop(relay(stage.bob)))[0]).toMatch(/^exception: handOver/);
  });

  test("goes over an earlier session's run, though its contract is archived since", async () => {
    const commands = stage.exercise(
      await stage.contract({ owner: stage.alice, count: 0 }),
      'Give',
      { other: stage.alice },
    );
    let replay;
    await Client.on(network(), { onLoaded: (loaded) => (replay = loaded) }).launch({ commands });
    await stage.send(commands);
    const again = await Client.on(network(), { replay }).launch({ commands, cwd, nodeId: '1' });
    expect(await again.go()).toMatch(/^goto: handOver/);
    expect(again.latest(RUN_TREE_EVENT).failure).toBeUndefined();
  });

  test('stops where a condition holds, forwards and back, and prints log points', async () => {
    const client = await launch(count(4));
    const line = lineOf('in near + far');
    await client.breakAt(
      file,
      { line, condition: 'n >= 3' },
      { line, logMessage: 'fib {n} = {near} + {far}' },
    );
    const seen: string[] = [];
    for (const move of ['configurationDone', 'continue', 'reverseContinue']) {
      expect(await client.go(move)).toMatch(/^breakpoint: fib:59/);
      seen.push(await client.evaluate('n'));
    }
    expect(seen).toEqual(['3', '4', '3']);
    expect(client.console).toEqual([
      'counting',
      'fib 2 = 1 + 0',
      'fib 3 = 1 + 1',
      'fib 2 = 1 + 0',
      'fib 4 = 2 + 1',
    ]);
  });

  test('moves a breakpoint to its statement, or says why it cannot be set', async () => {
    const client = await launch(count());
    const bad = { line: 20, condition: 'n +' };
    expect(await client.breakAt(file, lineOf('choice Count'), 56, 2, bad)).toMatchObject([
      { verified: true, line: 19 },
      { verified: true, line: 57 },
      { verified: false, message: 'No code runs on this line.' },
      { verified: false, message: expect.stringContaining('cannot be read to its end') },
    ]);
  });

  test('takes breakpoints that are set before the launch', async () => {
    const client = Client.on(network());
    await client.request('initialize');
    const [early] = await client.breakAt(file, 21);
    await client.request('launch', { commands: count(), cwd });
    expect(client.latest('breakpoint').breakpoint).toEqual({
      id: early.id,
      verified: true,
      line: 21,
    });
    expect(await client.go()).toBe('breakpoint: Till.Count:21');
  });

  test('an authorization failure says who was needed, who had agreed, and why', async () => {
    const client = await launch(relay(stage.bob));
    expect(await client.go()).toBe('exception: handOver:50 < Till.Give:28 < Till.Relay:36');
    const [alice, bob] = [stage.alice, stage.bob].map(hintOf);
    const { exceptionId, description } = await client.request('exceptionInfo');
    expect(exceptionId).toBe('DAML_AUTHORIZATION_ERROR');
    expect(description).toContain(
      `Creating Till needs its signatories: ${bob}. Only ${alice} had agreed, because Give runs with the authority of its controllers (${alice}) and of the signatories of its Till (${alice}). Missing: ${bob}.`,
    );
    expect((await client.variables(2)).Locals).toHaveProperty('kept');
    expect(await client.transcript('stepBack', 'continue', 'continue')).toEqual([
      'stepBack → step: Till.Give:28 < Till.Relay:36',
      'continue → exception: handOver:50 < Till.Give:28 < Till.Relay:36',
      'continue → end',
    ]);
    expect(client.latest('exited')).toEqual({ exitCode: 1 });
  });

  test('a failure at the root stops on the clause that caused it', async () => {
    const stopOf = async (commands: object) => (await launch(commands)).go();
    expect(await stopOf(stage.create({ owner: stage.bob, count: 0 }))).toBe(
      'exception: Till signatory:12',
    );
    expect(await stopOf(stage.create({ owner: stage.alice, count: -1 }))).toBe(
      'exception: Till ensure:13',
    );
    const asBob = { ...count(), actAs: [stage.bob], readAs: [stage.alice] };
    expect(await stopOf(asBob)).toBe('exception: Till.Count controller:17');
    expect(await stopOf({ ...asBob, readAs: [] })).toBe('exception: Till.Count:0');
  });

  test('the tree grows, and a jump goes to the moment of a node', async () => {
    const client = await launch(relay(stage.alice), { stopOnEntry: true });
    await client.go();
    const text = (nodes) =>
      nodes
        .map((n) => `${n.choice ?? n.kind}${n.children.length ? `(${text(n.children)})` : ''}`)
        .join(' ');
    const tree = () =>
      text(treeAt(client.latest(RUN_TREE_EVENT), client.latest(MOMENT_EVENT).step));
    expect(tree()).toBe('Relay');
    await client.go('next');
    expect(tree()).toBe('Relay(create)');
    expect(await client.go(JUMP_REQUEST, { nodeId: '3' })).toBe(
      'goto: handOver:50 < Till.Give:28 < Till.Relay:36',
    );
    expect(tree()).toBe('Relay(create Give(create))');
    expect(await client.go(JUMP_REQUEST, { nodeId: '0' })).toBe('goto: Till.Relay:35');
    expect(tree()).toBe('Relay');
  });

  test('stops at a caught exception only when asked to', async () => {
    const careful = stage.exercise(till, 'Careful', { other: second });
    expect(await (await launch(careful)).go()).toBe('end');
    const client = await launch(careful);
    await client.request('setExceptionBreakpoints', { filters: ['thrown'] });
    expect(await client.go()).toBe('exception: Till.Careful:44');
    expect((await client.request('exceptionInfo')).description).toBe('Closed {reason = "lunch"}');
    const kind = () =>
      treeAt(client.latest(RUN_TREE_EVENT), client.latest(MOMENT_EVENT).step)[0].children[0].kind;
    expect(kind()).toBe('fetch');
    expect(await client.transcript('next', 'next')).toEqual([
      'next → step: Till.Careful:46',
      'next → step: Till.Careful:47',
    ]);
    expect(kind()).toBe('rollback');
  });

  test("uses the workspace's file however it was saved", async () => {
    const saved = workspace(
      Buffer.from(`\uFEFF${SHOP_SOURCE.replaceAll('\n', '\r\n')}`, 'utf16le'),
    );
    const client = await launch(count(), { cwd: saved.cwd, stopOnEntry: true });
    await client.go();
    expect((await client.frames())[0].source).toEqual({ name: 'Shop.daml', path: saved.file });
  });

  test("shows the DAR's copy of a file that has changed, and warns", async () => {
    const stale = workspace(`-- A new first line.\n${SHOP_SOURCE}`);
    const client = await launch(count(), { cwd: stale.cwd, stopOnEntry: true });
    const warning = expect.stringContaining('Shop.daml has changed since shop-');
    expect(await client.breakAt(stale.file, 21)).toMatchObject([
      { verified: false, message: warning },
    ]);
    await client.go();
    const [{ source }] = await client.frames();
    expect((await client.request('source', { source })).content).toBe(SHOP_SOURCE);
    expect(client.console).toEqual([warning]);
    await client.request('setBreakpoints', { source, breakpoints: [{ line: 21 }] });
    expect(await client.go('continue')).toBe('breakpoint: Till.Count:21');
  });

  test('shows readable compiled code where there is no source', async () => {
    const bare = await stageOn(
      network(),
      shopDar({ name: 'bare-shop', withSource: false }),
      'Shop:Till',
    );
    const id = await bare.contract({ owner: bare.alice, count: 0 });
    const client = await launch(bare.exercise(id, 'Count', { upTo: 3 }), { stopOnEntry: true });
    await client.go();
    await client.transcript('next', 'stepIn');
    const [{ source, line }] = await client.frames();
    const lines = (await client.request('source', { source })).content.split('\n');
    expect(line).toBe(4);
    expect(lines.slice(2)).toEqual([
      'fib n =',
      '  case n < 2 of',
      '    True ->',
      '      n',
      '    False ->',
      '      let near = fib (n - 1)',
      '      let far = fib (n - 2)',
      '      near + far',
      '',
    ]);
    expect((await client.variables()).Locals).toEqual({ n: '3' });
  });

  test.each([
    [{}, 'Nothing is named to debug'],
    [{ updateId: 'a', commandId: 'b' }, 'Both "updateId" and "commandId"'],
    [{ updateId: 7 }, '"updateId" cannot be read'],
    [{ commands: 'absent.json' }, 'does not exist'],
    [{ commandId: 'never-sent' }, 'is not remembered'],
    [{ updateId: `1220${'0'.repeat(64)}` }, 'is not visible'],
    [{ preparedText: 'hello?' }, 'is not a prepared transaction'],
  ])('refuses to launch %j', async (configuration, message) => {
    await expect(Client.on(network()).launch({ ...configuration, cwd })).rejects.toThrow(message);
  });
});
