import { hintOf, shortId } from '../../core/canton/ids';
import type { Inspection, PartySigningStatus, Verdict } from '../../workflows/transactions';
import { indent, table } from '../shared/output';
import { exactTreeText } from '../trees/text';

const VERDICTS: Record<Verdict, string> = {
  match: 'Match',
  mismatch: 'MISMATCH',
  'nothing-to-compare': 'Nothing to compare',
  unverifiable: 'UNVERIFIABLE',
};

const block = (title: string, body: string): string[] =>
  body ? [`${title}\n${indent(body)}`] : [];

const facts = (rows: [string, string | undefined][]): string =>
  table(rows.filter((row): row is [string, string] => Boolean(row[1])));

/** What a signer reads last: the effects, the warnings and the hash. */
export function summaryText(inspection: Inspection): string {
  const { verdict, explanation, hash, claimedHash, scheme } = inspection;
  return [
    ...block('What signing does', inspection.summary.join('\n')),
    ...inspection.warnings.map((warning) => `Warning: ${warning}`),
    facts([
      [`Hash (V${scheme}), recomputed`, hash],
      ['Hash that came with it', claimedHash === hash ? undefined : claimedHash],
    ]),
    `${VERDICTS[verdict]}. ${explanation}`,
  ]
    .filter(Boolean)
    .join('\n');
}

export function inspectionText(inspection: Inspection): string {
  const { time, inputContracts, externalCalls, notCovered, signatures } = inspection;
  const inputs = inputContracts.map(({ contractId, contract, createdAt, consumed }) => {
    const use = consumed ? 'archived by this' : 'read';
    const headline = `${contract.template} ${shortId(contractId)}, created ${createdAt}, ${use}`;
    return `${headline}\n  with ${JSON.stringify(contract.argument)}`;
  });
  const calls = externalCalls.map(
    (call) =>
      `${call.extensionId} ${call.functionId}(config ${call.config || 'none'}, input ${call.input || 'none'}) gave ${call.output}`,
  );
  return [
    facts([
      ...inspection.actAs.map((party): [string, string] => ['Acts as', party]),
      ['Command', inspection.commandId],
      ['Synchronizer', inspection.synchronizerId],
      ['Prepared at', time.preparedAt],
      ['Ledger time from', time.minLedgerTime],
      ['Ledger time until', time.maxLedgerTime],
      ['Record time until', time.maxRecordTime],
    ]),
    ...block('Tree', exactTreeText(inspection.roots)),
    ...block('Input contracts', inputs.join('\n')),
    ...block('External calls', calls.join('\n')),
    ...block(
      'Not covered by the hash',
      notCovered.map(({ what, why }) => `${what}. ${why}`).join('\n'),
    ),
    ...block(
      'Signatures, not checked here',
      table(signatures.map((s) => [hintOf(s.party), s.fingerprint])),
    ),
    summaryText(inspection),
  ].join('\n\n');
}

export function signingText(statuses: PartySigningStatus[]): string {
  return statuses
    .flatMap(({ party, threshold, missing, keys }) =>
      block(
        `${hintOf(party)}: ${threshold - missing} of ${threshold} signatures`,
        table(
          keys.map((key) => [
            key.name ?? shortId(key.fingerprint),
            key.signed ? 'signed' : 'not signed',
          ]),
        ),
      ),
    )
    .join('\n');
}
