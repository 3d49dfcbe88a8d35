// The bodies of the `tx` commands for prepared transactions, loaded when one runs.
import { toBase64, toHex } from '../../core/base/bytes';
import type { Network } from '../../core/client';
import { MAX_SIGNATURE_FILE_BYTES, type HashingScheme } from '../../core/crypto';
import { inputError } from '../../core/base/errors';
import { readInput, readJsonInput, writeOutput } from '../../core/base/files';
import type { Task } from '../../core/base/task';
import { shortId } from '../../core/canton/ids';
import { parseSpan } from '../../core/base/time';
import { hostOf, unlessRefused, type SignerContext } from '../../workflows/parties';
import * as prepared from '../../workflows/transactions';
import { readCommands } from '../../workflows/commands';
import { ledgerNow } from '../../workflows/simulator';
import { confirm, type GlobalOptions, type Invocation, type Outcome } from '../shared/action';
import { signingText, summaryText } from './text';
import { lendingKeys, openKeyStore, resolveAll, type KeyFileOptions } from '../keys/key-input';
import { withNetwork, withNetworkIfAny, type ParticipantOptions } from '../shared/open-network';
import { note } from '../shared/output';
import { inspectNow, readPreparedFile, type SchemeOption } from './prepared-input';
import { transactionText } from '../trees/text';

interface Output {
  out?: string;
}

/** The transaction goes to `--out` and the report to stdout; without a file, to stdout and stderr. */
async function handOver(
  document: prepared.PreparedDocument,
  { out }: Output,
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

interface PrepareOptions extends ParticipantOptions, Output, SchemeOption {
  actAs?: string[];
  synchronizer?: string;
  validFor?: string;
}

export async function prepare(
  { options, ...task }: Invocation<PrepareOptions>,
  file: string,
): Promise<Outcome> {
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
        scheme: options.scheme ? (Number(options.scheme) as HashingScheme) : preparing.scheme,
        maxRecordTime: validFor === undefined ? preparing.maxRecordTime : now + validFor,
      },
    );
    const inspection = prepared.inspectPrepared(document, now);
    const { hash, verdict, signable } = inspection;
    const report = { json: { hash, verdict }, text: summaryText(inspection) };
    return { ...(await handOver(document, options, report)), ok: signable };
  });
}

export async function hash(
  { options }: Invocation<Output & SchemeOption>,
  file: string,
): Promise<Outcome> {
  const document = await readPreparedFile(file, options);
  const { hash: bytes, scheme } = prepared.hashToSign(document);
  note(summaryText(await inspectNow(document, options)));
  if (options.out) await writeOutput(options.out, bytes);
  return { json: { hash: toHex(bytes), base64: toBase64(bytes), scheme }, text: toHex(bytes) };
}

/** Signing needs no network; one that runs tells the parties' keys and thresholds. */
const withAnyNetwork = (
  options: GlobalOptions & { offline?: boolean },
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

interface SignOptions extends KeyFileOptions, SchemeOption {
  key?: string[];
  signature?: string[];
  yes?: boolean;
}

/** With signature files and no key named, nothing is signed here. */
async function addSignatures(
  context: SignerContext,
  unsigned: prepared.PreparedDocument,
  { options, ...task }: Invocation<SignOptions>,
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

export async function sign(
  invocation: Invocation<SignOptions & Output & { offline?: boolean }>,
  file: string,
): Promise<Outcome> {
  const { options } = invocation;
  const unsigned = await readPreparedFile(file, options);
  return withAnyNetwork(options, async (context) => {
    const document = await addSignatures(context, unsigned, invocation);
    const signing = await prepared.signingStatus(context, document, { signal: invocation.signal });
    const complete = signing.every(({ missing }) => missing === 0);
    const json = { hash: toHex(prepared.hashToSign(document).hash), complete, signing };
    return handOver(document, options, { json, text: signingText(signing) });
  });
}

export async function execute(
  invocation: Invocation<SignOptions & ParticipantOptions & { sign?: boolean }>,
  file: string,
): Promise<Outcome> {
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
}
