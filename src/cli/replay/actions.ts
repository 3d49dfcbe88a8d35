import {
  reportOn,
  isUpdateId,
  loadReplay,
  readTarget,
  type RunReport,
} from '../../workflows/replay';
import type { Invocation, Outcome } from '../shared/action';
import { withNetwork, type ParticipantOptions } from '../shared/open-network';
import { errorText } from '../shared/output';
import { treeText } from '../trees/text';

type ReplayInvocation = Invocation<
  ParticipantOptions & { dar?: string[]; actAs?: string[]; submission?: string }
>;

function reportText({ title, notes, output, roots, failure }: RunReport): string {
  const end = failure
    ? `It fails. ${errorText(failure)}`
    : 'It runs to its end. Nothing was sent to the ledger.';
  const printed = output.map((line) => `debug: ${line}`);
  return [title, ...notes, ...printed, treeText(roots), end].filter(Boolean).join('\n');
}

function run({ options, ...task }: ReplayInvocation, subject: object): Promise<Outcome> {
  const { participant, actAs, dar: dars } = options;
  const target = readTarget({ ...subject, participant, actAs, dars });
  return withNetwork(options, async (network) => {
    const report = await reportOn(
      await loadReplay(target, () => Promise.resolve(network), task),
      task,
    );
    return { json: report, text: reportText(report), ok: report.ok };
  });
}

export const dryRun = (invocation: ReplayInvocation, commands: string): Promise<Outcome> =>
  run(invocation, { commands });

export const replay = (invocation: ReplayInvocation, id: string): Promise<Outcome> =>
  run(
    invocation,
    isUpdateId(id)
      ? { updateId: id }
      : { commandId: id, submissionId: invocation.options.submission },
  );
