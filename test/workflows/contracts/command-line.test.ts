import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { attachNetwork } from '../../support/attach';
import { runCli, scratchFolder } from '../../support/cli';
import { onEmbedded } from '../../support/ledgers';
import { setUpNotes, type Notes } from './support';

onEmbedded('operating from the command line', (network) => {
  const home = scratchFolder();
  const cli = (...args: string[]) => runCli(args, { home });
  let notes: Notes;
  beforeAll(async () => {
    notes = await setUpNotes(network());
    await attachNetwork(home, { ...network().endpoints, shared: true }, 'devnet');
  });

  test('contracts are listed, exercised and followed by the start of their ids', async () => {
    const { id, offset } = await notes.note('plan', notes.bob, '\u001b[2Jfirst');
    const listed = await cli('contracts', 'list', '--as', 'bob', '--template', 'Note');
    expect(listed.stdout).toContain(`${id.slice(0, 16)}  Notes:Note  synchronizer1`);
    expect(listed.stdout).toMatch(/\\u001b\[2Jfirst\n1 contract on participant2/);

    const edited = await cli(
      'contracts',
      'exercise',
      id.slice(0, 16),
      'Edit',
      '{"text": "second"}',
      '--as',
      'alice',
    );
    expect(edited.stdout).toContain('exercise Edit on Notes:Note');
    const [diff, show, key, timeline, tooLate] = await Promise.all([
      cli('contracts', 'diff', `${offset}`, '--json'),
      cli('contracts', 'show', id),
      cli(
        'contracts',
        'key',
        '{"owner": "alice", "title": "plan"}',
        '--template',
        'Note',
        '--json',
      ),
      cli('timeline', '--limit', '1'),
      cli('contracts', 'list', '--at', '999999'),
    ]);
    expect(diff.json.changes).toMatchObject([{ change: 'removed' }, { change: 'added' }]);
    expect(show.stdout).toContain('Archived on synchronizer1 by Edit');
    expect(key.json.holders).toHaveLength(2);
    expect(timeline.stdout).toMatch(/> \d+ alice +\d+ bob +Note\.Edit\n.*\nPartial/);
    expect([tooLate.code, tooLate.stderr]).toEqual([
      2,
      expect.stringContaining('beyond the ledger end'),
    ]);
  });

  test('a disclosed contract is read back by a commands file', async () => {
    const { id } = await notes.note('secret');
    const disclosedContracts = [(await cli('contracts', 'disclose', id)).json];
    const exercise = {
      templateId: disclosedContracts[0].templateId,
      contractId: id,
      choice: 'Archive',
      choiceArgument: {},
    };
    const file = join(home, 'commands.json');
    writeFileSync(
      file,
      JSON.stringify({
        actAs: ['bob'],
        commands: [{ ExerciseCommand: exercise }],
        disclosedContracts,
      }),
    );
    expect((await cli('tx', 'submit', file)).stderr).toContain('DAML_AUTHORIZATION_ERROR');
  });

  test('a reassignment is made apart', async () => {
    const { id } = await notes.tags('travels');
    const { stdout } = await cli('reassign', 'unassign', id, '--to', 'synchronizer2');
    const start = stdout.trim().split(' ').at(-1)!;
    expect((await cli('reassign', 'list')).stdout).toContain(
      `${start}  synchronizer1  synchronizer2  alice`,
    );
    expect((await cli('reassign', 'complete', start)).stdout).toBe(
      'Moved 1 contract from synchronizer1 to synchronizer2.\n',
    );
  });

  test("a repair on a shared network needs the network's name, not --yes", async () => {
    const { id } = await notes.tags('doomed');
    const purge = (...more: string[]) => cli('repair', 'purge', id, ...more);
    const [dry, yes, wrong] = await Promise.all([
      purge('--dry-run'),
      purge('--yes'),
      purge('--confirm', 'testnet'),
    ]);
    expect([dry.code, yes.code, wrong.code]).toEqual([0, 2, 2]);
    expect(yes.stderr).toMatch(/^Purge 1 contract.*doomed.*--confirm devnet/s);

    const { savedTo, outcome } = (await purge('--confirm', 'devnet', '--json')).json;
    expect(outcome).toBe('Purged 1 contract of synchronizer1 from participant1.');
    const [saved, overwrite] = await Promise.all([
      cli('repair', 'saved'),
      cli('repair', 'export', savedTo),
    ]);
    expect(saved.stdout).toContain(savedTo);
    expect([overwrite.code, overwrite.stderr]).toEqual([
      2,
      expect.stringContaining('exists already'),
    ]);
    expect((await cli('repair', 'import', savedTo, '--confirm', 'devnet')).stdout).toContain(
      'Imported 1 contract',
    );
  });
});
