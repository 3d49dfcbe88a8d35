// What a prepared transaction would do, and what a signature on it would cover.
import type { Inspection, InputContractView, Verdict } from '../../src/workflows/transactions';
import {
  badge,
  disclosure,
  facts,
  hashView,
  html,
  idView,
  nodeDetails,
  nothing,
  notice,
  partiesView,
  partyView,
  section,
  table,
  timeView,
  type Content,
  type Tone,
} from '../shared';

const VERDICTS: Record<Verdict, [Tone, headline: string]> = {
  match: ['success', 'The hash matches what is shown here'],
  'nothing-to-compare': ['info', 'No hash came with it to compare'],
  mismatch: ['error', 'The hash is not that of this transaction. Do not sign it'],
  unverifiable: ['error', 'This transaction cannot be verified, so it cannot be signed'],
};

export function verdictView({ verdict, explanation, unknownFields }: Inspection): Content {
  const [tone, headline] = VERDICTS[verdict];
  const unknown = unknownFields.map((name) => html`<li><code>${name}</code></li>`);
  const more = html`<div>${explanation}</div>
    ${
      unknown.length > 0
        ? html`<ul aria-label="Unknown fields">
            ${unknown}
          </ul>`
        : nothing
    }`;
  return notice(tone, headline, more);
}

export function summaryView({ summary }: Inspection): Content {
  if (summary.length === 0) return nothing;
  const sentences = summary.map((sentence) => html`<li>${sentence}</li>`);
  return section(
    'What signing would do',
    html`<ul>
      ${sentences}
    </ul>`,
  );
}

export function inputsView({ inputContracts }: Inspection, archived: readonly string[]): Content {
  if (inputContracts.length === 0) return nothing;
  const inputView = ({ contractId, contract, consumed, createdAt }: InputContractView): Content =>
    disclosure(
      html`<span class="row">
        <span class="template">${contract.template?.split(':').at(-1)}</span>
        <span class="muted">created ${timeView(createdAt)}</span>
        ${consumed ? badge('archived by this transaction') : nothing}
        ${archived.includes(contractId) ? badge('no longer active', 'error') : nothing}
      </span>`,
      nodeDetails(contract),
    );
  return section(
    'Input contracts',
    html`<div class="stack tight">${inputContracts.map(inputView)}</div>`,
  );
}

export function externalCallsView({ externalCalls }: Inspection): Content {
  if (externalCalls.length === 0) return nothing;
  return section(
    'External calls',
    table(
      'External calls',
      [
        { title: 'Call', cell: (call) => `${call.extensionId}.${call.functionId}` },
        { title: 'Config', cell: (call) => idView(call.config, 'config') },
        { title: 'Input', cell: (call) => idView(call.input, 'input') },
        { title: 'Output', cell: (call) => idView(call.output, 'output') },
      ],
      externalCalls,
    ),
  );
}

export function timeBoundsView({ time }: Inspection): Content {
  const bound = (instant?: string): Content =>
    instant ? timeView(instant) : html`<span class="muted">no bound</span>`;
  return section(
    'Time bounds',
    facts([
      ['Prepared at', time.preparedAt && timeView(time.preparedAt)],
      ['Earliest ledger time', bound(time.minLedgerTime)],
      ['Latest ledger time', bound(time.maxLedgerTime)],
      ['Latest record time', bound(time.maxRecordTime)],
    ]),
  );
}

export function hashSection(inspection: Inspection): Content {
  const { hash, claimedHash, scheme, schemeAssumed, notCovered } = inspection;
  const { actAs, commandId, synchronizerId, transactionUuid, mediatorGroup } = inspection;
  const uncovered = notCovered.map(
    ({ what, why }) =>
      html`<li>
        ${what}
        <div class="muted">${why}</div>
      </li>`,
  );
  return section(
    'What is signed',
    facts([
      [
        'Recomputed hash',
        hash ? hashView(hash) : html`<span class="muted">none can be computed</span>`,
      ],
      ['Hash that came with it', claimedHash && claimedHash !== hash && hashView(claimedHash)],
      [
        'Scheme',
        scheme && html`V${scheme} ${schemeAssumed ? badge('assumed', 'warning') : nothing}`,
      ],
      ['Acting as', partiesView(actAs)],
      ['Synchronizer', synchronizerId && partyView(synchronizerId, 'synchronizer id')],
      ['Mediator group', String(mediatorGroup)],
      ['Command id', commandId && idView(commandId, 'command id')],
      ['Transaction UUID', transactionUuid && idView(transactionUuid, 'UUID')],
      [
        'Not covered by the hash',
        uncovered.length > 0 &&
          html`<ul class="plain stack tight">
            ${uncovered}
          </ul>`,
      ],
    ]),
  );
}
