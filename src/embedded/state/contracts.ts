// Between the stored form of a contract and the forms that the engine and clients use.
import { fromBinary, toBinary } from '@bufbuild/protobuf';
import { createHash } from 'node:crypto';
import { ValueSchema, type Value } from '#proto/value';
import { equalBytes } from '../../core/base/bytes';
import { decodeContractBlob, encodeContractBlob } from '../../daml/engine/runtime/contract-blob';
import type { BlobContract } from '../../daml/engine/runtime/contract-blob';
import { withLabels, type Contract as EngineContract } from '../../daml/engine';
import type { PackageResolver, Ref } from '../../daml/lf/ast';
import { formatRef, lookup } from '../../daml/lf/lookup';
import { READ_OPTIONS } from '../../core/canton/read-options';
import type { LedgerState } from './model';
import type { Contract, PackedValue } from './updates';

/** `00` and the 32 bytes that name a contract inside its transaction. */
const DISCRIMINATOR_LENGTH = 66;
/** As in Canton's ids: a marker and version, then a SHA-256 multihash. */
const SUFFIX_START = 'ca121220';
const MAX_SHARED = 10_000;

export const pack = (value: Value): PackedValue => toBinary(ValueSchema, value);
export const unpack = (bytes: PackedValue): Value => fromBinary(ValueSchema, bytes, READ_OPTIONS);

const sharedValues = new Map<string, unknown>();

/** Most contracts repeat the same parties and templates, so they share one copy. */
function shared<T>(key: string, make: () => T): T {
  if (!sharedValues.has(key)) {
    if (sharedValues.size >= MAX_SHARED) sharedValues.clear();
    sharedValues.set(key, make());
  }
  return sharedValues.get(key) as T;
}

export const sharedParties = (parties: readonly string[]): string[] =>
  shared(`[${parties.join()}`, () => [...parties]);

export const sharedRef = (ref: Ref): Ref =>
  shared(formatRef(ref), () => {
    const { packageId, moduleName, entityName } = ref;
    return { packageId, moduleName, entityName };
  });

export function storedForm(
  contract: EngineContract,
  createdAt: bigint,
  argument = pack(contract.argument),
): Contract {
  const { key } = contract;
  return {
    id: contract.contractId,
    templateId: sharedRef(contract.templateId),
    packageName: contract.packageName,
    argument,
    signatories: sharedParties(contract.signatories),
    stakeholders: sharedParties(contract.stakeholders),
    key: key && { value: pack(key.value), hash: key.hash, maintainers: [...key.maintainers] },
    createdAt,
  };
}

export function engineForm({ id, argument, key, ...rest }: Contract): BlobContract {
  return {
    ...rest,
    contractId: id,
    argument: unpack(argument),
    key: key && { ...key, value: unpack(key.value) },
  };
}

export const blobOf = (contract: Contract): Uint8Array => encodeContractBlob(engineForm(contract));

/** The id whose suffix vouches for everything else in the contract. */
export function authenticId(contract: Contract): string {
  const { id, templateId, packageName, signatories, stakeholders, key, createdAt } = contract;
  const discriminator = id.slice(0, DISCRIMINATOR_LENGTH);
  const facts = [discriminator, formatRef(templateId), packageName, signatories, stakeholders];
  const digest = createHash('sha256')
    .update(JSON.stringify([facts, key?.hash, key?.maintainers, String(createdAt)]))
    .update(contract.argument)
    .update(key?.value ?? '')
    .digest('hex');
  return [discriminator, SUFFIX_START, digest].join('');
}

/** Throws a `WorkbenchError` when the blob holds no contract of a known template. */
export function contractFromBlob(
  state: LedgerState,
  packages: PackageResolver,
  bytes: Uint8Array,
): { contract: Contract; authentic: boolean } {
  const decoded = decodeContractBlob(bytes);
  for (const participant of state.participants.values()) {
    const known = participant.contracts.get(decoded.contractId)?.contract;
    if (known && equalBytes(blobOf(known), bytes)) return { contract: known, authentic: true };
  }
  const { templateId, key } = decoded;
  const keyType = lookup(packages, 'templates', templateId).key?.type;
  const labelled = {
    ...decoded,
    argument: withLabels(packages, { kind: 'con', ref: templateId, args: [] }, decoded.argument),
    key: key && keyType && { ...key, value: withLabels(packages, keyType, key.value) },
  };
  const contract = storedForm(labelled, decoded.createdAt);
  return { contract, authentic: authenticId(contract) === contract.id };
}
