// The form's folded options.
import {
  disclosure,
  html,
  nothing,
  partiesPicker,
  select,
  textField,
  type Content,
} from '../shared';
import type { ComposerPage } from './composer';
import { optionsInUse } from './draft';

export function optionsView(page: ComposerPage): Content {
  const { draft, participant } = page;
  const synchronizers = (page.currentNetwork?.synchronizers ?? []).map(({ id, alias }) => ({
    value: id,
    label: alias,
  }));
  const inUse = optionsInUse(draft).join(', ');
  const any = { value: '', label: 'Let the participant choose' };
  return disclosure(
    html`<span>More options${inUse && html`<span class="muted">: ${inUse}</span>`}</span>`,
    html`${partiesPicker('Read as', draft.readAs, (readAs) => page.edit({ readAs }), { participant, hostedOnly: true })}
    ${
      synchronizers.length > 1
        ? select('Synchronizer', draft.synchronizerId, [any, ...synchronizers], (synchronizerId) =>
            page.edit({ synchronizerId }),
          )
        : nothing
    }
    ${textField('Command id', draft.commandId, (commandId) => page.edit({ commandId }), {
      hint: 'A second command with the same id is refused as a duplicate.',
      placeholder: 'A new one each time',
    })}
    ${textField('Disclosed contracts', draft.disclosed, (disclosed) => page.edit({ disclosed }), {
      hint: 'As JSON, from "Copy as disclosed contract" in the Contracts panel: one, or a list.',
      rows: 5,
    })}`,
  );
}
