// Between the engine's tree and the nodes of a prepared transaction.
import { create, type MessageInitShape } from '@bufbuild/protobuf';
import { DamlTransactionSchema, type DamlTransaction } from '#proto/interactive';
import type { GlobalKeyWithMaintainersSchema } from '#proto/interactive-keys';
import type { CreateSchema, NodeSchema } from '#proto/interactive-nodes';
import { fromHex, toHex } from '../../core/base/bytes';
import type { Work } from '../../core/base/turns';
import type { PreparedNode } from '../../core/crypto/prepared-tree';
import * as engine from '../../daml/engine';
import { required } from '../base/validate';

type Keyed = Pick<engine.ContractFacts, 'templateId' | 'packageName' | 'key'>;

function keyOf(node: Keyed): MessageInitShape<typeof GlobalKeyWithMaintainersSchema> | undefined {
  const { templateId, packageName, key } = node;
  return (
    key && {
      key: { templateId, packageName, key: key.value, hash: fromHex(key.hash) },
      maintainers: [...key.maintainers],
    }
  );
}

type Facts = Omit<
  Extract<MessageInitShape<typeof CreateSchema>, { $typeName?: undefined }>,
  'argument'
>;

function factsOf(node: engine.CreateNode | engine.ExerciseNode | engine.FetchNode): Facts {
  const { contractId, packageName, templateId } = node;
  return {
    lfVersion: engine.serializationVersion(node),
    contractId,
    packageName,
    templateId,
    signatories: [...node.signatories],
    stakeholders: [...node.stakeholders],
    key: keyOf(node),
  };
}

export const createOf = (contract: engine.Contract): MessageInitShape<typeof CreateSchema> => ({
  ...factsOf({ ...contract, kind: 'create' }),
  argument: contract.argument,
});

function nodeOf(
  node: engine.TransactionNode,
  children: string[],
): MessageInitShape<typeof NodeSchema>['nodeType'] {
  switch (node.kind) {
    case 'create':
      return { case: 'create', value: createOf(node) };
    case 'rollback':
      return { case: 'rollback', value: { children } };
    case 'queryByKey': {
      const { packageName, templateId, exhaustive } = node;
      const lfVersion = engine.serializationVersion(node);
      const value = {
        lfVersion,
        packageName,
        templateId,
        exhaustive,
        key: keyOf(node),
        result: [...node.result],
      };
      return { case: 'queryByKey', value };
    }
  }
  const { interfaceId, byKey } = node;
  const common = { ...factsOf(node), interfaceId, byKey, actingParties: [...node.actingParties] };
  if (node.kind === 'fetch') return { case: 'fetch', value: common };
  const value = {
    ...common,
    choiceId: node.choice,
    chosenValue: node.argument,
    consuming: node.consuming,
    children,
    exerciseResult: node.result,
    choiceObservers: [...node.choiceObservers],
  };
  return { case: 'exercise', value };
}

/** `seedOf` takes a node's place in the order of execution. */
export function* preparedForm(
  { roots }: engine.Transaction,
  seedOf: (nodeId: number) => Uint8Array | undefined,
): Work<DamlTransaction> {
  const visits = engine.visitNodes(roots);
  const top: string[] = [];
  const children = visits.map((): string[] => []);
  for (const { parent, nodeId } of visits)
    (parent ? children[parent.nodeId] : top).push(String(nodeId));
  const keyed = visits.some(({ node }) => node.kind !== 'rollback' && node.key);
  const form = create(DamlTransactionSchema, { version: keyed ? '2' : '2.1', roots: top });
  for (const { node, nodeId } of visits) {
    const value = { nodeType: nodeOf(node, children[nodeId]) };
    const hasSeed = node.kind === 'create' || node.kind === 'exercise';
    const { nodes, nodeSeeds } = create(DamlTransactionSchema, {
      nodes: [{ nodeId: String(nodeId), versionedNode: { case: 'v1', value } }],
      nodeSeeds: hasSeed ? [{ nodeId, seed: seedOf(nodeId) }] : [],
    });
    form.nodes.push(...nodes);
    form.nodeSeeds.push(...nodeSeeds);
    yield;
  }
  return form;
}

/** A command can make only these two kinds of root. */
export function replayRootOf({ action }: PreparedNode): engine.ReplayRoot | undefined {
  if (action.case !== 'create' && action.case !== 'exercise') return undefined;
  const templateId = required(action.value.templateId, 'template_id');
  if (action.case === 'create') {
    return { kind: 'create', templateId, argument: required(action.value.argument, 'argument') };
  }
  const { interfaceId, contractId, choiceId: choice, chosenValue, byKey, key } = action.value;
  const argument = required(chosenValue, 'chosen_value');
  const contractKey = key?.key?.key && {
    value: key.key.key,
    hash: toHex(key.key.hash),
    maintainers: key.maintainers,
  };
  return {
    kind: 'exercise',
    templateId,
    interfaceId,
    contractId,
    choice,
    argument,
    byKey,
    key: contractKey,
  };
}
