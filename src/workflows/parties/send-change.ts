import { PartyManagementService } from '#proto/ledger-admin';
import { TopologyManagerWriteService } from '#proto/topology-admin';
import { equalBytes, toBase64, toHex } from '../../core/base/bytes';
import { isRpcError } from '../../core/canton/rpc-error';
import type { Network, Participant } from '../../core/client';
import { validatorOf } from '../../core/client/validator';
import type { WireSignature } from '../../core/crypto';
import { inputError, WorkbenchError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { hintOf } from '../../core/canton/ids';
import { plural } from '../../core/base/words';
import { SECOND, toDuration } from '../../core/base/time';
import { slotsOf } from './change-signatures';
import { transactionsOf, type Change } from './change-store';
import { hostsIn, loadChange, reviewChange, saveChange, standingOf } from './changes';
import { grantActAs, hostsAny, hostsOn, participantsByUid } from './hosts';
import type { PartyContext } from './party-keys';
import { until } from './poll';
import { readersOf, storeOf, TopologyReader } from './topology-reader';
import type { ChangeReview } from './views';

const UNTIL_EFFECTIVE = toDuration(60n * SECOND);

/** The signatures that authorize one transaction, or any of them. */
const signaturesOf = (change: Change, index?: number): WireSignature[] =>
  slotsOf(change).flatMap(({ transactions, signature }) =>
    signature && (index === undefined || transactions.includes(index)) ? signature : [],
  );

/** Each host is sent the same request, and adds its own signature. */
async function allocate(host: Participant, change: Change, { signal }: Task): Promise<void> {
  const single = change.signing === 'single';
  await host.ledger.service(PartyManagementService).allocateExternalParty(
    {
      synchronizer: change.synchronizerId,
      onboardingTransactions: transactionsOf(change).map(({ bytes }, index) => ({
        transaction: bytes,
        signatures: single ? signaturesOf(change, index) : [],
      })),
      multiHashSignatures: single ? [] : signaturesOf(change),
    },
    { signal },
  );
}

async function addTransactions(via: Participant, change: Change, { signal }: Task): Promise<void> {
  const decoded = transactionsOf(change);
  const transactionHashes = decoded.map(({ hash }) => hash);
  const transactions = decoded.map(({ bytes, transaction }, index) => {
    const signatures = signaturesOf(change, index);
    return {
      transaction: bytes,
      // New hosting stays a proposal until each host has signed it too.
      proposal:
        change.purpose === 'onboarding' &&
        transaction.mapping?.mapping.case === 'partyToParticipant',
      ...(change.signing === 'single'
        ? { signatures }
        : { multiTransactionSignatures: [{ transactionHashes, signatures }] }),
    };
  });
  await via.admin.service(TopologyManagerWriteService).addTransactions(
    {
      transactions,
      store: storeOf(change.synchronizerId),
      waitToBecomeEffective: UNTIL_EFFECTIVE,
    },
    { signal },
  );
}

/** Has a participant add its signature to a proposal that it has seen on the synchronizer. */
export async function authorize(
  host: Participant,
  synchronizerId: string,
  hash: Uint8Array,
  { signal }: Task,
): Promise<void> {
  await host.admin.service(TopologyManagerWriteService).authorize(
    {
      type: { case: 'transactionHash', value: toHex(hash) },
      store: storeOf(synchronizerId),
      waitToBecomeEffective: UNTIL_EFFECTIVE,
    },
    { signal },
  );
}

async function proposeAndAuthorize(host: Participant, change: Change, task: Task): Promise<void> {
  const { hash } = transactionsOf(change)[change.transactions.length - 1];
  const reader = new TopologyReader(host, change.synchronizerId, task);
  const proposed = async (): Promise<boolean> =>
    (await reader.proposals(change.partyId)).some((p) =>
      equalBytes(p.context.transactionHash, hash),
    );
  if (!(await proposed())) await addTransactions(host, change, task);
  await until(`the proposal to reach ${host.name}`, proposed, task);
  await authorize(host, change.synchronizerId, hash, task);
}

async function submitToValidator(
  network: Network,
  host: Participant,
  change: Change,
  { signal }: Task,
): Promise<void> {
  await validatorOf(network, host).submitTopology(
    {
      public_key: toHex(slotsOf(change)[0].key.point),
      signed_topology_txs: transactionsOf(change).map(({ bytes }, index) => ({
        topology_tx: toBase64(bytes),
        signed_hash: toHex(signaturesOf(change, index)[0].signature),
      })),
    },
    { signal },
  );
}

function sendTo(network: Network, host: Participant, change: Change, task: Task): Promise<void> {
  if (change.route === 'validator') return submitToValidator(network, host, change, task);
  if (change.route === 'admin') return proposeAndAuthorize(host, change, task);
  return allocate(host, change, task).catch((error: unknown) => {
    // An earlier attempt got through after all.
    if (!isRpcError(error) || !/already exists/.test(error.rejection.nodeMessage)) throw error;
  });
}

export interface SendOptions extends Task {
  /** The names of the hosts to ask for approval; all of this network's unless given. */
  approvers?: string[];
}

/**
 * Sends a signed change to each host that has yet to approve, and waits until it is in force if
 * that was the last. Safe to repeat after an interruption.
 */
export async function sendChange(
  context: PartyContext,
  reference: string,
  { approvers, ...task }: SendOptions = {},
): Promise<ChangeReview> {
  const { network } = context;
  let change = await loadChange(context, reference);
  const participants = await participantsByUid(network, task);
  const standing = (): ReturnType<typeof standingOf> =>
    standingOf(network, change, participants, task);
  const { inForce, approved } = await standing();
  const unsigned = slotsOf(change).filter(({ signature }) => !signature).length;
  if (unsigned > 0 && !inForce) {
    throw new WorkbenchError(`It lacks ${plural(unsigned, 'signature')}, so nothing was sent.`, {
      code: 'SIGNATURES_MISSING',
      wayOut: 'Sign it, or import the signatures of keys kept elsewhere.',
    });
  }

  const uids = hostsIn(change).map(({ uid }) => uid);
  const ours = [...participants].filter(([uid]) => uids.includes(uid));
  const stranger = approvers?.find((name) => !ours.some(([, host]) => host.name === name));
  if (stranger !== undefined) {
    throw inputError(
      `${stranger} is no host of ${hintOf(change.partyId)} that answers.`,
      'Name one that is.',
    );
  }
  if (change.purpose === 'keys' && !inForce) {
    const via =
      readersOf(network, change.synchronizerId, task)[0]?.participant ?? network.participant();
    task.progress?.(`Sending it through ${via.name}`);
    await addTransactions(via, change, task);
  }
  for (const [uid, host] of inForce ? [] : ours) {
    if (approved.includes(uid) || (approvers && !approvers.includes(host.name))) continue;
    task.progress?.(`Asking ${host.name} to host ${hintOf(change.partyId)}`);
    await sendTo(network, host, change, task);
    change = { ...change, sentTo: [...new Set([...change.sentTo, uid])] };
    await saveChange(context, change);
  }

  if (inForce || uids.every((uid) => approved.includes(uid) || change.sentTo.includes(uid))) {
    for (const [, host] of ours) await untilUsable(host, change, task);
    await until('it to take effect', async () => (await standing()).inForce, task);
  }
  return reviewChange(context, change.id, task);
}

async function untilUsable(host: Participant, change: Change, task: Task): Promise<void> {
  const what = `${host.name} to host ${hintOf(change.partyId)}`;
  // A user may look a party up only as an administrator, or once it has a right to it.
  const mayNotAsk = (error: unknown): boolean => {
    if (isRpcError(error, 'PERMISSION_DENIED')) return true;
    throw error;
  };
  await until(what, () => hostsAny(host, [change.partyId], task).catch(mayNotAsk), task);
  await grantActAs(host, change.partyId, task);
  await until(what, () => hostsOn(host, change, task).catch(mayNotAsk), task);
}
