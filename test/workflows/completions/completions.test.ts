import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { CommandSubmissionService } from '#proto/ledger';
import type { CompletionView } from '../../../src/workflows/completions/completion-view';
import { allocateLocalParty } from '../../../src/workflows/parties';
import { createPing, respondToPing } from '../../../src/workflows/commands/ping';
import { readTransaction } from '../../../src/core/client/read-transaction';
import { completeCommands, submit } from '../../../src/workflows/transactions/submit';
import { transactionView } from '../../../src/workflows/trees/transaction-view';
import { watchCompletions } from '../../../src/workflows/completions/watch-completions';
import { onEveryLedger, unique } from '../../support/ledgers';

const PATIENCE = { timeout: 30_000 };

onEveryLedger('completions', (network) => {
  let alice: string, bob: string, carol: string;
  const node = () => network().participant();

  beforeAll(async () => {
    const hints = ['alice', 'bob', 'carol'].map(unique);
    [alice, bob, carol] = await Promise.all(hints.map((hint) => allocateLocalParty(node(), hint)));
  });

  async function watch(parties?: string[]) {
    const seen: CompletionView[] = [];
    const controller = new AbortController();
    await new Promise((onStarted, reject) => {
      const onCompletion = (view: CompletionView) => seen.push(view);
      const options = { signal: controller.signal, parties, onStarted, onCompletion };
      watchCompletions(node(), options).catch(reject);
    });
    onTestFinished(() => controller.abort());
    return (commandId: string) => seen.filter((view) => view.commandId === commandId);
  }

  const ping = (more = {}) =>
    submit(node(), { actAs: [alice], commands: [createPing(alice, bob)], ...more });

  test("another user's success is listed, and opens its tree as each party sees it", async () => {
    const seen = await watch();
    const { commandId, updateId } = await ping({ userId: 'an-app' });
    await expect
      .poll(() => seen(commandId), PATIENCE)
      .toMatchObject([{ updateId, userId: 'an-app', actAs: [alice] }]);

    const { roots } = transactionView(await readTransaction(node(), { updateId }));
    expect(roots).toMatchObject([
      { kind: 'create', argument: { initiator: alice, responder: bob }, authorizers: [alice] },
    ]);
    expect(roots[0].witnesses.toSorted()).toEqual([alice, bob]);
    await expect(readTransaction(node(), { updateId }, { parties: [carol] })).rejects.toMatchObject(
      {
        code: 'UPDATE_NOT_FOUND',
      },
    );
  });

  test('a rejection before sequencing is listed, in words', async () => {
    const mine = await watch([bob]);
    const commandId = unique('forged');
    await expect(ping({ commandId, actAs: [bob] })).rejects.toThrow('had not given it');
    await expect
      .poll(() => mine(commandId), PATIENCE)
      .toMatchObject([
        { offset: undefined, summary: 'create Ping', error: { code: 'DAML_AUTHORIZATION_ERROR' } },
      ]);
  });

  test('of two commands that race for a contract, one succeeds; each is listed once', async () => {
    const [{ contractId }] = transactionView(await ping()).roots;
    const seen = await watch([bob]);
    const ids = [unique('first'), unique('second')];
    const send = (commandId: string, command = respondToPing(contractId!)) => {
      const commands = completeCommands(node(), { commandId, actAs: [bob], commands: [command] });
      const submission = node().ledger.service(CommandSubmissionService);
      return submission.submit({ commands }).catch(() => {});
    };
    await Promise.all(ids.map((id) => send(id)));
    await expect.poll(() => ids.flatMap(seen).length, PATIENCE).toBeGreaterThanOrEqual(2);

    // Once this later failure is listed, command inspection has been read again.
    const marker = unique('marker');
    await send(marker, createPing(alice));
    await expect.poll(() => seen(marker).length, PATIENCE).toBe(1);
    expect(
      ids
        .flatMap(seen)
        .map(({ error }) => Boolean(error))
        .sort(),
    ).toEqual([false, true]);
  });
});
