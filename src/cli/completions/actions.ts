import type { Command } from 'commander';
import { hintOf } from '../../core/canton/ids';
import { toJsonText } from '../../core/base/json';
import type { CompletionView } from '../../workflows/completions';
import { action, offset, repeated } from '../shared/action';
import {
  participantOption,
  withParticipant,
  type ParticipantOptions,
} from '../shared/open-network';
import { errorText, indent, note, print } from '../shared/output';

interface Options extends ParticipantOptions {
  party?: string[];
  after?: bigint;
}

function completionText({ offset, commandId, actAs, updateId, error }: CompletionView): string {
  const head = `${offset ?? '-'}  ${commandId}  ${actAs.map(hintOf).join(', ')}`;
  if (!error) return `${head}  succeeded as ${updateId}`;
  return `${head}  rejected${offset ? '' : ' before sequencing'}\n${indent(errorText(error))}`;
}

export function registerCompletionsCommand(program: Command): void {
  participantOption(program.command('completions'))
    .description('watch how commands end, until Ctrl+C; with --json, one document a line')
    .option('--party <id>', 'only commands that act as this party; may be repeated', repeated)
    .option('--after <offset>', 'start after this offset instead of at the ledger end', offset)
    .action(
      action<Options>(async ({ options, signal }) => {
        const { watchCompletions } = await import('../../workflows/completions');
        await withParticipant(options, (participant) =>
          watchCompletions(participant, {
            signal,
            parties: options.party,
            after: options.after,
            onStarted: (after) => note(`Watching ${participant.name} after offset ${after}`),
            onNotice: (_topic, sentence) => note(sentence ?? 'Connected again.'),
            onCompletion: (view) => print(options.json ? toJsonText(view) : completionText(view)),
          }),
        );
      }),
    );
}
