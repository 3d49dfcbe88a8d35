import type { Timeline } from '../../src/debugger/timeline';

export interface Moment {
  step: number;
  /** The debug session is over. */
  hasEnded: boolean;
}

export interface DebugTreeProtocol {
  requests: {
    current(): { timeline: Timeline; moment: Moment } | undefined;
    /** After the session, it starts another. */
    jump(parameters: { nodeId: string }): void;
  };
  events: { replaced: void; moved: Moment };
}
