// A stock DAR whose methods are lambdas over patterns, behind interfaces that have no source.
import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { readDar } from '../../src/daml/dar/read-dar';
import { onEveryLedger } from '../support/ledgers';
import { darFile, withDars } from '../support/outside';
import { Client } from './client';
import { stageOn, type Stage } from './stage';

const INTERFACES =
  '#splice-api-token-transfer-instruction-v1:Splice.Api.Token.TransferInstructionV1';
const meta = { values: {} };
const extraArgs = { context: { values: {} }, meta };

withDars('interface methods', () =>
  onEveryLedger('of the exercise app', (network) => {
    let stage: Stage;
    let transfer: object;
    let instruction: string;
    let factory: string;

    const call = (face: string, contractId: string, choice: string, choiceArgument: object) => ({
      actAs: [stage.alice],
      commands: [
        {
          ExerciseCommand: {
            templateId: `${INTERFACES}:${face}`,
            contractId,
            choice: `${face}_${choice}`,
            choiceArgument,
          },
        },
      ],
    });
    const update = () =>
      call('TransferInstruction', instruction, 'Update', { extraActors: [stage.alice], extraArgs });
    const launch = (commands: object, more = {}) =>
      Client.on(network()).launch({ commands, ...more });

    beforeAll(async () => {
      const dar = readDar(readFileSync(darFile('exercise-app-0.1.0-sdk3.3-5dd01895.dar')));
      stage = await stageOn(network(), dar, 'TokenTransfer:TokenTransferInstruction');
      const { alice } = stage;
      transfer = {
        sender: alice,
        receiver: alice,
        amount: '5',
        instrumentId: { admin: alice, id: 'Gold' },
        requestedAt: '2020-01-01T00:00:00Z',
        executeBefore: '2020-01-02T00:00:00Z',
        inputHoldingCids: [],
        meta,
      };
      instruction = await stage.contract({ transfer, meta, originalInstructionCid: null });
      const templateId = `#${dar.main.name}:TokenTransfer:TokenTransferFactory`;
      const create = {
        CreateCommand: { templateId, createArguments: { admin: alice, meta, observers: [] } },
      };
      factory = (await stage.send({ actAs: [alice], commands: [create] })).events[0].event.value!
        .contractId;
    });

    test('an abort that is the whole body has its frame', async () => {
      const accept = call('TransferInstruction', instruction, 'Accept', { extraArgs });
      await expect(stage.send(accept)).rejects.toMatchObject({
        damlStack: expect.stringMatching(/^at \S+acceptImpl \(.*TokenTransfer.daml:30\)/),
      });
      const client = await launch(accept);
      expect(await client.go()).toMatch(/^exception: \S+acceptImpl:30 </);
      expect(await client.evaluate('transfer.amount')).toBe('5.0');
      expect(await client.evaluate('self')).toBe(instruction);
    });

    test('have their arguments, self and the fields of the contract in scope', async () => {
      const updating = await launch(update(), { stopOnEntry: true });
      expect(await updating.go()).toMatch(/^entry: \S+updateImpl:42 </);
      expect(await updating.evaluate('transfer.instrumentId.admin == extraActors[0]')).toBe('True');
      expect(await updating.evaluate('self')).toBe(instruction);

      const late = await launch(
        call('TransferFactory', factory, 'Transfer', {
          expectedAdmin: stage.alice,
          transfer,
          extraArgs,
        }),
      );
      expect(await late.go()).toMatch(/^exception: \S+transferImpl:102 </);
      expect(await late.evaluate('transfer.executeBefore < now && expectedAdmin == admin')).toBe(
        'True',
      );
    });

    test('are stepped through, past the code that has no source', async () => {
      const filesOf = async (more: object) => {
        const client = await launch(update(), { stopOnEntry: true, ...more });
        const names = new Set<string>();
        for (let stop = await client.go(); stop !== 'end'; stop = await client.go('stepIn')) {
          names.add((await client.frames())[0].source.name.replace(/.*\./, ''));
        }
        return [...names];
      };
      expect(await filesOf({})).toEqual(['daml']);
      expect(await filesOf({ skipCompiledCode: false })).toEqual(['lf', 'daml']);
    });
  }),
);
