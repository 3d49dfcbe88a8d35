export type { CompletionView } from './completion-view';
export { earlyRejections, watchCompletions, type NoticeTopic } from './watch-completions';
