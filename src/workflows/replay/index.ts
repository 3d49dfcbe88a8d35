export { replayCommands } from './commands';
export { explainFailure } from './explain-failure';
export { Library, readDars } from './library';
export { nodeViews } from './node-views';
export { reexecutePrepared, type Reexecution } from './reexecute';
export type { Replay } from './replay';
export { reportOn, type RunReport } from './report';
export { isUpdateId, loadReplay, namesTarget, readTarget, type Target } from './target';
export { traceRejection } from './trace-rejection';
