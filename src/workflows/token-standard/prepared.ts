import type { Create } from '#proto/interactive-nodes';
import type { PreparedNode } from '../../core/crypto';
import { moveOf, type TokenMove } from './moves';
import { partsOf, readTransfer, type Transfer } from './values';

/** A transaction carries no interface views, so this is the one transfer among the contract's fields. */
function offerIn(contract: Create | undefined): Transfer | undefined {
  const found = partsOf(contract?.argument).flatMap((field) => readTransfer(field) ?? []);
  return found.length === 1 ? found[0] : undefined;
}

/**
 * The transfers that take effect. An interface leaves the work to the contract, which anyone can
 * write: where the instrument's admin has not signed that contract, the transfer is only `claimed`.
 */
export function preparedMoves(
  roots: readonly PreparedNode[],
  inputs: readonly Create[],
): { moves: TokenMove[]; claimed: Transfer[] } {
  const contracts = new Map(inputs.map((each) => [each.contractId, each]));
  const moves: TokenMove[] = [];
  const claimed: Transfer[] = [];
  const visit = ({ action, children }: PreparedNode): void => {
    if (action.case === 'create') contracts.set(action.value.contractId, action.value);
    if (action.case !== 'exercise') return;
    const { choiceId: choice, chosenValue: choiceArgument, ...node } = action.value;
    const offered = node.interfaceId && offerIn(contracts.get(node.contractId));
    const move = moveOf({ ...node, choice, choiceArgument }, offered);
    const transfer = move?.transfer;
    // What lies below it is how the admin carries it out, and may be the same transfer again.
    if (transfer && node.signatories.includes(transfer.instrument.admin))
      return void moves.push(move);
    if (transfer) claimed.push(transfer);
    children.forEach(visit);
  };
  roots.forEach(visit);
  return { moves, claimed };
}
