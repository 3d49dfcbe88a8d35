import { beforeAll, expect, test } from 'vitest';
import * as api from '#proto/ledger';
import { CommandInspectionService, CommandState } from '#proto/ledger-admin';
import { SimulatorService } from '#proto/workbench';
import { decodeStatus } from '../../src/core/canton/rpc-error';
import { SECOND, toDuration } from '../../src/core/base/time';
import { eventually } from '../support/eventually';
import { byTransport, isByJson, onEveryLedger, unique } from '../support/ledgers';
import { outcomeOf, outline, useStage, value } from './stage';

onEveryLedger('commands', (network, kind) => {
  const stage = useStage(network);
  let alice, remote, mint;

  beforeAll(async () => {
    const s = stage();
    [alice, remote] = await Promise.all([s.party('alice'), s.party('remote', s.second)]);
    mint = s.create('Coin', { issuer: alice, owner: alice, amount: 1n });
  });

  const nobody = `nobody::1220${'0'.repeat(64)}`;
  const withTemplate = (change) => ({
    command: {
      case: 'create',
      value: { ...mint.command.value, templateId: { ...mint.command.value.templateId, ...change } },
    },
  });

  test.for([
    ['no command id', () => ({ commandId: '' }), 'INVALID_ARGUMENT MISSING_FIELD'],
    ['a malformed command id', () => ({ commandId: 'a!b' }), 'INVALID_ARGUMENT INVALID_FIELD'],
    ['a malformed workflow id', () => ({ workflowId: 'a!b' }), 'INVALID_ARGUMENT INVALID_ARGUMENT'],
    ['no user', () => ({ userId: '' }), 'INVALID_ARGUMENT INVALID_TOKEN'],
    ['a malformed user', () => ({ userId: 'a b' }), 'INVALID_ARGUMENT INVALID_FIELD'],
    ['no commands', () => ({ commands: [] }), 'INVALID_ARGUMENT MISSING_FIELD'],
    ['no acting party', () => ({ actAs: [] }), 'INVALID_ARGUMENT MISSING_FIELD'],
    ['a malformed party', () => ({ actAs: ['a!b'] }), 'INVALID_ARGUMENT INVALID_ARGUMENT'],
    [
      'an unknown acting party',
      () => ({ actAs: [nobody] }),
      byTransport('NOT_FOUND UNKNOWN_SUBMITTERS', 'NOT_FOUND UNKNOWN_INFORMEES'),
    ],
    [
      "another participant's party",
      () => ({ actAs: [remote] }),
      'NOT_FOUND NO_SYNCHRONIZER_ON_WHICH_ALL_SUBMITTERS_CAN_SUBMIT',
    ],
    ['a malformed synchronizer', () => ({ synchronizerId: 'x' }), 'INVALID_ARGUMENT INVALID_FIELD'],
    [
      'an unknown synchronizer',
      () => ({ synchronizerId: nobody }),
      'FAILED_PRECONDITION INVALID_PRESCRIBED_SYNCHRONIZER_ID',
    ],
    [
      'a synchronizer without the party',
      () => ({ synchronizerId: stage().there }),
      'FAILED_PRECONDITION INVALID_PRESCRIBED_SYNCHRONIZER_ID',
    ],
    [
      'an unknown package name',
      () => ({ commands: [withTemplate({ packageId: '#nothing' })] }),
      'FAILED_PRECONDITION PACKAGE_SELECTION_FAILED',
    ],
    [
      'an unknown package id',
      () => ({ commands: [withTemplate({ packageId: '0'.repeat(64) })] }),
      'NOT_FOUND PACKAGE_NOT_FOUND',
    ],
    [
      'an unknown preferred package',
      () => ({ packageIdSelectionPreference: ['0'.repeat(64)] }),
      byTransport(
        'INVALID_ARGUMENT INVALID_ARGUMENT',
        'FAILED_PRECONDITION JSON_API_PACKAGE_SELECTION_FAILED',
      ),
    ],
    [
      'a negative period',
      () => ({
        deduplicationPeriod: { case: 'deduplicationDuration', value: toDuration(-SECOND) },
      }),
      'INVALID_ARGUMENT INVALID_FIELD',
    ],
    [
      'a negative offset',
      () => ({ deduplicationPeriod: { case: 'deduplicationOffset', value: -1n } }),
      'INVALID_ARGUMENT NEGATIVE_OFFSET',
    ],
    [
      'two minimum times',
      () => ({ minLedgerTimeAbs: { seconds: 1n }, minLedgerTimeRel: { seconds: 1n } }),
      'INVALID_ARGUMENT INVALID_ARGUMENT',
    ],
    [
      'a malformed contract id',
      () => ({ commands: [stage().exercise('Coin', 'xyz', 'Archive')] }),
      'INVALID_ARGUMENT INVALID_FIELD',
    ],
  ])('refuses %s', async ([, change, expected]) => {
    const commands = stage().commands(alice, mint, change());
    expect(
      await outcomeOf(stage().first.ledger.service(api.CommandService).submitAndWait({ commands })),
    ).toBe(expected);
  });

  test('with no format, a transaction comes as a verbose change of the active set', async () => {
    const s = stage();
    const { contractId } = await s.coin(alice);
    const commands = s.commands(alice, s.exercise('Coin', contractId, 'Give', { to: alice }), {
      workflowId: 'flow',
    });
    const { transaction } = await s.first.ledger
      .service(api.CommandService)
      .submitAndWaitForTransaction({ commands });
    expect(outline(transaction)).toEqual(['0 archived Coin alice', '1 created Coin alice delta']);
    expect(transaction).toMatchObject({
      workflowId: 'flow',
      commandId: commands.commandId,
      synchronizerId: s.here,
    });
    expect(transaction.events[1].event.value.createArguments.fields[0].label).toBe('issuer');
  });

  test('a command is done once within its period, and the second try ends in a completion', async () => {
    const s = stage();
    const before = await s.end();
    const again = {
      commandId: unique('twice'),
      deduplicationPeriod: { case: 'deduplicationOffset', value: before },
    };
    const { offset, updateId } = await s.submit(alice, mint, again);
    const refused = await s.submit(alice, mint, again).catch((error) => error);
    expect(refused.errorId).toBe('DUPLICATE_COMMAND');
    expect(refused.rejection.metadata).toMatchObject({
      completion_offset: String(offset),
      accepted: 'true',
    });
    const [first, second] = await s.completions(alice, before, 2);
    expect(first).toMatchObject({
      updateId,
      offset,
      actAs: [alice],
      status: { code: 0 },
      synchronizerTime: { synchronizerId: s.here },
    });
    expect(decodeStatus(second.status)).toMatchObject({
      status: 'ALREADY_EXISTS',
      errorId: 'DUPLICATE_COMMAND',
    });

    expect(await outcomeOf(s.submit(alice, mint, { ...again, userId: 'someone-else' }))).toBe('OK');
    const later = {
      ...again,
      deduplicationPeriod: { case: 'deduplicationOffset', value: await s.end() },
    };
    expect(await outcomeOf(s.submit(alice, mint, later))).toBe('OK');
  });

  test('of two commands that race for a contract, the loser is rejected in its completion', async () => {
    const s = stage();
    const { contractId } = await s.coin(alice);
    const before = await s.end();
    const submission = s.first.ledger.service(api.CommandSubmissionService);
    const spend = () =>
      submission.submit({ commands: s.commands(alice, s.exercise('Coin', contractId, 'Archive')) });
    // Two connections do not arrive together, and the embedded ledger can commit between them.
    const simulator = isByJson && kind === 'embedded' && s.first.admin.service(SimulatorService);
    if (simulator) await simulator.hold({});
    await Promise.all([spend(), spend()]);
    if (simulator) await simulator.resume({});
    const statuses = (await s.completions(alice, before, 2)).map(({ status }) =>
      decodeStatus(status),
    );
    const [lost] = statuses.filter(({ status }) => status !== 'OK');
    expect(statuses.filter(({ status }) => status === 'OK')).toHaveLength(1);
    expect(lost.errorId).toMatch(/^LOCAL_VERDICT_(LOCKED|INACTIVE)_CONTRACTS$/);
    expect(lost.resources).toEqual([{ type: 'CONTRACT_ID', name: contractId }]);
  });

  test('a command that fails before sequencing can be inspected, with its commands', async () => {
    const s = stage();
    const commandId = unique('doomed');
    await outcomeOf(
      s.submit(alice, s.create('Coin', { issuer: remote, owner: alice, amount: 1n }), {
        commandId,
      }),
    );
    const inspection = s.first.ledger.service(CommandInspectionService);
    const found = await eventually(async () => {
      const { commandStatus } = await inspection.getCommandStatus({
        commandIdPrefix: commandId,
        state: CommandState.FAILED,
        limit: 5,
      });
      expect(commandStatus).toHaveLength(1);
      return commandStatus[0];
    });
    expect(decodeStatus(found.completion.status).errorId).toBe('DAML_AUTHORIZATION_ERROR');
    expect(found.commands).toHaveLength(1);
  });

  test('a key finds its newest active contract', async () => {
    const s = stage();
    for (const label of ['older', 'newer'])
      await s.submit(alice, s.create('Account', { owner: alice, label }));
    const close = {
      command: {
        case: 'exerciseByKey',
        value: {
          templateId: s.template('Account'),
          contractKey: value(alice),
          choice: 'Close',
          choiceArgument: value({}),
        },
      },
    };
    const closed = async () =>
      (await s.submit(alice, close)).events[0].event.value.exerciseResult.sum.value;
    expect([await closed(), await closed()]).toEqual(['newer', 'older']);
    expect(await outcomeOf(closed())).toBe('NOT_FOUND CONTRACT_KEY_NOT_FOUND');
  });
});
