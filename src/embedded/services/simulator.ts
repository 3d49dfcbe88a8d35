// The held synchronizer and snapshots: see proto/workbench.proto.
import type { MessageInitShape } from '@bufbuild/protobuf';
import * as api from '#proto/workbench';
import { qualifiedName } from '../../daml/lf/lookup';
import { summaryOf } from '../../daml/values/summary';
import { valueToJson } from '../../daml/values/untyped';
import { WorkbenchError } from '../../core/base/errors';
import { logicalId } from '../../core/canton/ids';
import { plural } from '../../core/base/words';
import { toTimestamp } from '../../core/base/time';
import type { Sequencer, Settled } from '../node/sequencer';
import { invalidField, missing, wrongState } from '../base/errors';
import { implement, type Service } from '../api/service';
import { type Ledger } from '../node/ledger';
import { hasShape, shapeOf } from '../state/shape';
import { unpack } from '../state/contracts';
import type { SynchronizerState } from '../state/model';
import type { Snapshots } from '../state/snapshots';
import type { Submission, TransactionNode } from '../state/updates';

const MAX_LISTED = 1000;
/** A queue is read twice a second, so a large argument is left out. */
const MAX_SHOWN_BYTES = 2048;

function rootsOf(nodes: TransactionNode[]): string[] {
  const roots: string[] = [];
  for (let at = 0; at < nodes.length; at++) {
    const node = nodes[at];
    if (node.kind === 'create') roots.push(`create ${qualifiedName(node.contract.templateId)}`);
    else at = node.last;
    if (node.kind === 'exercise')
      roots.push(`exercise ${node.choice} on ${qualifiedName(node.templateId)}`);
  }
  return roots.length > 3 ? [...roots.slice(0, 2), `${roots.length - 2} more`] : roots;
}

function argumentOf(node?: TransactionNode): string {
  const packed =
    node?.kind === 'create' ? node.contract.argument : node?.kind === 'exercise' && node.argument;
  return packed && packed.length <= MAX_SHOWN_BYTES ? summaryOf(valueToJson(unpack(packed))) : '';
}

function describe(submission: Submission): MessageInitShape<typeof api.QueuedSubmissionSchema> {
  const { ticket, participant, submitter, request } = submission;
  const isTransaction = request.kind === 'transaction';
  return {
    ticket,
    participant,
    commandId: submitter.commandId,
    actAs: submitter.actAs,
    summary: isTransaction
      ? rootsOf(request.nodes).join(', ')
      : `${request.kind} ${plural(request.contracts.length, 'contract')}`,
    argument: isTransaction ? argumentOf(request.nodes[0]) : '',
    consumes: isTransaction
      ? request.nodes.flatMap((node) =>
          node.kind === 'exercise' && node.consuming && !node.transient ? [node.contractId] : [],
        )
      : request.contracts.flatMap(({ contract }) =>
          request.kind === 'unassign' ? [contract.id] : [],
        ),
    submittedAt: toTimestamp(submission.submittedAt),
    expiresAt: toTimestamp(submission.expiresAt),
  };
}

const outcomeOf = ({
  submission,
  recordTime,
  updateId,
  rejection,
}: Settled): MessageInitShape<typeof api.OutcomeSchema> => ({
  submission: describe(submission),
  recordTime: toTimestamp(recordTime),
  result: rejection
    ? { case: 'rejection', value: rejection }
    : { case: 'updateId', value: updateId! },
});

export interface Simulator {
  ledger: Ledger;
  sequencer: Sequencer;
  snapshots: Snapshots;
  /** Ends all that belonged to the ledger before a revert. */
  reverted(): void;
}

function checkName(name: string): void {
  if (/^\w[\w.-]{0,99}$/.test(name)) return;
  throw invalidField('name', 'use up to 100 letters, digits, dots, dashes and underscores');
}

export function simulatorService({ ledger, sequencer, snapshots, reverted }: Simulator): Service {
  /** By id or alias; the first when none is named. */
  const named = (id: string): SynchronizerState => {
    const all = [...ledger.state.synchronizers.values()];
    const found = all.find((each) => ['', each.id, each.alias].includes(logicalId(id)));
    if (found) return found;
    throw missing('SYNC_SERVICE_UNKNOWN_SYNCHRONIZER', `The synchronizer "${id}" is unknown.`);
  };

  const queueOf = ({ id, held }: SynchronizerState): MessageInitShape<typeof api.QueueSchema> => {
    const waiting = held ? sequencer.waitingFor(id) : [];
    return { held, submissions: waiting.slice(0, MAX_LISTED).map(describe), total: waiting.length };
  };

  async function revertTo(name: string): Promise<void> {
    const snapshot = await snapshots.open(name).catch((error: unknown) => {
      throw error instanceof WorkbenchError
        ? wrongState('SNAPSHOT_UNREADABLE', error.message)
        : error;
    });
    if (!snapshot) throw missing('SNAPSHOT_NOT_FOUND', `There is no snapshot named ${name}.`);
    if (!hasShape(snapshot.state, shapeOf(ledger.state))) {
      throw wrongState(
        'SNAPSHOT_UNREADABLE',
        `The snapshot ${name} has other nodes or another clock than this network.`,
      );
    }
    snapshots.setMark(name, await ledger.revertTo(snapshot, reverted));
  }

  return implement(api.SimulatorService, {
    hold({ synchronizerId }) {
      sequencer.hold(named(synchronizerId).id);
      return queueOf(named(synchronizerId));
    },

    getQueue: ({ synchronizerId }) => queueOf(named(synchronizerId)),

    release({ synchronizerId, ticket }) {
      const { id, alias, held } = named(synchronizerId);
      if (!held) throw wrongState('SYNCHRONIZER_NOT_HELD', `${alias} is not held.`);
      const found = sequencer
        .waitingFor(id)
        .find((each) => (ticket ?? each.ticket) === each.ticket);
      if (found) return { outcome: outcomeOf(sequencer.release(found.ticket)) };
      throw missing(
        'SUBMISSION_NOT_QUEUED',
        `No submission${ticket === undefined ? '' : ` with the ticket ${ticket}`} waits at ${alias}.`,
      );
    },

    resume: ({ synchronizerId }) => ({
      outcomes: sequencer.resume(named(synchronizerId).id).map(outcomeOf),
    }),

    saveSnapshot({ name }) {
      checkName(name);
      return ledger.exclusively(async () => {
        sequencer.drain();
        await snapshots.save(name, await ledger.snapshot());
        return {};
      });
    },

    revert({ name }) {
      checkName(name);
      return ledger.exclusively(async () => {
        await revertTo(name);
        return { synchronizerIds: [...ledger.state.synchronizers.keys()] };
      });
    },
  });
}
