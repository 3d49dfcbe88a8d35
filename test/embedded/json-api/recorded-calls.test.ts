// Replays the calls that were recorded on real Canton's JSON API. Ids, offsets, times and blobs
// differ between ledgers, so requests are translated, and answers are compared but for those.
import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { fromBase64, toBase64 } from '../../../src/core/base/bytes';
import { PrivateKey, toLedgerKey } from '../../../src/core/crypto';
import { e, PackageBuilder, t } from '../../../src/daml/builder';
import { startEmbeddedLedger } from '../../support/embedded-ledger';
import { eventually } from '../../support/eventually';
import { openSocket, send } from '../../support/json-api';
import { sharedFile, withShared } from '../../support/outside';

const OFFSET = /offset|^(begin|end)(Ex|In)clusive$/i;
const NAMED =
  /Id$|^party$|Fingerprint$|^(multiHash|topologyTransactions|preparedTransaction(Hash)?)$/;
const FREE = new RegExp(
  [
    'At$|Time$|Timestamp$',
    'Blob$|Token$|TransactionHash$|^(trace|correlation|submission|request)Id$|^traceparent$',
    '^(cause|message|errors|version|seconds)$',
  ].join('|'),
);

/** It stands for the public DAR that was recorded, of which no call uses more than the name. */
function standInDar() {
  const pkg = new PackageBuilder({ name: 'vesting-lite', version: '0.0.1' });
  pkg.module('Main').template('Grant', {
    fields: { owner: t.party },
    signatories: (self) => e.get(self, 'owner'),
  });
  return pkg.build();
}

/** Checkpoints come with time. */
const withoutCheckpoints = (json) =>
  Array.isArray(json)
    ? json.filter((each) => !JSON.stringify(each).includes('"OffsetCheckpoint"'))
    : json;

/** What is free must still have the same type, and be empty or not. */
function comparable(json, key = '') {
  if (key === 'packageIds') return json.length > 0;
  // The rest of an error's context is Canton's logging context.
  if (key === 'context' || (key === 'metadata' && json?.tid))
    return { category: json.category, tid: typeof json.tid };
  if (key === 'DeduplicationOffset') return typeof json.value;
  if (key === 'resources') return json.map(([type]) => type);
  if (Array.isArray(json)) return withoutCheckpoints(json).map((each) => comparable(each, key));
  if (json === null || typeof json !== 'object') {
    if (key === 'topologySerial') return typeof json;
    const isFree = json && (FREE.test(key) || OFFSET.test(key));
    return isFree ? typeof json : json;
  }
  const members = json.typeUrl ? { ...json, value: typeof json.value } : json;
  return Object.fromEntries(
    Object.entries(members).map(([name, each]) => [name, comparable(each, name)]),
  );
}

class Replay {
  private readonly names = new Map<string, string>();
  private readonly offsets = new Map<number, number>();
  private readonly key = PrivateKey.generate();
  private readonly dar = standInDar();
  private toSign: Uint8Array;

  constructor(private readonly base: string) {}

  private learn(theirs, ours, key = '') {
    if (typeof theirs === 'object' && theirs && ours) {
      const [a, b] = [theirs, ours].map(withoutCheckpoints);
      for (const name of Object.keys(a))
        this.learn(a[name], b[name], Array.isArray(a) ? key : name);
    } else if (typeof theirs === 'number' && theirs > 1 && OFFSET.test(key)) {
      if (!this.offsets.has(theirs)) this.offsets.set(theirs, ours);
    } else if (typeof theirs === 'string' && theirs.length > 40 && NAMED.test(key) && ours) {
      // Of a template's id, only the package may differ.
      const [from, to] = [theirs, ours].map((id) => (key === 'templateId' ? id.split(':')[0] : id));
      if (!this.names.has(from)) this.names.set(from, to);
    }
  }

  private renamed(text: string) {
    const longestFirst = [...this.names].sort(([a], [b]) => b.length - a.length);
    return longestFirst.reduce((all, [from, to]) => all.replaceAll(from, to), text);
  }

  private requestOf({ what, request }) {
    if (typeof request === 'string') {
      const size = /^<(\d+) bytes>$/.exec(request)?.[1];
      return size ? (size === '5' ? new Uint8Array(5) : this.dar.bytes) : request;
    }
    return JSON.parse(this.renamed(JSON.stringify(request)), (key, value) => {
      if (key === 'keyData') return toBase64(toLedgerKey(this.key.publicKey).keyData);
      if (key !== 'signature') return OFFSET.test(key) ? (this.offsets.get(value) ?? value) : value;
      return toBase64(this.key.sign(what.includes('wrongly') ? new Uint8Array(32) : this.toSign));
    });
  }

  private async onSocket(path: string, request, recorded) {
    const { socket, messages, closed } = await openSocket(this.base, path);
    socket.send(JSON.stringify(request));
    const wanted = withoutCheckpoints(recorded.response).length;
    if (recorded.status === 'closed') await closed;
    else await eventually(async () => expect(withoutCheckpoints(messages)).toHaveLength(wanted));
    const status = socket.readyState === socket.OPEN ? 'open' : 'closed';
    socket.close();
    return { status, type: undefined, body: messages };
  }

  private async ledgerEnd() {
    return (await send(this.base, 'GET /v2/state/ledger-end')).body.offset;
  }

  async check(recorded) {
    const call = this.renamed(recorded.call)
      .replace(/(?<=by-offset\/)\d+/, (offset) => String(this.offsets.get(Number(offset))))
      .replace(/(?<=idle_timeout_ms=)\d+/, '50');
    const request = this.requestOf(recorded);
    const before = await this.ledgerEnd();
    const { status, type, body } = call.startsWith('WS ')
      ? await this.onSocket(call.slice(3), request, recorded)
      : await send(this.base, call, request);
    if (call.endsWith('async/submit')) {
      await eventually(async () => expect(await this.ledgerEnd()).toBeGreaterThan(before));
    }
    this.learn(recorded.response, body);
    const hash = body.multiHash ?? body.preparedTransactionHash;
    if (hash) this.toSign = fromBase64(hash);
    expect({ status, type }).toEqual({ status: recorded.status, type: recorded.contentType });
    if (typeof recorded.response !== 'string') {
      const expected = JSON.parse(this.renamed(JSON.stringify(recorded.response)));
      expect(comparable(body)).toStrictEqual(comparable(expected));
    } else if (type === 'application/octet-stream') expect(body).toContain('vesting-lite');
    else expect(body.split(' (')[0]).toBe(recorded.response.split(' (')[0]);
  }
}

withShared("the calls recorded on Canton's JSON API get equal answers", () => {
  const file = JSON.parse(readFileSync(sharedFile('canton', 'json-api.json'), 'utf8'));
  let ledger, replay: Replay;
  beforeAll(async () => {
    ledger = await startEmbeddedLedger();
    replay = new Replay(ledger.endpoints.participants[0].jsonApi);
  });
  afterAll(() => ledger?.stop());
  test.for(file.calls ?? file)('%#: $what', (recorded) => replay.check(recorded));
});
