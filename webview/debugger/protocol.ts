import type { RunTree } from '../../src/debugger/run-tree';

export interface Moment {
  step: number;
  /** The debug session is over. */
  hasEnded: boolean;
}

export interface DebugTreeProtocol {
  requests: {
    current(): { runTree: RunTree; moment: Moment } | undefined;
    /** After the session, it starts another over the same run. */
    jump(parameters: { nodeId: string }): void;
  };
  events: { replaced: void; moved: Moment };
}
