import type { PreparedTransaction } from '#proto/interactive';
import type { Create, Exercise, Fetch } from '#proto/interactive-nodes';
import type { GlobalKeyWithMaintainers } from '#proto/interactive-keys';
import { create } from '@bufbuild/protobuf';
import { ValueSchema } from '#proto/value';
import { toHex } from '../../core/base/bytes';
import type { Participant } from '../../core/client';
import { preparedTree, type PreparedNode } from '../../core/crypto';
import {
  startReplay,
  visitNodes,
  type Contract,
  type ContractFacts,
  type ContractKey,
  type TransactionNode,
} from '../../daml/engine';
import type { Ref } from '../../daml/lf/ast';
import { inputError, messageOf, WorkbenchError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { shortId } from '../../core/canton/ids';
import type { Library } from './library';
import { Runner, type Replay, type RunPlan } from './replay';

const NO_VALUE = create(ValueSchema);
const NO_REF: Ref = { packageId: '', moduleName: '', entityName: '' };

const keyOf = ({ key, maintainers }: Partial<GlobalKeyWithMaintainers> = {}): ContractKey => ({
  value: key?.key ?? NO_VALUE,
  maintainers: maintainers ?? [],
  hash: toHex(key?.hash ?? new Uint8Array()),
});

function factsOf(node: Create | Exercise | Fetch): ContractFacts {
  const { contractId, templateId = NO_REF, packageName, signatories, stakeholders, key } = node;
  return { contractId, templateId, packageName, signatories, stakeholders, key: key && keyOf(key) };
}

const contractOf = (node: Create): Contract => ({
  ...factsOf(node),
  argument: node.argument ?? NO_VALUE,
});

/** A node as the interpreter would give it. `ids` gains its id in the prepared transaction. */
function nodeOf(prepared: PreparedNode, ids: Map<TransactionNode, string>): TransactionNode {
  const { action } = prepared;
  const children = prepared.children.map((child) => nodeOf(child, ids));
  const convert = (): TransactionNode => {
    switch (action.case) {
      case 'rollback':
        return { kind: 'rollback', children };
      case 'create':
        return { kind: 'create', ...contractOf(action.value) };
      case 'fetch': {
        const { interfaceId, actingParties, byKey } = action.value;
        return { kind: 'fetch', ...factsOf(action.value), interfaceId, actingParties, byKey };
      }
      case 'queryByKey': {
        const { templateId = NO_REF, packageName, key, result, exhaustive } = action.value;
        return { kind: 'queryByKey', templateId, packageName, key: keyOf(key), result, exhaustive };
      }
      case 'exercise': {
        const { interfaceId, actingParties, byKey, consuming, choiceObservers } = action.value;
        const {
          choiceId: choice,
          chosenValue: argument = NO_VALUE,
          exerciseResult: result,
        } = action.value;
        const parts = { interfaceId, actingParties, byKey, consuming, choiceObservers };
        return {
          kind: 'exercise',
          ...factsOf(action.value),
          ...parts,
          choice,
          argument,
          result,
          children,
        };
      }
    }
  };
  const node = convert();
  ids.set(node, prepared.id);
  return node;
}

export interface PreparedReplay extends Replay {
  /** The participant's tree, and the id that it gave each node. */
  claimed: { roots: TransactionNode[]; ids: Map<TransactionNode, string> };
}

function claimedTree({ transaction }: PreparedTransaction): PreparedReplay['claimed'] {
  const ids = new Map<TransactionNode, string>();
  try {
    return {
      roots: transaction ? preparedTree(transaction).map((root) => nodeOf(root, ids)) : [],
      ids,
    };
  } catch (error) {
    throw inputError(
      `The prepared transaction is not a tree. ${messageOf(error)}`,
      'Prepare it again.',
      error,
    );
  }
}

/** A time at which the transaction is valid: its preparation, or else the nearest bound. */
function ledgerTimeOf({ metadata }: PreparedTransaction): bigint {
  const {
    preparationTime = 0n,
    minLedgerEffectiveTime: min,
    maxLedgerEffectiveTime: max,
  } = metadata ?? {};
  if (min !== undefined && min > preparationTime) return min;
  return max !== undefined && max < preparationTime ? max : preparationTime;
}

/** From its own input contracts. `participant` is called only if a package is not in the library. */
export async function replayPrepared(
  prepared: PreparedTransaction,
  library: Library,
  { participant, ...task }: Task & { participant?: () => Promise<Participant | undefined> } = {},
): Promise<PreparedReplay> {
  const claimed = claimedTree(prepared);
  const nodes = visitNodes(claimed.roots).map(({ node }) => node);
  const inputs = (prepared.metadata?.inputContracts ?? []).flatMap(({ contract }) =>
    contract.case === 'v1' ? [contractOf(contract.value)] : [],
  );
  // Among contracts with one key, the participant's order is the order in which it used them.
  const used = nodes.flatMap((node) =>
    node.kind === 'queryByKey'
      ? node.result
      : 'byKey' in node && node.byKey
        ? [node.contractId]
        : [],
  );
  const rank = ({ contractId }: Contract): number =>
    used.indexOf(contractId) + 1 || used.length + 1;

  let asked: Participant | undefined;
  const plan: RunPlan = {
    start: (options) => startReplay(claimed.roots, options),
    actAs: prepared.metadata?.submitterInfo?.actAs ?? [],
    ledgerTime: ledgerTimeOf(prepared),
    effectfulRollback: true,
    createdIds: nodes.flatMap((node) => (node.kind === 'create' ? [node.contractId] : [])),
    preferred: new Map(
      // The version behind an interface is the one that counts, so those come last.
      [...nodes, ...nodes.filter((node) => 'interfaceId' in node && node.interfaceId)].flatMap(
        (node) =>
          node.kind === 'rollback' ? [] : [[node.packageName, node.templateId.packageId] as const],
      ),
    ),
    participant: async () => (asked ??= await participant?.()),
    findContract: (id) => Promise.resolve(inputs.find(({ contractId }) => contractId === id)),
    findByKey: ({ hash }) =>
      Promise.resolve(
        inputs.filter(({ key }) => key?.hash === hash).sort((a, b) => rank(a) - rank(b)),
      ),
  };
  const runner = new Runner(library, task);
  const outcome = await runner.run(plan);
  const packageId = outcome.ok ? undefined : outcome.failure.missing?.packageId;
  if (packageId) {
    const node = nodes.find(
      (each) => each.kind !== 'rollback' && each.templateId.packageId === packageId,
    );
    const name = node && node.kind !== 'rollback' ? `${node.packageName} ` : '';
    throw new WorkbenchError(
      `The transaction uses the package ${name}(${shortId(packageId)}), which is not at hand.`,
      {
        kind: 'input',
        code: 'PACKAGE_NOT_FOUND',
        wayOut: 'Name the DAR of that very build, or a network that has it.',
      },
    );
  }
  const title = `Prepared transaction ${prepared.metadata?.submitterInfo?.commandId ?? ''}`.trim();
  return { ...runner.replayOf(plan, { title, notes: [], outcome }, asked), claimed };
}
