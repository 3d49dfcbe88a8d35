// Each sound request, and then the same with each member left out, null, or of another type.
import { test } from 'vitest';
import { useStage, type Stage } from '../../conformance/stage';
import { outcomeOf, readSocket, send } from '../../support/json-api';
import { onEveryLedger, unique } from '../../support/ledgers';
import { expectAsRecorded } from './transcript';

const GONE = Symbol('left out');

/** Every way to spoil one member, at any depth. Daml values have a suite of their own. */
function* spoiled(json, path = ''): Generator<[string, unknown]> {
  if (typeof json !== 'object' || /(Arguments?|Key)$/.test(path)) return;
  for (const [key, item] of Object.entries(json)) {
    const at = `${path}.${key.includes('::') ? 'PARTY' : key}`;
    const putting = (value) => {
      const copy = structuredClone(json);
      if (value === GONE) delete copy[key];
      else copy[key] = value;
      return copy;
    };
    if (!Array.isArray(json)) yield [`${at} left out`, putting(GONE)];
    yield [`${at} null`, putting(null)];
    yield [`${at} of another type`, putting(typeof item === 'string' ? 5 : String(item))];
    for (const [name, inner] of spoiled(item, at)) yield [name, putting(inner)];
  }
}

async function soundRequests(stage: Stage) {
  const party = await stage.party('alice');
  const coin = await stage.coin(party);
  const [templateId, offset] = [`#${stage.packageName}:Main:Coin`, Number(coin.offset)];
  const wildcard = {
    identifierFilter: { WildcardFilter: { value: { includeCreatedEventBlob: true } } },
  };
  const plain = { filtersForAnyParty: {} };
  const transactionFormat = { eventFormat: plain, transactionShape: 'TRANSACTION_SHAPE_ACS_DELTA' };
  const peek = {
    templateId,
    contractId: coin.contractId,
    choice: 'Peek',
    choiceArgument: { who: party },
  };
  const create = { templateId, createArguments: { issuer: party, owner: party, amount: '1' } };
  const submitter = {
    userId: 'app',
    commandId: 'FRESH',
    actAs: [party],
    readAs: [party],
    synchronizerId: stage.here,
    packageIdSelectionPreference: [],
  };
  const disclosed = {
    templateId: `${coin.templateId!.packageId}:Main:Coin`,
    contractId: coin.contractId,
    createdEventBlob: Buffer.from(coin.createdEventBlob).toString('base64'),
    synchronizerId: stage.here,
  };
  const userId = unique('user');
  const base = stage.network.endpoints.participants[0].jsonApi!;
  await send(base, 'POST /v2/users', { user: { id: userId } });
  const signature = {
    format: 'SIGNATURE_FORMAT_CONCAT',
    signature: 'AAAA',
    signedBy: `1220${'0'.repeat(64)}`,
    signingAlgorithmSpec: 'SIGNING_ALGORITHM_SPEC_ED25519',
  };
  const prepare = { ...submitter, commands: [{ CreateCommand: create }] };
  const { preparedTransaction } = (
    await send(base, 'POST /v2/interactive-submission/prepare', prepare)
  ).body;
  return {
    'POST /v2/commands/async/submit': {
      ...submitter,
      commands: [{ ExerciseCommand: peek }],
      workflowId: 'flow',
      submissionId: 'FRESH',
      deduplicationPeriod: { DeduplicationDuration: { value: { seconds: 1, nanos: 0 } } },
      minLedgerTimeAbs: '2020-01-01T00:00:00Z',
      disclosedContracts: [disclosed],
      prefetchContractKeys: [
        { templateId: `${coin.templateId!.packageId}:Main:Account`, contractKey: party, limit: 1 },
      ],
      tapsMaxPasses: 1,
    },
    'POST /v2/interactive-submission/prepare': {
      ...prepare,
      verboseHashing: false,
      hashingSchemeVersion: 'HASHING_SCHEME_VERSION_V3',
      minLedgerTime: { time: { MinLedgerTimeRel: { value: { seconds: 0 } } } },
      estimateTrafficCost: { disabled: true, expectedSignatures: [] },
    },
    'POST /v2/interactive-submission/execute': {
      preparedTransaction,
      userId: 'app',
      submissionId: 'FRESH',
      hashingSchemeVersion: 'HASHING_SCHEME_VERSION_V2',
      deduplicationPeriod: { DeduplicationOffset: { value: 0 } },
      partySignatures: { signatures: [{ party, signatures: [signature] }] },
    },
    'POST /v2/state/active-contracts?limit=1': {
      activeAtOffset: offset,
      verbose: false,
      eventFormat: { filtersByParty: { [party]: { cumulative: [wildcard] } }, verbose: true },
    },
    'POST /v2/state/active-contracts-page': {
      maxPageSize: 1,
      eventFormat: {
        filtersForAnyParty: {
          cumulative: [{ identifierFilter: { TemplateFilter: { value: { templateId } } } }],
        },
      },
    },
    'POST /v2/updates/trees?limit=1': {
      beginExclusive: offset - 1,
      endInclusive: offset,
      filter: plain,
      verbose: true,
    },
    'POST /v2/updates/update-by-offset': {
      offset,
      updateFormat: { includeTransactions: transactionFormat },
    },
    'POST /v2/updates/transaction-by-offset': { offset, requestingParties: [party] },
    'POST /v2/contracts/contract-by-id': { contractId: coin.contractId, queryingParties: [party] },
    'POST /v2/users': {
      user: {
        id: 'FRESH',
        isDeactivated: false,
        metadata: { annotations: { a: 'b' } },
        identityProviderId: '',
      },
      rights: [{ kind: { CanActAs: { value: { party } } } }],
    },
    [`PATCH /v2/users/${userId}`]: {
      user: { id: userId, primaryParty: party },
      updateMask: { paths: ['primary_party'], unknownFields: { fields: {} } },
    },
    'POST /v2/package-vetting/update': {
      dryRun: true,
      synchronizerId: stage.here,
      changes: [
        {
          operation: {
            Vet: {
              value: { packages: [{ packageName: stage.packageName, packageVersion: '1.0.0' }] },
            },
          },
        },
      ],
      expectedTopologySerial: { serial: { NoPrior: {} } },
    },
  };
}

const OFFSETS = [
  '"1"',
  '1.0',
  '1e0',
  '1.5',
  '-1',
  '"x"',
  '9223372036854775807',
  '9223372036854775808',
];
const NOT_JSON = [
  '',
  '[]',
  'null',
  '5',
  '{} x',
  '{"a":1,}',
  '\uFEFF{}',
  '{"pageSize":1,"pageSize":"x"}',
];
const PATHS = [
  'GET /v2/version/',
  'HEAD /v2/version',
  'PUT /v2/version',
  'OPTIONS /v2/version',
  'GET /V2/version',
  'GET /',
  'GET /v2/version?x=1',
  'GET /v2/updates',
  'GET /v2/updates/flats',
  'POST /v2/nothing',
  'GET /v2/parties/external',
  'GET /v2/parties/%C3%A9',
  'GET /v2/parties/%zz',
  'GET /v2/parties?pageSize=x',
  'GET /v2/parties?pageSize=',
  'GET /v2/parties?pageSize=-1',
  'GET /v2/parties?pageSize=1&pageSize=2',
  'GET /v2/parties?pageSize=99999999999',
  'GET /v2/parties?pageToken=x',
  'GET /v2/parties?identity-provider-id=none',
  'GET /v2/users/not%20a%20user',
  'DELETE /v2/users/not%20a%20user',
  'GET /v2/users/nobody/rights',
  'GET /v2/users/participant_admin?identity-provider-id=none',
  'GET /v2/packages/x',
  'GET /v2/packages/%C3%A9/status',
  'POST /v2/dars',
  'POST /v2/dars?vetAllPackages=perhaps',
  'POST /v2/dars/validate',
  'GET /v2/updates/transaction-tree-by-offset/x',
  'GET /v2/updates/transaction-tree-by-offset/1',
  'GET /v2/updates/transaction-tree-by-offset/0?parties=a',
  'GET /v2/updates/transaction-tree-by-id/x?parties=a',
  'GET /v2/state/connected-synchronizers?party=nobody',
  'GET /v2/state/active-contracts-page',
  'GET /v2/interactive-submission/preferred-package-version',
  'GET /v2/interactive-submission/preferred-package-version?package-name=x&parties=a',
  'GET /v2/interactive-submission/preferred-package-version?package-name=x&vetting_valid_at=x',
  'GET /v2/package-vetting',
  'POST /docs/openapi',
];

onEveryLedger('the JSON API answers as Canton does', (network, kind) => {
  const stage = useStage(network);
  const base = () => network().endpoints.participants[0].jsonApi!;
  const ask = async (call: string, body?, headers?) =>
    outcomeOf(await send(base(), call, body, headers));

  test('a body with one member spoiled', { timeout: 600_000 }, async () => {
    const answers = [];
    for (const [call, sound] of Object.entries(await soundRequests(stage()))) {
      for (const [name, body] of [['sound', sound] as const, ...spoiled(sound)]) {
        const text = JSON.stringify(body).replaceAll('FRESH', unique('id'));
        answers.push([`${call.replace(/user-\w{8}/, 'ID')} ${name}`, await ask(call, text)]);
      }
    }
    expectAsRecorded('spoiled-bodies.txt', kind, answers, {
      'PATCH /v2/users/ID .updateMask.unknownFields.fields of another type': '200',
    });
  });

  test('odd paths, parameters and documents', { timeout: 600_000 }, async () => {
    const answers = [];
    const list = 'POST /v2/package-vetting/list';
    const active = (offset = '1') =>
      `{"activeAtOffset":${offset},"eventFormat":{"filtersForAnyParty":{}}}`;
    for (const call of PATHS) answers.push([call, await ask(call)]);
    for (const text of NOT_JSON)
      answers.push([`the body ${JSON.stringify(text)}`, await ask(list, text)]);
    for (const type of [
      'text/plain',
      'application/x-www-form-urlencoded',
      'application/json; charset=utf-8',
    ]) {
      answers.push([`JSON as ${type}`, await ask(list, '{}', { 'content-type': type })]);
      const validate = `POST /v2/dars/validate?synchronizerId=${stage().here}`;
      answers.push([
        `a DAR as ${type}`,
        await ask(validate, stage().dar.bytes, { 'content-type': type }),
      ]);
    }
    answers.push(['accepting only HTML', await ask(list, '{}', { accept: 'text/html' })]);
    for (const offset of OFFSETS) {
      answers.push([
        `the offset ${offset}`,
        await ask('POST /v2/state/active-contracts', active(offset)),
      ]);
    }
    for (const query of [
      'limit=0',
      'limit=-1',
      'limit=x',
      'limit=',
      'limit=1000',
      'stream_idle_timeout_ms=x',
    ]) {
      answers.push([query, await ask(`POST /v2/state/active-contracts?${query}`, active())]);
    }
    for (const token of ['', 'AA', 'AA=', 'A', '_-__', 'AA AA']) {
      const body = { pageToken: token, eventFormat: { filtersForAnyParty: {} }, maxPageSize: 1 };
      answers.push([
        `the bytes "${token}"`,
        await ask('POST /v2/state/active-contracts-page', body),
      ]);
    }
    for (const text of ['{', '{}', '{"activeAtOffset":"x"}', active()]) {
      const messages = await readSocket(base(), '/v2/state/active-contracts', text);
      answers.push([`on a socket, ${text}`, messages.map(({ code }) => code).join() || 'closed']);
    }
    expectAsRecorded('odd-requests.txt', kind, answers);
  });

  test('commands that name what is not there', { timeout: 600_000 }, async () => {
    const party = await stage().party('alice');
    const { packageName, dar } = stage();
    const coin = { issuer: party, owner: party, amount: '1' };
    const create = (templateId = `#${packageName}:Main:Coin`) => ({
      CreateCommand: { templateId, createArguments: coin },
    });
    const { contractId } = await stage().coin(party);
    const exercise = (template: string, choice: string, choiceArgument = {}) => ({
      ExerciseCommand: {
        templateId: `#${packageName}${template}`,
        contractId,
        choice,
        choiceArgument,
      },
    });
    const byKey = (template: string) => ({
      ExerciseByKeyCommand: {
        templateId: `#${packageName}:Main:${template}`,
        contractKey: party,
        choice: 'Archive',
        choiceArgument: {},
      },
    });
    const cases = {
      'by package id': [create(`${dar.mainPackageId}:Main:Coin`)],
      'an unknown package id': [create(`${'0'.repeat(64)}:Main:Coin`)],
      'no package': [create(':Main:Coin')],
      'a bad package': [create('é:Main:Coin')],
      'a bad package name': [create('#é:Main:Coin')],
      'a bad module': [create(`#${packageName}:1 2:Coin`)],
      'four parts': [create(`#${packageName}:Main:Coin:More`)],
      'an interface to create': [create(`#${packageName}-api:Holding:Holding`)],
      'an unknown choice': [exercise(':Main:Coin', 'Nothing')],
      'a bad choice': [exercise(':Main:Coin', '1 2')],
      'a choice of an unknown template': [exercise(':Main:Nothing', 'Peek')],
      "an interface's choice": [exercise('-api:Holding:Holding', 'Amount', { who: party })],
      "an interface's choice, by the template": [exercise(':Main:Coin', 'Amount', { who: party })],
      'null for an empty argument': [exercise(':Main:Coin', 'Stamp', null)],
      'a key of a template with none': [byKey('Coin')],
      'an unknown key': [byKey('Account')],
      'two kinds at once': [{ ...exercise(':Main:Coin', 'Nothing'), ...create() }],
      'no party': [create(), { actAs: [] }],
      'a bad party': [create(), { actAs: ['é'] }],
      'an unknown party': [create(), { actAs: [party.replace('alice', 'nobody')] }],
      'a party with no namespace': [create(), { actAs: ['alice'] }],
      'an unknown preference': [create(), { packageIdSelectionPreference: ['0'.repeat(64)] }],
      'a bad preference': [create(), { packageIdSelectionPreference: ['é'] }],
      'a bad synchronizer': [create(), { synchronizerId: 'x' }],
      'an unknown synchronizer': [create(), { synchronizerId: `x${stage().here}` }],
      'a key to prefetch by name': [
        create(),
        {
          prefetchContractKeys: [
            { templateId: `#${packageName}:Main:Account`, contractKey: party },
          ],
        },
      ],
      'a time with an offset': [create(), { minLedgerTimeAbs: '2020-01-01T01:00:00+01:00' }],
      'a time with no seconds': [create(), { minLedgerTimeAbs: '2020-01-01T00:00Z' }],
      'a time in nanoseconds': [create(), { minLedgerTimeAbs: '2020-01-01T00:00:00.123456789Z' }],
    };
    const answers = [];
    for (const [name, [command, more]] of Object.entries(cases)) {
      const body = {
        userId: 'app',
        commandId: unique('c'),
        actAs: [party],
        commands: [command],
        ...more,
      };
      answers.push([name, await ask('POST /v2/commands/async/submit', body)]);
    }
    expectAsRecorded('commands.txt', kind, answers, { 'a key to prefetch by name': '200' });
  });
});
