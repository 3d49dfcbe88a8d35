import { create } from '@bufbuild/protobuf';
import { MetadataSchema, type Metadata, type PreparedTransaction } from '#proto/interactive';
import { toHex } from '../../core/base/bytes';
import { preparedTree, UnhashableError, type PreparedNode } from '../../core/crypto';
import { hintOf } from '../../core/canton/ids';
import { plural } from '../../core/base/words';
import { formatInstant, nowMicros } from '../../core/base/time';
import { allNodes, type TransactionNodeView } from '../trees';
import type { PreparedDocument } from '../commands';
import type { ExternalCallView, InputContractView, Inspection } from './inspection';
import { createView, effectiveNodes, rootViews } from './node-views';
import { summarize } from './summary';
import { signed, timeWarnings, type Tolerances } from './time-warnings';
import { tokenWords } from './token-words';
import { checkHash, isSignable } from './verdict';

const instant = (micros: bigint | undefined): string | undefined =>
  micros === undefined ? undefined : formatInstant(signed(micros));

function treeOf({ transaction }: PreparedTransaction): PreparedNode[] {
  try {
    return transaction ? preparedTree(transaction) : [];
  } catch (error) {
    // The verdict names the fault.
    if (error instanceof UnhashableError) return [];
    throw error;
  }
}

function inputsOf(metadata: Metadata, roots: TransactionNodeView[]): InputContractView[] {
  const consumed = new Set(effectiveNodes(roots).map((node) => node.consuming && node.contractId));
  return metadata.inputContracts.flatMap(({ contract: { value }, createdAt }, index) =>
    value
      ? {
          contractId: value.contractId,
          createdAt: formatInstant(signed(createdAt)),
          consumed: consumed.has(value.contractId),
          contract: createView(`input-${index}`, value),
        }
      : [],
  );
}

function externalCallsOf({ transaction }: PreparedTransaction): ExternalCallView[] {
  return (transaction?.nodes ?? []).flatMap(({ nodeId, versionedNode }) => {
    const action = versionedNode.value?.nodeType;
    if (action?.case !== 'exercise') return [];
    return action.value.externalCallResults.map((call) => ({
      nodeId,
      extensionId: call.extensionId,
      functionId: call.functionId,
      config: toHex(call.config),
      input: toHex(call.input),
      output: toHex(call.output),
    }));
  });
}

/** Anyone can onboard a party with any hint. */
function namesakeWarnings(parties: string[]): string[] {
  const counts = new Map<string, number>();
  for (const hint of [...new Set(parties)].map(hintOf))
    counts.set(hint, 1 + (counts.get(hint) ?? 0));
  return [...counts]
    .filter(([, count]) => count > 1)
    .map(
      ([hint, count]) => `${count} different parties are called ${hint}. Compare their whole ids.`,
    );
}

function notCovered(metadata: Metadata, scheme: number | undefined): Inspection['notCovered'] {
  const blobs = metadata.inputContracts.filter(({ eventBlob }) => eventBlob.length > 0).length;
  const keys = metadata.globalKeyMapping.length;
  return [
    scheme === 2 &&
      metadata.maxRecordTime !== undefined && {
        what: 'The latest record time',
        why: 'Scheme V2 leaves it out, so whoever submits can move it. V3 covers it.',
      },
    blobs > 0 && {
      what: plural(blobs, 'input contract blob'),
      why: 'The contracts are hashed as shown here; their binary copies are not.',
    },
    keys > 0 && {
      what: plural(keys, 'global key mapping'),
      why: 'This list is deprecated, and the node ignores it.',
    },
    {
      what: 'User, submission id, deduplication period and exact ledger time',
      why: 'Whoever executes the transaction chooses them.',
    },
  ].filter((item) => item !== false);
}

/** Needs no network, and trusts nothing but the transaction's own bytes. */
export function inspectPrepared(
  document: PreparedDocument,
  now = nowMicros(),
  tolerances?: Tolerances,
): Inspection {
  const { transaction, claimedHash } = document;
  const metadata = transaction.metadata ?? create(MetadataSchema);
  const actAs = metadata.submitterInfo?.actAs ?? [];
  const { verdict, explanation, hash, scheme } = checkHash(document);
  const tree = treeOf(transaction);
  const roots = rootViews(tree);
  const tokens = tokenWords(tree, metadata);
  const externalCalls = externalCallsOf(transaction);
  const schemeAssumed = document.scheme === undefined && scheme !== undefined;
  return {
    verdict,
    explanation,
    hash: hash && toHex(hash),
    claimedHash: claimedHash && toHex(claimedHash),
    scheme,
    schemeAssumed,
    signable: isSignable(verdict),
    form: document.form,
    summary: [...tokens.summary, ...summarize(actAs, roots, externalCalls.length)],
    warnings: [
      ...tokens.warnings,
      ...timeWarnings(metadata, now, tolerances),
      ...namesakeWarnings([...actAs, ...allNodes(roots).flatMap((node) => node.witnesses)]),
      ...(schemeAssumed && verdict !== 'match'
        ? [`No hashing scheme is stated. V${scheme} is assumed; another gives another hash.`]
        : []),
    ],
    notCovered: notCovered(metadata, scheme),
    unknownFields: document.unknownFields,
    actAs,
    commandId: metadata.submitterInfo?.commandId ?? '',
    synchronizerId: metadata.synchronizerId,
    transactionUuid: metadata.transactionUuid,
    mediatorGroup: metadata.mediatorGroup,
    time: {
      preparedAt: instant(metadata.preparationTime),
      minLedgerTime: instant(metadata.minLedgerEffectiveTime),
      maxLedgerTime: instant(metadata.maxLedgerEffectiveTime),
      maxRecordTime: instant(metadata.maxRecordTime),
    },
    roots,
    inputContracts: inputsOf(metadata, roots),
    externalCalls,
    signatures: document.signatures.map(({ party, signedBy }) => ({
      party,
      fingerprint: signedBy,
    })),
  };
}
