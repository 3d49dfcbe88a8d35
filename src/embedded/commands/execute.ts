// Takes a signed transaction: checks its signatures, then runs it again, since anyone can sign anything.
import type * as api from '#proto/interactive';
import { equalBytes, toHex } from '../../core/base/bytes';
import { preparedTree, type PreparedNode } from '../../core/crypto/prepared-tree';
import { fromTopologyKey, verifyWireSignature } from '../../core/crypto/wire-keys';
import * as engine from '../../daml/engine';
import { inTurns, Turn } from '../../core/base/turns';
import { invalid, invalidField, notConnected, type LedgerError } from '../base/errors';
import type { Call } from '../api/service';
import { later } from '../node/ledger';
import type { Participant } from '../node/participant';
import { engineForm } from '../state/contracts';
import type { SynchronizerState } from '../state/model';
import type { Contract } from '../state/updates';
import { signingKeysOf } from '../state/mappings';
import { versionsOf } from '../topology/vetting';
import * as validate from '../base/validate';
import { checkPeriod } from './deduplication';
import { authenticate } from './disclosure';
import { newLocalContractId } from '../../core/canton/new-ids';
import { failureError } from '../base/daml-failure';
import { ledgerTimeFor } from './interpret';
import { hashOf, minimumTimes } from './prepare';
import { preparedForm, replayRootOf } from './prepared-form';
import { requestOf } from './request';
import { finishRun } from './runs';
import { candidatesFor, notPrescribed, route } from './routing';
import { submit, submitterOf, userOf, type Draft, type Submitted } from './submit';

export type ExecuteRequest = Omit<api.ExecuteSubmissionRequest, '$typeName'>;

const cannotExecute = (reason: string): LedgerError =>
  invalid(
    'FAILED_TO_EXECUTE_TRANSACTION',
    `The participant failed to execute the transaction: ${reason}`,
  );

function checkSignatures(
  { topology }: SynchronizerState,
  actAs: string[],
  given: api.SinglePartySignatures[],
  hash: Uint8Array,
): void {
  const unsigned = actAs.filter((party) => !given.some((each) => each.party === party));
  if (unsigned.length > 0) {
    throw cannotExecute(
      `The following actAs parties did not provide an external signature: ${unsigned.join(', ')}`,
    );
  }
  for (const party of new Set(given.map((each) => each.party))) {
    const registered = signingKeysOf(topology, party);
    if (!registered) throw cannotExecute(`Could not find party signing keys for ${party}.`);
    const signatures = given
      .filter((each) => each.party === party)
      .flatMap((each) => each.signatures);
    const valid = registered.keys
      .map(fromTopologyKey)
      .filter((key) =>
        signatures.some((signature) => verifyWireSignature(key, hash, signature)),
      ).length;
    if (valid >= registered.threshold) continue;
    throw cannotExecute(
      `Received ${valid} valid signatures from distinct keys (${signatures.length - valid} invalid), but expected at least ${registered.threshold} valid for ${party}. ` +
        `Transaction hash to be signed: ${toHex(hash)}. Ensure the correct transaction hash is signed with the correct key(s).`,
    );
  }
}

const inExecutionOrder = (nodes: PreparedNode[]): PreparedNode[] =>
  nodes.flatMap((node) => [node, ...inExecutionOrder(node.children)]);

/** A ledger that holds the transaction's inputs and nothing else, and prefers its packages. */
function viewOf(node: Participant, nodes: PreparedNode[], inputs: Contract[]): engine.LedgerView {
  const contracts = new Map(inputs.map((contract) => [contract.id, engineForm(contract)]));
  const used = new Map<string, string | undefined>();
  for (const { action } of nodes) {
    if (action.case === 'rollback') continue;
    const { packageName, templateId } = action.value;
    if (!used.has(packageName) || ('interfaceId' in action.value && action.value.interfaceId))
      used.set(packageName, templateId?.packageId);
  }
  return {
    packages: node.packages,
    preferredPackage: (name) => used.get(name) ?? versionsOf(node, name)[0]?.id,
    contract: (id) => contracts.get(id),
    contractsByKey: ({ hash }) => [...contracts.values()].filter(({ key }) => key?.hash === hash),
  };
}

/** As near to now as the transaction's bounds and inputs allow. */
function ledgerTimeOf(
  node: Participant,
  request: ExecuteRequest,
  metadata: api.Metadata,
  inputs: Contract[],
): bigint {
  const { minLedgerEffectiveTime: min = 0n, maxLedgerEffectiveTime: max } = metadata;
  const wanted = ledgerTimeFor(node.ledger.now(), minimumTimes(request.minLedgerTime));
  const earliest = inputs.reduce(
    (time, { createdAt }) => later(time, createdAt),
    later(wanted, min),
  );
  return max !== undefined && max < earliest ? max : earliest;
}

async function draftOf(
  node: Participant,
  request: ExecuteRequest,
  metadata: api.Metadata,
  actAs: string[],
  call: Call,
): Promise<Draft> {
  const prepared = request.preparedTransaction!;
  const scheme = request.hashingSchemeVersion;
  const signatures = validate.required(request.partySignatures, 'party_signatures').signatures;
  for (const each of signatures) {
    validate.party(each.party, 'SinglePartySignatures.party');
    each.signatures.forEach(validate.signature);
  }
  if (!scheme) throw invalidField('hashing_scheme_version', 'Unspecified version');
  checkPeriod(request.deduplicationPeriod);
  const hash = await hashOf(prepared, scheme, cannotExecute, new Turn(call));
  const synchronizer = node.connection(metadata.synchronizerId);
  if (!synchronizer) throw notConnected(metadata.synchronizerId);
  checkSignatures(synchronizer, actAs, signatures, hash);

  const tree = preparedTree(prepared.transaction!);
  if (tree.length > 1)
    throw cannotExecute('Transaction with multiple root nodes are not supported');
  const nodes = inExecutionOrder(tree);
  const roots = tree.flatMap((root) => replayRootOf(root) ?? []);
  const createdIds = nodes.flatMap(({ action }) =>
    action.case === 'create' ? [action.value.contractId] : [],
  );
  if (
    roots.length === 0 ||
    new Set(createdIds.filter((id) => /^00[0-9a-f]{64}$/.test(id))).size < createdIds.length
  ) {
    throw cannotExecute('It is empty, or the ids of its new contracts are malformed.');
  }
  const inputs = metadata.inputContracts.map(({ eventBlob }) => authenticate(node, eventBlob));
  const ledgerTime = ledgerTimeOf(node, request, metadata, inputs);
  const options: engine.RunOptions = {
    ledger: viewOf(node, nodes, inputs),
    actAs,
    ledgerTime,
    newContractId: (index) => createdIds[index] ?? newLocalContractId(),
  };
  const outcome = await finishRun(() => engine.startReplay(roots, options), call);
  if (!outcome.ok) throw failureError(outcome.failure, { node: node.name, traceId: call.traceId });
  const { transaction } = outcome;
  const turn = new Turn(call);
  const seedOf = (nodeId: number): Uint8Array => nodes[nodeId]?.seed ?? new Uint8Array(32);
  const again = {
    ...prepared,
    transaction: await inTurns(preparedForm(transaction, seedOf), turn),
  };
  if (!equalBytes(await hashOf(again, scheme, cannotExecute, turn), hash)) {
    throw cannotExecute('Its nodes are not what the Daml code does.');
  }

  const routing = { actAs, prescribed: synchronizer.id, external: true, ledgerTime };
  const here = new Map(inputs.map(({ id }) => [id, synchronizer.id]));
  const routed = route(node, routing, candidatesFor(node, routing), transaction, here);
  if ('unvetted' in routed) throw notPrescribed(synchronizer.id, routed.unvetted);
  const used = transaction.inputs.map(({ contractId }) =>
    inputs.find(({ id }) => id === contractId)!,
  );
  const external = {
    hash,
    uuid: metadata.transactionUuid,
    preparedAt: metadata.preparationTime,
    maxRecordTime: metadata.maxRecordTime,
  };
  const sent = await inTurns(requestOf(transaction, used, ledgerTime, actAs), turn);
  return {
    synchronizerId: synchronizer.id,
    request: { ...sent, external },
    period: request.deduplicationPeriod,
  };
}

export function execute<Wait extends boolean>(
  node: Participant,
  request: ExecuteRequest,
  call: Call,
  wait: Wait,
): Promise<Submitted<Wait>> {
  userOf(request.userId, call);
  const prepared = validate.required(request.preparedTransaction, 'prepared_transaction');
  const metadata = validate.required(prepared.metadata, 'metadata');
  const submitter = submitterOf(
    { ...request, ...validate.required(metadata.submitterInfo, 'submitter_info') },
    call,
  );
  return submit(
    node,
    submitter,
    [],
    () => draftOf(node, request, metadata, submitter.actAs, call),
    call,
    wait,
  );
}
