import type { ListedPackage, PackageListing } from '../../src/workflows/packages';
import { html, icon, nothing, type Content } from '../shared';
import { labelOf } from './views';

type Holder = PackageListing['participants'][number];

function stateView({ uploadedTo }: ListedPackage, { name, synchronizers, error }: Holder): Content {
  const state = (tone: string, glyph: string, text: string): Content =>
    html`<span class="state ${tone}">${icon(glyph)}${text}</span>`;
  if (error) return state('muted', 'question', 'Unknown');
  const vettedOn = uploadedTo.find(({ participant }) => participant === name)?.vettedOn;
  if (!vettedOn) return state('muted', 'dash', 'Not uploaded');
  if (vettedOn.length === 0) return state('unvetted', 'circle-large', 'Uploaded, not vetted');
  if (vettedOn.length === synchronizers.length) return state('vetted', 'pass', 'Vetted');
  return state('partly', 'pass', `Vetted only on ${vettedOn.join(', ')}`);
}

export interface TableOptions {
  openId?: string;
  toggle(pkg: ListedPackage): void;
  details(pkg: ListedPackage): Content;
}

/** A row for each package and a column for each participant; a row opens onto its details. */
export function packageTable(
  participants: Holder[],
  packages: ListedPackage[],
  options: TableOptions,
): Content {
  const rowView = (pkg: ListedPackage): Content => {
    const open = pkg.id === options.openId;
    return html`<tr class=${open ? 'open' : ''}>
        <td>
          <button
            type="button"
            class="expander"
            aria-expanded=${open}
            aria-label=${labelOf(pkg)}
            @click=${() => options.toggle(pkg)}
          >
            ${icon(open ? 'chevron-down' : 'chevron-right')}
            <span>${pkg.name} <span class="muted">${pkg.version}</span></span>
          </button>
        </td>
        ${participants.map((participant) => html`<td>${stateView(pkg, participant)}</td>`)}
      </tr>
      ${
        open
          ? html`<tr>
              <td colspan=${participants.length + 1}>${options.details(pkg)}</td>
            </tr>`
          : nothing
      }`;
  };
  return html`<div class="scrolls">
    <table class="packages" aria-label="Packages">
      <thead>
        <tr>
          <th scope="col">Package</th>
          ${participants.map(({ name }) => html`<th scope="col">${name}</th>`)}
        </tr>
      </thead>
      <tbody>
        ${packages.map(rowView)}
      </tbody>
    </table>
  </div>`;
}
