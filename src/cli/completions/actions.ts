import { toJsonText } from '../../core/base/json';
import { hintOf } from '../../core/canton/ids';
import { watchCompletions, type CompletionView } from '../../workflows/completions';
import type { Action } from '../shared/action';
import { withParticipant } from '../shared/open-network';
import { errorText, indent, note, print } from '../shared/output';
import type * as commands from './commands';

function completionText({ offset, commandId, actAs, updateId, error }: CompletionView): string {
  const head = `${offset ?? '-'}  ${commandId}  ${actAs.map(hintOf).join(', ')}`;
  if (!error) return `${head}  succeeded as ${updateId}`;
  return `${head}  rejected${offset ? '' : ' before sequencing'}\n${indent(errorText(error))}`;
}

export const watch: Action<typeof commands.watch> = async ({ options, signal }) => {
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
};
