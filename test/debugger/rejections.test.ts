import { randomUUID } from 'node:crypto';
import { expect, test } from 'vitest';
import { e, PackageBuilder, t } from '../../src/daml/builder';
import { MINUTE } from '../../src/core/base/time';
import { uploadDar } from '../../src/workflows/packages';
import { loadReplay, readTarget, reportOn } from '../../src/workflows/replay';
import { moveClock } from '../../src/workflows/simulator';
import { submit } from '../../src/workflows/transactions/submit';
import { onEveryLedger, unique } from '../support/ledgers';
import { stageOn } from './stage';

/** `Open` always fails, and says at what time, in which version, and on which door. */
function doorDar(name: string, version: string) {
  const pkg = new PackageBuilder({ name, version, lfVersion: '2.3' });
  const module = pkg.module('Door');
  const fields = { at: t.timestamp, version: t.text, label: t.text };
  const locked = module.exception('Locked', fields, (value) =>
    [e.get(value, 'label'), e.call('TIMESTAMP_TO_TEXT', e.get(value, 'at'))].reduce(
      (text, part) => e.call('APPEND_TEXT', e.call('APPEND_TEXT', text, e.text(' ')), part),
      e.get(value, 'version'),
    ),
  );
  const owner = (contract) => e.get(contract, 'owner');
  const door = module.template('Door', {
    fields: { owner: t.party, label: t.text },
    signatories: owner,
    key: { of: owner, maintainers: (key) => key },
  });
  door.choice('Open', {
    returns: t.unit,
    controllers: ({ contract }) => owner(contract),
    body: ({ contract }) =>
      e.block((run) => {
        const facts = {
          at: run(e.getTime),
          version: e.text(version),
          label: e.get(contract, 'label'),
        };
        return e.raise(t.update(t.unit), e.record(locked, facts));
      }),
  });
  return pkg.build();
}

onEveryLedger('a rejected command', (network, kind) => {
  const report = async (target: object) =>
    reportOn(await loadReplay(readTarget(target), async () => network()));

  async function staged() {
    const name = unique('door');
    const stage = await stageOn(network(), doorDar(name, '1.0.0'), 'Door:Door');
    const contractId = await stage.contract({ owner: stage.alice, label: 'front' });
    return { name, stage, contractId };
  }

  test('is told from a retry under its command id', async () => {
    const { stage, contractId } = await staged();
    const [commandId, submissionId] = [unique('retried'), randomUUID()];
    const open = await stage.read(stage.exercise(contractId, 'Open', {}));
    await expect(submit(stage.participant, { ...open, commandId, submissionId })).rejects.toThrow(
      'front',
    );
    await stage.send({ ...stage.exercise(contractId, 'Archive', {}), commandId });

    const first = await report({ commandId, submissionId });
    expect(first.failure?.message).toContain('1.0.0 front');
    const latest = await report({ commandId });
    expect(latest.ok).toBe(true);
    expect(latest.notes[0]).toBe(
      `This command id was sent 2 times, and this is the latest. An earlier one was rejected; its submission id is ${submissionId}.`,
    );
    await expect(report({ commandId, submissionId: 'other' })).rejects.toMatchObject({
      code: 'COMMAND_NOT_FOUND',
    });
  });

  test('runs as it did after an upgrade and a new holder of its key, or says what may differ', async () => {
    const { name, stage, contractId } = await staged();
    const commandId = unique('locked');
    const open = {
      templateId: `#${name}:Door:Door`,
      contractKey: stage.alice,
      choice: 'Open',
      choiceArgument: {},
    };
    const rejection = await stage
      .send({ commandId, actAs: [stage.alice], commands: [{ ExerciseByKeyCommand: open }] })
      .catch((error) => error);
    expect(rejection.message).toMatch(/1\.0\.0 front \d{4}-/);

    await stage.send(stage.exercise(contractId, 'Archive', {}));
    await stage.contract({ owner: stage.alice, label: 'back' });
    await uploadDar(stage.participant, doorDar(name, '2.0.0').bytes);
    if (kind === 'embedded') await moveClock(network(), { by: 90n * MINUTE });

    const { failure, notes } = await report({ commandId });
    if (kind === 'embedded')
      return expect([failure?.message, notes]).toEqual([rejection.message, []]);
    expect(failure?.message).toContain('2.0.0 back');
    expect(notes).toEqual([
      expect.stringContaining('does not keep who acted'),
      expect.stringMatching(
        `may differ .* estimated ledger time .*${name} 2.0.0.* hold its keys now`,
      ),
    ]);
  });

  test('does not find a contract that it did not find then', async () => {
    const { stage, contractId } = await staged();
    const commandId = unique('late');
    await stage.send(stage.exercise(contractId, 'Archive', {}));
    await expect(
      stage.send({ ...stage.exercise(contractId, 'Open', {}), commandId }),
    ).rejects.toThrow();
    const { failure, notes } = await report({ commandId });
    expect(failure?.code).toBe('CONTRACT_NOT_FOUND');
    expect(notes).toHaveLength(kind === 'embedded' ? 0 : 1);
  });
});
