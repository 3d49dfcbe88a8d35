import { rmSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { connect } from '../../../src/core/client';
import { journalFile } from '../../../src/embedded/state/files';
import { Issuer } from '../../../src/networks/auth/issuer';
import { changeRights, createUser } from '../../../src/workflows/users';
import { PackageBuilder, e, t } from '../../../src/daml/builder';
import { unvetPackage, uploadDar } from '../../../src/workflows/packages';
import { allocateLocalParty } from '../../../src/workflows/parties';
import { LEDGER_TOPICS, watchLedger } from '../../../src/workflows/ledger-changes/watch-ledger';
import { NetworkManager } from '../../../src/networks/manager/manager';
import { restoreSnapshot, saveSnapshot } from '../../../src/networks/manager/snapshots';
import { scratchFolder } from '../../support/cli';
import { eventually } from '../../support/eventually';
import { onEveryLedger, unique } from '../../support/ledgers';

async function watched(network) {
  const told: string[] = [];
  const stop = new AbortController();
  const ended = watchLedger(network, {
    signal: stop.signal,
    pauseMs: 50,
    onChange: (topic) => told.push(topic),
    onRewind: () => told.push('rewind'),
  });
  onTestFinished(() => (stop.abort(), ended));
  const count = (topic) => told.filter((each) => each === topic).length;
  await eventually(async () => {
    for (const topic of LEDGER_TOPICS)
      expect(count(topic), topic).toBeGreaterThanOrEqual(network.participants.length);
  });
  return async (topic: string, change: () => Promise<unknown>) => {
    told.length = 0;
    await change();
    await eventually(async () => expect(told).toContain(topic));
    return told;
  };
}

onEveryLedger('watching a ledger', (ledger) => {
  test('what another client does is noticed', async () => {
    const notices = await watched(ledger());
    const [node] = ledger().participants;
    const name = unique('watched');
    const pkg = new PackageBuilder({ name, version: '1.0.0' });
    pkg.module('Main').template('Thing', {
      fields: { owner: t.party },
      signatories: (it) => e.get(it, 'owner'),
    });
    const dar = pkg.build();

    await notices('parties', () => allocateLocalParty(node, unique('early')));
    await notices('history', () => allocateLocalParty(node, unique('late')));
    let id = '';
    await notices('packages', async () => (id = (await uploadDar(node, dar.bytes)).mainPackageId));
    const told = await notices('packages', () =>
      unvetPackage([node], { id, name, version: '1.0.0' }),
    );
    expect(told).not.toContain('rewind');
  });
});

const scratch = scratchFolder();

test('a restore is a rewind though the ledger end stays, and its record tells of it and of a reset', async () => {
  const manager = new NetworkManager({ home: scratch });
  onTestFinished(() => manager.remove('one'));
  const stamps = [(await manager.up('one', { kind: 'embedded' })).dataReplacedAt];
  const network = await manager.open();
  onTestFinished(() => network.close());
  const notices = await watched(network);
  // Once an event has come, its stream is surely open.
  await notices('parties', () => allocateLocalParty(network.participant(), 'Early'));
  await saveSnapshot(manager, 'one', 'same');
  await notices('rewind', () => restoreSnapshot(manager, 'one', 'same'));
  stamps.push((await manager.status('one')).dataReplacedAt);
  stamps.push((await manager.reset('one')).dataReplacedAt);
  expect(new Set(stamps).size).toBe(3);
});

test.each(['memory', 'file'] as const)(
  'a start that has lost the data in %s is told of, though a seed keeps the ids',
  async (storage) => {
    const manager = new NetworkManager({ home: scratch });
    onTestFinished(() => manager.remove(storage));
    const before = await manager.up(storage, { kind: 'embedded', storage, seed: 'same' });
    await manager.down(storage);
    rmSync(journalFile((await manager.get(storage)).dataFolder), { force: true });
    const after = await manager.up(storage);
    expect(after.endpoints!.synchronizers[0].id).toBe(before.endpoints!.synchronizers[0].id);
    expect(after.dataReplacedAt).not.toBe(before.dataReplacedAt);
  },
);

test('a user who may not read as everyone is told of a party that it is given', async () => {
  const manager = new NetworkManager({ home: scratch });
  onTestFinished(() => manager.remove('guarded'));
  await manager.up('guarded', { kind: 'embedded', auth: {} });
  const admin = await manager.open('guarded');
  const node = admin.participant();
  await createUser(node, { id: 'app', rights: [] });
  const token = await (await Issuer.require(await manager.get('guarded'))).mint({ user: 'app' });
  const limited = connect(admin.endpoints, () => ({ tokens: { token: async () => token } }));
  onTestFinished(() => [admin, limited].forEach((each) => each.close()));
  const notices = await watched(limited);
  for (const hint of ['first', 'second']) {
    const party = await allocateLocalParty(node, hint);
    await notices('parties', () => changeRights(node, 'app', 'grant', [{ kind: 'actAs', party }]));
  }
});
