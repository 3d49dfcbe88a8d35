export { replayCommands } from './commands';
export { Library, readDars } from './library';
export { reexecutePrepared, type Reexecution } from './reexecute';
export { reportOn } from './report';
export { loadReplay, readTarget } from './target';
