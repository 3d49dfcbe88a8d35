import type { Metadata, PreparedTransaction } from '#proto/interactive';
import type { GlobalKeyWithMaintainers } from '#proto/interactive-keys';
import type { Create, Exercise, Fetch, QueryByKey } from '#proto/interactive-nodes';
import { atOnce, type Work } from '../base/turns';
import { shortId } from '../canton/ids';
import { HashPurpose } from './hash';
import { Preimage, UnhashableError } from './preimage';
import { preparedTree, type PreparedNode } from './prepared-tree';

/** The numbers of the Ledger API's `HashingSchemeVersion`. */
export const HASHING_SCHEMES = [2, 3, 4] as const;

export type HashingScheme = (typeof HASHING_SCHEMES)[number];

export const isHashingScheme = (value: unknown): value is HashingScheme =>
  HASHING_SCHEMES.includes(value as HashingScheme);

/** The first scheme that covers a node of each Daml-LF serialization version. */
const FIRST_SCHEME = new Map<string, HashingScheme>([
  ['2.1', 2],
  ['2', 3],
  ['3', 4],
  ['dev', 4],
]);

const NodeTag = { create: 0, exercise: 1, fetch: 2, rollback: 3, queryByKey: 4 } as const;

// V2 alone writes this before each node and before the metadata.
const ENCODING_VERSION = 1;
const NODES_AT_ONCE = 100;

/** The 32 bytes that an external party signs. Throws `UnhashableError`. */
export const hashPreparedTransaction = (
  prepared: PreparedTransaction,
  scheme: number,
): Uint8Array => atOnce(hashingPrepared(prepared, scheme));

export function* hashingPrepared(prepared: PreparedTransaction, scheme: number): Work<Uint8Array> {
  if (!isHashingScheme(scheme)) {
    throw new UnhashableError(
      `Hashing scheme ${scheme} is not known.`,
      'Prepare it with scheme V2, V3 or V4, or update Canton Workbench.',
    );
  }
  return yield* new TransactionHasher(scheme).hash(prepared);
}

class TransactionHasher {
  private readonly out = new Preimage();
  private hashed = 0;

  constructor(private readonly scheme: HashingScheme) {}

  *hash({ transaction, metadata }: PreparedTransaction): Work<Uint8Array> {
    if (!transaction) throw new UnhashableError('The transaction is missing.');
    if (!metadata) throw new UnhashableError("The transaction's metadata is missing.");
    const { out } = this;
    out.int32(HashPurpose.preparedSubmission);
    out.byte(this.scheme);

    let mark = out.length;
    out.int32(HashPurpose.preparedSubmission);
    out.string(transaction.version);
    yield* this.nodes(preparedTree(transaction));
    out.collapse(mark);

    mark = out.length;
    this.metadata(metadata);
    out.collapse(mark);
    return out.digest();
  }

  private metadata(metadata: Metadata): void {
    const { out } = this;
    const { submitterInfo, minLedgerEffectiveTime, maxLedgerEffectiveTime } = metadata;
    if (!submitterInfo) throw new UnhashableError('The acting parties are missing.');
    out.int32(HashPurpose.preparedSubmission);
    if (this.scheme === 2) out.byte(ENCODING_VERSION);
    out.stringSet(submitterInfo.actAs);
    out.string(submitterInfo.commandId);
    out.string(metadata.transactionUuid);
    out.int32(metadata.mediatorGroup);
    out.string(metadata.synchronizerId);
    if (out.present(minLedgerEffectiveTime)) out.int64(minLedgerEffectiveTime);
    if (out.present(maxLedgerEffectiveTime)) out.int64(maxLedgerEffectiveTime);
    out.int64(metadata.preparationTime);
    this.inputContracts(metadata);
    if (this.scheme >= 3 && out.present(metadata.maxRecordTime)) out.int64(metadata.maxRecordTime);
  }

  private inputContracts({ inputContracts }: Metadata): void {
    const byId = new Map<string, { create: Create; createdAt: bigint }>();
    for (const { contract, createdAt } of inputContracts) {
      const create = contract.value;
      if (!create) throw new UnhashableError('An input contract is of a kind that is not known.');
      if (byId.has(create.contractId)) {
        throw new UnhashableError(`Input contract ${shortId(create.contractId)} is listed twice.`);
      }
      byId.set(create.contractId, { create, createdAt });
    }
    this.out.int32(byId.size);
    for (const [, { create, createdAt }] of [...byId].sort(([a], [b]) => (a < b ? -1 : 1))) {
      this.out.int64(createdAt);
      const mark = this.beginNode();
      this.create(create, undefined);
      this.out.collapse(mark);
    }
  }

  private beginNode(): number {
    const mark = this.out.length;
    if (this.scheme === 2) this.out.byte(ENCODING_VERSION);
    return mark;
  }

  private *nodes(nodes: PreparedNode[]): Work {
    this.out.int32(nodes.length);
    for (const node of nodes) {
      const mark = this.beginNode();
      const { action, children } = node;
      if (action.case === 'create') this.create(action.value, seedOf(node));
      else if (action.case === 'fetch') this.fetch(action.value);
      else if (action.case === 'queryByKey') this.queryByKey(action.value);
      else {
        if (action.case === 'exercise') this.exercise(action.value, seedOf(node));
        else this.out.byte(NodeTag.rollback);
        yield* this.nodes(children);
      }
      this.out.collapse(mark);
      if (++this.hashed % NODES_AT_ONCE === 0) yield;
    }
  }

  private needs(scheme: HashingScheme, what: string): void {
    if (this.scheme >= scheme) return;
    throw new UnhashableError(
      `Hashing scheme V${this.scheme} cannot cover ${what}.`,
      `Prepare the transaction with scheme V${scheme}.`,
    );
  }

  private header(lfVersion: string, tag: number): void {
    const scheme = FIRST_SCHEME.get(lfVersion);
    if (!scheme) {
      throw new UnhashableError(
        `Node version "${shortId(lfVersion)}" is not known.`,
        'Update Canton Workbench.',
      );
    }
    if (scheme > this.scheme) this.needs(scheme, `a node of version ${lfVersion}`);
    this.out.string(lfVersion);
    this.out.byte(tag);
  }

  private contract(node: Create | Exercise | Fetch): void {
    this.out.contractId(node.contractId);
    this.out.string(node.packageName);
    this.out.identifier(node.templateId);
  }

  private create(node: Create, seed: Uint8Array | undefined): void {
    const { out } = this;
    this.header(node.lfVersion, NodeTag.create);
    if (out.present(seed)) out.hash(seed, 'A node seed');
    this.contract(node);
    out.value(node.argument);
    out.stringSet(node.signatories);
    out.stringSet(node.stakeholders);
    this.optionalKey(node.key);
  }

  private fetch(node: Fetch): void {
    const { out } = this;
    this.header(node.lfVersion, NodeTag.fetch);
    this.contract(node);
    out.stringSet(node.signatories);
    out.stringSet(node.stakeholders);
    out.optionalIdentifier(node.interfaceId);
    out.stringSet(node.actingParties);
    this.keyUse(node);
  }

  private exercise(node: Exercise, seed: Uint8Array): void {
    const { out } = this;
    this.header(node.lfVersion, NodeTag.exercise);
    out.hash(seed, 'A node seed');
    this.contract(node);
    out.stringSet(node.signatories);
    out.stringSet(node.stakeholders);
    out.stringSet(node.actingParties);
    out.optionalIdentifier(node.interfaceId);
    out.string(node.choiceId);
    out.value(node.chosenValue);
    out.bool(node.consuming);
    if (out.present(node.exerciseResult)) out.value(node.exerciseResult);
    out.stringSet(node.choiceObservers);
    this.keyUse(node);

    if (node.externalCallResults.length > 0) this.needs(4, 'external calls');
    if (this.scheme >= 4) out.int32(node.externalCallResults.length);
    for (const call of node.externalCallResults) {
      out.string(call.extensionId);
      out.string(call.functionId);
      out.bytes(call.config);
      out.bytes(call.input);
      out.bytes(call.output);
    }
  }

  private queryByKey(node: QueryByKey): void {
    const { out } = this;
    this.needs(3, 'contract keys');
    this.header(node.lfVersion, NodeTag.queryByKey);
    out.string(node.packageName);
    out.identifier(node.templateId);
    out.bool(node.exhaustive);
    this.key(node.key);
    out.int32(node.result.length);
    for (const contractId of node.result) out.contractId(contractId);
  }

  private keyUse({ byKey, key }: Exercise | Fetch): void {
    if (byKey) this.needs(3, 'contract keys');
    if (this.scheme >= 3) this.out.bool(byKey);
    this.optionalKey(key);
  }

  private optionalKey(key: GlobalKeyWithMaintainers | undefined): void {
    if (key) this.needs(3, 'contract keys');
    if (this.scheme >= 3 && this.out.present(key)) this.key(key);
  }

  private key(withMaintainers: GlobalKeyWithMaintainers | undefined): void {
    if (!withMaintainers?.key) throw new UnhashableError('A contract key is missing.');
    const { key, maintainers } = withMaintainers;
    this.out.string(key.packageName);
    this.out.identifier(key.templateId);
    this.out.value(key.key);
    this.out.hash(key.hash, "A contract key's hash");
    this.out.stringSet(maintainers);
  }
}

function seedOf({ id, seed }: PreparedNode): Uint8Array {
  if (!seed) throw new UnhashableError(`Node ${shortId(id)} has no seed.`);
  return seed;
}
