// The main job from end to end, on any running network.
import { randomUUID } from 'node:crypto';
import {
  describeError,
  isCancellation,
  WorkbenchError,
  type ErrorDescription,
} from '../../core/base/errors';
import type { Participant } from '../../core/client';
import type { Task } from '../../core/base/task';
import { plural } from '../../core/base/words';
import { shortId } from '../../core/canton/ids';
import { watchCompletions, type CompletionView } from '../completions';
import { uploadDar, sampleDar } from '../packages';
import { onboardParty, type PartyContext } from '../parties';
import { createPing } from '../commands';
import {
  executePrepared,
  inspectPrepared,
  prepareTransaction,
  signPrepared,
} from '../transactions';
import { participantPruningStatus } from '../pruning';

const COMPLETION_TIMEOUT_MS = 60_000;

export interface TourStep {
  name: string;
  ok: boolean;
  /** What was seen, a line each. */
  details: string[];
  error?: ErrorDescription;
}

async function completionAt(
  participant: Participant,
  party: string,
  offset: string,
  { signal }: Task,
): Promise<CompletionView> {
  const found = new AbortController();
  const signals = [found.signal, AbortSignal.timeout(COMPLETION_TIMEOUT_MS), signal ?? []].flat();
  await watchCompletions(participant, {
    signal: AbortSignal.any(signals),
    parties: [party],
    after: BigInt(offset) - 1n,
    onCompletion: (view) => view.offset === offset && found.abort(view),
  });
  signal?.throwIfAborted();
  if (found.signal.aborted) return found.signal.reason as CompletionView;
  throw new WorkbenchError(`No completion arrived for offset ${offset}.`, {
    wayOut: "Look in the participant's log.",
  });
}

/** Reports each step as it ends, and stops at the first that fails. */
export async function tour(
  context: PartyContext,
  report: (step: TourStep) => void,
  task: Task = {},
): Promise<void> {
  const participant = context.network.participant();
  let current = '';
  async function step<Result>(
    name: string,
    work: () => Promise<Result>,
    tell: (result: Result) => string[],
  ): Promise<Result> {
    current = name;
    const result = await work();
    report({ name, ok: true, details: tell(result) });
    return result;
  }

  try {
    await step(
      'upload a DAR',
      () => uploadDar(participant, sampleDar().bytes, task),
      ({ name, version, templates }) => [`${name} ${version} is vetted: ${templates.join(', ')}`],
    );
    const { partyId } = await step(
      'onboard an external party',
      () => onboardParty(context, { hint: `tour-${randomUUID().slice(0, 8)}` }, task),
      (change) => [
        change.partyId,
        `signed ${plural(change.transactions.length, 'topology transaction')}`,
      ],
    );
    const commands = { actAs: [partyId], commands: [createPing(partyId)] };
    const prepared = await step(
      'prepare a transaction',
      () => prepareTransaction(participant, commands, task),
      () => [`${participant.name} ran "create Ping" and committed nothing`],
    );
    await step(
      'inspect it',
      async () => {
        const inspection = inspectPrepared(prepared);
        if (inspection.verdict !== 'match') throw new WorkbenchError(inspection.explanation);
        return inspection;
      },
      ({ summary, hash }) => [...summary, `the recomputed hash matches: ${hash}`],
    );
    const signed = await step(
      'sign it',
      () => signPrepared(context, prepared, task),
      ({ signatures }) => signatures.map(({ signedBy }) => `with the key ${shortId(signedBy)}`),
    );
    const { offset } = await step(
      'execute it',
      () => executePrepared(context, signed, { participant: participant.name }, task),
      ({ updateId }) => [`committed as ${updateId}`],
    );
    await step(
      'see its completion',
      () => completionAt(participant, partyId, offset, task),
      ({ commandId }) => [`command ${commandId} succeeded at offset ${offset}`],
    );
    await step(
      'see what can be pruned',
      () => participantPruningStatus(participant, task),
      ({ ledgerEnd, prunedUpTo, safeOffset, safeOffsetUnknown }) => [
        `ledger end ${ledgerEnd}, pruned up to ${prunedUpTo}`,
        safeOffset
          ? `safe up to ${safeOffset}`
          : (safeOffsetUnknown ?? 'nothing is safe to prune yet'),
      ],
    );
  } catch (error) {
    if (isCancellation(error)) throw error;
    report({ name: current, ok: false, details: [], error: describeError(error) });
  }
}
