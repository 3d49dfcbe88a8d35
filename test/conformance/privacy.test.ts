import { beforeAll, expect, test } from 'vitest';
import * as api from '#proto/ledger';
import { eventually } from '../support/eventually';
import { onEveryLedger } from '../support/ledgers';
import {
  ACS_DELTA,
  asParties,
  LEDGER_EFFECTS,
  only,
  outcomeOf,
  outline,
  record,
  useStage,
  value,
} from './stage';

onEveryLedger('who sees what', (network) => {
  const stage = useStage(network);
  let bank, buyer, seller, stranger, coin, settled;

  beforeAll(async () => {
    const s = stage();
    [bank, buyer, seller, stranger] = await Promise.all([
      s.party('bank', s.second),
      s.party('buyer'),
      s.party('seller'),
      s.party('stranger'),
    ]);
    coin = await s.coin(bank, buyer, s.second);
    await eventually(async () => expect(await s.activeIds(buyer)).toHaveLength(1));
    const { events } = await s.submit(seller, s.create('Deal', { seller, buyer }));
    settled = await s.submit(
      buyer,
      s.exercise('Deal', events[0].event.value.contractId, 'Settle', { coin: coin.contractId }),
    );
    await eventually(() =>
      s.transaction(settled.updateId, asParties([bank]), LEDGER_EFFECTS, s.second),
    );
  });

  const seen = async (format, shape, on?) =>
    outline(await stage().transaction(settled.updateId, format, shape, on));

  test('the submitter sees the whole tree, in which a fetch takes a node id', () => {
    expect(outline(settled)).toEqual([
      '0 Settle..3 Deal buyer delta',
      '2 Give..3 Coin buyer delta',
      '3 created Coin buyer',
    ]);
    expect(settled.commandId).not.toBe('');
  });

  test("another participant has only its party's part, numbered by itself", async () => {
    const { second } = stage();
    expect(await seen(asParties([bank]), LEDGER_EFFECTS, second)).toEqual([
      '1 Give..2 Coin bank delta',
      '2 created Coin bank delta',
    ]);
    const anyone = await seen({ filtersForAnyParty: {} }, LEDGER_EFFECTS, second);
    expect(anyone).toEqual([
      '1 Give..2 Coin bank+buyer delta',
      '2 created Coin bank+buyer+seller delta',
    ]);
  });

  test('the shape ACS_DELTA gives stakeholders their creates and archivals', async () => {
    expect(await seen(asParties([seller]), ACS_DELTA)).toEqual([
      '0 archived Deal seller',
      '3 created Coin seller delta',
    ]);
    expect(await seen(asParties([buyer]), ACS_DELTA)).toEqual([
      '0 archived Deal buyer',
      '2 archived Coin buyer',
    ]);
  });

  test('only the submitter learns the command id', async () => {
    const { commandId, paidTrafficCost } = await stage().transaction(
      settled.updateId,
      asParties([seller]),
    );
    expect({ commandId, paidTrafficCost }).toEqual({ commandId: '', paidTrafficCost: undefined });
  });

  test('a stranger finds nothing, by any service', async () => {
    const s = stage();
    const { contractId } = settled.events[2].event.value;
    const { ledger } = s.first;
    expect([
      await outcomeOf(s.transaction(settled.updateId, asParties([stranger]))),
      await outcomeOf(
        ledger
          .service(api.EventQueryService)
          .getEventsByContractId({ contractId, eventFormat: asParties([stranger]) }),
      ),
      await outcomeOf(
        ledger
          .service(api.ContractService)
          .getContract({ contractId, queryingParties: [stranger] }),
      ),
      await outcomeOf(
        s.submit(stranger, s.exercise('Coin', contractId, 'Peek', { who: stranger })),
      ),
    ]).toEqual([
      'NOT_FOUND UPDATE_NOT_FOUND',
      'NOT_FOUND CONTRACT_EVENTS_NOT_FOUND',
      'NOT_FOUND CONTRACT_PAYLOAD_NOT_FOUND',
      'NOT_FOUND CONTRACT_NOT_FOUND',
    ]);
    expect(await s.activeIds(stranger)).toEqual([]);
  });

  test('a witness of a create may not use the contract', async () => {
    const s = stage();
    const peek = s.exercise('Coin', settled.events[2].event.value.contractId, 'Peek', {
      who: buyer,
    });
    expect(await outcomeOf(s.submit(buyer, peek))).toBe('NOT_FOUND CONTRACT_NOT_FOUND');
    expect(await outcomeOf(s.submit(buyer, peek, { readAs: [seller] }))).toBe('OK');
  });

  test("a contract's history names its create and its archival", async () => {
    const request = { contractId: coin.contractId, eventFormat: asParties([buyer]) };
    const { created, archived } = await stage()
      .first.ledger.service(api.EventQueryService)
      .getEventsByContractId(request);
    expect(created.createdEvent).toMatchObject({
      signatories: [bank],
      observers: [buyer],
      witnessParties: [buyer],
    });
    expect(archived).toMatchObject({
      synchronizerId: stage().here,
      archivedEvent: { offset: settled.offset, nodeId: 2 },
    });
  });

  test('a stakeholder looks a contract up by its id, with its blob, also once it is archived', async () => {
    const request = { contractId: coin.contractId, queryingParties: [buyer] };
    const { createdEvent } = await stage()
      .first.ledger.service(api.ContractService)
      .getContract(request);
    expect(createdEvent).toMatchObject({
      witnessParties: [buyer],
      createdEventBlob: coin.createdEventBlob,
      acsDelta: false,
    });
  });

  test('a contract that is created and archived at once is no change to the active set', async () => {
    const s = stage();
    const createArguments = record({ issuer: seller, owner: seller, amount: 2n });
    const command = {
      case: 'createAndExercise',
      value: {
        templateId: s.template('Coin'),
        createArguments,
        choice: 'Give',
        choiceArgument: value({ to: buyer }),
      },
    };
    const whole = await s.submit(seller, { command });
    expect(outline(whole)).toEqual([
      '0 created Coin seller',
      '1 Give..2 Coin seller',
      '2 created Coin seller delta',
    ]);
    expect(whole.events[1].event.value.contractId).toBe(whole.events[0].event.value.contractId);
    expect(whole.events[1].event.value.exerciseResult.sum.value).toBe(
      whole.events[2].event.value.contractId,
    );
    expect(outline(await s.transaction(whole.updateId, asParties([seller]), ACS_DELTA))).toEqual([
      '2 created Coin seller delta',
    ]);
  });

  test('filters choose by template and by interface, and an interface gives its view', async () => {
    const s = stage();
    const byTemplate = only('templateFilter', { templateId: s.template('Deal') });
    expect(await seen(asParties([seller], byTemplate), ACS_DELTA)).toEqual([
      '0 archived Deal seller',
    ]);
    const byInterface = only('interfaceFilter', {
      interfaceId: s.holding,
      includeInterfaceView: true,
    });
    const { events } = await s.transaction(
      settled.updateId,
      asParties([buyer, seller], byInterface, false),
      ACS_DELTA,
    );
    const [archived, created] = events.map(({ event }) => event.value);
    expect(archived.implementedInterfaces.map(({ entityName }) => entityName)).toEqual(['Holding']);
    expect(created.interfaceViews).toMatchObject([
      {
        viewStatus: { code: 0 },
        viewValue: { fields: [{ label: '', value: value(1n) }] },
        implementationPackageId: s.dar.mainPackageId,
      },
    ]);
    expect(created.createArguments.recordId).toBeUndefined();
    expect(created.createdEventBlob).toHaveLength(0);
  });

  test('a participant keeps a create that it witnessed, but no contract that was only disclosed', async () => {
    const s = stage();
    const lookUp = (contractId: string) =>
      outcomeOf(s.first.ledger.service(api.ContractService).getContract({ contractId }));
    const { contractId, createdEventBlob } = await s.coin(bank, bank, s.second);
    await s.submit(stranger, s.exercise('Coin', contractId, 'Peek', { who: stranger }), {
      disclosedContracts: [{ createdEventBlob }],
    });
    expect(await lookUp(contractId)).toBe('NOT_FOUND CONTRACT_PAYLOAD_NOT_FOUND');

    const owned = await s.coin(bank, stranger, s.second);
    const { events } = await eventually(() =>
      s.submit(stranger, s.exercise('Coin', owned.contractId, 'Give', { to: bank })),
    );
    expect(await lookUp(events[1].event.value.contractId)).toBe('OK');
  });

  test('a disclosed contract may be used, while it is genuine and active', async () => {
    const s = stage();
    const { contractId, createdEventBlob } = await s.coin(bank, bank, s.second, 77n);
    const peek = (blob, more = {}) =>
      s.submit(stranger, s.exercise('Coin', contractId, 'Peek', { who: stranger }), {
        disclosedContracts: [{ createdEventBlob: blob, ...more }],
      });
    expect((await peek(createdEventBlob)).events[0].event.value.exerciseResult).toMatchObject(
      value(77n),
    );
    const forged = Buffer.from(createdEventBlob);
    forged[forged.indexOf(Buffer.of(0x18, 154, 1)) + 1] = 156;
    expect
      .soft(await outcomeOf(peek(forged)))
      .toBe('INVALID_ARGUMENT INTERPRETATION_UPGRADE_ERROR_AUTHENTICATION_FAILED');
    expect
      .soft(await outcomeOf(peek(Uint8Array.of(1, 2, 3))))
      .toBe('INVALID_ARGUMENT INVALID_ARGUMENT');
    expect
      .soft(await outcomeOf(peek(createdEventBlob, { contractId: coin.contractId })))
      .toBe('INVALID_ARGUMENT INVALID_ARGUMENT');
    await s.submit(bank, s.exercise('Coin', contractId, 'Archive'), {}, s.second);
    expect(await outcomeOf(peek(createdEventBlob))).toBe(
      'NOT_FOUND LOCAL_VERDICT_INACTIVE_CONTRACTS',
    );
  });
});
