// Failures that are about one contract or key, with the details that Canton gives them.
import type { Value } from '#proto/value';
import { toBase64 } from '../../../core/base/bytes';
import { encodeValue } from './contract-blob';
import type { Ref } from '../../lf/ast';
import { formatRef } from '../../lf/lookup';
import { Failure, interpretationFailure } from './failure';
import { showRef, showValue } from './show';
import type { Contract, ContractFacts, ContractKey } from './transaction';
import type { DamlValue } from './values';

type Resource = readonly [type: string, name: string];

const contractResource = (contractId: string): Resource => ['CONTRACT_ID', contractId];
const templateResource = (ref: Ref): Resource => ['TEMPLATE_ID', formatRef(ref)];
const interfaceResource = (ref: Ref): Resource => ['INTERFACE_ID', formatRef(ref)];
const encoded = (value: Value): string => toBase64(encodeValue(value));

export const notFound = (contractId: string): Failure =>
  new Failure('CONTRACT_NOT_FOUND', `Contract could not be found with id ${contractId}`, {
    resources: [contractResource(contractId)],
    missing: { contractId },
  });

export const notActive = ({ contractId, templateId }: Contract, consumedBy: number): Failure =>
  interpretationFailure(
    'CONTRACT_NOT_ACTIVE',
    `Update failed due to fetch of an inactive contract ${contractId} (${showRef(templateId)}).\n` +
      `The contract had been consumed in sub-transaction #NodeId(${consumedBy}):`,
    { resources: [templateResource(templateId), contractResource(contractId)] },
  );

export const wronglyTyped = (contractId: string, expected: Ref, actual: Ref): Failure =>
  interpretationFailure(
    'WRONGLY_TYPED_CONTRACT',
    `Update failed due to wrongly typed contract id ${contractId}\n` +
      `Expected contract of type ${showRef(expected)} but got ${showRef(actual)}`,
    { resources: [contractResource(contractId), ...[expected, actual].map(templateResource)] },
  );

/** `required` is the interface that the contract was held as, in a conversion between two. */
export function notImplemented(
  contractId: string,
  templateId: Ref,
  wanted: Ref,
  required?: Ref,
): Failure {
  const interfaces = (required ? [required, wanted] : [wanted]).map(interfaceResource);
  return interpretationFailure(
    `CONTRACT_DOES_NOT_IMPLEMENT_${required ? 'REQUIRING_' : ''}INTERFACE`,
    `Update failed due to contract ${contractId} not implementing ${required ? 'the requiring' : 'an'} interface\n` +
      `Expected contract to implement interface ${showRef(wanted)} but contract has type ${showRef(templateId)}`,
    { resources: [contractResource(contractId), templateResource(templateId), ...interfaces] },
  );
}

/** A payload, with the id of its contract where that is known. */
export type Stored = Pick<Contract, 'templateId' | 'argument'> & { readonly contractId?: string };

export const untranslatable = (stored: Stored, target: Ref, reason: string): Failure =>
  interpretationFailure(
    'INTERPRETATION_UPGRADE_ERROR_TRANSLATION_FAILED',
    `Translation of ${stored.contractId ? `contract ${stored.contractId}` : 'a contract'} to a value of type ${showRef(target)} fails.\n` +
      `Reason: ${reason}\nThe contract is purportedly an instance of ${showRef(stored.templateId)}`,
    {
      resources: [
        ['NULLABLE_CONTRACT_ID', stored.contractId ?? 'NULL'],
        ...[stored.templateId, target].map(templateResource),
        ['CONTRACT_ARG', encoded(stored.argument)],
      ],
    },
  );

const partiesAndKey = ({
  signatories,
  stakeholders,
  key,
  packageName,
}: ContractFacts): Resource[] => [
  ['PARTIES', signatories.join()],
  ['PARTIES', stakeholders.filter((party) => !signatories.includes(party)).join()],
  ['NULLABLE_CONTRACT_KEY', key ? encoded(key.value) : 'NULL'],
  ['NULLABLE_PACKAGE_NAME', key ? packageName : 'NULL'],
  ['NULLABLE_PARTIES', key?.maintainers.join() ?? 'NULL'],
];

export const invalidUpgrade = (
  stored: ContractFacts,
  now: ContractFacts,
  change: string,
): Failure =>
  interpretationFailure(
    'INTERPRETATION_UPGRADE_ERROR_VALIDATION_FAILED',
    `Validation fails when trying to upgrade the contract ${stored.contractId} from ${showRef(stored.templateId)} to ${showRef(now.templateId)}\n` +
      `An upgrade may not change the ${change}.`,
    {
      resources: [
        contractResource(stored.contractId),
        ...[stored.templateId, now.templateId].map(templateResource),
        ['PACKAGE_NAME', stored.packageName],
        ['PACKAGE_NAME', now.packageName],
        ...[stored, now].flatMap(partiesAndKey),
      ],
    },
  );

export interface KeySearch {
  readonly templateId: Ref;
  readonly packageName: string;
  readonly key: ContractKey;
}

const keyResources = ({ templateId, packageName, key }: KeySearch): Resource[] => [
  templateResource(templateId),
  ['CONTRACT_KEY', encoded(key.value)],
  ['PACKAGE_NAME', packageName],
];

export const keyNotFound = (search: KeySearch, value: DamlValue): Failure =>
  new Failure(
    'CONTRACT_KEY_NOT_FOUND',
    `dependency error: couldn't find key: GlobalKey(${formatRef(search.templateId)}, ${search.packageName}, ${showValue(value, 1000)})`,
    { resources: keyResources(search), missing: { key: search.key } },
  );

const NO_MAINTAINERS = 'Update failed due to a contract key with an empty set of maintainers';

export const unmaintainedSearch = (search: KeySearch, value: DamlValue): Failure =>
  interpretationFailure(
    'FETCH_EMPTY_CONTRACT_KEY_MAINTAINERS',
    `${NO_MAINTAINERS} when fetching or looking up by key ${search.packageName} / ${showRef(search.templateId)}\n` +
      `The provided shared key is ${showValue(value, 1000)}`,
    { resources: keyResources(search) },
  );

export const unmaintainedCreate = ({ templateId, argument }: Stored, payload: DamlValue): Failure =>
  interpretationFailure(
    'CREATE_EMPTY_CONTRACT_KEY_MAINTAINERS',
    `${NO_MAINTAINERS} when creating ${showRef(templateId)} with ${showValue(payload, 1000)}`,
    { resources: [templateResource(templateId), ['CONTRACT_ARG', encoded(argument)]] },
  );
