// The path of a submission: checked and interpreted here, then sequenced, then completed.
import { randomUUID } from 'node:crypto';
import type { Command, Commands } from '#proto/ledger';
import { inTurns, Turn } from '../../core/base/turns';
import { noUser, Rejected, statusOf } from '../base/errors';
import type { Call } from '../api/service';
import { log } from '../base/log';
import type { Participant } from '../node/participant';
import { sharedParties } from '../state/contracts';
import type { Entry } from '../state/model';
import type { Submission, Submitter } from '../state/updates';
import * as validate from '../base/validate';
import { checkPeriod, deduplicate, type Period } from './deduplication';
import { interpret } from './interpret';
import { LEDGER_TIME_TOLERANCE } from '../base/parameters';
import { gather } from './reassign';
import { requestOf } from './request';
import type { Settled } from '../node/sequencer';
import type { Tracked } from '../node/tracker';

/** What a kind of submission works out before it is sent. */
export type Draft = Pick<Submission, 'synchronizerId' | 'request'> & {
  workflowId?: string;
  period?: Period;
};

/** Nothing, for a client that does not wait; else the entry of the accepted update. */
export type Submitted<Wait extends boolean> = Wait extends true ? Entry : undefined;

/** Canton asks for the user before it looks at anything else in a request. */
export function userOf(userId: string, call: Call): string {
  const user = userId || call.userId;
  if (user) return validate.userId(user);
  throw noUser();
}

export function submitterOf(ids: Omit<Submitter, 'traceId'>, call: Call): Submitter {
  return {
    userId: userOf(ids.userId, call),
    commandId: validate.ledgerString(validate.required(ids.commandId, 'command_id'), 'command_id'),
    submissionId: validate.ledgerString(ids.submissionId, 'submission_id') || randomUUID(),
    actAs: sharedParties(validate.parties(ids.actAs)),
    traceId: call.traceId,
  };
}

function send(
  node: Participant,
  submitter: Submitter,
  draft: Draft,
  wait: boolean,
): Promise<Settled> {
  const { synchronizerId, request, workflowId = '', period = { case: undefined } } = draft;
  const submittedAt = node.ledger.recordTime();
  const start =
    request.kind === 'transaction' && request.ledgerTime > submittedAt
      ? request.ledgerTime
      : submittedAt;
  const submission: Submission = {
    ticket: node.sequencer.newTicket(),
    participant: node.name,
    synchronizerId,
    submitter,
    workflowId,
    submittedAt,
    expiresAt: start + LEDGER_TIME_TOLERANCE,
    request,
  };
  if (request.kind === 'transaction') {
    const { offset, refusal } = deduplicate(node.state, submitter, period, submittedAt);
    if (refusal) return Promise.resolve(node.sequencer.reject(submission, refusal, offset));
    request.deduplicationOffset = offset;
  }
  return node.sequencer.send(submission, wait);
}

/** The entry of an accepted update. A participant that is away has it once it is back. */
async function entryOf(node: Participant, updateId: string, call: Call): Promise<Entry> {
  for (;;) {
    const entry = node.state.entryOfUpdate.get(updateId);
    if (entry) return entry;
    await node.ledger.changed(call.signal);
  }
}

/** What `work` throws is refused at once. What goes wrong later ends in a completion. */
export async function submit<Wait extends boolean>(
  node: Participant,
  submitter: Submitter,
  commands: Command[],
  work: (tracked: Tracked) => Draft | Promise<Draft>,
  call: Call,
  wait: Wait,
): Promise<Submitted<Wait>> {
  const tracked = node.tracker.start(submitter, commands);
  const conclude = ({ updateId, rejection }: Pick<Settled, 'updateId' | 'rejection'>): void => {
    const offset = node.state.entryOfUpdate.get(updateId ?? '')?.offset;
    node.tracker.finish(tracked, { updateId, offset, rejection });
    if (rejection)
      log(
        'INFO',
        node.name,
        `Command ${submitter.commandId} was rejected: ${rejection.message}`,
        call.traceId,
      );
  };
  const fail = (error: unknown): void =>
    conclude({ rejection: statusOf(error, { node: node.name, traceId: call.traceId }) });
  let settling: Promise<Settled>;
  try {
    const { state } = node.ledger;
    const draft = await work(tracked);
    if (node.ledger.state !== state) call.signal.throwIfAborted();
    tracked.synchronizerId = draft.synchronizerId;
    if (draft.request.kind === 'transaction') tracked.nodes = draft.request.nodes;
    settling = send(node, submitter, draft, wait);
    tracked.sequenced = true;
  } catch (error) {
    fail(error);
    throw error;
  }
  settling.then(conclude, fail);
  if (!wait) return undefined as Submitted<Wait>;
  const { updateId, rejection } = await settling;
  if (rejection) throw new Rejected(rejection);
  return (await entryOf(node, updateId!, call)) as Submitted<Wait>;
}

export function submitCommands<Wait extends boolean>(
  node: Participant,
  given: Commands | undefined,
  call: Call,
  wait: Wait,
): Promise<Submitted<Wait>> {
  userOf(given?.userId ?? '', call);
  const commands = validate.required(given, 'commands');
  const submitter = submitterOf(commands, call);
  call.correlationId = submitter.submissionId;
  const work = async (tracked: Tracked): Promise<Draft> => {
    const workflowId = validate.ledgerString(commands.workflowId);
    checkPeriod(commands.deduplicationPeriod);
    const interpreted = await interpret(node, commands, call, false, (inputs) => {
      tracked.runInputs = inputs;
    });
    const { transaction, ledgerTime, synchronizer } = interpreted;
    if (interpreted.elsewhere.length > 0) {
      await gather(node, interpreted, submitter, [...commands.actAs, ...commands.readAs]);
    }
    await reach(node, ledgerTime - LEDGER_TIME_TOLERANCE, call);
    const inputs = [...interpreted.inputs.values()];
    const request = await inTurns(
      requestOf(transaction, inputs, ledgerTime, submitter.actAs),
      new Turn(call),
    );
    return {
      synchronizerId: synchronizer.id,
      request,
      workflowId,
      period: commands.deduplicationPeriod,
    };
  };
  return submit(node, submitter, commands.commands, work, call, wait);
}

/** A command whose ledger time lies far ahead waits for it, unless the clock stands still. */
async function reach({ ledger }: Participant, time: bigint, call: Call): Promise<void> {
  while (!ledger.state.clock.standsStill && ledger.now() < time)
    await ledger.changed(call.signal, 250);
}
