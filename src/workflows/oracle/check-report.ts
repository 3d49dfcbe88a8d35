import { fromHex, toHex, tryHex } from '../../core/base/bytes';
import { PublicKey } from '../../core/crypto';
import { textOf } from '../../core/crypto/binary-input';
import {
  addressOf,
  decodeSignedReport,
  decodeV3,
  recoverOracle,
  reportHash,
  schemaOf,
  type OracleSignature,
  type SignedReport,
} from '../../core/crypto/oracle-report';
import { inputError } from '../../core/base/errors';
import { isJsonObject, looksLikeJson, parseJson } from '../../core/base/json';
import { plural } from '../../core/base/words';
import { formatInstant, nowMicros, SECOND } from '../../core/base/time';
import { decimalWarning, formatPrice } from './decimals';

export const MAX_REPORT_BYTES = 64 * 1024;

/** Who may sign, and how many of them may be faulty. */
export interface OracleSet {
  /** In hex: 20-byte addresses, or public keys (compressed, uncompressed or DER). */
  signers: string[];
  f: number;
}

export interface ReportView {
  configDigest: string;
  epoch: number;
  round: number;
  extraHash: string;
  feedId: string;
  schema: number;
  /** Absent for a schema other than V3. Amounts have 18 places. */
  fields?: Record<
    'validFrom' | 'observedAt' | 'expiresAt' | 'price' | 'bid' | 'ask' | 'nativeFee' | 'linkFee',
    string
  >;
  expired: boolean;
  warnings: string[];
  /** In hex: what the Verifier's `Verify` choice returns. */
  reportData: string;
  /** In hex: what it takes. */
  signedReportBytes: string;
  /** `oracle` is the signer's place in the set, from 0. */
  signatures: { address?: string; oracle?: number }[];
  verdict: 'verified' | 'not-verified' | 'unchecked';
  explanation: string;
}

/** Reads hex, the bytes themselves, or the JSON of the Data Streams API. */
export function readReport(input: Uint8Array | string): Uint8Array {
  if (input.length > MAX_REPORT_BYTES) {
    throw inputError('The report is larger than the limit of 64 KiB.', 'Give a single report.');
  }
  const text = textOf(input)?.trim();
  if (text === undefined) return input as Uint8Array;
  if (text === '') throw inputError('The report is empty.', 'Give one of the API, or its hex.');
  const json = looksLikeJson(text) || text.startsWith('"') ? parseJson(text, 'The report') : text;
  const body = isJsonObject(json) && isJsonObject(json.report) ? json.report : json;
  const hex = isJsonObject(body)
    ? (body.fullReport ?? body.signedReport ?? body.signedReportBytes)
    : body;
  if (typeof hex === 'string') return fromHex(hex, 'The report');
  throw inputError('The JSON has no fullReport.', 'Give one report of the API, or only its hex.');
}

export const configDigestOf = (bytes: Uint8Array): string =>
  toHex(decodeSignedReport(bytes).context.subarray(0, 32));

/** An address, or an uncompressed point. */
function normalSigner(text: string, at: number): string {
  const bytes = tryHex(text);
  if (bytes?.length === 20) return toHex(bytes);
  if (bytes?.length === 88) return toHex(PublicKey.fromDer(bytes).point);
  if (bytes && [33, 64, 65].includes(bytes.length)) {
    const point = bytes.length === 64 ? Uint8Array.of(4, ...bytes) : bytes;
    return toHex(PublicKey.fromPoint('secp256k1', point).point);
  }
  throw inputError(
    `Oracle ${at + 1} is neither an address nor a secp256k1 public key.`,
    'Give 20 bytes, or the key, in hex.',
  );
}

function signerOf(
  hash: Uint8Array,
  signature: OracleSignature,
  signers: string[],
): ReportView['signatures'][number] {
  const stated = recoverOracle(hash, signature);
  // Daml has no key recovery, so a verifier that holds keys does not read the recovery bit.
  for (const point of [0, 1].map((recovery) => recoverOracle(hash, { ...signature, recovery }))) {
    const oracle = point ? signers.indexOf(toHex(point)) : -1;
    if (point && oracle >= 0) return { address: addressOf(point), oracle };
  }
  const address = stated && addressOf(stated);
  const oracle = signers.indexOf(address ?? '');
  return { address, oracle: oracle < 0 ? undefined : oracle };
}

function flawOf(signatures: ReportView['signatures'], f: number): string | undefined {
  const stranger = signatures.findIndex(({ oracle }) => oracle === undefined);
  if (stranger >= 0) {
    return `Signature ${stranger + 1} is by none of the oracles: the report was changed, or these are not its oracles.`;
  }
  if (new Set(signatures.map(({ address }) => address)).size < signatures.length) {
    return 'An oracle has signed more than once.';
  }
  if (signatures.length === f + 1) return undefined;
  return `It has ${plural(signatures.length, 'signature')}, and a verifier takes exactly f + 1 = ${f + 1}.`;
}

function contentOf(
  { report }: SignedReport,
  now: bigint,
): Pick<ReportView, 'fields' | 'expired' | 'warnings'> {
  const schema = schemaOf(report);
  if (schema !== 3) {
    const warnings = [
      `Only V3 is decoded. The fields and expiry of this V${schema} report are not.`,
    ];
    return { expired: false, warnings };
  }
  const { feedId: _feedId, validFrom, observedAt, expiresAt, ...amounts } = decodeV3(report);
  const time = (seconds: bigint): string => formatInstant(seconds * SECOND);
  const expired = expiresAt * SECOND < now;
  return {
    fields: {
      price: formatPrice(amounts.price),
      bid: formatPrice(amounts.bid),
      ask: formatPrice(amounts.ask),
      validFrom: time(validFrom),
      observedAt: time(observedAt),
      expiresAt: time(expiresAt),
      nativeFee: formatPrice(amounts.nativeFee),
      linkFee: formatPrice(amounts.linkFee),
    },
    expired,
    warnings: [
      expired ? `The report expired at ${time(expiresAt)}.` : [],
      validFrom * SECOND > now ? `The report is not valid before ${time(validFrom)}.` : [],
      Object.entries(amounts).flatMap(([name, units]) => decimalWarning(name, units) ?? []),
    ].flat(),
  };
}

/** Decodes a report and, given its oracles, checks its signatures. Expiry is flagged apart. */
export function checkReport(bytes: Uint8Array, set?: OracleSet, now = nowMicros()): ReportView {
  if (set && !(Number.isSafeInteger(set.f) && set.f >= 1)) {
    throw inputError(
      'f is not a whole number from 1.',
      'Give the number of oracles that may fail.',
    );
  }
  const signed = decodeSignedReport(bytes);
  const { context, report } = signed;
  const signers = set?.signers.map(normalSigner) ?? [];
  const signatures = signed.signatures.map((each) => signerOf(reportHash(signed), each, signers));
  const flaw = set && flawOf(signatures, set.f);
  const outcome: Pick<ReportView, 'verdict' | 'explanation'> = !set
    ? { verdict: 'unchecked', explanation: 'No oracles were named, so anyone may have signed it.' }
    : {
        verdict: flaw ? 'not-verified' : 'verified',
        explanation: flaw ?? `${set.f + 1} distinct oracles of ${signers.length} have signed it.`,
      };
  return {
    configDigest: toHex(context.subarray(0, 32)),
    epoch: Buffer.from(context).readUInt32BE(59),
    round: context[63],
    extraHash: toHex(context.subarray(64)),
    feedId: toHex(report.subarray(0, 32)),
    schema: schemaOf(report),
    ...contentOf(signed, now),
    reportData: toHex(report),
    signedReportBytes: toHex(bytes),
    signatures,
    ...outcome,
  };
}
