// Calls Splice's services as an app does, and remembers each exchange for the check against OpenAPI.
import { expect } from 'vitest';
import type { Network } from '../../src/core/client';
import { signToken } from '../../src/core/crypto/tokens/jwt';
import type { Roles } from '../../src/splice/ledger/localnet';
import { startSpliceNetwork } from '../../src/splice/network';
import { darFile } from '../support/outside';

export const SPLICE_DARS = ['splice-wallet-0.1.23.dar', 'splice-amulet-0.1.22.dar'].map(darFile);

export const localNetToken = (sub: string) =>
  signToken({ secret: 'unsafe' }, { sub, aud: 'https://canton.network.global' });

export const startSplice = (config = {}) =>
  startSpliceNetwork({ spliceDars: SPLICE_DARS, ...config });

export interface Running {
  network: Network;
  roles: Roles;
  endpoints: Network['endpoints'];
  tokenOf(user: string): Promise<string>;
  stop(): void;
}

export interface Exchange {
  verb: string;
  path: string;
  status: number;
  json: ReturnType<typeof JSON.parse>;
}

export const exchanges: Exchange[] = [];

export function caller(base: string, token?: string) {
  async function send(
    path: string,
    body?: unknown,
    verb = body ? 'POST' : 'GET',
  ): Promise<Exchange> {
    const response = await fetch(base + path, {
      method: verb,
      headers: token ? { authorization: `Bearer ${token}` } : {},
      body: body === undefined ? undefined : JSON.stringify(body),
    });
    const text = await response.text();
    const { pathname } = new URL(base + path);
    const exchange = {
      verb,
      path: pathname,
      status: response.status,
      json: text ? JSON.parse(text) : undefined,
    };
    exchanges.push(exchange);
    return exchange;
  }
  async function ok(...args: Parameters<typeof send>) {
    const { status, json } = await send(...args);
    expect(status, JSON.stringify(json)).toBe(200);
    return json;
  }
  return Object.assign(ok, { send });
}

export type Caller = ReturnType<typeof caller>;

export const coins = async (wallet: Caller) =>
  Number((await wallet('/v0/wallet/balance')).effective_unlocked_qty);

export const inAnHour = (now = Date.now()) => (now + 3_600_000) * 1000;

export const pay = (wallet: Caller, receiver: string, amount: string, more = {}) =>
  wallet('/v0/wallet/token-standard/transfers', {
    receiver_party_id: receiver,
    amount,
    description: 'Lunch',
    expires_at: inAnHour(),
    tracking_id: crypto.randomUUID(),
    ...more,
  });
