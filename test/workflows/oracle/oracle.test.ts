import fc from 'fast-check';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { fromHex, toHex } from '../../../src/core/base/bytes';
import { decodeSignedReport, encodeSignedReport } from '../../../src/core/crypto/oracle-report';
import { e, PackageBuilder, t } from '../../../src/daml/builder';
import { WorkbenchError } from '../../../src/core/base/errors';
import { parseInstant } from '../../../src/core/base/time';
import {
  checkOnLedger,
  checkReport,
  localOracles,
  readReport,
  signQuote,
} from '../../../src/workflows/oracle';
import { composeCommand, uploadDar } from '../../../src/workflows/packages';
import { allocateLocalParty } from '../../../src/workflows/parties';
import { submit } from '../../../src/workflows/transactions/submit';
import { attachNetwork } from '../../support/attach';
import { runCli, scratchFolder } from '../../support/cli';
import { onEveryLedger, unique } from '../../support/ledgers';
import { sharedFile, withShared } from '../../support/outside';

withShared('a real Chainlink report', () => {
  const vector = JSON.parse(
    readFileSync(sharedFile('vectors/chainlink/signed-report-v3.json'), 'utf8'),
  );
  const bytes = fromHex(vector.signedReport);
  const set = { signers: vector.signerAddresses, f: vector.f };

  test('verifies, decodes exactly, and encodes to the same bytes', () => {
    expect(checkReport(bytes, set, parseInstant('2025-02-11T00:00:00Z'))).toMatchObject({
      verdict: 'verified',
      reportData: vector.expectedReportData,
      epoch: 0x2701,
      round: 0x8a,
      fields: { price: '0.999953655830425800', observedAt: '2025-02-10T21:36:00Z' },
      warnings: [],
    });
    expect(checkReport(bytes, set).expired).toBe(true);
    expect(encodeSignedReport(decodeSignedReport(bytes))).toEqual(bytes);
  });
});

describe('a report of the local oracles', () => {
  const set = localOracles();
  const bytes = signQuote({ price: '-1.5', bid: '0.000000000000000001', ask: '12345678901' });
  const signed = decodeSignedReport(bytes);
  const [first, second] = signed.signatures;

  test('keeps signs and places, and flags what a Decimal cannot hold', () => {
    const { verdict, fields, warnings } = checkReport(bytes, set);
    expect(verdict).toBe('verified');
    expect(fields).toMatchObject({ price: '-1.500000000000000000', bid: '0.000000000000000001' });
    expect(warnings).toEqual([expect.stringMatching(/ask is too large.*until it is divided/)]);
    const huge = checkReport(signQuote({ price: `1${'0'.repeat(28)}` }));
    expect(huge.warnings[0]).toContain('also when divided');
    expect(() => signQuote({ price: '9'.repeat(41) })).toThrow('int192');
    expect(() => signQuote({ price: '1e5' })).toThrow('not a decimal');
  });

  test('verifies against addresses too, and is unchecked without oracles', () => {
    const { verdict, signatures } = checkReport(bytes);
    expect(verdict).toBe('unchecked');
    const signers = signatures.map(({ address }) => `0x${address!.toUpperCase()}`);
    expect(checkReport(bytes, { signers, f: 1 }).verdict).toBe('verified');
  });

  test.each([
    ['one signature', { signatures: [first] }, 'exactly f + 1'],
    ['one oracle twice', { signatures: [first, first] }, 'more than once'],
    ['a changed price', { report: signed.report.with(223, 1) }, 'none of the oracles'],
    ['a changed context', { context: signed.context.with(63, 1) }, 'none of the oracles'],
    [
      'an empty signature',
      { signatures: [second, { ...first, compact: new Uint8Array(64) }] },
      'Signature 2',
    ],
  ])('with %s is not verified', (_name, change, cause) => {
    const { verdict, explanation } = checkReport(encodeSignedReport({ ...signed, ...change }), set);
    expect([verdict, explanation]).toEqual(['not-verified', expect.stringContaining(cause)]);
  });

  test.each([
    ['hex with 0x and CRLF', Buffer.from(`0x${toHex(bytes)}\r\n`)],
    ['UTF-16 JSON', Buffer.from(`\uFEFF{"report":{"fullReport":"0x${toHex(bytes)}"}}`, 'utf16le')],
    ['binary', bytes],
  ])('is read from %s', (_name, input) => expect(readReport(input)).toEqual(bytes));

  test.each([
    [' \n', 'The report is empty.'],
    [`// BTC/USD\n{"fullReport":"0x${toHex(bytes)}"}`, '(line 1): it has a comment'],
  ])('is refused with the cause (%#)', (input, cause) =>
    expect(() => readReport(input)).toThrow(cause),
  );

  test('damaged, it is refused in words or is read; never with other verified content', () => {
    const place = fc.nat(bytes.length - 1);
    fc.assert(
      fc.property(place, fc.nat(255), fc.option(place), (at, byte, cut) => {
        let view;
        try {
          view = checkReport(bytes.with(at, byte).subarray(0, cut ?? undefined), set);
        } catch (error) {
          return void expect(error).toBeInstanceOf(WorkbenchError);
        }
        if (view.verdict === 'verified') expect(view.reportData).toBe(toHex(signed.report));
      }),
      { seed: 1, numRuns: 150 },
    );
  });
});

/** Has the published names and fields of Chainlink's contracts; its `Verify` checks nothing. */
function standInDar(name: string) {
  const pkg = new PackageBuilder({ name, version: '1.0.0' });
  const module = pkg.module('Streams');
  const digest = module.record('Digest', {
    isActive: t.bool,
    f: t.int64,
    oracles: t.genMap(t.text, t.int64),
  });
  const state = module.record('State', { verifierStates: t.genMap(t.text, digest) });
  const owned = (fields) => ({
    fields: { owner: t.party, user: t.party, ...fields },
    signatories: (contract) => e.get(contract, 'owner'),
    observers: (contract) => e.get(contract, 'user'),
  });
  const config = module.template('VerifierConfig', owned({ verifierConfigStateView: state }));
  module.template('Verifier', owned({})).choice('Verify', {
    consuming: false,
    returns: t.text,
    fields: { configCid: t.contractId(config), signedReportBytes: t.text, sender: t.party },
    controllers: ({ arg }) => e.get(arg, 'sender'),
    body: ({ arg }) =>
      e.block((run) => {
        run(e.fetch(e.get(arg, 'configCid')));
        return e.pure(e.get(arg, 'signedReportBytes'));
      }),
  });
  return pkg.build();
}

onEveryLedger('a VerifierConfig on the ledger', (network) => {
  const home = scratchFolder();
  const cli = (...args: string[]) => runCli([...args, '--json'], { home });
  const packageName = 'workbench-streams-stand-in';
  const report = signQuote({ price: '42' });
  const node = () => network().participant();
  const party = (hint: string) => allocateLocalParty(node(), unique(hint));

  async function create(template: string, payload) {
    const command = await composeCommand(node(), {
      template: `#${packageName}:Streams:${template}`,
      payload,
    });
    await submit(node(), {
      actAs: [payload.owner],
      commands: [command],
      synchronizerId: network().synchronizer().id,
    });
  }

  function issue(owner: string, user: string, isActive = true) {
    const { configDigest, signers, f } = localOracles();
    const oracles = signers.map((key, index) => [key, index]);
    const verifierStates = [[`0x${configDigest}`, { isActive, f, oracles }]];
    return create('VerifierConfig', { owner, user, verifierConfigStateView: { verifierStates } });
  }

  beforeAll(async () => {
    await attachNetwork(home, network().endpoints);
    await uploadDar(node(), standInDar(packageName).bytes);
  });

  test('names the oracles, and fills in Verify', async () => {
    const [owner, user] = [await party('chainlink'), await party('app')];
    await expect(checkOnLedger(node(), report, { party: user })).rejects.toThrow('sees no active');
    await issue(owner, user);
    await create('Verifier', { owner, user });
    const checked = await checkOnLedger(node(), report, { party: user });
    expect(checked).toMatchObject({ verdict: 'verified', configOwners: [owner] });

    writeFileSync(join(home, 'report'), (await cli('oracle', 'sign', '--price', '7')).stdout);
    const { json } = await cli('oracle', 'check', 'report', '--config', checked.configCid);
    expect(json).toMatchObject({ verdict: 'verified', fields: { price: '7.000000000000000000' } });
    writeFileSync(
      join(home, 'verify'),
      (await cli('oracle', 'command', 'report', '--sender', user)).stdout,
    );
    expect((await cli('tx', 'submit', 'verify')).json.roots).toMatchObject([
      {
        choice: 'Verify',
        argument: { configCid: checked.configCid },
        result: json.signedReportBytes,
      },
    ]);
  });

  test('a deactivated config fails, and one from a second owner must be chosen by id', async () => {
    const [owner, user] = [await party('chainlink'), await party('app')];
    await issue(owner, user, false);
    expect((await checkOnLedger(node(), report, { party: user })).verdict).toBe('not-verified');
    await issue(await party('stranger'), user);
    await expect(checkOnLedger(node(), report, { party: user })).rejects.toThrow('several owners');
  });
});
