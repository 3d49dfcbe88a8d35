// Each folder here was recorded by a release, and is never edited. Its keys guard nothing.
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { runCli, scratchFolder } from '../support/cli';
import { testPort } from '../support/private-canton';
import { surface } from './surface';

const releases = readdirSync(import.meta.dirname).filter((name) => /^\d/.test(name));

/** Words for people may improve, and the next runs depend on the day. */
const FREE_FIELDS = ['summary', 'inWords', 'nextRuns'];

describe.each(releases)('release %s', (release) => {
  const recorded = join(import.meta.dirname, release);
  const read = (name: string) => readFileSync(join(recorded, name), 'utf8');

  test('its commands, flags, settings and fields are all still offered', () => {
    const offered = new Set(surface());
    const promised = read('surface.txt').trim().split('\n');
    expect(promised).toContain('cli up --kind');
    expect(promised.filter((line) => !offered.has(line))).toEqual([]);
  });

  describe('what it stored', () => {
    const cwd = scratchFolder();
    const home = join(cwd, 'state');
    const run = (args: string[], input?: string) =>
      runCli([...args, '--json'], { home, cwd, input });
    async function cli(line: string | string[], input?: string) {
      const result = await run(Array.isArray(line) ? line : line.split(' '), input);
      expect(result.code, result.stderr + result.stdout).toBe(0);
      return result.json;
    }
    const holdings = async () =>
      (await cli('contracts list')).contracts
        .map(({ argument: { name, owner, quantity } }) => {
          return `${name} ${owner.split('::')[0]} ${parseInt(quantity)}`;
        })
        .sort();

    beforeAll(async () => {
      cpSync(recorded, cwd, { recursive: true });
      // Without the project file, which would make again what had been lost.
      await cli(`up kept --no-project --port ${testPort()}`);
    });
    afterAll(() => run(['down', '--all']));

    const answers = JSON.parse(read('answers.json'), (field, value) =>
      FREE_FIELDS.includes(field) ? undefined : value,
    );
    test.concurrent.each(Object.keys(answers))('`%s` answers as it did', async (line) => {
      expect(await cli(line)).toMatchObject(answers[line]);
    });

    test('a signed message verifies, and an open challenge passes once', async () => {
      expect((await cli('message verify message.json')).verified).toBe(true);
      const signed = JSON.stringify(await cli('message sign --party Alice --file challenge.txt'));
      await cli('challenge check -', signed);
      expect((await run(['challenge', 'check', '-'], signed)).code).toBe(1);
    });

    test('a pending onboarding is finished', async () => {
      await cli('party resume Carol --key carol.pem');
      expect((await cli('party pending')).changes).toEqual([]);
      expect((await cli('party list')).parties).toContainEqual(
        expect.objectContaining({ hint: 'Carol', external: true }),
      );
    });

    test('a prepared transaction, a reassignment and a repair are taken up', async () => {
      await cli('tx execute prepared.json --sign --yes');
      await cli(`reassign complete ${answers['reassign list'].reassignments[0].reassignmentId}`);
      expect((await cli('reassign list')).reassignments).toEqual([]);
      const [saved] = (await cli('repair saved')).exports;
      await cli(['repair', 'import', saved.file, '--yes']);

      await cli('down');
      await cli('up kept --no-project');
      expect(await holdings()).toEqual([
        'Gold Alice 60',
        'Gold Bob 40',
        'Iron Bank 100',
        'Lead Bob 100',
        'Silver Alice 60',
        'Silver Bob 40',
        'Tin Bob 100',
      ]);
    });

    test('its snapshot is restored, and its project file outlives a reset', async () => {
      await cli('snapshot restore early --yes');
      expect(await holdings()).toEqual(['Gold Alice 60', 'Gold Bob 40']);
      await cli('down');
      await cli('reset --yes');
      await cli('up');
      expect(await holdings()).toEqual([]);
      expect(await cli('party list')).toMatchObject(answers['party list']);
      expect(await cli('dar list')).toMatchObject(answers['dar list']);
    });
  });
});
