import type { ParticipantPruningStatus } from '../../src/workflows/pruning';
import { html, type Content } from '../shared';

/** The ledger from its first offset to its end: pruned, safe to prune, and still needed. */
export function offsetBar(status: ParticipantPruningStatus): Content {
  const end = BigInt(status.ledgerEnd);
  const pruned = BigInt(status.prunedUpTo);
  const reported = BigInt(status.safeOffset ?? 0);
  const safe = reported > pruned ? reported : pruned;
  const parts = [
    { kind: 'pruned', label: 'Pruned up to', from: 0n, to: pruned },
    { kind: 'safe', label: 'Safe up to', from: pruned, to: safe },
    { kind: 'needed', label: 'Ledger end', from: safe, to: end },
  ];
  const shown = ({ kind, to }: (typeof parts)[number]): string => {
    if (kind === 'safe' && status.safeOffsetUnknown) return 'unknown';
    return to === 0n && kind !== 'needed' ? 'none' : to.toLocaleString('en-US');
  };
  return html`<div class="offset-bar" aria-hidden="true">
      ${parts
        .filter(({ from, to }) => to > from)
        .map(
          ({ kind, from, to }) =>
            html`<span class=${kind} .style=${`flex-grow: ${to - from}`}></span>`,
        )}
    </div>
    <dl class="offset-legend">
      ${parts.map(
        (part) =>
          html`<div>
            <dt><span class="swatch ${part.kind}"></span>${part.label}</dt>
            <dd>${shown(part)}</dd>
          </div>`,
      )}
    </dl>`;
}
