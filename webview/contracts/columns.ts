import { shortId } from '../../src/core/canton/ids';
import type { ContractChange, ContractRow, Named } from '../../src/workflows/contracts';
import { aliasOf, entityOf, placementInWords } from '../../src/workflows/contracts/browser';
import { html, icon, iconButton, type Column, type Content } from '../shared';

export function contractColumns(network: Named): Column<ContractRow>[] {
  const placement: Column<ContractRow> = {
    title: 'Synchronizer',
    width: '128px',
    optional: true,
    cell: (row) =>
      row.inFlight
        ? html`<span title=${placementInWords(network, row)}
            ><span class="warning">${icon('arrow-swap')}</span> In flight</span
          >`
        : aliasOf(network, row.synchronizerId),
  };
  return [
    {
      title: 'Template',
      width: 'min(192px, 38%)',
      cell: ({ template, packageName }) =>
        html`<span class="template" title="${template} of ${packageName}"
          >${entityOf(template)}</span
        >`,
    },
    {
      title: 'Fields',
      width: '3fr',
      cell: ({ summary }) => html`<span title=${summary}>${summary}</span>`,
    },
    ...((network?.synchronizers.length ?? 0) > 1 ? [placement] : []),
    {
      title: 'Contract',
      width: '120px',
      optional: true,
      cell: ({ contractId }) =>
        html`<span class="mono muted" title=${contractId}>${shortId(contractId)}</span>`,
    },
  ];
}

export function actionColumn(
  act: (name: 'exercise' | 'copyDisclosure', contractId: string) => void,
): Column<ContractRow> {
  const cell = ({ contractId, inFlight }: ContractRow): Content => {
    const options = { disabled: inFlight && 'No command can use a contract in flight' };
    return [
      iconButton('play-circle', 'Exercise a choice…', () => act('exercise', contractId), options),
      iconButton(
        'copy',
        'Copy as disclosed contract',
        () => act('copyDisclosure', contractId),
        options,
      ),
    ];
  };
  return { title: '', width: '60px', cell };
}

const CHANGES = {
  added: ['diff-added', 'success', 'Added'],
  removed: ['diff-removed', 'error', 'Removed'],
  moved: ['diff-renamed', 'info', 'Moved'],
};

export function changeColumns(network: Named): Column<ContractChange>[] {
  const kind = ({ change }: ContractChange): Content => {
    const [name, tone, word] = CHANGES[change];
    return html`<span class=${tone}>${icon(name)}</span> ${word}`;
  };
  return [
    { title: 'Change', width: '96px', cell: kind },
    ...contractColumns(network).map((column) => ({
      ...column,
      cell: ({ contract }: ContractChange) => column.cell(contract),
    })),
    {
      title: 'Offset',
      width: '64px',
      align: 'end',
      optional: true,
      cell: ({ step }) => step.offset,
    },
  ];
}
