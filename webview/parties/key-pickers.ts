import { CURVE_LABELS, type Curve } from '../../src/core/crypto/curves';
import type { KeyInfo } from '../../src/workflows/keys';
import {
  field,
  html,
  iconButton,
  idView,
  nothing,
  select,
  type Choice,
  type Content,
} from '../shared';

export const keyChoices = (keys: KeyInfo[], group?: string): Choice<string>[] =>
  keys.map(({ fingerprint, name, curve, storage }) => ({
    value: fingerprint,
    label: `${name} (${CURVE_LABELS[curve]}${storage === 'outside' ? ', kept outside' : ''})`,
    group,
  }));

export const keyView = (key: { fingerprint: string; curve?: Curve }, name?: string): Content =>
  html`<span class="row">
    ${name ? html`<span class="strong">${name}</span>` : nothing}
    <span class="muted">${key.curve ? CURVE_LABELS[key.curve] : 'unknown kind'}</span>
    ${idView(key.fingerprint, 'fingerprint')}
  </span>`;

export function keysPicker(
  label: string,
  chosen: string[],
  keys: KeyInfo[],
  change: (fingerprints: string[]) => unknown,
): Content {
  const [taken, free] = [true, false].map((is) =>
    keys.filter((key) => chosen.includes(key.fingerprint) === is),
  );
  const chip = ({ name, fingerprint }: KeyInfo): Content =>
    html`<span class="chip"
      >${name}
      ${iconButton('close', `Remove ${name}`, () => change(chosen.filter((each) => each !== fingerprint)))}</span
    >`;
  const adder = select(label, '', keyChoices(free), (added) => change([...chosen, added]), {
    bare: true,
    disabled: free.length === 0,
    placeholder: free.length > 0 ? 'Add a stored key…' : 'No other key is stored',
  });
  return field(label, html`<div class="row">${taken.map(chip)} ${adder}</div>`, {
    hint: 'Make or import them on the Keys tab.',
  });
}

/** Nothing is shown where there is no choice. Unless chosen, all must agree. */
export function thresholdPicker(
  label: string,
  value: number | undefined,
  most: number,
  change: (threshold: number) => unknown,
): Content {
  if (most < 2) return nothing;
  const choices = Array.from({ length: most }, (_, at) => ({
    value: `${at + 1}`,
    label: `${at + 1} of ${most}`,
  }));
  return select(label, `${Math.min(value ?? most, most)}`, choices, (text) => change(Number(text)));
}
