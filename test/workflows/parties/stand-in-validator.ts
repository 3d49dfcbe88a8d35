// A Splice validator's two onboarding endpoints, after their published schema. It builds the three
// transactions that a validator builds, and forwards the signed ones to a participant's Admin API.
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { TopologyManagerWriteService } from '#proto/topology-admin';
import { fromBase64, fromHex, toBase64, toHex } from '../../../src/core/base/bytes';
import { connect, type Network } from '../../../src/core/client';
import { decodeTopology, PublicKey, topologyHash, toWireSignature } from '../../../src/core/crypto';
import { uidOf } from '../../../src/workflows/parties/hosts';
import { buildTopology, type Intent } from '../../../src/workflows/parties/intent';
import { authorize } from '../../../src/workflows/parties/send-change';
import { storeOf } from '../../../src/workflows/parties/topology-reader';
import { SECOND, toDuration } from '../../../src/core/base/time';

const BASE = '/api/validator/v0/admin/external-party/topology';

type Body = ReturnType<typeof JSON.parse>;

export interface Faults {
  intent?: (asked: Intent) => Intent;
  hash?: string;
  status?: number;
}

export async function standInValidator(network: Network, faults: Faults = {}) {
  const participant = network.participant();
  const synchronizerId = network.synchronizer().id;
  const paths: string[] = [];

  async function generate({ party_hint, public_key }: Body) {
    const key = PublicKey.fromPoint('ed25519', fromHex(public_key));
    const intent: Intent = {
      party: `${party_hint}::${key.fingerprint}`,
      namespaceKey: key,
      signingKeys: [key],
      keyThreshold: 1,
      hosts: [{ uid: await uidOf(participant), permission: 'confirmation' }],
      confirmationThreshold: 1,
    };
    const topology_txs = buildTopology(faults.intent?.(intent) ?? intent, true).map((bytes) => ({
      topology_tx: toBase64(bytes),
      hash: faults.hash ?? toHex(topologyHash(bytes)),
    }));
    return { party_id: intent.party, topology_txs };
  }

  async function submit({ public_key, signed_topology_txs }: Body) {
    const key = PublicKey.fromPoint('ed25519', fromHex(public_key));
    const transactions = (signed_topology_txs as Body[]).map((each, index) => ({
      transaction: fromBase64(each.topology_tx),
      signatures: [toWireSignature(key, fromHex(each.signed_hash))],
      proposal: index === 2,
    }));
    await participant.admin.service(TopologyManagerWriteService).addTransactions({
      transactions,
      store: storeOf(synchronizerId),
      waitToBecomeEffective: toDuration(60n * SECOND),
    });
    const hosting = decodeTopology(transactions[2].transaction);
    await authorize(participant, synchronizerId, hosting.hash, {});
    return { party_id: (hosting.transaction.mapping!.mapping.value as Body).party };
  }

  const server = createServer(async (request, response) => {
    paths.push(request.url!.replace(BASE, ''));
    try {
      const handle = { [`${BASE}/generate`]: generate, [`${BASE}/submit`]: submit }[request.url!];
      if (faults.status || !handle) throw new Error('not today');
      response.end(JSON.stringify(await handle(await json(request))));
    } catch (error) {
      response.writeHead(faults.status ?? 400).end(JSON.stringify({ error: String(error) }));
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const validatorApi = `http://127.0.0.1:${(server.address() as AddressInfo).port}/api/validator`;
  const [first, ...rest] = network.endpoints.participants;
  const through = connect({
    ...network.endpoints,
    participants: [{ ...first, validatorApi }, ...rest],
  });
  return {
    network: through,
    paths,
    close() {
      through.close();
      server.close();
      server.closeAllConnections();
    },
  };
}
