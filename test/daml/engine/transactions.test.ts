// What the engine gives beyond the events of the Ledger API.
import { beforeAll, describe, expect, test } from 'vitest';
import * as engine from '../../../src/daml/engine';
import { commandsOn, enumOf, time } from '../../support/daml/commands';
import { EngineBackend } from '../../support/daml/engine-backend';
import { failureOf, resultOf, transactionOf } from '../../support/daml/outcomes';
import { Stage } from '../../support/daml/stage';
import type { Json } from '../../support/daml/transcript';
import { actions } from './scenarios/actions';
import { upgrades } from './scenarios/upgrades';

const [dar] = actions.dars();
const [note, driver] = ['Note', 'Driver'].map((name) => commandsOn(dar, `Actions:${name}`));
const drive = (choice: string) => driver.exercise('#1', choice, { id: '#0' });

let stage: Stage<EngineBackend>;
beforeAll(async () => {
  stage = await Stage.open(new EngineBackend(), dar);
  await stage.backend.setTime(100n);
  const command = [
    note.create({ signers: ['@Alice'], readers: ['@Carol'], mode: '' }),
    driver.create({ party: '@Alice' }),
  ];
  await stage.send({ actAs: ['@Alice'], command });
});

const submission = (command: Json, actAs = ['@Alice']) => stage.submission({ actAs, command });
const run = (command: Json, options?: Partial<engine.RunOptions>) =>
  stage.backend.dryRun(submission(command), options);
const aliases = (parties: readonly string[]) => parties.map(stage.aliasOf).join();

const shape = (nodes: readonly engine.TransactionNode[]): string =>
  nodes
    .map((node) => {
      const name = node.kind === 'exercise' ? node.choice : node.kind;
      return 'children' in node && node.children.length > 0
        ? `${name}(${shape(node.children)})`
        : name;
    })
    .join(' ');

describe('rollback', () => {
  test('is normalized', () => {
    const { roots } = transactionOf(run(drive('RollBackNested')));
    expect(shape(roots)).toBe('RollBackNested(rollback(fetch) rollback(fetch Peek) Peek)');
  });

  test('undoes effects, before protocol version 35', () => {
    const command = [drive('RollBackCreate'), drive('RollBackArchive'), drive('Fetch')];
    const { roots } = transactionOf(run(command, { effectfulRollback: true }));
    expect(shape(roots)).toBe(
      'RollBackCreate(rollback(create)) RollBackArchive(rollback(Archive)) Fetch(fetch)',
    );
  });
});

describe('privacy', () => {
  test('an observer is told of an archival, but not of a fetch or a choice that does not consume', () => {
    const { roots } = transactionOf(
      run([drive('RollBackReads'), drive('RollBackArchive')], { effectfulRollback: true }),
    );
    const told = engine
      .visitNodes(roots)
      .filter(({ node }) => engine.informeesOf(node).includes(stage.idOf('@Carol')));
    expect(shape(told.map(({ node }) => node))).toBe('Archive');
  });

  test('an actor witnesses what its choice does', () => {
    const command = note.exercise('#0', 'Spawn', {
      actors: ['@Bob'],
      child: { signers: ['@Alice'], readers: ['@Carol'], mode: '' },
    });
    const visits = engine.visitNodes(
      transactionOf(stage.backend.dryRun(submission(command, ['@Bob']))).roots,
    );
    expect(visits.map(({ node }) => aliases(engine.informeesOf(node)))).toEqual([
      '@Alice,@Bob',
      '@Alice,@Carol',
    ]);
    expect(engine.witnessesOf(visits).map(aliases)).toEqual(['@Alice,@Bob', '@Alice,@Bob,@Carol']);
  });
});

describe('a replay', () => {
  const replay = (roots: readonly engine.ReplayRoot[]) =>
    transactionOf(engine.startReplay(roots, stage.backend.optionsFor(submission([]))).finish());

  test.each(['Transient', 'RollBackReads', 'RollBackNested'])(
    'of %s gives the same transaction',
    (choice) => {
      const original = transactionOf(run(drive(choice)));
      expect(replay(original.roots)).toEqual(original);
    },
  );

  test('may start below the root, at a rollback that ends in an exception', () => {
    const [root] = transactionOf(run(drive('RollBackReads'))).roots as engine.ExerciseNode[];
    expect(shape(root.children)).toBe('rollback(fetch Peek Burst(fetch)) create');
    expect(replay(root.children).roots).toEqual(root.children);
  });
});

test('a transaction names its inputs, and the times at which it holds', () => {
  const { inputs, timeBounds } = transactionOf(run(drive('Fetch')));
  expect(inputs.map(({ contractId }) => stage.aliasOf(contractId))).toEqual(['#1', '#0']);
  expect(timeBounds).toEqual({});
  const before = driver.exercise('#1', 'Before', { deadline: time(500n) });
  expect(transactionOf(run(before)).timeBounds).toEqual({ min: 100n, max: 100n });
});

describe('a failure', () => {
  test('says whose authority was needed, and who had given theirs', () => {
    const { authority } = failureOf(
      run(note.exercise('#0', 'Peek', { actors: ['@Alice', '@Bob'] })),
    );
    expect(authority).toMatchObject({ action: 'exercise', choice: 'Peek' });
    expect([authority!.required, authority!.authorizers].map(aliases)).toEqual([
      '@Alice,@Bob',
      '@Alice',
    ]);
  });

  test('has the frames of the throw, and the tree so far', () => {
    const outcome = run(note.exercise('#0', 'Burst', { actors: ['@Alice'] }));
    expect(!outcome.ok && shape(outcome.roots)).toBe('Burst(fetch)');
    expect(failureOf(outcome).frames[0]).toMatchObject({
      expr: { kind: 'throw' },
      owner: { part: 'choice', name: 'Burst' },
    });
    const { frames } = failureOf(run(drive('CatchControllers')));
    expect(frames.map(({ owner }) => `${owner.part} ${owner.name}`).slice(0, 2)).toEqual([
      'controllers Unsure',
      'choice CatchControllers',
    ]);
  });

  test('says what to load before running again', () => {
    const { ledger } = stage.backend.optionsFor(submission([]));
    const missing = (lacking: Partial<engine.LedgerView>) =>
      failureOf(run(drive('Fetch'), { ledger: { ...ledger, ...lacking } })).missing;
    expect(missing({ packages: new Map() })).toEqual({ packageId: dar.mainPackageId });
    expect(missing({ contract: () => undefined })).toEqual({ contractId: stage.idOf('#1') });
  });
});

describe('an observer', () => {
  test('sees calls, statements, nodes and exceptions in order', () => {
    const log: string[] = [];
    let depth = 0;
    const observer: engine.Observer = {
      enter: ({ owner, parent }, { authorizers }) => {
        depth++;
        if (owner.part === 'choice' && !parent)
          log.push(`${owner.name} for ${aliases(authorizers)}`);
      },
      leave: () => depth--,
      watchStatement: ({ owner }, _block, index) =>
        owner.name === 'Burst' ? () => log.push(`statement ${index}`) : undefined,
      node: ({ kind }) => log.push(kind),
      exerciseEnded: ({ choice, result }) =>
        log.push(`${choice} ${result ? 'ends' : 'is cut short'}`),
      thrown: (exception) => log.push(engine.showValue(exception.value)),
      caught: (_exception, undone) => log.push(`undo ${shape(undone)}`),
    };
    const observed = run(drive('RollBackReads'), { observer });
    expect(transactionOf(observed)).toEqual(transactionOf(run(drive('RollBackReads'))));
    expect(depth).toBe(0);
    expect(log).toEqual([
      ...[
        'exercise',
        'RollBackReads for @Alice',
        'fetch',
        'exercise',
        'Peek for @Alice',
        'Peek ends',
      ],
      ...[
        'exercise',
        'Burst for @Alice',
        'statement 0',
        'fetch',
        'statement 1',
        'Oops {why = "in a choice"}',
      ],
      ...['Burst is cut short', 'undo fetch Peek Burst(fetch)', 'create', 'RollBackReads ends'],
    ]);
  });

  test('may keep scopes, and read them after the run', () => {
    const scopes: engine.Scope[] = [];
    const watch = ({ owner, expr }: engine.CodeSite) =>
      owner.name === 'Before' && (expr.kind === 'getTime' || expr.kind === 'pure')
        ? (scope: engine.Scope) => scopes.push(scope)
        : undefined;
    const outcome = run(driver.exercise('#1', 'Before', { deadline: time(500n) }), {
      observer: { watch },
    });
    expect(resultOf(outcome)).toBeDefined();
    const [first, last] = scopes.map((scope) => scope.variables());
    expect(first.map(({ name }) => name)).toEqual(['early', 'self', 'arg', 'this']);
    expect(
      last.slice(0, 3).map(({ name, value }) => `${name} = ${engine.showValue(value)}`),
    ).toEqual(['beforeNow = False', 'now = 1970-01-01T00:00:00.000100Z', 'early = True']);
  });
});

test("an interface's view is that of the preferred version", async () => {
  const [api, one, two] = upgrades.dars();
  const coins = await Stage.open(new EngineBackend(), api, one, two);
  const payload = { owner: '@Alice', friend: '@Bob', metal: enumOf('Gold'), mode: '' };
  const command = [
    commandsOn(one, 'Coins:Coin').create(payload),
    commandsOn(one, 'Coins:Tag').create({ owner: '@Alice' }),
  ];
  await coins.send({ actAs: ['@Alice'], command });
  const [coin, tag] = coins.backend.active.values();
  const token = { packageId: api.mainPackageId, moduleName: 'Api', entityName: 'Token' };
  const viewOf = (contract: engine.Contract, { mainPackageId } = two) =>
    engine.interfaceView(
      { packages: coins.backend.packages, preferredPackage: () => mainPackageId },
      contract,
      token,
    );
  const labelled = (label: string) => ({
    view: {
      sum: { value: { fields: [{ label: 'owner' }, { value: { sum: { value: label } } }] } },
    },
  });
  expect(viewOf(coin)).toMatchObject(labelled('version 2'));
  expect(viewOf(coin, one)).toMatchObject(labelled('version 1'));
  expect(viewOf(tag)).toMatchObject({ failure: { code: 'CONTRACT_DOES_NOT_IMPLEMENT_INTERFACE' } });
});
