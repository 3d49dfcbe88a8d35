// Replays the calls that were recorded on real Canton. Ids, offsets and keys differ between ledgers,
// so each request is translated; each answer must have Canton's status, error id and fields.
import { createRegistry, fromJson, toJson, type DescService } from '@bufbuild/protobuf';
import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import * as participantAdmin from '#proto/admin-participant';
import * as interactive from '#proto/interactive';
import * as ledger from '#proto/ledger';
import * as ledgerAdmin from '#proto/ledger-admin';
import * as mediator from '#proto/mediator-admin';
import { file_rpc_status } from '#proto/rpc-status';
import * as sequencer from '#proto/sequencer-admin';
import * as topology from '#proto/topology-admin';
import { fromBase64, toBase64 } from '../../src/core/base/bytes';
import { connect, type Network } from '../../src/core/client';
import { isRpcError } from '../../src/core/canton/rpc-error';
import { PrivateKey } from '../../src/core/crypto';
import { SECOND } from '../../src/core/base/time';
import { createPing } from '../../src/workflows/commands/ping';
import { moveClock, readClock } from '../../src/workflows/simulator';
import { signatureBy } from '../conformance/external';
import { Stage } from '../conformance/stage';
import { startEmbeddedLedger } from '../support/embedded-ledger';
import { sharedFile, withShared } from '../support/outside';

const FILES = ['node', 'onboarding', 'signing', 'reassignment', 'repair', 'pruning'];
const CURVES = { CURVE25519: 'ed25519', P256: 'p256', P384: 'p384', SECP256K1: 'secp256k1' };

/** What a simulator has no counterpart of, and what depends on timing. */
const NOT_COMPARED =
  /components|\.ports|timings|requestStatistics|offsetCheckpoint|\.details\.|traceContext|nextPageToken/;

const registry = createRegistry(file_rpc_status);
const services = [participantAdmin, interactive, ledger, ledgerAdmin, mediator, sequencer, topology]
  .flatMap((module) => Object.values(module))
  .filter((item) => item.kind === 'service') as DescService[];

/** Every leaf, as its path without indexes. */
function leaves(json, path = ''): [string, unknown][] {
  if (typeof json !== 'object' || Object.keys(json).length === 0) return [[path, json]];
  return Object.entries(json).flatMap(([key, item]) =>
    leaves(item, Array.isArray(json) ? path : `${path}.${key}`),
  );
}

const fieldsOf = (json) =>
  [...new Set(leaves(json).map(([path]) => path))].filter((path) => !NOT_COMPARED.test(path));

class Replay {
  private readonly names = new Map<string, string>();
  private readonly offsets = new Map<bigint, bigint>([[0n, 0n]]);
  /** Our answers, by something that only the recorded answer has. */
  private readonly answers = new Map<string, ReturnType<typeof JSON.parse>>();
  private readonly keys = new Map<string, PrivateKey>();
  private exported = '';

  constructor(private readonly network: Network) {}

  async run(call) {
    const [serviceName, methodName] = call.method.split('/');
    const service = services.find(({ typeName }) => typeName === serviceName)!;
    const method = service.methods.find(({ name }) => name === methodName)!;
    const request = fromJson(method.input, await this.translate(call));
    const send = this.channelOf(call.node, serviceName).service(service)[method.localName];
    const responses = [];
    if (method.methodKind === 'server_streaming') {
      const wanted =
        methodName === 'CompletionStream' &&
        call.responses.filter((each) => each.completion).length;
      for await (const response of send(request)) {
        if (response.completionResponse?.case === 'offsetCheckpoint') continue;
        if (responses.push(response) === wanted) break;
      }
    } else {
      responses.push(await send(method.methodKind === 'unary' ? request : [request]));
    }
    const json = responses.map((response) => toJson(method.output, response, { registry }));
    this.learn(call, json);
    return json;
  }

  private channelOf(node: string, service: string) {
    if (!node.startsWith('participant')) return this.network.synchronizer()[node];
    return this.network.participant(node)[
      service.startsWith('com.daml.ledger') ? 'ledger' : 'admin'
    ];
  }

  private learn({ responses: recorded, request, method }, ours) {
    const [theirs] = recorded;
    if (theirs.chunk) this.exported = ours[0].chunk;
    if (theirs.multiHash) {
      this.answers.set(theirs.topologyTransactions[0], ours[0]);
      this.keys.set(ours[0].partyId, this.keys.get(request.publicKey.keyData)!);
    }
    if (theirs.preparedTransaction)
      this.answers.set(theirs.preparedTransaction.metadata.transactionUuid, ours[0]);
    for (const [at, { synchronizerId }] of (
      theirs.connectedSynchronizers?.toReversed() ?? []
    ).entries()) {
      this.names.set(synchronizerId, this.network.synchronizers[at].id);
    }
    if (!/Submit|Execute|Allocate|Generate|GetParticipantId|GetSafe/.test(method)) return;
    const mine = leaves(ours[0]);
    for (const [path, value] of leaves(theirs)) {
      const own = mine.find(([other]) => other === path)?.[1];
      if (
        /\.(party|partyId|participantId|contractId|reassignmentId)$/.test(path) &&
        !this.names.has(value)
      )
        this.names.set(value, own);
      if (/\.(offset|safePruningOffset)$/.test(path) && own)
        this.offsets.set(BigInt(value), BigInt(own));
    }
  }

  private async translate({ what, method, request: recorded }) {
    let text = JSON.stringify(recorded).replace('"sync1"', '"synchronizer1"');
    for (const [theirs, ours] of this.names) text = text.replaceAll(theirs, ours);
    const request = JSON.parse(text);
    const stage = new Stage(this.network);
    if (what.includes('25 s and some traffic later')) {
      await moveClock(this.network, { by: 25n * SECOND });
      const bob = [...this.names.values()].find((name) => name.startsWith('bob::'))!;
      await stage.submit(bob, createPing(bob));
    }
    const end = await stage.end();
    const below = (offset) =>
      [...this.offsets]
        .filter(([known]) => known <= BigInt(offset))
        .sort(([a], [b]) => Number(b - a))[0][1];
    for (const field of ['endInclusive', 'activeAtOffset', 'ledgerOffset', 'ledgerEnd']) {
      if (field in request) request[field] = String(end);
    }
    if (request.beginExclusive) request.beginExclusive = String(below(request.beginExclusive));
    if (request.pruneUpTo) {
      const fromEnd = {
        'prune at the ledger end': end,
        'prune just below the ledger end': end - 1n,
      };
      request.pruneUpTo = String(fromEnd[what] ?? below(request.pruneUpTo));
    }
    for (const field of ['beforeOrAt', 'timestamp'])
      if (field in request) request[field] = (await readClock(this.network)).now;
    if (request.acsSnapshot) request.acsSnapshot = this.exported;
    if (method.includes('GenerateExternal')) {
      const key = PrivateKey.generate(CURVES[request.publicKey.keySpec.split('_').at(-1)]);
      this.keys.set(request.publicKey.keyData, key);
      request.publicKey.keyData = toBase64(key.publicKey.der);
    }
    const sign = (party, hash) => {
      const wire = signatureBy(
        this.keys.get(party)!,
        what.includes('another hash') ? new Uint8Array(32) : fromBase64(hash),
      );
      return [{ ...wire, signature: toBase64(wire.signature) }];
    };
    if (request.onboardingTransactions) {
      const { partyId, topologyTransactions, multiHash } = this.answers.get(
        request.onboardingTransactions[0].transaction,
      );
      request.onboardingTransactions = [{ transaction: topologyTransactions[0] }];
      request.multiHashSignatures = sign(partyId, multiHash);
    }
    if (request.preparedTransaction) {
      const { preparedTransaction, preparedTransactionHash } = this.answers.get(
        request.preparedTransaction.metadata.transactionUuid,
      );
      const [signer] = request.partySignatures.signatures;
      request.preparedTransaction = preparedTransaction;
      signer.signatures = sign(signer.party, preparedTransactionHash);
    }
    return request;
  }
}

withShared('calls recorded on real Canton', () => {
  const calls = FILES.flatMap((file) =>
    JSON.parse(readFileSync(sharedFile('canton/calls', `${file}.json`), 'utf8')).map(
      (call, at) => ({ ...call, title: `${file} ${at}: ${call.what}` }),
    ),
  );
  let running, network, replay;

  beforeAll(async () => {
    running = await startEmbeddedLedger({ participants: 2, synchronizers: 2 });
    network = connect(running.endpoints);
    replay = new Replay(network);
    // On Canton the nodes had been up for a while.
    await moveClock(network, { by: 60n * SECOND });
  });
  afterAll(async () => {
    network.close();
    await running.stop();
  });

  test.for(calls)('$title', async (call) => {
    const answer = await replay
      .run(call)
      .catch((error) => (isRpcError(error) ? error : Promise.reject(error)));
    const outcome = isRpcError(answer) ? [answer.status, answer.errorId ?? null] : 'OK';
    expect(outcome, answer.message).toEqual(
      call.error ? [call.error.status, call.error.reason] : 'OK',
    );
    if (call.error) return;
    const ours = fieldsOf(answer);
    expect(fieldsOf(call.responses).filter((field) => !ours.includes(field))).toEqual([]);
  });
});
