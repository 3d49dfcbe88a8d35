// What a script did to the IDE ledger. It is plain data, so that it can pass between threads.
import { visitNodes, witnessesOf, type Contract, type TransactionNode } from '../../engine';
import type { Submission, SubmitRejection } from '../base/ledger';

interface Submitted extends Pick<Submission, 'actAs' | 'readAs' | 'expects' | 'location'> {
  /** Of a rejected submission, the tree as far as it had grown. */
  readonly roots: readonly TransactionNode[];
}

/** `time` is the ledger's after the step, in microseconds since the epoch. */
export type LedgerStep = { readonly time: bigint } & (
  | ({ readonly kind: 'commit' } & Submitted)
  | ({ readonly kind: 'rejection'; readonly rejection: SubmitRejection } & Submitted)
  | { readonly kind: 'time' }
);

export interface Sighting {
  readonly party: string;
  /** A witness saw it created; it is divulged to those who saw a choice that used it. */
  readonly as: 'signatory' | 'observer' | 'witness' | 'divulgee';
  /** The index of the step at which the party first saw it. */
  readonly step: number;
}

export interface ContractHistory {
  readonly contract: Contract;
  /** Indexes of steps. */
  readonly createdIn: number;
  archivedIn?: number;
  readonly seenBy: Sighting[];
}

/** Every contract that these steps created, in that order, with who has seen it. */
export function contractsAfter(steps: readonly LedgerStep[]): ContractHistory[] {
  const contracts = new Map<string, ContractHistory>();
  for (const [step, made] of steps.entries()) {
    if (made.kind !== 'commit') continue;
    const visits = visitNodes(made.roots);
    const witnesses = witnessesOf(visits);
    for (const { node, nodeId, parent, rolledBack } of visits) {
      if (node.kind === 'rollback' || node.kind === 'queryByKey') continue;
      if (node.kind === 'create' && !rolledBack) {
        contracts.set(node.contractId, { contract: node, createdIn: step, seenBy: [] });
      }
      const history = contracts.get(node.contractId);
      if (!history) continue;
      if (node.kind === 'exercise' && node.consuming && !rolledBack) history.archivedIn = step;
      const seenWithin = node.kind === 'create' ? nodeId : parent?.nodeId;
      for (const party of seenWithin === undefined ? [] : witnesses[seenWithin]) {
        if (history.seenBy.some((each) => each.party === party)) continue;
        const bystander = node.kind === 'create' ? 'witness' : 'divulgee';
        const reader = node.stakeholders.includes(party) ? 'observer' : bystander;
        history.seenBy.push({
          party,
          step,
          as: node.signatories.includes(party) ? 'signatory' : reader,
        });
      }
    }
  }
  return [...contracts.values()];
}
