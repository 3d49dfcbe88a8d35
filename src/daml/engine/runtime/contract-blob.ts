// A created event's blob, which is all that explicit disclosure passes on.
import { create, fromBinary, toBinary, type MessageInitShape } from '@bufbuild/protobuf';
import * as blob from '#proto/contract-blob';
import { ValueSchema, type Value } from '#proto/value';
import { fromHex, toHex } from '../../../core/base/bytes';
import { inputError } from '../../../core/base/errors';
import { READ_OPTIONS } from '../../../core/canton/read-options';
import { serializationVersion, type Contract } from './transaction';

export interface BlobContract extends Contract {
  /** Microseconds since the epoch. */
  readonly createdAt: bigint;
}

type BlobValue = MessageInitShape<typeof blob.ValueSchema>;
type ApiValue = MessageInitShape<typeof ValueSchema>;

function toBlobValue(value: Value | undefined): BlobValue | undefined {
  if (!value) return undefined;
  const { sum } = value;
  const all = (values: Value[]): BlobValue[] => values.map((each) => toBlobValue(each)!);
  switch (sum.case) {
    case 'contractId':
      return { sum: { case: sum.case, value: fromHex(sum.value) } };
    case 'optional':
      return { sum: { case: sum.case, value: { value: toBlobValue(sum.value.value) } } };
    case 'list':
      return { sum: { case: sum.case, value: { elements: all(sum.value.elements) } } };
    case 'textMap': {
      const entries = sum.value.entries.map((e) => ({ key: e.key, value: toBlobValue(e.value) }));
      return { sum: { case: sum.case, value: { entries } } };
    }
    case 'genMap': {
      const entries = sum.value.entries.map((e) => ({
        key: toBlobValue(e.key),
        value: toBlobValue(e.value),
      }));
      return { sum: { case: sum.case, value: { entries } } };
    }
    case 'record': {
      const fields = sum.value.fields.map((field) => ({ value: toBlobValue(field.value) }));
      return { sum: { case: sum.case, value: { fields } } };
    }
    case 'variant': {
      const variant = { tag: sum.value.constructor$, value: toBlobValue(sum.value.value) };
      return { sum: { case: sum.case, value: variant } };
    }
    case 'enum':
      return { sum: { case: sum.case, value: { tag: sum.value.constructor$ } } };
    default:
      return { sum };
  }
}

/** As Canton encodes a value in the details of an error. */
export const encodeValue = (value: Value): Uint8Array =>
  toBinary(blob.ValueSchema, create(blob.ValueSchema, toBlobValue(value)));

function toApiValue(value: blob.Value | undefined): ApiValue | undefined {
  if (!value) return undefined;
  const { sum } = value;
  const all = (values: blob.Value[]): ApiValue[] => values.map((each) => toApiValue(each)!);
  switch (sum.case) {
    case 'contractId':
      return { sum: { case: sum.case, value: toHex(sum.value) } };
    case 'optional':
      return { sum: { case: sum.case, value: { value: toApiValue(sum.value.value) } } };
    case 'list':
      return { sum: { case: sum.case, value: { elements: all(sum.value.elements) } } };
    case 'textMap': {
      const entries = sum.value.entries.map((e) => ({ key: e.key, value: toApiValue(e.value) }));
      return { sum: { case: sum.case, value: { entries } } };
    }
    case 'genMap': {
      const entries = sum.value.entries.map((e) => ({
        key: toApiValue(e.key),
        value: toApiValue(e.value),
      }));
      return { sum: { case: sum.case, value: { entries } } };
    }
    case 'record': {
      const fields = sum.value.fields.map((field) => ({ value: toApiValue(field.value) }));
      return { sum: { case: sum.case, value: { fields } } };
    }
    case 'variant': {
      const variant = { constructor$: sum.value.tag, value: toApiValue(sum.value.value) };
      return { sum: { case: sum.case, value: variant } };
    }
    case 'enum':
      return { sum: { case: sum.case, value: { constructor$: sum.value.tag } } };
    default:
      return { sum };
  }
}

const without = (all: readonly string[], some: readonly string[] = []): string[] =>
  all.filter((party) => !some.includes(party));

export const decodeValue = (bytes: Uint8Array): Value =>
  create(ValueSchema, toApiValue(fromBinary(blob.ValueSchema, bytes, READ_OPTIONS)));

export function encodeContractBlob(contract: BlobContract): Uint8Array {
  const { templateId, key, signatories } = contract;
  const instance = create(blob.FatContractInstanceSchema, {
    contractId: fromHex(contract.contractId),
    packageName: contract.packageName,
    templateId: {
      packageId: templateId.packageId,
      moduleName: templateId.moduleName.split('.'),
      name: templateId.entityName.split('.'),
    },
    createArg: toBlobValue(contract.argument),
    nonMaintainerSignatories: without(signatories, key?.maintainers),
    nonSignatoryStakeholders: without(contract.stakeholders, signatories),
    createdAt: contract.createdAt,
    contractKeyWithMaintainers: key && {
      key: toBlobValue(key.value),
      maintainers: [...key.maintainers],
      hash: fromHex(key.hash),
    },
  });
  const versioned = create(blob.VersionedSchema, {
    version: serializationVersion({ ...contract, kind: 'create' }),
    payload: toBinary(blob.FatContractInstanceSchema, instance),
  });
  return toBinary(blob.VersionedSchema, versioned);
}

function instanceOf(bytes: Uint8Array): blob.FatContractInstance | undefined {
  try {
    const { payload } = fromBinary(blob.VersionedSchema, bytes);
    return fromBinary(blob.FatContractInstanceSchema, payload, READ_OPTIONS);
  } catch {
    return undefined;
  }
}

/** Its values have no ids or labels. It does not check that the contract is genuine. */
export function decodeContractBlob(bytes: Uint8Array): BlobContract {
  const instance = instanceOf(bytes);
  if (!instance?.templateId || !instance.createArg) {
    throw inputError(
      'The created event blob does not hold a contract.',
      'Copy it again from the created event, whole.',
    );
  }
  const { templateId, contractKeyWithMaintainers: key } = instance;
  const signatories = [...instance.nonMaintainerSignatories, ...(key?.maintainers ?? [])].sort();
  return {
    contractId: toHex(instance.contractId),
    packageName: instance.packageName,
    templateId: {
      packageId: templateId.packageId,
      moduleName: templateId.moduleName.join('.'),
      entityName: templateId.name.join('.'),
    },
    argument: create(ValueSchema, toApiValue(instance.createArg)),
    signatories,
    stakeholders: [...signatories, ...instance.nonSignatoryStakeholders].sort(),
    createdAt: instance.createdAt,
    key: key && {
      value: create(ValueSchema, toApiValue(key.key)),
      maintainers: key.maintainers,
      hash: toHex(key.hash),
    },
  };
}
