// Chainlink Data Streams reports. A signed one is the Ethereum ABI encoding of
// (bytes32[3] context, bytes report, bytes32[] rs, bytes32[] ss, bytes32 vs).
import { secp256k1 } from '@noble/curves/secp256k1.js';
import { bytesToNumberBE, numberToBytesBE } from '@noble/curves/utils.js';
import { keccak_256 } from '@noble/hashes/sha3.js';
import { concatBytes, toHex } from '../base/bytes';
import { inputError } from '../base/errors';

const WORD = 32;
const HEAD_WORDS = 7;

export interface OracleSignature {
  /** r and s, side by side. */
  compact: Uint8Array;
  recovery: number;
}

export interface SignedReport {
  /** The config digest, the epoch and round, and an extra hash. */
  context: Uint8Array;
  report: Uint8Array;
  signatures: OracleSignature[];
}

/** Times are seconds; fees and prices count units of 10^-18. */
export interface ReportV3 {
  feedId: Uint8Array;
  validFrom: bigint;
  observedAt: bigint;
  nativeFee: bigint;
  linkFee: bigint;
  expiresAt: bigint;
  price: bigint;
  bid: bigint;
  ask: bigint;
}

const V3_FIELDS = [
  ['validFrom', 'uint', 32],
  ['observedAt', 'uint', 32],
  ['nativeFee', 'uint', 192],
  ['linkFee', 'uint', 192],
  ['expiresAt', 'uint', 32],
  ['price', 'int', 192],
  ['bid', 'int', 192],
  ['ask', 'int', 192],
] as const;

const malformed = (cause: string): Error =>
  inputError(
    `This is not a signed report: ${cause}.`,
    'Give the whole fullReport of the Data Streams API, in hex.',
  );

function slice(bytes: Uint8Array, start: bigint, length: bigint, what: string): Uint8Array {
  if (start + length > BigInt(bytes.length)) throw malformed(`it ends inside its ${what}`);
  return bytes.subarray(Number(start), Number(start + length));
}

const wordAt = (bytes: Uint8Array, index: number): Uint8Array =>
  bytes.subarray(index * WORD, (index + 1) * WORD);

const word = (value: bigint | number): Uint8Array =>
  numberToBytesBE(BigInt.asUintN(256, BigInt(value)), WORD);

export function decodeSignedReport(bytes: Uint8Array): SignedReport {
  const head = slice(bytes, 0n, BigInt(HEAD_WORDS * WORD), 'header');
  const dynamic = (index: number, itemSize: bigint, what: string): Uint8Array => {
    const start = bytesToNumberBE(wordAt(head, index));
    const count = bytesToNumberBE(slice(bytes, start, 32n, what));
    return slice(bytes, start + 32n, count * itemSize, what);
  };
  const report = dynamic(3, 1n, 'report');
  const [rs, ss] = [dynamic(4, 32n, 'signatures'), dynamic(5, 32n, 'signatures')];
  if (report.length < WORD) throw malformed('its report has no feed id');
  if (rs.length !== ss.length) throw malformed('it has unequal numbers of r and s values');
  if (rs.length > WORD * WORD) throw malformed(`it has more than ${WORD} signatures`);
  const signatures = Array.from({ length: rs.length / WORD }, (_, at) => ({
    compact: concatBytes([wordAt(rs, at), wordAt(ss, at)]),
    recovery: wordAt(head, 6)[at],
  }));
  return { context: head.subarray(0, 3 * WORD), report, signatures };
}

export function encodeSignedReport({ context, report, signatures }: SignedReport): Uint8Array {
  const padding = new Uint8Array((WORD - (report.length % WORD)) % WORD);
  const halves = (half: number): Uint8Array =>
    concatBytes([word(signatures.length), ...signatures.map((s) => wordAt(s.compact, half))]);
  const tails = [concatBytes([word(report.length), report, padding]), halves(0), halves(1)];
  const offsets = tails.map((_, at) =>
    word(tails.slice(0, at).reduce((sum, tail) => sum + tail.length, HEAD_WORDS * WORD)),
  );
  const recoveries = Uint8Array.from({ length: WORD }, (_, at) => signatures[at]?.recovery ?? 0);
  return concatBytes([context, ...offsets, recoveries, ...tails]);
}

/** A feed id starts with the version of its reports' schema. */
export const schemaOf = (report: Uint8Array): number => (report[0] << 8) | report[1];

const fits = (value: bigint, kind: 'int' | 'uint', bits: number): boolean =>
  value === (kind === 'int' ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value));

export function decodeV3(report: Uint8Array): ReportV3 {
  if (report.length < (1 + V3_FIELDS.length) * WORD) throw malformed('its V3 report is cut short');
  const fields = V3_FIELDS.map(([name, kind, bits], at) => {
    const value = BigInt.asIntN(256, bytesToNumberBE(wordAt(report, at + 1)));
    if (!fits(value, kind, bits)) throw malformed(`its ${name} is not a ${kind}${bits}`);
    return [name, value];
  });
  return { feedId: wordAt(report, 0), ...Object.fromEntries(fields) } as ReportV3;
}

export function encodeV3(report: ReportV3): Uint8Array {
  const words = V3_FIELDS.map(([name, kind, bits]) => {
    if (fits(report[name], kind, bits)) return word(report[name]);
    throw inputError(`The ${name} does not fit a report's ${kind}${bits}.`, 'Give a smaller one.');
  });
  return concatBytes([report.feedId, ...words]);
}

/** What each oracle signs, with no further hashing. */
export const reportHash = ({ report, context }: Omit<SignedReport, 'signatures'>): Uint8Array =>
  keccak_256(concatBytes([keccak_256(report), context]));

export function signAsOracle(hash: Uint8Array, secret: Uint8Array): OracleSignature {
  const signed = secp256k1.sign(hash, secret, { prehash: false, format: 'recovered' });
  return { compact: signed.subarray(1), recovery: signed[0] };
}

/** The uncompressed public key under which the signature holds, if there is one. */
export function recoverOracle(
  hash: Uint8Array,
  signature: OracleSignature,
): Uint8Array | undefined {
  try {
    const parsed = secp256k1.Signature.fromBytes(signature.compact, 'compact');
    return parsed.addRecoveryBit(signature.recovery).recoverPublicKey(hash).toBytes(false);
  } catch {
    return undefined;
  }
}

/** The Ethereum address of an uncompressed public key, in lower-case hex. */
export const addressOf = (point: Uint8Array): string =>
  toHex(keccak_256(point.subarray(1)).subarray(12));
