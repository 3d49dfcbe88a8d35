import { appendFileSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { UpdateService } from '#proto/ledger';
import { UserManagementService } from '#proto/ledger-admin';
import { SimulatorService } from '#proto/workbench';
import { HOUR, parseInstant } from '../../src/core/base/time';
import { createPing } from '../../src/workflows/commands/ping';
import { moveClock, readClock } from '../../src/workflows/simulator';
import { journalFile } from '../../src/embedded/state/files';
import {
  all,
  asParties,
  LEDGER_EFFECTS,
  outcomeOf,
  Stage,
  value,
  WITH_BLOBS,
} from '../conformance/stage';
import { scratchFolder } from '../support/cli';
import { crashRepeatedly } from './crash';
import { ledgerPerTest } from './support';

const scratch = scratchFolder();
const newFolder = () => mkdtempSync(join(scratch, 'ledger-'));
const { start, staged } = ledgerPerTest();

test(
  'a hundred kills under load lose nothing that was acknowledged',
  { timeout: 900_000 },
  async () => {
    const { acknowledged, lost } = await crashRepeatedly(newFolder(), 100);
    expect(lost).toEqual([]);
    expect(acknowledged).toBeGreaterThan(100);
  },
);

test.for(['changes', 'a whole state'])(
  'a ledger is the same when it is read back from %s',
  async (from) => {
    const shape = { folder: newFolder(), participants: 2, synchronizers: 2 };
    const { stage, alice, network, stop } = await staged(shape);
    const bob = await stage.party('bob', stage.second, [stage.here, stage.there]);
    const [kept, moving] = [await stage.coin(alice, bob), await stage.coin(alice, bob)];
    await stage.reassign(alice, 'unassignCommand', { contractId: moving.contractId });
    await stage.submit(alice, stage.create('Account', { owner: alice, label: 'keyed' }), {
      commandId: 'once',
    });
    await stage.first.ledger.service(UserManagementService).createUser({ user: { id: 'carol' } });
    await moveClock(network, { by: HOUR });
    if (from === 'a whole state') {
      await stage.first.admin.service(SimulatorService).saveSnapshot({ name: 'now' });
      await stage.first.admin.service(SimulatorService).revert({ name: 'now' });
    }

    const everything = async (on: Stage) => {
      const eventFormat = { filtersForAnyParty: WITH_BLOBS, verbose: true };
      const updateFormat = {
        includeTransactions: { eventFormat, transactionShape: LEDGER_EFFECTS },
        includeReassignments: eventFormat,
        includeTopologyEvents: { includeParticipantAuthorizationEvents: {} },
      };
      return Promise.all(
        on.network.participants.map(async (node) => [
          await all(
            node.ledger
              .service(UpdateService)
              .getUpdates({ endInclusive: await on.end(node), updateFormat }),
          ),
          await on.active(eventFormat, node),
          await node.ledger.service(UserManagementService).listUsers({}),
        ]),
      );
    };
    const before = await everything(stage);
    await stop('SIGKILL');

    const again = new Stage((await start(shape)).network);
    expect(await everything(again)).toEqual(before);
    expect(parseInstant((await readClock(again.network)).now)).toBeGreaterThan(
      BigInt(Date.now()) * 1000n + HOUR / 2n,
    );
    expect(await outcomeOf(again.submit(alice, createPing(alice), { commandId: 'once' }))).toBe(
      'ALREADY_EXISTS DUPLICATE_COMMAND',
    );
    await again.submit(alice, stage.exercise('Coin', kept.contractId, 'Archive'));
    expect(await again.activeIds(bob, again.second)).toEqual([]);
    const close = {
      case: 'exerciseByKey',
      value: {
        templateId: stage.template('Account'),
        contractKey: value(alice),
        choice: 'Close',
        choiceArgument: value({}),
      },
    };
    const closing = () => outcomeOf(again.submit(alice, { command: close }));
    expect([await closing(), await closing()]).toEqual(['OK', 'NOT_FOUND CONTRACT_KEY_NOT_FOUND']);
  },
);

test('a torn last write is dropped with a warning, and earlier damage stops the start', async () => {
  const folder = newFolder();
  const { stage, alice, stop, config } = await staged({ folder });
  const { contractId } = await stage.coin(alice);
  await stop();
  const path = journalFile(config.dataFolder!);
  appendFileSync(path, Uint8Array.of(0, 0, 1, 0, 7, 7, 7));

  const again = await start({ folder });
  expect(await new Stage(again.network).activeIds(alice)).toEqual([contractId]);
  expect(again.log()).toContain('Dropped 7 bytes');
  await again.stop();

  const damaged = readFileSync(path).fill(0, 100, 110);
  writeFileSync(path, damaged);
  await expect(start({ folder })).rejects.toThrow('is damaged at byte');
  expect(readFileSync(path).equals(damaged)).toBe(true);
});

test('a journal that was cut between two changes is noticed, once', async () => {
  const folder = newFolder();
  const { stage, alice, stop, config } = await staged({ folder });
  const path = journalFile(config.dataFolder!);
  const { contractId } = await stage.coin(alice);
  const earlier = readFileSync(path);
  await stage.coin(alice);
  await stop();
  const lost = readFileSync(path).length - earlier.length;
  writeFileSync(path, earlier);

  const again = await start({ folder });
  expect(await new Stage(again.network).activeIds(alice)).toEqual([contractId]);
  expect(again.log()).toContain(`${lost} bytes shorter`);
  await again.stop();
  expect((await start({ folder })).log()).not.toContain('shorter');
});

test('a revert brings back contracts, offsets and the clock, and ends open streams', async () => {
  const { stage, alice, network } = await staged({ staticTime: true });
  const simulator = stage.first.admin.service(SimulatorService);
  const { contractId, offset } = await stage.coin(alice);
  await simulator.saveSnapshot({ name: 'one' });
  await moveClock(network, { by: HOUR });
  await stage.submit(alice, stage.exercise('Coin', contractId, 'Archive'));
  const updateFormat = {
    includeTransactions: { eventFormat: asParties([alice]), transactionShape: LEDGER_EFFECTS },
  };
  const stream = stage.first.ledger
    .service(UpdateService)
    .getUpdates({ beginExclusive: offset, updateFormat });
  await stream.next();

  await simulator.revert({ name: 'one' });
  expect(await outcomeOf(all(stream))).toBe('FAILED_PRECONDITION LEDGER_REVERTED');
  expect([await stage.activeIds(alice), await stage.end()]).toEqual([[contractId], offset]);
  expect(await readClock(network)).toEqual({ now: '1970-01-01T00:00:00Z', staticTime: true });
  expect(await outcomeOf(simulator.revert({ name: 'two' }))).toBe('NOT_FOUND SNAPSHOT_NOT_FOUND');
  expect(await outcomeOf(simulator.saveSnapshot({ name: '../up' }))).toBe(
    'INVALID_ARGUMENT INVALID_FIELD',
  );
});
