import { execFile, spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { promisify } from 'node:util';
import { beforeAll, expect, test } from 'vitest';
import { connect } from '../../../src/core/client';
import { readTransaction } from '../../../src/core/client/read-transaction';
import { readCommands, readPrepared } from '../../../src/workflows/commands';
import { disclosureOf } from '../../../src/workflows/contracts';
import { commandAsCurl } from '../../../src/workflows/curl';
import { SAMPLE_TEMPLATE, sampleDar, uploadDar } from '../../../src/workflows/packages';
import { allocateLocalParty } from '../../../src/workflows/parties';
import { transactionView } from '../../../src/workflows/trees';
import { scratchFolder } from '../../support/cli';
import { onEveryLedger, unique } from '../../support/ledgers';
import { needs } from '../../support/outside';

const AWKWARD = `it's $(touch a) \`touch b\` "$HOME" \\ !! %s\nJSON\ntouch c\r\u001b[2J\u009b\u202e\u{e0041}é😀`;

needs('curl', !spawnSync('curl', ['--version']).error, 'a command as curl', () =>
  onEveryLedger('run in a shell', (network) => {
    const cwd = scratchFolder();
    let alice: string;
    const node = () => network().participant();

    beforeAll(async () => {
      alice = await allocateLocalParty(node(), unique('alice'));
      await uploadDar(network().participants, sampleDar().bytes);
    });

    const issue = (name: string) => ({
      CreateCommand: {
        templateId: SAMPLE_TEMPLATE,
        createArguments: { issuer: alice, owner: alice, name, quantity: 100 },
      },
    });
    async function copy(command: object, { on = network(), action = undefined, ...more } = {}) {
      const read = await readCommands(network(), { actAs: [alice], commands: [command], ...more });
      return commandAsCurl(on.participant(), read.commands, { action });
    }
    const run = async (text: string, env = {}) =>
      (await promisify(execFile)('sh', ['-c', text], { cwd, env: { ...process.env, ...env } }))
        .stdout;
    const rootOf = async (answer: string) =>
      transactionView(await readTransaction(node(), { updateId: JSON.parse(answer).updateId }))
        .roots[0];

    test('commits what was typed, once, and the shell runs none of it', async () => {
      const text = await copy(issue(AWKWARD));
      expect(text.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\p{Cf}]/u);
      expect(await rootOf(await run(text))).toMatchObject({ argument: { name: AWKWARD } });
      expect(readdirSync(cwd)).toEqual([]);
      await expect(run(text)).rejects.toMatchObject({
        stdout: expect.stringContaining('DUPLICATE_COMMAND'),
      });
    });

    test('exercises a choice, with a disclosed contract and the other options', async () => {
      const { contractId } = await rootOf(await run(await copy(issue('Gold'))));
      const choiceArgument = { newOwner: alice, amount: '40' };
      const text = await copy(
        {
          ExerciseCommand: {
            templateId: SAMPLE_TEMPLATE,
            contractId,
            choice: 'Transfer',
            choiceArgument,
          },
        },
        {
          commandId: unique('mine'),
          readAs: [alice],
          synchronizerId: network().synchronizer().id,
          disclosedContracts: [await disclosureOf(node(), contractId!)],
        },
      );
      expect(text).toMatch(/"createdEventBlob": "[\w+/=]{100}/);
      expect(await rootOf(await run(text))).toMatchObject({ choice: 'Transfer', contractId });
    });

    test('prepares, for a party that signs for itself', async () => {
      const { transaction } = readPrepared(
        await run(await copy(issue('Gold'), { action: 'prepare' })),
        'The answer',
      );
      expect(transaction.metadata?.submitterInfo?.actAs).toEqual([alice]);
    });

    test('takes its token from the shell', async () => {
      const on = connect(network().endpoints, () => ({ tokens: { token: async () => 'mine' } }));
      const text = await copy(issue('Gold'), { on }).finally(() => on.close());
      expect(text).not.toContain('mine');
      const echoing = `curl() { printf '%s\\n' "$@"; }\n${text}`;
      expect(await run(echoing, { TOKEN: 'theirs' })).toContain('\nAuthorization: Bearer theirs\n');
    });

    test('is refused where no JSON API is known', async () => {
      const { endpoints } = network();
      const participants = endpoints.participants.map((each) => ({ ...each, jsonApi: undefined }));
      await expect(
        copy(issue('Gold'), { on: connect({ ...endpoints, participants }) }),
      ).rejects.toMatchObject({ code: 'NO_JSON_API' });
    });
  }),
);
