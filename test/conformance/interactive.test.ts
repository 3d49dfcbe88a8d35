import { beforeAll, expect, test } from 'vitest';
import { PartyManagementService } from '#proto/ledger-admin';
import { hashPreparedTransaction, PrivateKey } from '../../src/core/crypto';
import { MINUTE, nowMicros, toTimestamp } from '../../src/core/base/time';
import { eventually } from '../support/eventually';
import { byTransport, onEveryLedger } from '../support/ledgers';
import { externalParty, signatureBy } from './external';
import { outcomeOf, outline, record, useStage, value } from './stage';

onEveryLedger('interactive submission', (network) => {
  const stage = useStage(network);
  let signer, party, local, mint;

  beforeAll(async () => {
    [signer, local] = await Promise.all([externalParty(stage()), stage().party('local')]);
    party = signer.party;
    mint = stage().create('Coin', { issuer: party, owner: party, amount: 1n });
  });

  const executing = async (options, prepare = {}) =>
    signer.execute(await signer.prepare(mint, prepare), options);
  const signedAs = (who, key) => ({
    partySignatures: {
      signatures: [{ party: who, signatures: [signatureBy(key, new Uint8Array(32))] }],
    },
  });
  const tampered = async (change) => {
    const prepared = await signer.prepare(mint);
    change(prepared.preparedTransaction.transaction.nodes[0].versionedNode.value.nodeType.value);
    return signer.execute(prepared);
  };

  test.for([
    [
      'no signatures',
      () => executing({ partySignatures: undefined }),
      byTransport('INVALID_ARGUMENT MISSING_FIELD', 'INVALID_ARGUMENT MALFORMED_JSON'),
    ],
    [
      'a foreign key',
      () => executing(signedAs(party, PrivateKey.generate())),
      'INVALID_ARGUMENT FAILED_TO_EXECUTE_TRANSACTION',
    ],
    [
      "another party's signature",
      () => executing(signedAs(local, signer.key)),
      'INVALID_ARGUMENT FAILED_TO_EXECUTE_TRANSACTION',
    ],
    [
      'another scheme than was signed',
      () => executing({ hashingSchemeVersion: 2 }),
      'INVALID_ARGUMENT FAILED_TO_EXECUTE_TRANSACTION',
    ],
    ['no scheme', () => executing({ hashingSchemeVersion: 0 }), 'INVALID_ARGUMENT INVALID_FIELD'],
    ['no submission id', () => executing({ submissionId: '' }), 'OK'],
    [
      'a record time that has passed',
      () => executing({}, { maxRecordTime: toTimestamp(nowMicros() - MINUTE) }),
      'ABORTED LOCAL_VERDICT_MAX_RECORD_TIME_EXCEEDED',
    ],
    [
      'keys under scheme V2',
      () =>
        signer.prepare(stage().create('Account', { owner: party, label: 'a' }), {
          hashingSchemeVersion: 2,
        }),
      'INVALID_ARGUMENT FAILED_TO_PREPARE_TRANSACTION',
    ],
    [
      'two commands',
      () => signer.prepare(mint, { commands: [mint, mint] }),
      'INVALID_ARGUMENT FAILED_TO_PREPARE_TRANSACTION',
    ],
  ])('answers %s', async ([, call, expected]) => {
    expect(await outcomeOf(call())).toBe(expected);
  });

  test('a well-signed transaction that the code would not make is not committed', async () => {
    const before = await stage().activeIds(local);
    const stolen = tampered(
      ({ argument }) => (argument.sum.value.fields[0].value.sum.value = local),
    );
    expect(await outcomeOf(stolen)).not.toBe('OK');
    expect(await stage().activeIds(local)).toEqual(before);
  });

  test('what is prepared has the stated hash, and commits with longer contract ids', async () => {
    const s = stage();
    const { events } = await signer.execute(await signer.prepare(mint));
    const prepared = await signer.prepare(
      s.exercise('Coin', events[0].event.value.contractId, 'Give', { to: local }),
    );
    const hash = Buffer.from(hashPreparedTransaction(prepared.preparedTransaction, 3));
    expect(hash.equals(prepared.preparedTransactionHash)).toBe(true);
    const transaction = await signer.execute(prepared);
    expect(outline(transaction)).toEqual([
      '0 Give..1 Coin external delta',
      '1 created Coin external delta',
    ]);
    expect(hash.equals(transaction.externalTransactionHash)).toBe(true);
    const actions = prepared.preparedTransaction.transaction.nodes.map(
      (node) => node.versionedNode.value.nodeType,
    );
    const draftId = actions.find((action) => action.case === 'create').value.contractId;
    const [{ exerciseResult }, { contractId }] = transaction.events.map(({ event }) => event.value);
    expect(contractId).toMatch(new RegExp(`^${draftId}ca[0-9a-f]{70}$`));
    expect(exerciseResult.sum.value).toBe(contractId);
  });

  test('a transaction is executed once, whoever sends it', async () => {
    const prepared = await signer.prepare(mint);
    await signer.execute(prepared);
    expect(await outcomeOf(signer.execute(prepared, { userId: 'someone-else' }))).toBe(
      'INVALID_ARGUMENT DUPLICATE_CONFIRMATION_REQUEST_UUID',
    );
  });

  test('a create-and-exercise is prepared, but not executed, since it has two roots', async () => {
    const createArguments = record({ issuer: party, owner: party, amount: 2n });
    const both = {
      templateId: stage().template('Coin'),
      createArguments,
      choice: 'Archive',
      choiceArgument: value({}),
    };
    const prepared = await signer.prepare({ command: { case: 'createAndExercise', value: both } });
    expect(await outcomeOf(signer.execute(prepared))).toBe(
      'INVALID_ARGUMENT FAILED_TO_EXECUTE_TRANSACTION',
    );
  });

  test("an interface's choice is exercised on a disclosed contract", async () => {
    const s = stage();
    const bank = await s.party('bank', s.second);
    const { contractId, createdEventBlob } = await s.coin(bank, bank, s.second, 5n);
    const call = {
      templateId: s.holding,
      contractId,
      choice: 'Amount',
      choiceArgument: value({ who: party }),
    };
    const prepared = await signer.prepare(
      { command: { case: 'exercise', value: call } },
      { disclosedContracts: [{ createdEventBlob }] },
    );
    const { transaction, metadata } = prepared.preparedTransaction;
    expect([transaction.version, metadata.inputContracts[0].eventBlob]).toEqual([
      '2.1',
      createdEventBlob,
    ]);
    expect((await signer.execute(prepared)).events[0].event.value).toMatchObject({
      interfaceId: { entityName: 'Holding' },
      templateId: { entityName: 'Coin' },
      exerciseResult: value(5n),
    });
  });

  test('a party with two confirming hosts is served by both', async () => {
    const s = stage();
    const { participantId } = await s.second.ledger
      .service(PartyManagementService)
      .getParticipantId({});
    const shared = await externalParty(s, { otherConfirmingParticipantUids: [participantId] }, [
      s.first,
      s.second,
    ]);
    const { events } = await shared.execute(
      await shared.prepare(
        s.create('Coin', { issuer: shared.party, owner: shared.party, amount: 1n }),
      ),
    );
    await eventually(async () =>
      expect(await s.activeIds(shared.party, s.second)).toEqual([events[0].event.value.contractId]),
    );
  });

  test('code that reads the time fixes the ledger time', async () => {
    const { events } = await signer.execute(await signer.prepare(mint));
    const prepared = await signer.prepare(
      stage().exercise('Coin', events[0].event.value.contractId, 'Stamp'),
    );
    const {
      minLedgerEffectiveTime: min,
      maxLedgerEffectiveTime: max,
      inputContracts,
    } = prepared.preparedTransaction.metadata;
    expect([min, inputContracts.length]).toEqual([max, 1]);
    expect((await signer.execute(prepared)).effectiveAt).toMatchObject(toTimestamp(min));
  });

  test('a contract is exercised by its key under scheme V3', async () => {
    const s = stage();
    await signer.execute(
      await signer.prepare(s.create('Account', { owner: party, label: 'keyed' })),
    );
    const close = {
      case: 'exerciseByKey',
      value: {
        templateId: s.template('Account'),
        contractKey: value(party),
        choice: 'Close',
        choiceArgument: value({}),
      },
    };
    const prepared = await signer.prepare({ command: close });
    const { version, nodes } = prepared.preparedTransaction.transaction;
    expect([version, nodes[0].versionedNode.value.nodeType.value.byKey]).toEqual(['2', true]);
    expect((await signer.execute(prepared)).events[0].event.value.exerciseResult).toMatchObject(
      value('keyed'),
    );
  });
});
