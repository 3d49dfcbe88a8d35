// From a rejection, the engine's or a participant's, to the library's `SubmitError`.
import { fromBase64 } from '../../../core/base/bytes';
import { formatInstant } from '../../../core/base/time';
import { Any, Enum, fromApiValue, listOf, NIL, NONE, Optional, optionalOf } from '../../engine';
import type { DamlRecord, DamlValue } from '../../engine';
import { MAX_NESTING } from '../../engine/runtime/api-values';
import type { Ref, Type } from '../../lf/ast';
import type { SubmitRejection } from '../base/ledger';
import { partyList, type Fields } from '../base/library';
import type { Session } from '../base/session';
import { decodeValue } from '../../engine/runtime/contract-blob';

const ERRORS = 'Submit.Error';

/** A participant cuts long details off. */
class Truncated {}

/** The details of one rejection, each as the library holds it. */
class Details {
  constructor(
    private readonly session: Session,
    readonly rejection: SubmitRejection,
  ) {}

  /** The resource of that type at this place among them. */
  text(type: string, at = 0): string {
    const found = this.rejection.resources.filter(([each]) => each === type).at(at);
    if (!found) throw new Truncated();
    return found[1];
  }

  private ref(type: string, at = 0): Ref {
    const [packageId, moduleName, entityName] = this.text(type, at).split(':');
    return { packageId, moduleName, entityName };
  }

  private value(type: Type, encoded: string): DamlValue {
    return fromApiValue(this.session.program.packages, type, decodeValue(fromBase64(encoded)));
  }

  typeRep(type: 'TEMPLATE_ID' | 'INTERFACE_ID', at = 0): DamlValue {
    return this.session.library.typeRep(this.ref(type, at));
  }

  contractId(templateAt = 0, id = this.text('CONTRACT_ID')): DamlValue {
    return this.session.library.anyContractId(this.ref('TEMPLATE_ID', templateAt), id);
  }

  payload(): DamlValue {
    const { type } = this.session.program.template(this.ref('TEMPLATE_ID'));
    return this.session.library.anyTemplate(
      this.value(type, this.text('CONTRACT_ARG')) as DamlRecord,
    );
  }

  key(templateAt = 0, encoded = this.text('CONTRACT_KEY')): DamlValue {
    const { ref, key } = this.session.program.template(this.ref('TEMPLATE_ID', templateAt));
    return this.session.library.anyContractKey(
      ref,
      new Any(key!.type, this.value(key!.type, encoded)),
    );
  }

  parties(type: string, at: number): DamlValue {
    return partyList(this.text(type, at).split(',').filter(Boolean));
  }

  keyAndMaintainers(at: number): DamlValue {
    const encoded = this.text('NULLABLE_CONTRACT_KEY', at);
    if (encoded === 'NULL') return NONE;
    const maintainers = this.parties('NULLABLE_PARTIES', at);
    return new Optional(this.session.library.tuple(this.key(at, encoded), maintainers));
  }

  variant(type: string, constructor: string, fields?: Fields): DamlValue | undefined {
    return this.session.library.tryVariant(`${ERRORS}:${type}`, constructor, fields);
  }

  notFound(): Fields {
    const { library } = this.session;
    const { unusable, resources } = this.rejection;
    const listed = resources.filter(([type]) => type.startsWith('CONTRACT_ID'));
    const [hd, ...rest] = listed.flatMap(([, ids]) => ids.match(/[0-9a-f]{66,}/g) ?? []);
    if (!hd) throw new Truncated();
    const info =
      unusable &&
      this.variant('ContractNotFoundAdditionalInfo', unusable.reason, {
        additionalInfoCid: library.anyContractId(unusable.templateId, unusable.contractId),
        ...(unusable.reason === 'NotEffective' && {
          effectiveAt: formatInstant(unusable.effectiveAt),
        }),
        ...(unusable.reason === 'NotVisible' && {
          actAs: partyList(unusable.actAs),
          readAs: partyList(unusable.readAs),
          observers: partyList(unusable.observers),
        }),
      });
    return {
      unknownContractIds: library.record('DA.NonEmpty.Types:NonEmpty', { hd, tl: listOf(rest) }),
      additionalDebuggingInfo: optionalOf(info),
    };
  }

  status(): DamlValue {
    if (!this.rejection.status) throw new Truncated();
    return this.session.library.failureStatus(this.rejection.status);
  }

  newFeature(): DamlValue {
    const layout = this.session.library.layout(`${ERRORS}:DevErrorType`);
    return new Enum(layout, layout.names.indexOf('UnknownNewFeature'));
  }
}

type Form = readonly [constructor: string, fields?: (details: Details, message: string) => Fields];

const NOT_FOUND: Form = ['ContractNotFound', (d) => d.notFound()];

const crypto = (constructor: string, name: string): Form => [
  'CryptoError',
  (d, cryptoErrorMessage) => ({
    cryptoErrorType: d.variant('CryptoErrorType', constructor, { [name]: d.text('CRYPTO_VALUE') }),
    cryptoErrorMessage,
  }),
];

const upgrade = (constructor: string, fields: (d: Details) => Fields): Form => [
  'UpgradeError',
  (d, errorMessage) => ({
    errorType: d.variant('UpgradeErrorType', constructor, {
      srcTemplateId: d.typeRep('TEMPLATE_ID'),
      dstTemplateId: d.typeRep('TEMPLATE_ID', 1),
      ...fields(d),
    }),
    errorMessage,
  }),
];

/** By Canton's error id. */
const FORMS: Record<string, Form> = {
  CONTRACT_NOT_FOUND: NOT_FOUND,
  CONTRACT_NOT_ACTIVE: NOT_FOUND,
  CONTRACT_KEY_NOT_FOUND: ['ContractKeyNotFound', (d) => ({ contractKey: d.key() })],
  UNRESOLVED_PACKAGE_NAME: [
    'UnresolvedPackageName',
    (d) => ({ packageName: d.text('PACKAGE_NAME') }),
  ],
  DAML_AUTHORIZATION_ERROR: [
    'AuthorizationError',
    (_, authorizationErrorMessage) => ({ authorizationErrorMessage }),
  ],
  DAML_EFFECTFUL_ROLLBACK_ERROR: [
    'EffectfulRollbackError',
    (_, effectfulRollbackErrorMsg) => ({ effectfulRollbackErrorMsg }),
  ],
  DAML_FAILURE: ['FailureStatusError', (d) => ({ failureStatus: d.status() })],
  UNHANDLED_EXCEPTION: ['UnhandledException', () => ({ exc: NONE })],
  INTERPRETATION_USER_ERROR: ['UserError', (d) => ({ userErrorMessage: d.text('EXCEPTION_TEXT') })],
  TEMPLATE_PRECONDITION_VIOLATED: ['TemplatePreconditionViolated'],
  CONTRACT_HASHING_ERROR: [
    'ContractHashingError',
    (d, errorMessage) => ({
      contractId: d.contractId(),
      dstTemplateId: d.typeRep('TEMPLATE_ID'),
      createArg: d.payload(),
      errorMessage,
    }),
  ],
  DISCLOSED_CONTRACT_KEY_HASHING_ERROR: [
    'DisclosedContractKeyHashingError',
    (d) => ({
      contractId: d.contractId(),
      expectedKey: d.key(),
      givenKeyHash: d.text('CONTRACT_KEY_HASH'),
    }),
  ],
  DUPLICATE_CONTRACT_KEY: [
    'DuplicateContractKey',
    (d) => ({
      duplicateContractKey: d.rejection.resources.length > 0 ? new Optional(d.key()) : NONE,
    }),
  ],
  INCONSISTENT_CONTRACT_KEY: ['InconsistentContractKey', (d) => ({ contractKey: d.key() })],
  CREATE_EMPTY_CONTRACT_KEY_MAINTAINERS: [
    'CreateEmptyContractKeyMaintainers',
    (d) => ({ invalidTemplate: d.payload() }),
  ],
  FETCH_EMPTY_CONTRACT_KEY_MAINTAINERS: [
    'FetchEmptyContractKeyMaintainers',
    (d) => ({ failedTemplateKey: d.key() }),
  ],
  WRONGLY_TYPED_CONTRACT: [
    'WronglyTypedContract',
    (d) => ({
      contractId: d.contractId(1),
      expectedTemplateId: d.typeRep('TEMPLATE_ID'),
      actualTemplateId: d.typeRep('TEMPLATE_ID', 1),
    }),
  ],
  CONTRACT_DOES_NOT_IMPLEMENT_INTERFACE: [
    'ContractDoesNotImplementInterface',
    (d) => ({
      contractId: d.contractId(),
      templateId: d.typeRep('TEMPLATE_ID'),
      interfaceId: d.typeRep('INTERFACE_ID'),
    }),
  ],
  CONTRACT_DOES_NOT_IMPLEMENT_REQUIRING_INTERFACE: [
    'ContractDoesNotImplementRequiringInterface',
    (d) => ({
      contractId: d.contractId(),
      templateId: d.typeRep('TEMPLATE_ID'),
      requiredInterfaceId: d.typeRep('INTERFACE_ID'),
      requiringInterfaceId: d.typeRep('INTERFACE_ID', 1),
    }),
  ],
  NON_COMPARABLE_VALUES: ['NonComparableValues'],
  CONTRACT_ID_IN_CONTRACT_KEY: ['ContractIdInContractKey'],
  CONTRACT_ID_COMPARABILITY: [
    'ContractIdComparability',
    (d) => ({ globalExistingContractId: d.text('CONTRACT_ID') }),
  ],
  VALUE_NESTING: ['ValueNesting', () => ({ limit: BigInt(MAX_NESTING) })],
  // A participant does not name the templates, which these lists need.
  LOCAL_VERDICT_LOCKED_CONTRACTS: [
    'LocalVerdictLockedContracts',
    () => ({ localVerdictLockedContracts: NIL }),
  ],
  LOCAL_VERDICT_LOCKED_KEYS: ['LocalVerdictLockedKeys', () => ({ localVerdictLockedKeys: NIL })],
  INTERPRETATION_UPGRADE_ERROR_VALIDATION_FAILED: upgrade('ValidationFailed', (d) => ({
    coid: d.contractId(),
    srcPackageName: d.text('PACKAGE_NAME'),
    dstPackageName: d.text('PACKAGE_NAME', 1),
    originalSignatories: d.parties('PARTIES', 0),
    originalObservers: d.parties('PARTIES', 1),
    originalKeyOpt: d.keyAndMaintainers(0),
    recomputedSignatories: d.parties('PARTIES', 2),
    recomputedObservers: d.parties('PARTIES', 3),
    recomputedKeyOpt: d.keyAndMaintainers(1),
    // SDK 3.3 has only these three.
    signatories: d.parties('PARTIES', 2),
    observers: d.parties('PARTIES', 3),
    keyOpt: d.keyAndMaintainers(1),
  })),
  INTERPRETATION_UPGRADE_ERROR_TRANSLATION_FAILED: upgrade('TranslationFailed', (d) => {
    const id = d.text('NULLABLE_CONTRACT_ID');
    return {
      mCoid: id === 'NULL' ? NONE : new Optional(d.contractId(0, id)),
      createArg: d.payload(),
    };
  }),
  INTERPRETATION_UPGRADE_ERROR_AUTHENTICATION_FAILED: upgrade('AuthenticationFailed', (d) => ({
    coid: d.contractId(),
    createArg: d.payload(),
  })),
  INTERPRETATION_CRYPTO_ERROR_MALFORMED_BYTE_ENCODING: crypto('MalformedByteEncoding', 'value'),
  INTERPRETATION_CRYPTO_ERROR_MALFORMED_KEY: crypto('MalformedKey', 'keyValue'),
  INTERPRETATION_CRYPTO_ERROR_MALFORMED_SIGNATURE: crypto('MalformedSignature', 'signatureValue'),
  INTERPRETATION_DEV_ERROR: [
    'DevError',
    (d, devErrorMessage) => ({ devErrorType: d.newFeature(), devErrorMessage }),
  ],
};

const UNKNOWN: Form = ['UnknownError', (_, unknownErrorMessage) => ({ unknownErrorMessage })];

/** The official runner's name for the cause, where it is not that of the constructor. */
const ERROR_CLASSES: Record<string, string> = {
  DAML_FAILURE: 'FailureStatus',
  DAML_AUTHORIZATION_ERROR: 'FailedAuthorization',
  DAML_EFFECTFUL_ROLLBACK_ERROR: 'EffectfulRollback',
  PARTIES_NOT_ALLOCATED: 'PartiesNotAllocated',
  PACKAGE_NOT_VETTED: 'LookupError',
};

export const errorClassOf = ({ code, unusable }: SubmitRejection): string =>
  unusable ? `Contract${unusable.reason}` : (ERROR_CLASSES[code] ?? (FORMS[code] ?? UNKNOWN)[0]);

export function submitErrorValue(session: Session, rejection: SubmitRejection): DamlValue {
  const details = new Details(session, rejection);
  const { message } = rejection;
  const [name, fields] = FORMS[rejection.code] ?? UNKNOWN;
  const error = (constructor: string, given?: Fields): DamlValue | undefined =>
    details.variant('SubmitError', constructor, given);
  const isKnown = session.library.layout(`${ERRORS}:SubmitError`).names.includes(name);
  try {
    const unknownErrorMessage = `Outdated daml-script library failed to represent ${name} error as SubmitError`;
    return (
      (isKnown && error(name, fields?.(details, message))) ||
      error('UnknownError', { unknownErrorMessage })!
    );
  } catch (cause) {
    if (!(cause instanceof Truncated)) throw cause;
    return error('TruncatedError', { truncatedErrorType: name, truncatedErrorMessage: message })!;
  }
}
