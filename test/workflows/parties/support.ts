import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { connect, type Network } from '../../../src/core/client';
import { PrivateKey } from '../../../src/core/crypto';
import type { Curve } from '../../../src/core/crypto/curves';
import { KeyStore, type Vault } from '../../../src/workflows/keys/key-store';
import type { PartyContext } from '../../../src/workflows/parties';
import { PING } from '../../../src/workflows/commands/ping';
import {
  executePrepared,
  prepareTransaction,
  signPrepared,
} from '../../../src/workflows/transactions';
import { unique } from '../../support/ledgers';

export const freshKeys = (folder: string, vault?: Vault) =>
  new KeyStore(mkdtempSync(join(folder, 'home-')), vault);

export function memoryVault() {
  const secrets = new Map<string, string>();
  const vault: Vault = {
    get: async (key) => secrets.get(key),
    store: async (key, value) => void secrets.set(key, value),
    delete: async (key) => void secrets.delete(key),
  };
  return { vault, secrets };
}

export async function storeKey(keys: KeyStore, name: string, curve?: Curve, outside = false) {
  const key = PrivateKey.generate(curve);
  await keys.save(outside ? key.publicKey : key, name);
  return key;
}

/** The same nodes, as a user sees them who has only their Ledger APIs. */
export const withoutAdminApi = ({ endpoints }: Network) =>
  connect({
    ...endpoints,
    participants: endpoints.participants.map(({ name, ledgerApi }) => ({ name, ledgerApi })),
  });

export function pingCommands(initiator: string, responder = initiator, id = unique('ping')) {
  const fields = [
    { label: 'id', value: { sum: { case: 'text' as const, value: id } } },
    { label: 'initiator', value: { sum: { case: 'party' as const, value: initiator } } },
    { label: 'responder', value: { sum: { case: 'party' as const, value: responder } } },
  ];
  const value = { templateId: PING, createArguments: { fields } };
  return { actAs: [initiator], commands: [{ command: { case: 'create' as const, value } }] };
}

export const preparePing = ({ network }: PartyContext, party: string, participant?: string) =>
  prepareTransaction(network.participant(participant), pingCommands(party));

/** The proof that a party works: it commits a transaction. */
export async function ping(context: PartyContext, party: string, participant?: string) {
  const signed = await signPrepared(context, await preparePing(context, party, participant));
  return (await executePrepared(context, signed)).transaction?.roots[0].signatories;
}
