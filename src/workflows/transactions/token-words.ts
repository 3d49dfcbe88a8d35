// A prepared transaction's token transfers, in the words that a signer reads first.
import type { Metadata } from '#proto/interactive';
import { plural } from '../../core/base/words';
import { shortId } from '../../core/canton/ids';
import type { PreparedNode } from '../../core/crypto';
import { amountInWords, moveInWords, preparedMoves, type TokenMove } from '../token-standard';

const MAX_LISTED = 20;

function sentenceOf(move: TokenMove): string {
  const isOffer = move.action === 'transfer' && move.outcome === 'pending';
  const until = isOffer ? `, until ${move.transfer?.executeBefore}` : '';
  // Anyone can take any hint, so each party comes with the start of its namespace.
  return `${moveInWords(move, shortId)}${until}.`;
}

export function tokenWords(
  tree: readonly PreparedNode[],
  { inputContracts }: Metadata,
): { summary: string[]; warnings: string[] } {
  const inputs = inputContracts.flatMap(({ contract }) => contract.value ?? []);
  const { moves, claimed } = preparedMoves(tree, inputs);
  const more = moves.splice(MAX_LISTED).length;
  return {
    summary: moves.map(sentenceOf),
    warnings: [
      ...(more > 0 ? [`The summary leaves out ${plural(more, 'more token transfer')}.`] : []),
      ...claimed
        .slice(0, MAX_LISTED)
        .map(
          ({ amount, instrument }) =>
            `It names a transfer of ${amountInWords(amount, instrument)} on a contract that the issuer, ${shortId(instrument.admin)}, has not signed. That contract may do something else: read the tree.`,
        ),
    ],
  };
}
