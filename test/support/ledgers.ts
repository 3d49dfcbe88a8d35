// Suites run on a network of two participants, each connected to two synchronizers.
import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, describe, inject } from 'vitest';
import { connect, type Network } from '../../src/core/client';
import type { NetworkEndpoints } from '../../src/core/canton/endpoints';
import { startEmbeddedLedger } from './embedded-ledger';
import { needs } from './outside';
import { hasCanton, startPrivateCanton } from './private-canton';

export type LedgerKind = 'embedded' | 'canton';

/** `network()` may be called inside tests and hooks. */
type Suite = (network: () => Network, kind: LedgerKind) => void;

/** Real Canton is shared between suites, so names on it must not collide. */
export const unique = (prefix: string) => `${prefix}-${randomUUID().slice(0, 8)}`;

export const isByJson = process.env.CANTON_TEST_TRANSPORT === 'json';

/** Where Canton's JSON API answers otherwise than its gRPC API. */
export const byTransport = <T>(grpc: T, json: T) => (isByJson ? json : grpc);

interface Running {
  endpoints: NetworkEndpoints;
  stop?: () => Promise<unknown>;
}

function suiteOn(kind: LedgerKind, start: () => Promise<Running>, suite: Suite) {
  let running: Running | undefined;
  let network: Network;
  beforeAll(async () => {
    running = await start();
    const open = isByJson ? (await import('./json-channel')).connectByJson : connect;
    network = open(running.endpoints);
  });
  afterAll(async () => {
    network?.close();
    await running?.stop?.();
  });
  suite(() => network, kind);
}

/** Each such suite has an embedded ledger to itself. It runs from dist/, so build first. */
export function onEmbedded(title: string, suite: Suite) {
  const start = () => startEmbeddedLedger({ participants: 2, synchronizers: 2 });
  describe(`${title} [embedded]`, () => suiteOn('embedded', start, suite));
}

export function onRealCanton(title: string, suite: Suite) {
  const endpoints = inject('canton');
  needs('CANTON_HOME (real Canton)', endpoints, `${title} [canton]`, () =>
    suiteOn('canton', async () => ({ endpoints: endpoints! }), suite),
  );
}

/** For suites that prune, repair or disconnect, which would disturb the others. */
export function onPrivateCanton(
  title: string,
  settings: Parameters<typeof startPrivateCanton>[0],
  suite: Suite,
) {
  needs('CANTON_HOME (real Canton)', hasCanton, `${title} [canton]`, () =>
    suiteOn('canton', () => startPrivateCanton(settings), suite),
  );
}

export function onEveryLedger(title: string, suite: Suite) {
  onEmbedded(title, suite);
  onRealCanton(title, suite);
}
