// A prepared transaction on its way from the node to its signers and back, and its file forms.
import { create, fromJson, toBinary, type JsonObject, type JsonValue } from '@bufbuild/protobuf';
import {
  PartySignaturesSchema,
  PreparedTransactionSchema,
  PrepareSubmissionResponseSchema,
  type PreparedTransaction,
  type PrepareSubmissionResponse,
} from '#proto/interactive';
import { toBase64, toHex, utf8 } from '../../core/base/bytes';
import { decodeExactly, OverLimit, unknownFieldsOf, type WireSignature } from '../../core/crypto';
import { textOf, tryEncodedBytes } from '../../core/crypto/binary-input';
import { inputError, messageOf, type WorkbenchError } from '../../core/base/errors';
import { MIB } from '../../core/base/files';
import { writeMessage } from '../../core/canton/json';
import { READ_OPTIONS } from '../../core/canton/read-options';
import { isJsonObject, looksLikeJson, parseJson } from '../../core/base/json';

export const MAX_PREPARED_BYTES = 32 * MIB;

const OPENING_BRACE = 0x7b;

export interface PartySignature extends WireSignature {
  party: string;
}

export interface PreparedDocument {
  transaction: PreparedTransaction;
  /** As the input states it: a number, or a name that is not known. */
  scheme?: number | string;
  /** The hash that came with it. It is compared, and never signed. */
  claimedHash?: Uint8Array;
  unknownFields: string[];
  signatures: PartySignature[];
  form: string;
}

function documentOf(
  transaction: PreparedTransaction,
  form: string,
  rest: Partial<PreparedDocument> = {},
): PreparedDocument {
  return {
    transaction,
    form,
    unknownFields: unknownFieldsOf(transaction),
    signatures: [],
    ...rest,
  };
}

export function fromResponse(response: PrepareSubmissionResponse, form: string): PreparedDocument {
  const { preparedTransaction, preparedTransactionHash: hash, hashingSchemeVersion } = response;
  return documentOf(preparedTransaction ?? create(PreparedTransactionSchema), form, {
    scheme: hashingSchemeVersion || undefined,
    claimedHash: hash.length > 0 ? hash : undefined,
  });
}

const unreadable = (what: string, why: string): WorkbenchError =>
  inputError(
    `${what} is not a prepared transaction: ${why}.`,
    'Give a whole prepare response, or its preparedTransaction, as JSON, base64, hex or binary.',
  );

/** Reads a prepare response, an execute request in JSON, or a bare transaction. */
export function readPrepared(input: Uint8Array | string, what = 'The input'): PreparedDocument {
  if (input.length > MAX_PREPARED_BYTES) {
    throw unreadable(what, `it is larger than the limit of ${MAX_PREPARED_BYTES / MIB} MiB`);
  }
  const text = textOf(input)?.trim();
  if (text === '') throw unreadable(what, 'it is empty');
  if (text === undefined) {
    const bytes = typeof input === 'string' ? utf8(input) : input;
    if (bytes[0] !== OPENING_BRACE) return fromBytes(bytes, 'binary', what);
    throw inputError(
      `${what} looks like JSON, but is not UTF-8 or UTF-16 text.`,
      'Save it as UTF-8.',
    );
  }
  if (looksLikeJson(text)) return fromJsonDocument(parseJson(text, what), what);
  const encoded = tryEncodedBytes(text);
  if (!encoded) throw unreadable(what, 'it is text, but neither JSON, base64 nor hex');
  return fromBytes(encoded.bytes, encoded.form, what);
}

// Read with the other's schema, a response and a bare transaction both leave junk in the version.
const isWhole = ({ transaction, metadata }: PreparedTransaction): boolean =>
  metadata !== undefined && /^[\w.-]{1,20}$/.test(transaction?.version ?? '');

function fromBytes(bytes: Uint8Array, form: string, what: string): PreparedDocument {
  const readers = [
    () => documentOf(decodeExactly(PreparedTransactionSchema, bytes), form),
    () => fromResponse(decodeExactly(PrepareSubmissionResponseSchema, bytes), form),
  ];
  let why = `its ${form} content is cut short, damaged, or another kind of message`;
  for (const read of readers) {
    try {
      const document = read();
      if (isWhole(document.transaction)) return document;
    } catch (error) {
      if (error instanceof OverLimit) why = error.message;
    }
  }
  throw unreadable(what, why);
}

/** The first of these members that is there, in camelCase or in grpcurl's snake_case. */
function member(json: unknown, ...names: string[]): unknown {
  if (!isJsonObject(json)) return undefined;
  const snake = (name: string): string => name.replace(/[A-Z]/g, (c) => `_${c.toLowerCase()}`);
  return names.map((name) => json[name] ?? json[snake(name)]).find((v) => v != null && v !== '');
}

function fromJsonDocument(root: unknown, what: string): PreparedDocument {
  // Tools often save the response beside their request.
  const holders = isJsonObject(root) ? [root, ...Object.values(root)] : [];
  const json = holders.find((each) => member(each, 'preparedTransaction')) ?? root;
  const isBare =
    isJsonObject(member(json, 'transaction')) && isJsonObject(member(json, 'metadata'));
  const content =
    member(json, 'preparedTransaction') ?? (isBare ? json : member(json, 'transaction'));

  let document: PreparedDocument;
  if (isJsonObject(content)) document = fromTransactionJson(content, what);
  else if (typeof content === 'string') {
    const encoded = tryEncodedBytes(content);
    if (!encoded) throw unreadable(what, 'its preparedTransaction is neither base64 nor hex');
    document = fromBytes(encoded.bytes, encoded.form, what);
  } else {
    const refusal = member(json, 'cause', 'error');
    throw unreadable(what, refusal ? 'it holds an error' : 'it has no preparedTransaction');
  }
  const hash =
    member(json, 'preparedTransactionHash', 'txHash', 'hash') ??
    member(member(json, 'expected'), 'hash');
  return {
    ...document,
    form: 'JSON',
    scheme: schemeOf(member(json, 'hashingSchemeVersion', 'scheme')) ?? document.scheme,
    claimedHash: hash === undefined ? document.claimedHash : hashOf(hash, what),
    signatures: signaturesOf(member(json, 'partySignatures'), what),
  };
}

function fromTransactionJson(json: JsonObject, what: string): PreparedDocument {
  const read = (ignoreUnknownFields: boolean): PreparedTransaction =>
    fromJson(PreparedTransactionSchema, json, {
      ...READ_OPTIONS,
      ignoreUnknownFields,
    });
  let transaction: PreparedTransaction;
  try {
    transaction = read(true);
  } catch (error) {
    throw unreadable(what, messageOf(error).slice(0, 300));
  }
  if (!isWhole(transaction)) throw unreadable(what, 'its transaction or metadata is missing');
  try {
    return documentOf(read(false), 'JSON');
  } catch (error) {
    const [, type, key] = /(\w+) from JSON: key "(.{0,100}?)"/s.exec(messageOf(error)) ?? [];
    return documentOf(transaction, 'JSON', {
      unknownFields: [`${type ?? 'A'} field ${key ?? ''}`],
    });
  }
}

function schemeOf(value: unknown): number | string | undefined {
  if (value === undefined) return undefined;
  const text = typeof value === 'string' ? value : JSON.stringify(value);
  if (/^(0|(HASHING_SCHEME_VERSION_)?UNSPECIFIED)$/i.test(text)) return undefined;
  const digits = /^(?:HASHING_SCHEME_VERSION_)?V?(\d{1,9})$/i.exec(text)?.[1];
  return digits ? Number(digits) : text.slice(0, 60);
}

function hashOf(value: unknown, what: string): Uint8Array {
  const bytes = typeof value === 'string' ? tryEncodedBytes(value)?.bytes : undefined;
  if (!bytes) throw unreadable(what, 'its hash is neither base64 nor hex');
  // Canton's logs and the validator API write it as a multihash.
  return bytes.length === 34 && toHex(bytes).startsWith('1220') ? bytes.subarray(2) : bytes;
}

function signaturesOf(json: unknown, what: string): PartySignature[] {
  if (json === undefined) return [];
  try {
    const parsed = fromJson(PartySignaturesSchema, json as JsonValue, {
      ignoreUnknownFields: true,
    });
    return parsed.signatures.flatMap(({ party, signatures }) =>
      signatures.map(({ format, signature, signedBy, signingAlgorithmSpec }) => ({
        party,
        format,
        signature,
        signedBy,
        signingAlgorithmSpec,
      })),
    );
  } catch {
    throw unreadable(what, 'its partySignatures cannot be read');
  }
}

export function signaturesByParty({
  signatures,
}: PreparedDocument): { party: string; signatures: WireSignature[] }[] {
  return [...new Set(signatures.map(({ party }) => party))].map((party) => ({
    party,
    signatures: signatures.filter((signature) => signature.party === party),
  }));
}

/** With the member names of the JSON Ledger API's prepare response and execute request. */
export function preparedToJson(document: PreparedDocument): Record<string, unknown> {
  const { transaction, scheme, claimedHash, unknownFields, signatures } = document;
  if (unknownFields.length > unknownFieldsOf(transaction).length) {
    throw inputError(
      'The transaction has fields that are not known, and saving it would drop them.',
      'Keep the original file.',
    );
  }
  const partySignatures = create(PartySignaturesSchema, {
    signatures: signaturesByParty(document),
  });
  return {
    preparedTransaction: toBase64(toBinary(PreparedTransactionSchema, transaction)),
    preparedTransactionHash: claimedHash && toBase64(claimedHash),
    hashingSchemeVersion: typeof scheme === 'number' ? `HASHING_SCHEME_VERSION_V${scheme}` : scheme,
    partySignatures:
      signatures.length > 0
        ? JSON.parse(writeMessage(PartySignaturesSchema, partySignatures))
        : undefined,
  };
}

export const writePrepared = (document: PreparedDocument): string =>
  `${JSON.stringify(preparedToJson(document), null, 2)}\n`;
