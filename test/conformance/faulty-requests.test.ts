// recorded/ holds what Canton answers to each faulty request. Both ledgers must answer so.
// A file `json-*` has the answers that differ through JSON; `RECORD=1` writes it again.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  isByJson,
  onEmbedded,
  onEveryLedger,
  onPrivateCanton,
  type LedgerKind,
} from '../support/ledgers';
import { emptyRequests, spoiledRequests } from './spoiled';
import { failureOf, outcomeIn, useStage } from './stage';

type Request = readonly [name: string, send: () => Promise<unknown> | AsyncGenerator<unknown>];

/** So a method that the embedded ledger comes to serve fails here, until it is recorded. */
const isUnserved = (error?: Error) => error?.message.includes('does not serve');

const pathOf = (file: string) => join(import.meta.dirname, 'recorded', file);
const linesOf = (file: string) => readFileSync(pathOf(file), 'utf8').trim().split('\n');
const nameIn = (line: string) => line.split(': ')[0];

function withJsonAnswers(file: string, byGrpc: string[]) {
  const byJson = existsSync(pathOf(file)) ? linesOf(file) : [];
  return byGrpc.map((line) => byJson.find((each) => nameIn(each) === nameIn(line)) ?? line);
}

async function compare(
  file: string,
  kind: LedgerKind,
  requests: Iterable<Request> | AsyncIterable<Request>,
) {
  const byGrpc = linesOf(file);
  const isRecorded = (name: string) => byGrpc.some((line) => nameIn(line) === name);
  const answers: string[] = [];
  for await (const [name, send] of requests) {
    if (kind === 'canton' && !isRecorded(name)) continue;
    const failure = await failureOf(send());
    if (!isUnserved(failure)) answers.push(`${name}: ${outcomeIn(failure)}`);
  }
  if (isByJson && kind === 'canton' && process.env.RECORD) {
    const others = answers.filter((line) => !byGrpc.includes(line));
    writeFileSync(pathOf(`json-${file}`), `${others.join('\n')}\n`);
  }
  const recorded = isByJson ? withJsonAnswers(`json-${file}`, byGrpc) : byGrpc;
  if (kind === 'canton') return expect(answers).toEqual(recorded);
  // Where Canton fails on a bad request, the embedded ledger refuses it.
  const refused = (line: string) =>
    expect.stringContaining(line.replace(/INTERNAL$/, 'INVALID_ARGUMENT'));
  expect(answers).toEqual(
    recorded.map((line) => (line.endsWith('INTERNAL') ? refused(line) : line)),
  );
}

onEveryLedger('a faulty request is answered as Canton answers it', (network, kind) => {
  const stage = useStage(network);
  test('when it is empty', () => compare('empty.txt', kind, emptyRequests(network(), false)));
  test('when one field is absent or garbled', { timeout: 600_000 }, () =>
    compare('spoiled.txt', kind, spoiledRequests(stage())),
  );
});

const operating: Parameters<typeof onEmbedded>[1] = (network, kind) =>
  test('when it is empty', () =>
    compare('empty-operations.txt', kind, emptyRequests(network(), true)));

onEmbedded("an operator's faulty request is answered as Canton answers it", operating);
onPrivateCanton("an operator's faulty request is answered as Canton answers it", {}, operating);
