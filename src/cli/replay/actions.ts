import {
  isUpdateId,
  loadReplay,
  readTarget,
  reportOn,
  type RunReport,
} from '../../workflows/replay';
import type { Action, Invocation, Outcome } from '../shared/action';
import { withNetwork } from '../shared/open-network';
import { errorText } from '../shared/output';
import type { OptionsOf } from '../shared/program';
import { treeText } from '../trees/text';
import type * as commands from './commands';

function reportText({ title, notes, output, roots, failure }: RunReport): string {
  const end = failure
    ? `It fails. ${errorText(failure)}`
    : 'It runs to its end. Nothing was sent to the ledger.';
  const printed = output.map((line) => `debug: ${line}`);
  return [title, ...notes, ...printed, treeText(roots), end].filter(Boolean).join('\n');
}

function run(
  { options, ...task }: Invocation<OptionsOf<typeof commands.dryRun>>,
  subject: object,
): Promise<Outcome> {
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

export const dryRun: Action<typeof commands.dryRun> = (invocation, commands) =>
  run(invocation, { commands });

export const replay: Action<typeof commands.replay> = (invocation, id) =>
  run(
    invocation,
    isUpdateId(id)
      ? { updateId: id }
      : { commandId: id, submissionId: invocation.options.submission },
  );
