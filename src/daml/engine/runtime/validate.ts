// What the Ledger API refuses in a command before it looks at any package.
import type { Value } from '#proto/value';
import { formatInstant } from '../../../core/base/time';
import type { Ref } from '../../lf/ast';
import { MAX_NESTING } from './api-values';
import { isDate, isTimestamp, MAX_MICROS, MIN_MICROS } from './calendar';
import { Failure } from './failure';
import { MAX_DIGITS } from './numeric';
import { isPartyId } from './parties';

const invalidArgument = (text: string): Failure =>
  new Failure('INVALID_ARGUMENT', `The submitted request has invalid arguments: ${text}`);

const invalidField = (field: string, text: string): Failure =>
  new Failure(
    'INVALID_FIELD',
    `The submitted command has a field with invalid value: Invalid field ${field}: ${text}`,
  );

export function required<T>(value: T | undefined, field: string): T {
  if (value !== undefined && value !== '') return value;
  throw new Failure(
    'MISSING_FIELD',
    `The submitted command is missing a mandatory field: ${field}`,
    {
      metadata: { field_name: field },
    },
  );
}

const isName = (text: string): boolean => /^[A-Za-z_$][\w$]{0,999}$/.test(text);
const notName = (text: string): string => `"${text}" is not a Daml-LF name`;

export function validName(text: string, field: string): string {
  if (isName(required(text, field))) return text;
  throw invalidField(field, notName(text));
}

const PACKAGE_ID = /^[\w -]{1,64}$/;
const PACKAGE_ID_OR_NAME = /^(#[\w-]{1,255}|[\w -]{1,64})$/;

export function validRef(ref: Ref, packageForm = PACKAGE_ID_OR_NAME): Ref {
  if (!ref.moduleName.split('.').every(isName)) {
    throw invalidField('module_name', notName(ref.moduleName));
  }
  if (!ref.entityName.split('.').every(isName)) {
    throw invalidField('entity_name', notName(ref.entityName));
  }
  // Canton calls an empty one missing in a value, and invalid in a template's id.
  if (packageForm !== PACKAGE_ID_OR_NAME) required(ref.packageId, 'package_id');
  if (packageForm.test(ref.packageId)) return ref;
  throw invalidField('package_id', `"${ref.packageId}" is not a package id`);
}

const isContractId = (text: string): boolean =>
  /^(00[0-9a-f]{64}([0-9a-f]{2}){0,94}|01[0-9a-f]{24}([0-9a-f]{2}){0,33})$/.test(text);
const notContractId = (text: string): string => `cannot parse ContractId "${text}"`;

function checkSuffixed(id: string): string {
  if (id.length > (id.startsWith('00') ? 66 : 26)) return id;
  throw new Failure(
    'COMMAND_PREPROCESSING_FAILED',
    `Illegal Contract ID "${id}", non-suffixed V${Number(id[1]) + 1} Contract IDs are forbidden`,
  );
}

export function validContractId(text: string): string {
  if (isContractId(required(text, 'contract_id'))) return checkSuffixed(text);
  throw invalidField('contract_id', notContractId(text));
}

function isNumeric(text: string): boolean {
  const match = /^[+-]?(\d{1,38})(?:\.(\d{0,37}))?$/.exec(text);
  if (!match) return false;
  const [, whole, places = ''] = match;
  return whole.replace(/^0+/, '').length + places.replace(/0+$/, '').length <= MAX_DIGITS;
}

function idOf({ sum }: Value): Ref | undefined {
  if (sum.case === 'record') return sum.value.recordId;
  if (sum.case === 'variant') return sum.value.variantId;
  return sum.case === 'enum' ? sum.value.enumId : undefined;
}

function faultIn({ sum }: Value): string | undefined {
  switch (sum.case) {
    case 'contractId':
      if (!isContractId(sum.value)) return notContractId(sum.value);
      checkSuffixed(sum.value);
      return undefined;
    case 'numeric':
      return isNumeric(sum.value) ? undefined : `Could not read Numeric string "${sum.value}"`;
    case 'party':
      return isPartyId(sum.value) ? undefined : `"${sum.value}" is not a Daml-LF Party`;
    case 'timestamp':
      if (isTimestamp(sum.value)) return undefined;
      return `cannot interpret ${sum.value} as Timestamp: it must lie between ${formatInstant(MIN_MICROS)} and ${formatInstant(MAX_MICROS)}`;
    case 'date':
      return isDate(sum.value) ? undefined : `out of bound Date ${sum.value}`;
    case 'record': {
      const bad = sum.value.fields.find(({ label }) => label && !isName(label));
      return bad && notName(bad.label);
    }
    case 'textMap': {
      const seen = new Set<string>();
      const twice = sum.value.entries.find(({ key }) => seen.size === seen.add(key).size);
      return twice && `key ${twice.key} duplicated when trying to build map`;
    }
    default:
      return undefined;
  }
}

/** Parts that are nested too deeply are left for the typed reading to refuse. */
export function validValue(given: Value | undefined, field = 'value', nesting = 0): Value {
  const value = required(given, field);
  if (nesting > MAX_NESTING) return value;
  const { sum } = value;
  required(sum.case, 'value');
  const id = idOf(value);
  if (id) validRef(id, PACKAGE_ID);
  const fault = faultIn(value);
  if (fault) throw invalidArgument(fault);
  const check = (part: Value | undefined, name = 'value'): Value =>
    validValue(part, name, nesting + 1);
  if (sum.case === 'record') for (const field of sum.value.fields) check(field.value);
  else if (sum.case === 'list') for (const item of sum.value.elements) check(item);
  else if (sum.case === 'optional' && sum.value.value) check(sum.value.value);
  else if (sum.case === 'enum') validName(sum.value.constructor$, 'value');
  else if (sum.case === 'textMap') for (const entry of sum.value.entries) check(entry.value);
  else if (sum.case === 'variant') {
    validName(sum.value.constructor$, 'constructor');
    check(sum.value.value);
  } else if (sum.case === 'genMap') {
    for (const entry of sum.value.entries) {
      check(entry.key, 'key');
      check(entry.value);
    }
  }
  return value;
}
