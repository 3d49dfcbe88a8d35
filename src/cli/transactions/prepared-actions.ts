import { toBase64, toHex } from '../../core/base/bytes';
import { inputError } from '../../core/base/errors';
import { readInput, readJsonInput, writeOutput } from '../../core/base/files';
import type { Task } from '../../core/base/task';
import { parseSpan } from '../../core/base/time';
import { shortId } from '../../core/canton/ids';
import type { Network } from '../../core/client';
import { MAX_SIGNATURE_FILE_BYTES } from '../../core/crypto';
import { readCommands } from '../../workflows/commands';
import { hostOf, unlessRefused, type SignerContext } from '../../workflows/parties';
import { ledgerNow } from '../../workflows/simulator';
import * as prepared from '../../workflows/transactions';
import { lendingKeys, openKeyStore, resolveAll } from '../keys/key-input';
import { confirm, type Action, type Invocation, type Outcome } from '../shared/action';
import { withNetwork, withNetworkIfAny } from '../shared/open-network';
import { note } from '../shared/output';
import type { OptionsOf } from '../shared/program';
import { transactionText } from '../trees/text';
import type * as commands from './commands';
import { inspectNow, readPreparedFile } from './prepared-input';
import { signingText, summaryText } from './text';

const SCHEMES = { '2': 2, '3': 3, '4': 4 } as const;

/** The transaction goes to `--out` and the report to stdout; without a file, to stdout and stderr. */
async function handOver(
  document: prepared.PreparedDocument,
  { out }: OptionsOf<typeof commands.hash>,
  report: { json: object; text: string },
): Promise<Outcome> {
  const json = { ...prepared.preparedToJson(document), ...report.json };
  const content = prepared.writePrepared(document);
  if (out) {
    await writeOutput(out, content);
    return { json, text: `${report.text}\nWrote ${out}` };
  }
  note(report.text);
  return { json, text: content.trimEnd() };
}

export const prepare: Action<typeof commands.prepare> = async ({ options, ...task }, file) => {
  const json = await readJsonInput(file);
  const validFor = options.validFor === undefined ? undefined : parseSpan(options.validFor);
  return withNetwork(options, async (network) => {
    const { participant, commands, preparing } = await readCommands(network, json, {
      ...task,
      what: file,
      participant: options.participant,
      actAs: options.actAs,
    });
    const { synchronizer } = options;
    const synchronizerId = synchronizer
      ? network.synchronizer(synchronizer).id
      : commands.synchronizerId;
    const now = await ledgerNow(network, task);
    const document = await prepared.prepareTransaction(
      participant,
      { ...commands, synchronizerId },
      {
        ...task,
        scheme: options.scheme ? SCHEMES[options.scheme] : preparing.scheme,
        maxRecordTime: validFor === undefined ? preparing.maxRecordTime : now + validFor,
      },
    );
    const inspection = await prepared.inspectOn(network, document, task);
    const { hash, verdict, signable } = inspection;
    const report = { json: { hash, verdict }, text: summaryText(inspection) };
    return { ...(await handOver(document, options, report)), ok: signable };
  });
};

export const hash: Action<typeof commands.hash> = async ({ options }, file) => {
  const document = await readPreparedFile(file, options);
  const { hash: bytes, scheme } = prepared.hashToSign(document);
  note(summaryText(await inspectNow(document, options)));
  if (options.out) await writeOutput(options.out, bytes);
  return { json: { hash: toHex(bytes), base64: toBase64(bytes), scheme }, text: toHex(bytes) };
};

/** Signing needs no network; one that runs tells the parties' keys and thresholds. */
const withAnyNetwork = (
  options: OptionsOf<typeof commands.sign>,
  work: (context: SignerContext) => Promise<Outcome>,
): Promise<Outcome> =>
  withNetworkIfAny(options, (network) => work({ network, keys: openKeyStore() }));

async function warnOfStaleInputs(
  network: Network,
  document: prepared.PreparedDocument,
  task: Task,
): Promise<void> {
  const { submitterInfo, inputContracts = [] } = document.transaction.metadata ?? {};
  if (inputContracts.length === 0) return;
  const host = await hostOf(network, submitterInfo?.actAs ?? [], undefined, task);
  const stale = await prepared.staleInputs(host, document, task).catch(unlessRefused);
  for (const id of stale ?? [])
    note(`Warning: Its input ${shortId(id)} has been archived. Prepare it again.`);
}

/** With signature files and no key named, nothing is signed here. */
async function addSignatures(
  context: SignerContext,
  unsigned: prepared.PreparedDocument,
  { options, ...task }: Invocation<OptionsOf<typeof commands.sign>>,
): Promise<prepared.PreparedDocument> {
  const only = await resolveAll(lendingKeys(context.keys, options), options.key);
  let document = unsigned;
  for (const file of options.signature ?? []) {
    const signature = await readInput(file, MAX_SIGNATURE_FILE_BYTES);
    document = await prepared.addSignature(context, document, signature, task);
  }
  if (options.signature && only.length === 0) return document;
  note(summaryText(await prepared.inspectOn(context.network, document, task)));
  prepared.hashToSign(document);
  if (context.network) await warnOfStaleInputs(context.network, document, task);
  if (process.stdin.isTTY) await confirm('This hash will be signed.', options.yes);
  return prepared.signPrepared(context, document, { ...task, only: options.key && only });
}

export const sign: Action<typeof commands.sign> = async (invocation, file) => {
  const { options } = invocation;
  const unsigned = await readPreparedFile(file, options);
  return withAnyNetwork(options, async (context) => {
    const document = await addSignatures(context, unsigned, invocation);
    const signing = await prepared.signingStatus(context, document, { signal: invocation.signal });
    const complete = signing.every(({ missing }) => missing === 0);
    const json = { hash: toHex(prepared.hashToSign(document).hash), complete, signing };
    return handOver(document, options, { json, text: signingText(signing) });
  });
};

export const execute: Action<typeof commands.execute> = async (invocation, file) => {
  const { options, ...task } = invocation;
  const read = await readPreparedFile(file, options);
  const signs = options.sign || options.key || options.signature;
  if (!signs && read.signatures.length === 0) {
    throw inputError(`${file} holds no signature.`, 'Run `tx sign` on it first, or add --sign.');
  }
  return withNetwork(options, async (network) => {
    const context = { network, keys: openKeyStore() };
    const document = signs ? await addSignatures(context, read, invocation) : read;
    const execution = await prepared.executePrepared(context, document, options, task);
    const { transaction, updateId, offset } = execution;
    const text = transaction
      ? transactionText(transaction)
      : `Transaction ${updateId} at offset ${offset}`;
    return { json: execution, text };
  });
};
