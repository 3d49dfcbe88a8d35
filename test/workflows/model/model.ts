// What the ledger should hold, as plain data. The steps change it beside the real one.
export interface Contract {
  id: string;
  /** Bob, on the second participant, observes it. */
  shared: boolean;
  /** The position of its synchronizer. */
  on: number;
  moves: number;
  archived: boolean;
}

export interface Update {
  kind: 'transaction' | 'unassignment' | 'assignment';
  updateId: string;
  contract: string;
  step: 'created' | 'archived' | 'unassigned' | 'assigned';
  /** On each participant that saw it. */
  offsets: (bigint | undefined)[];
}

export interface Rejection {
  kind: 'rejection';
  commandId: string;
  /** Absent for one before sequencing, which the participant forgets when it restarts. */
  offsets: [bigint?];
  lostTo?: Update;
}

export interface Command {
  commandId: string;
  on: number;
  /** A create, unless it names the contract to archive. */
  archives?: string;
  shared: boolean;
  expired?: boolean;
}

export interface Model {
  parties: [alice: string, bob: string];
  contracts: Contract[];
  history: (Update | Rejection)[];
  prunedUpTo: [bigint, bigint];
  /** By synchronizer: what waits there, while it is held. */
  queues: (Command[] | undefined)[];
}

export const emptyModel = (parties: Model['parties']): Model => ({
  parties,
  contracts: [],
  history: [],
  prunedUpTo: [0n, 0n],
  queues: [undefined, undefined],
});

export const updatesOf = ({ history }: Model) =>
  history.filter((each) => each.kind !== 'rejection');

export const isEarly = ({ offsets }: Update | Rejection) => offsets[0] === undefined;

/** Whether that participant saw it, and has not pruned it. */
export const isKept = (model: Model, { offsets }: Update | Rejection, at: number) =>
  (offsets[at] ?? 0n) > model.prunedUpTo[at];

export const archivalOf = (model: Model, id: string) =>
  updatesOf(model).find(({ contract, step }) => contract === id && step === 'archived');

export function forgetEarlyRejections(model: Model) {
  model.history = model.history.filter((each) => !isEarly(each));
}
