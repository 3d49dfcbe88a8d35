// The forms of the Ledger API's strings and offsets.
import type { Identifier } from '#proto/value';
import type { WireSignature } from '../../core/crypto';
import { invalid, invalidArgument, invalidField, missingField, unreadable } from './errors';

export function required<T>(value: T | undefined, field: string): T {
  if (value === undefined || value === '') throw missingField(field);
  return value;
}

function complaintAbout(
  text: string,
  what: string,
  stray: RegExp,
  max: number,
): string | undefined {
  if (!text) return `${what} is empty`;
  if (text.length > max) return `${what} is too long (max: ${max})`;
  const found = stray.exec(text)?.[0];
  return (
    found && `non expected character 0x${found.charCodeAt(0).toString(16)} in ${what} "${text}"`
  );
}

const partyComplaint = (text: string): string | undefined =>
  complaintAbout(text, 'Daml-LF Party', /[^\w:\- ]/, 255);

export function party(text: string, field?: string): string {
  const complaint = partyComplaint(text);
  if (!complaint) return text;
  throw field ? invalidField(field, complaint) : invalidArgument(complaint);
}

/** Sorted, each once. */
export const parties = (list: string[], field?: string): string[] =>
  [...new Set(list.map((each) => party(each, field)))].sort();

/** The part of a party's id before its namespace. */
export function partyHint(text: string): string {
  const complaint = text.includes('::')
    ? `String contains reserved delimiter \`::\`.`
    : complaintAbout(text, 'Daml-LF Party', /[^\w:\- ]/, 185);
  if (complaint) throw invalidArgument(complaint);
  return text;
}

const ledgerStringComplaint = (text: string): string | undefined =>
  complaintAbout(text, 'Daml-LF Ledger String', /[^\w.:\-#/ ]/, 255);

export function ledgerString(text: string, field?: string): string {
  const complaint = text && ledgerStringComplaint(text);
  if (complaint) throw field ? invalidField(field, complaint) : invalidArgument(complaint);
  return text;
}

export function userId(text: string, field = 'user_id'): string {
  const complaint = complaintAbout(required(text, field), 'User ID', /[^\w@^$.!`\-#+'~|:()]/, 128);
  if (complaint) throw invalidField(field, complaint);
  return text;
}

export function contractId(text: string, field = 'contract_id'): string {
  if (/^0[01](?:[0-9a-f]{2}){12,126}$/.test(required(text, field))) return text;
  throw invalidField(field, `cannot parse ContractId "${text}"`);
}

export const uidComplaint = (text: string): string | undefined =>
  text.includes('::') ? undefined : `Invalid unique identifier \`${text}\` with missing namespace.`;

export const packageIdComplaint = (text: string): string | undefined =>
  complaintAbout(text, 'Daml-LF Package ID', /[^\w\- ]/, 64);

/** Of a synchronizer or a participant. */
export function uid(text: string, field: string): string {
  const complaint = uidComplaint(required(text, field));
  if (complaint) throw invalidField(field, complaint);
  return text;
}

export const synchronizerId = (text: string, field = 'synchronizer_id'): string => uid(text, field);

export function packageId(text: string): string {
  const complaint = packageIdComplaint(text);
  if (complaint) throw invalidArgument(`Invalid package id: ${complaint}`);
  return text;
}

export function packageName(text: string, field = 'package_name'): string {
  const complaint = complaintAbout(required(text, field), 'Daml-LF Package Name', /[^\w-]/, 255);
  if (complaint) throw invalidField(field, complaint);
  return text;
}

/** For the fields that Canton reads with the Admin API's decoders, whose refusals are all alike. */
export function readable(field: string, complaint: string | undefined): void {
  if (complaint) throw unreadable(`ValueConversionError(${field},${complaint})`);
}

/** Canton reads this field while it authorizes the call, hence the error id. */
export function identityProviderId(text: string): void {
  const complaint = text && ledgerStringComplaint(text);
  if (complaint) throw invalid('INVALID_TOKEN', `Invalid field identity_provider_id: ${complaint}`);
}

export function signature({ format, signedBy, signingAlgorithmSpec }: WireSignature): void {
  const field = 'SinglePartySignatures.signature';
  if (!format) throw invalidField('format', 'A signature must state its format');
  party(signedBy, field);
  if (!signingAlgorithmSpec)
    throw invalidField(field, 'A signature must state its signing_algorithm_spec');
}

export function identifier(value: Identifier | undefined, field: string): Identifier {
  const found = required(value, field);
  required(found.packageId, 'package_id');
  required(found.moduleName, 'module_name');
  required(found.entityName, 'entity_name');
  return found;
}

export function offset(value: bigint, field: string): bigint {
  if (value >= 0n) return value;
  throw invalid(
    'NEGATIVE_OFFSET',
    `Offset ${value} in ${field} is a negative integer: the offset in ${field} field has to be a non-negative integer (>=0)`,
  );
}

export function positiveOffset(value: bigint, field: string): bigint {
  if (value > 0n) return value;
  throw invalid(
    'NON_POSITIVE_OFFSET',
    `Offset ${value} in ${field} is not a positive integer: the offset has to be a positive integer (>0)`,
  );
}

export interface Page<Item> {
  items: Item[];
  nextPageToken: string;
}

export const pageTokenOf = (key: string): string => Buffer.from(key).toString('base64url');

interface PageRequest {
  pageToken: string;
  pageSize: number;
}

/**
 * One page of a listing in the order of its keys. The token is the last key that was sent.
 * `itemsAfter` gives the items past a key, in order; no more than `count` of them are read.
 */
export function pageFrom<Item>(
  itemsAfter: (key: string, count: number) => Iterable<Item>,
  keyOf: (item: Item) => string,
  { pageToken, pageSize }: PageRequest,
  maxSize: number,
  refuseToken: (reason: string) => Error = invalidArgument,
): Page<Item> {
  if (pageSize < 0) throw invalidArgument('Page size must be non-negative');
  if (pageSize > maxSize) {
    throw invalidArgument(`Page size must not exceed the server's maximum of ${maxSize}`);
  }
  const after = Buffer.from(pageToken, 'base64url').toString();
  if (pageTokenOf(after) !== pageToken) {
    throw refuseToken('Invalid page token');
  }
  const size = pageSize || maxSize;
  const items: Item[] = [];
  for (const item of itemsAfter(after, size + 1)) {
    if (items.length === size) return { items, nextPageToken: pageTokenOf(keyOf(items[size - 1])) };
    items.push(item);
  }
  return { items, nextPageToken: '' };
}

/** As `pageFrom`, for a short listing in any order. */
export function pageOf<Item>(
  all: Item[],
  keyOf: (item: Item) => string,
  request: PageRequest,
  maxSize: number,
  refuseToken?: (reason: string) => Error,
): Page<Item> {
  const itemsAfter = (after: string): Item[] =>
    all.filter((item) => keyOf(item) > after).sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));
  return pageFrom(itemsAfter, keyOf, request, maxSize, refuseToken);
}

const MAX_PAGE_SIZE = 10_000;

export function pageSize(given: number | undefined, otherwise: number): number {
  if (given === undefined) return otherwise;
  if (given > 0 && given <= MAX_PAGE_SIZE) return given;
  throw invalidArgument(`max_page_size must lie between 1 and ${MAX_PAGE_SIZE}`);
}

export function updateId(text: string): string {
  if (/^1220[0-9a-f]{64}$/.test(required(text, 'update_id'))) return text;
  throw invalidArgument(`"${text}" is not an update id`);
}
