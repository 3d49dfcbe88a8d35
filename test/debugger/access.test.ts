// Contracts that a party cannot read by itself, and networks that ask for tokens.
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { connect, type Network } from '../../src/core/client';
import { e, PackageBuilder, t } from '../../src/daml/builder';
import { disclosureOf } from '../../src/workflows/contracts/life';
import { sampleDar } from '../../src/workflows/packages/sample';
import { loadReplay, readTarget, reportOn } from '../../src/workflows/replay';
import { NetworkManager } from '../../src/networks/manager/manager';
import { runCli, scratchFolder } from '../support/cli';
import { onEveryLedger, unique } from '../support/ledgers';
import { Client } from './client';
import { stageOn, type Stage } from './stage';

function offerDar() {
  const pkg = new PackageBuilder({ name: 'debugged-offer' });
  const offer = pkg.module('Offer').template('Offer', {
    fields: { seller: t.party },
    signatories: (contract) => e.get(contract, 'seller'),
  });
  offer.choice('Take', {
    fields: { buyer: t.party },
    returns: t.timestamp,
    controllers: ({ arg }) => e.get(arg, 'buyer'),
    body: () => e.getTime,
  });
  return pkg.build();
}

onEveryLedger("a command that discloses another participant's contract", (network, kind) => {
  let stage: Stage;
  let contractId: string;
  let disclosedContracts: object[];
  const take = (buyer: string) => stage.exercise(contractId, 'Take', { buyer });
  const report = async (target: object, on = network()) =>
    reportOn(await loadReplay(readTarget(target), async () => on));

  beforeAll(async () => {
    stage = await stageOn(network(), offerDar(), 'Offer:Offer');
    const other = await stageOn(network(), offerDar(), 'Offer:Offer', 'participant2');
    contractId = await other.contract({ seller: other.alice });
    disclosedContracts = [await disclosureOf(other.participant, contractId)];
  });

  test('runs dry with the disclosure, and not without', async () => {
    const commands = take(stage.alice);
    expect((await report({ commands })).failure?.code).toBe('CONTRACT_NOT_FOUND');
    expect(await report({ commands: { ...commands, disclosedContracts } })).toMatchObject({
      ok: true,
      roots: [{ contractId, choice: 'Take' }],
    });
  });

  test('is replayed after a rejection, on Canton if some participant has the contract', async () => {
    const commandId = unique('disclosing');
    await expect(
      stage.send({ ...take(stage.bob), disclosedContracts, commandId }),
    ).rejects.toMatchObject({
      errorId: 'DAML_AUTHORIZATION_ERROR',
      damlStack: expect.stringContaining('Offer.Take'),
    });
    const mayDiffer = expect.stringContaining('may differ');
    expect(await report({ commandId, participant: 'participant1' })).toMatchObject({
      failure: { code: 'DAML_AUTHORIZATION_ERROR' },
      notes: kind === 'canton' ? [mayDiffer] : [],
    });

    const { endpoints } = network();
    const alone = connect({ ...endpoints, participants: endpoints.participants.slice(0, 1) });
    onTestFinished(() => alone.close());
    expect(await report({ commandId }, alone)).toMatchObject(
      kind === 'canton'
        ? {
            failure: { code: 'CONTRACT_NOT_FOUND' },
            notes: [expect.stringContaining('If it was disclosed'), mayDiffer],
          }
        : { failure: { code: 'DAML_AUTHORIZATION_ERROR' }, notes: [] },
    );
  });

  test('is replayed once it has committed', async () => {
    const { updateId } = await stage.send({ ...take(stage.alice), disclosedContracts });
    expect(await report({ updateId, participant: 'participant1' })).toMatchObject({
      ok: true,
      notes: [],
      roots: [{ contractId, choice: 'Take' }],
    });
  });
});

describe('on a network that asks for tokens', () => {
  const home = scratchFolder();
  const networks = new NetworkManager({ home });
  let network: Network | undefined;
  let stage: Stage;
  let transfer: (amount: string) => object;

  beforeAll(async () => {
    const up = await runCli(['up', 'guarded', '--kind', 'embedded', '--auth', '--admin-auth'], {
      home,
    });
    expect(up).toMatchObject({ code: 0 });
    network = await networks.open('guarded');
    stage = await stageOn(network, sampleDar(), 'Asset:Asset');
    const { alice, bob } = stage;
    const held = await stage.contract({
      issuer: alice,
      owner: alice,
      name: 'Gold',
      quantity: '10',
    });
    transfer = (amount) => stage.exercise(held, 'Transfer', { newOwner: bob, amount });
  });
  afterAll(async () => {
    network?.close();
    await networks.remove('guarded');
  });

  test('the adapter stops in the source that it got from the Admin API', async () => {
    const { client, exited } = Client.spawn(home);
    try {
      await client.launch({ commands: transfer('11') });
      expect(await client.go()).toBe('exception: Asset.Transfer:27');
    } finally {
      await client.request('disconnect');
      await exited;
    }
  });

  test('`tx replay` takes the id of a rejected command, and of a transaction', async () => {
    await expect(stage.send({ ...transfer('11'), commandId: 'too-much' })).rejects.toThrow();
    const { updateId } = await stage.send(transfer('4'));
    const [rejected, committed, unknown] = await Promise.all([
      runCli(['tx', 'replay', 'too-much'], { home }),
      runCli(['tx', 'replay', updateId, '--json'], { home }),
      runCli(['tx', 'replay', 'never-sent'], { home }),
    ]);
    expect(rejected).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('(AssertionFailed)\n  at Asset.Transfer (Asset.daml:27)'),
    });
    expect(committed).toMatchObject({
      code: 0,
      json: {
        notes: [],
        roots: [{ choice: 'Transfer', children: [{ kind: 'create' }, { kind: 'create' }] }],
      },
    });
    expect(unknown).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('is not remembered'),
    });
  });
});
