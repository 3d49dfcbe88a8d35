import { toJsonText } from '../../core/base/json';
import { hintOf } from '../../core/canton/ids';
import { watchCompletions, type CompletionView } from '../../workflows/completions';
import type { Action } from '../shared/action';
import { withParticipant } from '../shared/open-network';
import { errorText, indent, note, print } from '../shared/output';
import type * as commands from './commands';

function failureText({ offset, request }: CompletionView): string {
  if (!request) return offset ? 'rejected' : 'rejected before sequencing';
  return `refused ${request.call}${request.field ? `, at the field ${request.field}` : ''}`;
}

function completionText(view: CompletionView): string {
  const { offset, commandId, actAs, updateId, error } = view;
  const head = `${offset ?? '-'}  ${commandId || '-'}  ${actAs.map(hintOf).join(', ')}`;
  if (!error) return `${head}  succeeded as ${updateId}`;
  return `${head}  ${failureText(view)}\n${indent(errorText(error))}`;
}

export const watch: Action<typeof commands.watch> = async ({ options, signal }) => {
  await withParticipant(options, (participant) =>
    watchCompletions(participant, {
      signal,
      parties: options.party,
      after: options.after,
      refusedRequests: true,
      onStarted: (after) => note(`Watching ${participant.name} after offset ${after}`),
      onNotice: (_topic, sentence) => note(sentence ?? 'Connected again.'),
      onCompletion: (view) => print(options.json ? toJsonText(view) : completionText(view)),
    }),
  );
};
