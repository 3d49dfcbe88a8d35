// Oracles for development. Their keys are the same everywhere, so anyone can sign as them.
import { sha256 } from '@noble/hashes/sha2.js';
import { concatBytes, toHex, tryHex, utf8 } from '../../core/base/bytes';
import { PrivateKey } from '../../core/crypto';
import {
  encodeSignedReport,
  encodeV3,
  reportHash,
  schemaOf,
  signAsOracle,
} from '../../core/crypto/oracle-report';
import { inputError } from '../../core/base/errors';
import { DAY, nowMicros, SECOND } from '../../core/base/time';
import type { OracleSet } from './check-report';
import { parsePrice } from './decimals';

const F = 1;

const derived = (label: string): Uint8Array =>
  sha256(utf8(`canton-workbench test oracle ${label}`));

const secrets = (): Uint8Array[] => Array.from({ length: 3 * F + 1 }, (_, at) => derived(`${at}`));

/** Has the shape of the argument of Chainlink's `SetViewConfig` choice. */
export const localOracles = (): OracleSet & { configDigest: string } => ({
  configDigest: toHex(derived('config')),
  signers: secrets().map((secret) => toHex(new PrivateKey('secp256k1', secret).publicKey.point)),
  f: F,
});

export interface Quote {
  price: string;
  /** The price unless given. */
  bid?: string;
  ask?: string;
  /** A V3 feed id in hex, or any name, from which one is derived. */
  feed?: string;
  /** Microseconds; now, and a day, unless given. */
  observedAt?: bigint;
  validFor?: bigint;
}

function feedIdOf(feed: string): Uint8Array {
  if (!/^(0x[0-9a-f]*|[0-9a-f]{64})$/i.test(feed)) {
    return concatBytes([Uint8Array.of(0, 3), derived(`feed ${feed}`).subarray(2)]);
  }
  const id = tryHex(feed);
  if (id?.length === 32 && schemaOf(id) === 3) return id;
  throw inputError('This is not a V3 feed id.', 'Give 32 bytes that start with 0003, or a name.');
}

/** A V3 report with f + 1 signatures of the local oracles. */
export function signQuote(quote: Quote): Uint8Array {
  const { price, observedAt = nowMicros(), validFor = DAY } = quote;
  const report = encodeV3({
    feedId: feedIdOf(quote.feed?.trim() || 'TEST/USD'),
    validFrom: observedAt / SECOND,
    observedAt: observedAt / SECOND,
    expiresAt: (observedAt + validFor) / SECOND,
    nativeFee: 0n,
    linkFee: 0n,
    price: parsePrice(price, 'price'),
    bid: parsePrice(quote.bid || price, 'bid'),
    ask: parsePrice(quote.ask || price, 'ask'),
  });
  const context = concatBytes([derived('config'), new Uint8Array(64)]);
  const hash = reportHash({ context, report });
  const signatures = secrets()
    .slice(0, F + 1)
    .map((secret) => signAsOracle(hash, secret));
  return encodeSignedReport({ context, report, signatures });
}
