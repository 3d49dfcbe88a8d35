import { toHex } from '../../core/base/bytes';
import { inputError } from '../../core/base/errors';
import { readInput } from '../../core/base/files';
import { toJsonText } from '../../core/base/json';
import { parseMoment, parseSpan } from '../../core/base/time';
import * as oracle from '../../workflows/oracle';
import { hostOf, resolveParty } from '../../workflows/parties';
import type { Action, Outcome } from '../shared/action';
import { withNetwork, withParticipant } from '../shared/open-network';
import { table } from '../shared/output';
import type { OptionsOf } from '../shared/program';
import type * as commands from './commands';

const VERDICTS = { verified: 'Verified', 'not-verified': 'Not verified', unchecked: 'Not checked' };

const readReportFile = async (file: string): Promise<Uint8Array> =>
  oracle.readReport(await readInput(file, oracle.MAX_REPORT_BYTES));

const asJson = (json: unknown): Outcome => ({ json, text: toJsonText(json, 2) });

function reportText(view: oracle.ReportView & Partial<oracle.LedgerCheck>): string {
  const rows = [
    ['feed', view.feedId],
    ...Object.entries(view.fields ?? {}),
    ['config digest', view.configDigest],
    ['epoch, round', `${view.epoch}, ${view.round}`],
    ...view.signatures.map(({ address }) => ['signed by', address ? `0x${address}` : 'no key']),
    ...(view.configOwners ?? []).map((owner) => ['config owner', owner]),
  ];
  const warnings = view.warnings.map((warning) => `Warning: ${warning}`);
  return [`${VERDICTS[view.verdict]}. ${view.explanation}`, ...warnings, table(rows)].join('\n');
}

function namedOracles({
  signer,
  f,
  local,
}: OptionsOf<typeof commands.check>): oracle.OracleSet | undefined {
  if (!signer) return local ? oracle.localOracles() : undefined;
  if (f !== undefined) return { signers: signer, f };
  throw inputError('--signer needs --f.', 'Give the number of oracles that may be faulty.');
}

export const check: Action<typeof commands.check> = async ({ options, signal }, file) => {
  const report = await readReportFile(file);
  const view = options.ledger
    ? await withParticipant(options, (participant) =>
        oracle.checkOnLedger(participant, report, { configCid: options.config, signal }),
      )
    : oracle.checkReport(report, namedOracles(options));
  return { json: view, text: reportText(view), ok: view.verdict !== 'not-verified' };
};

export const verifyCommand: Action<typeof commands.verifyCommand> = async (
  { options, signal },
  file,
) => {
  const report = await readReportFile(file);
  return withNetwork(options, async (network) => {
    const sender = await resolveParty(network, options.sender, { signal });
    const participant = await hostOf(network, [sender], options.participant, { signal });
    const where = { configCid: options.config, signal };
    const { packageName, template, argument, ...exercise } = await oracle.verifyCommand(
      participant,
      report,
      sender,
      where,
    );
    const templateId = `#${packageName}:${template}`;
    const commands = [{ ExerciseCommand: { templateId, ...exercise, choiceArgument: argument } }];
    return asJson({ actAs: [sender], commands });
  });
};

export const sign: Action<typeof commands.sign> = async ({ options }) => {
  const observedAt = options.at === undefined ? undefined : parseMoment(options.at);
  const validFor = options.validFor === undefined ? undefined : parseSpan(options.validFor);
  const report = oracle.signQuote({ ...options, observedAt, validFor });
  return { json: oracle.checkReport(report, oracle.localOracles()), text: toHex(report) };
};

export const config: Action<typeof commands.config> = async () => asJson(oracle.localOracles());
