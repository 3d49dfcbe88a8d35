// Whole answers about interface views, keys, upgrades, disclosures and reassignments. The requests
// are written by hand and the answers are kept as they came, so the codec does not judge itself.
import { expect, test } from 'vitest';
import { uploadDar } from '../../../src/workflows/packages';
import { buildModel } from '../../conformance/model';
import { useStage, type Stage } from '../../conformance/stage';
import { eventually } from '../../support/eventually';
import { outcomeOf, readSocket, send } from '../../support/json-api';
import { onEveryLedger, unique } from '../../support/ledgers';
import { expectAsRecorded } from './transcript';

const VARIES = /^offset$|Offset$|At$|Time$|Exclusivity$|Blob$|Token$|^traceparent$/;
const ID = /^(command|update|reassignment)Id$|^contractKeyHash$/;
const PARTIES = /^(signatories|observers|\w+Parties)$/;

/** Gives what is random a name, or the name of its type, and puts members in order. */
function steady(json, names: Map<string, string>, key = '') {
  if (Array.isArray(json)) {
    const items = json.map((each) => steady(each, names));
    return PARTIES.test(key) ? items.sort() : items;
  }
  if (json && typeof json === 'object') {
    const members = Object.keys(json).sort();
    return Object.fromEntries(members.map((name) => [name, steady(json[name], names, name)]));
  }
  if (key === 'paidTrafficCost' || (json && (VARIES.test(key) || ID.test(key)))) return typeof json;
  if (typeof json !== 'string') return json;
  if (/^00[0-9a-f]{64,}$/.test(json) && !names.has(json)) names.set(json, `contract${names.size}`);
  return [...names].reduce((text, [random, name]) => text.replaceAll(random, name), json);
}

async function play(stage: Stage) {
  const { here, there, packageName, network } = stage;
  const [first, second] = network.endpoints.participants.map(({ jsonApi }) => jsonApi!);
  const [alice, bob] = await Promise.all([
    stage.party('alice', stage.first, [here, there]),
    stage.party('bob', stage.second),
  ]);
  const upgrade = buildModel(packageName, '2.0.0', true);
  const [v1, v2] = [stage.dar.mainPackageId, upgrade.mainPackageId];
  await uploadDar(network.participants, upgrade.bytes);
  const names = new Map(
    Object.entries({ alice, bob, here, there, v1, v2, model: packageName }).map(
      ([name, random]) => [random, name],
    ),
  );
  for (const id of stage.dar.archives.keys()) if (!names.has(id)) names.set(id, 'api');

  const answers: [string, string][] = [];
  const keep = (name: string, json) => answers.push([name, JSON.stringify(steady(json, names))]);
  async function ask(name: string, path: string, body, base = first) {
    const answer = await send(base, `POST /v2/${path}`, body);
    if (answer.status === 200) keep(name, answer.body);
    else answers.push([name, outcomeOf(answer)]);
    return answer.body;
  }

  const [Coin, Account] = ['Coin', 'Account'].map((name) => `#${packageName}:Main:${name}`);
  const Holding = `#${packageName}-api:Holding:Holding`;
  const filter = (kind: string, value) => ({ identifierFilter: { [kind]: { value } } });
  const VIEW = filter('InterfaceFilter', { interfaceId: Holding, includeInterfaceView: true });
  const BLOB = filter('WildcardFilter', { includeCreatedEventBlob: true });
  const format = (party: string, cumulative = [VIEW, BLOB], verbose = true) => ({
    filtersByParty: { [party]: { cumulative } },
    verbose,
  });
  const effects = (party: string) => ({
    eventFormat: format(party),
    transactionShape: 'TRANSACTION_SHAPE_LEDGER_EFFECTS',
  });
  const ids = () => ({ userId: 'app', commandId: unique('c') });
  async function submit(name: string, command, more = {}, party = alice) {
    const commands = { ...ids(), actAs: [party], synchronizerId: here, commands: [command] };
    const { transaction } = await ask(
      name,
      'commands/submit-and-wait-for-transaction',
      { commands: { ...commands, ...more }, transactionFormat: effects(party) },
      party === bob ? second : first,
    );
    return transaction?.events.at(-1).CreatedEvent;
  }
  const create = (templateId: string, createArguments) => ({
    CreateCommand: { templateId, createArguments },
  });
  const exercise = (templateId: string, { contractId }, choice: string, choiceArgument = {}) => ({
    ExerciseCommand: { templateId, contractId, choice, choiceArgument },
  });
  const endOf = async (base: string) => (await send(base, 'GET /v2/state/ledger-end')).body.offset;
  const active = async (name: string, eventFormat) =>
    ask(name, 'state/active-contracts', { activeAtOffset: await endOf(first), eventFormat });

  const coin = { issuer: alice, owner: alice, amount: '7' };
  const OLD = { packageIdSelectionPreference: [v1] };
  const old = await submit('an old version, with its view', create(Coin, coin), OLD);
  await active('views alone', format(alice, [VIEW]));
  await active('views, not verbose', format(alice, [VIEW], false));
  await active('no view', format(alice, [filter('InterfaceFilter', { interfaceId: Holding })]));
  await submit('a choice of an interface', exercise(Holding, old, 'Amount', { who: alice }));

  const given = await submit('an upgraded contract', exercise(Coin, old, 'Give', { to: alice }));
  await ask('its events', 'events/events-by-contract-id', {
    contractId: old.contractId,
    eventFormat: format(alice),
  });
  const noted = await submit('a new field', create(Coin, { ...coin, note: 'new' }));
  await submit('a new field, for the old version', create(Coin, { ...coin, note: 'new' }), OLD);
  await submit('a null field, for the old version', create(Coin, { ...coin, note: null }), OLD);
  await submit('a downgrade that loses a field', exercise(Coin, noted, 'Archive'), OLD);

  const byKey = (contractKey) => ({
    ExerciseByKeyCommand: { templateId: Account, contractKey, choice: 'Close', choiceArgument: {} },
  });
  const account = await submit('a key', create(Account, { owner: alice, label: 'a' }));
  await ask('a contract by its id', 'contracts/contract-by-id', { contractId: account.contractId });
  await submit('a choice by key', byKey(alice), {
    prefetchContractKeys: [{ templateId: `${v2}:Main:Account`, contractKey: alice }],
  });
  await submit('a key that is gone', byKey(alice));
  await submit('a key of another type', byKey({ owner: alice }));

  const { templateId, contractId, createdEventBlob } = given;
  const peek = exercise(Coin, given, 'Peek', { who: bob });
  const disclosing = (name: string, disclosed) =>
    submit(name, peek, { disclosedContracts: [disclosed] }, bob);
  await submit('no disclosure', peek, {}, bob);
  await disclosing('a disclosure', {
    templateId,
    contractId,
    createdEventBlob,
    synchronizerId: here,
  });
  await disclosing('a blob alone', { createdEventBlob });
  await disclosing('a disclosure by name', { templateId: Coin, contractId, createdEventBlob });
  await disclosing('the blob of another', { contractId, createdEventBlob: noted.createdEventBlob });

  const beginExclusive = await endOf(first);
  const move = (name: string, kind: string, value) =>
    ask(name, 'commands/submit-and-wait-for-reassignment', {
      reassignmentCommands: {
        ...ids(),
        submitter: alice,
        commands: [{ command: { [kind]: { value: { source: here, target: there, ...value } } } }],
      },
      eventFormat: format(alice),
    });
  const entry = async (name: string) => {
    const request = { activeAtOffset: await endOf(first), eventFormat: format(alice) };
    const entries = await readSocket(first, '/v2/state/active-contracts', request);
    keep(
      name,
      entries.filter((each) => JSON.stringify(each).includes(contractId)),
    );
  };
  const { reassignment } = await move('an unassignment', 'UnassignCommand', { contractId });
  await entry('an incomplete reassignment');
  const { reassignmentId } = reassignment.events[0].JsUnassignedEvent.value;
  const assigned = await move('an assignment', 'AssignCommand', { reassignmentId });
  await entry('a contract that has moved');
  const request = {
    beginExclusive,
    endInclusive: assigned.reassignment.offset,
    updateFormat: { includeReassignments: format(alice, [VIEW]) },
  };
  const updates = await readSocket(first, '/v2/updates', request);
  keep(
    'both halves on a websocket',
    updates.filter(({ update }) => !update.OffsetCheckpoint),
  );

  const shared = await submit('for another participant', create(Coin, { ...coin, owner: bob }));
  const lookUp = { contractId: shared.contractId, eventFormat: format(bob) };
  await eventually(async () =>
    expect((await send(second, 'POST /v2/events/events-by-contract-id', lookUp)).status).toBe(200),
  );
  await ask('as the other participant has it', 'events/events-by-contract-id', lookUp, second);
  return answers;
}

onEveryLedger('contracts in JSON', (network, kind) => {
  const stage = useStage(network);
  test('are written as Canton writes them', { timeout: 600_000 }, async () =>
    expectAsRecorded('contracts.txt', kind, await play(stage())),
  );
});
