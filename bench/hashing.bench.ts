// Hashing the published V2 transactions, beside the library that Canton's wallet uses.
import { fromBinary } from '@bufbuild/protobuf';
import * as peer from '@canton-network/core-tx-visualizer';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { PreparedTransactionSchema, type PreparedTransaction } from '#proto/interactive';
import { toHex } from '../src/core/base/bytes';
import { hashPreparedTransaction } from '../src/core/crypto';
import { elapsedMs, median, type Benchmark } from './harness';

const ROUNDS = 9;
const shared = process.env.CANTON_SHARED ?? resolve(import.meta.dirname, '../../shared');
const folder = join(shared, 'vectors', 'prepared');

interface Vector {
  preparedTransaction: string;
  hashingSchemeVersion: number;
  hash: string;
}

type Hasher = (index: number) => string | Promise<string>;

const decode = (base64: string): PreparedTransaction =>
  fromBinary(PreparedTransactionSchema, Buffer.from(base64, 'base64'));

const hashing: Benchmark = async (bench) => {
  if (!existsSync(folder)) return bench.skip('needs CANTON_SHARED (public vectors)');
  const vectors: Vector[] = [];
  for (const name of readdirSync(folder).filter((each) => each.endsWith('.json'))) {
    const vector = JSON.parse(readFileSync(join(folder, name), 'utf8')) as Vector;
    if (vector.hashingSchemeVersion !== 2) continue;
    const theirs = await peer
      .hashPreparedTransaction(vector.preparedTransaction, 'hex')
      .catch(() => '');
    if (theirs === vector.hash) vectors.push(vector);
    else bench.skip(`${name}, which the peer does not hash right`);
  }

  const pass = async (hash: Hasher): Promise<void> => {
    for (const [index, vector] of vectors.entries()) {
      if ((await hash(index)) !== vector.hash) throw new Error(`Vector ${index} has a wrong hash.`);
    }
  };
  // The two take turns, so that a busy machine slows both. The first rounds warm them up.
  const compare = async (name: string, ours: Hasher, theirs: Hasher): Promise<void> => {
    const times: [number[], number[]] = [[], []];
    for (let round = 0; round < 2 * ROUNDS; round++) {
      times[0].push(await elapsedMs(() => pass(ours)));
      times[1].push(await elapsedMs(() => pass(theirs)));
    }
    const [own, value] = times.map((each) => median(each.slice(ROUNDS)) / vectors.length);
    bench.report({
      name: `${name}, mean of ${vectors.length} V2 transactions`,
      unit: 'ms',
      ours: own,
      peer: { name: '@canton-network/core-tx-visualizer', value },
      goal: { timesBetter: 5 },
    });
  };

  const texts = vectors.map((vector) => vector.preparedTransaction);
  await compare(
    'decode and hash',
    (index) => toHex(hashPreparedTransaction(decode(texts[index]), 2)),
    (index) => peer.hashPreparedTransaction(texts[index], 'hex'),
  );
  const [ours, theirs] = [texts.map(decode), texts.map(peer.decodePreparedTransaction)];
  await compare(
    'hash alone',
    (index) => toHex(hashPreparedTransaction(ours[index], 2)),
    (index) => peer.hashPreparedTransaction(theirs[index], 'hex'),
  );
};

export default hashing;
