import { cpSync, mkdtempSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { SimulatorService } from '#proto/workbench';
import { connect } from '../../src/core/client';
import { startNetwork } from '../../src/embedded/network';
import { openLedger } from '../../src/embedded/open-ledger';
import { writeState } from '../../src/embedded/recovery';
import { apply } from '../../src/embedded/state/changes';
import { writeRecordFile } from '../../src/embedded/state/draft';
import { capture } from '../../src/embedded/state/image';
import { loadState } from '../../src/embedded/state/load';
import { ledgerEnd } from '../../src/embedded/state/model';
import { rebuild } from '../../src/embedded/state/rebuild';
import { FORMAT_VERSION, readRecords } from '../../src/embedded/state/records';
import { openStage } from '../conformance/stage';
import { scratchFolder } from '../support/cli';
import { ledgerPerTest } from './support';

const scratch = scratchFolder();
const newFolder = () => mkdtempSync(join(scratch, 'ledger-'));
const { staged } = ledgerPerTest();
const RELEASED = join(import.meta.dirname, '../releases/0.1.0/state/networks/kept');

/** Maps and Sets as lists, so that their order counts too. */
function plain(value) {
  if (value instanceof Uint8Array) return Buffer.from(value).toString('hex');
  if (typeof value !== 'object' || value === null) return value;
  if (Symbol.iterator in value) return [...value].map(plain);
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, plain(each)]));
}

async function recordsOf(path: string) {
  const records = [];
  await readRecords(path, (record) => void records.push(record));
  return records;
}

async function readBack(state) {
  const path = join(newFolder(), 'ledger.journal');
  await writeState(path, state);
  return (await loadState(path))!.state;
}

test.for(['data/ledger.journal', 'snapshots/early/ledger.journal', 'embedded/after-reset.journal'])(
  '%s of format 1 gives the state that it stored, indexes and all',
  async (name) => {
    const [stored, ...changes] = await recordsOf(join(RELEASED, name));
    for (const change of changes) apply(stored, change);
    // Format 1 had no identity providers.
    for (const participant of stored.participants.values())
      participant.identityProviders = new Map();
    const { state, format } = (await loadState(join(RELEASED, name)))!;
    expect(format).toBe(1);
    expect(plain(state)).toEqual(plain(stored));
    expect(plain(await readBack(state))).toEqual(plain(stored));
  },
);

test('a journal of format 1 is written anew before anything is added to it', async () => {
  const dataFolder = newFolder();
  cpSync(join(RELEASED, 'data'), dataFolder, { recursive: true });
  const { settings } = JSON.parse(readFileSync(join(RELEASED, 'network.json'), 'utf8'));
  const opened = await openLedger({ ...settings, name: 'old', dataFolder });
  opened.close();
  const { state, format } = (await loadState(join(dataFolder, 'ledger.journal')))!;
  expect([format, opened.warnings]).toEqual([FORMAT_VERSION, []]);
  expect(plain(state)).toEqual(plain(opened.ledger.state));
});

test('an image is the state at its moment, whatever comes while it is taken and after', async () => {
  const { stage, alice, stop, config } = await staged({
    folder: newFolder(),
    participants: 2,
    synchronizers: 2,
  });
  const bob = await stage.party('bob', stage.second, [stage.here, stage.there]);
  const [spent, moving] = [await stage.coin(alice, bob), await stage.coin(alice, bob)];
  await stage.submit(alice, stage.create('Account', { owner: alice, label: 'keyed' }));
  await stage.submit(alice, stage.exercise('Coin', spent.contractId, 'Archive'));
  await stage.reassign(alice, 'unassignCommand', { contractId: moving.contractId });
  await stage.coin(alice, bob);
  await stop();
  const path = join(config.dataFolder!, 'ledger.journal');
  const records = await recordsOf(path);
  const changes = records.slice(records.findIndex(({ kind }) => kind === 'end') + 1);
  const { state: last } = (await loadState(path))!;
  for (const [name, participant] of last.participants) {
    for (let upTo = 1n; upTo < ledgerEnd(participant); upTo += 2n) {
      changes.push({ kind: 'pruned', participant: name, upTo });
    }
  }

  const first = join(newFolder(), 'first.journal');
  await writeRecordFile(
    first,
    records.slice(0, records.findIndex(({ kind }) => kind === 'end') + 1),
  );
  const { state } = (await loadState(first))!;
  const moments = changes.map((change) => {
    apply(state, change);
    return { expected: plain(state), image: capture(state) };
  });
  for (const { expected, image } of moments) {
    expect(plain(await rebuild(await image))).toEqual(expected);
  }
  expect(plain(await readBack(last))).toEqual(plain(last));
  expect(plain(await readBack(state))).toEqual(plain(state));
  const [left] = state.participants.values();
  expect([left.contracts.has(spent.contractId), left.reassignments.size]).toEqual([false, 1]);
});

test('ledgers with no folder run side by side, and each reverts by itself', async () => {
  const config = { name: 'own', participants: 1, synchronizers: 1, staticTime: false };
  const both = [await startNetwork(config), await startNetwork(config)];
  const networks = both.map(({ endpoints }) => connect(endpoints));
  try {
    const stages = await Promise.all(networks.map((network) => openStage(network)));
    const [one, other] = stages;
    const [alice, bob] = await Promise.all(stages.map((stage) => stage.party('alice')));
    const [simulator, others] = stages.map(({ first }) => first.admin.service(SimulatorService));
    const kept = await one.coin(alice);
    await simulator.saveSnapshot({ name: 'clean' });
    const coin = await other.coin(bob);
    for (let round = 0; round < 2; round++) {
      await one.submit(alice, one.exercise('Coin', kept.contractId, 'Archive'));
      await simulator.revert({ name: 'clean' });
      expect(await one.activeIds(alice)).toEqual([kept.contractId]);
    }
    expect(await other.activeIds(bob)).toEqual([coin.contractId]);
    await expect(others.revert({ name: 'clean' })).rejects.toThrow('no snapshot');
  } finally {
    for (const network of networks) network.close();
    for (const { stop } of both) stop();
  }
});
