import { beforeAll, expect, test } from 'vitest';
import { prepareTransaction } from '../../src/workflows/transactions';
import { reexecutePrepared } from '../../src/workflows/replay';
import { submit } from '../../src/workflows/transactions/submit';
import { RUN_TREE_EVENT } from '../../src/debugger/run-tree';
import { scratchFolder } from '../support/cli';
import { amuletDar } from '../support/daml/amulet';
import { onEveryLedger, unique } from '../support/ledgers';
import { withDars } from '../support/outside';
import { amuletPayment } from './amulet';
import { Client } from './client';

const CHOICE = 'AmuletRules.AmuletRules_Transfer';

withDars('Canton Coin', () =>
  onEveryLedger('from the stock compiler', (network) => {
    const cwd = scratchFolder();
    let payment: Awaited<ReturnType<typeof amuletPayment>>;
    const launch = (configuration: object) =>
      Client.on(network()).launch({ ...configuration, cwd });
    beforeAll(async () => void (payment = await amuletPayment(network())), 400_000);

    test('a rejected transfer stops where it threw', async () => {
      const commandId = unique('overdrawn');
      const error = await submit(network().participant(), {
        ...payment.commands('5000'),
        commandId,
      }).catch((e) => e);
      expect(error.damlStack.split('\n')).toEqual([
        'at executeTransfer (Splice/AmuletRules.daml:728)',
        'at AmuletRules.AmuletRules_Transfer (Splice/AmuletRules.daml:135)',
      ]);
      const client = await launch({ commandId });
      expect(await client.go()).toBe(`exception: executeTransfer:728 < ${CHOICE}:135`);
      expect(await client.evaluate('err.missingAmount')).toBe('4028.0');
      expect(await client.evaluate('t.outputs[0].amount')).toBe('5000.0');
    });

    test('a prepared transfer is what the code yields', async () => {
      const { transaction } = await prepareTransaction(
        network().participant(),
        payment.commands('5'),
      );
      expect(await reexecutePrepared(transaction, [amuletDar()])).toMatchObject({
        verdict: 'same',
      });
    });

    test('a committed transfer is stepped through', async () => {
      const { updateId } = await submit(network().participant(), payment.commands('5'));
      const client = await launch({ updateId, stopOnEntry: true });
      expect(await client.go()).toBe(`entry: ${CHOICE}:131`);
      const { Locals } = await client.variables();
      expect(Object.keys(Locals)).toEqual(['transfer', 'context', 'expectedDso', 'this', 'self']);
      expect(
        await client.transcript('next', 'next', 'stepIn', 'next', 'stepBack', 'continue'),
      ).toEqual([
        `next → step: ${CHOICE}:132`,
        `next → step: ${CHOICE}:135`,
        `stepIn → step: executeTransfer:722 < ${CHOICE}:135`,
        `next → step: executeTransfer:723 < ${CHOICE}:135`,
        `stepBack → step: executeTransfer:722 < ${CHOICE}:135`,
        'continue → end',
      ]);
      expect(client.latest(RUN_TREE_EVENT).notes).toEqual([]);
    });
  }),
);
