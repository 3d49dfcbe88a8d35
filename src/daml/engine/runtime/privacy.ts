// Who learns of which part of a transaction, as the Daml ledger model has it.
import { unionOf } from './parties';
import type { Visit } from './transaction';

type Parties = readonly string[];

/** As much of a node as decides who is told of it, whether it was run here, prepared or committed. */
export type Concerned =
  | { kind: 'create'; stakeholders: Parties }
  | {
      kind: 'exercise';
      consuming: boolean;
      signatories: Parties;
      stakeholders: Parties;
      actingParties: Parties;
      choiceObservers: Parties;
    }
  | { kind: 'fetch'; signatories: Parties; actingParties: Parties }
  | { kind: 'queryByKey'; key: { maintainers: Parties } }
  | { kind: 'rollback' };

export function informeesOf(node: Concerned): Parties {
  switch (node.kind) {
    case 'create':
      return node.stakeholders;
    case 'exercise':
      // A contract's observers learn only of the choice that archives it.
      return unionOf(node.consuming ? node.stakeholders : node.signatories, [
        ...node.actingParties,
        ...node.choiceObservers,
      ]);
    case 'fetch':
      return unionOf(node.signatories, node.actingParties);
    case 'queryByKey':
      return node.key.maintainers;
    case 'rollback':
      return [];
  }
}

/** For each visit, by node id: the informees of the node and of every node above it. */
export function witnessesOf(visits: readonly Visit[]): (readonly string[])[] {
  const witnesses: (readonly string[])[] = [];
  for (const { node, parent } of visits) {
    witnesses.push(unionOf(informeesOf(node), parent ? witnesses[parent.nodeId] : []));
  }
  return witnesses;
}
