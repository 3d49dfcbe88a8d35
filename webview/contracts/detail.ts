import { shortId } from '../../src/core/canton/ids';
import { plural } from '../../src/core/base/words';
import type { ContractLife, KeyHistory, KeyHolder, LifeStep } from '../../src/workflows/contracts';
import { summaryOf } from '../../src/daml/values/summary';
import { aliasOf, entityOf, stepInWords } from '../../src/workflows/contracts/browser';
import {
  actions,
  badge,
  button,
  facts,
  html,
  icon,
  iconButton,
  idView,
  link,
  nothing,
  partiesView,
  runCommand,
  section,
  table,
  templateView,
  timeView,
  valueView,
  type Content,
  type Job,
  type Tone,
} from '../shared';
import type { PanelContext } from '../shared/protocol';
import type { Picks } from './protocol';

export interface DetailOptions {
  network: PanelContext['network'];
  participant: string;
  life: Job<ContractLife>;
  key: Job<KeyHistory>;
  select(contractId?: string): void;
  goTo(offset: bigint): void;
  exercise(): void;
  copyDisclosure(): void;
  showKeyHistory(): void;
}

const STATES: Record<ContractLife['state'], [string, Tone]> = {
  active: ['active', 'success'],
  unassigned: ['in flight', 'warning'],
  archived: ['archived', 'neutral'],
  purged: ['purged', 'error'],
};

const STEPS: Record<LifeStep['kind'], [icon: string, Tone]> = {
  created: ['diff-added', 'success'],
  imported: ['tools', 'warning'],
  unassigned: ['sign-out', 'info'],
  assigned: ['sign-in', 'info'],
  archived: ['diff-removed', 'error'],
  purged: ['tools', 'warning'],
};

function updateLink(participant: string, { updateId, reassignmentId }: LifeStep): Content {
  if (!updateId) return html`<span>pruned</span>`;
  return reassignmentId
    ? link('Timeline', () => runCommand('canton.showTimeline', { updateId }))
    : link('Transaction', () => runCommand('canton.showCompletions', { participant, updateId }));
}

function stepView({ network, participant, goTo }: DetailOptions, step: LifeStep): Content {
  const { kind, offset, recordTime, reassignmentCounter, updateId } = step;
  const [name, tone] = STEPS[kind];
  return html`<li>
    <span class=${tone}>${icon(name)}</span>
    <div>
      <div class="row step-facts">
        <span>${stepInWords(network, step)}</span> ${updateLink(participant, step)}
      </div>
      <div class="row muted step-facts">
        ${recordTime && timeView(recordTime)}
        ${reassignmentCounter && html`<span title="The reassignment counter">Counter ${reassignmentCounter}</span>`}
        ${updateId ? link(`Offset ${offset}`, () => goTo(BigInt(offset))) : html`<span>Offset ${offset}</span>`}
      </div>
    </div>
  </li>`;
}

const prunedNote = (offset?: string): Content =>
  offset && html`<p class="muted">Partial: the history up to offset ${offset} has been pruned.</p>`;

function holdersView({ select }: DetailOptions, shown: string, history: KeyHistory): Content {
  const when = ({ offset, recordTime }: LifeStep): Content =>
    html`${recordTime && timeView(recordTime)} <span class="muted">offset ${offset}</span>`;
  const holder = ({ contractId, summary }: KeyHolder): Content =>
    html`<span title=${summary}
      >${contractId === shown ? 'This one' : link(shortId(contractId), () => select(contractId))}</span
    >`;
  return html`${table(
    'Holders of the key',
    [
      { title: 'Held by', cell: holder },
      { title: 'From', cell: ({ from }) => when(from) },
      { title: 'Until', cell: ({ until }) => (until ? when(until) : badge('holds it', 'success')) },
    ],
    history.holders,
  )}
  ${history.omitted > 0 ? html`<p class="muted">Partial: ${plural(history.omitted, 'earlier holder')} left out.</p>` : nothing}
  ${prunedNote(history.prunedUpTo)}`;
}

function keySection(options: DetailOptions, { contract }: ContractLife): Content {
  if (contract.key === undefined) return nothing;
  const history =
    options.key.view((value) => holdersView(options, contract.contractId, value)) ??
    html`<div>${link('Show which contracts have held it', options.showKeyHistory)}</div>`;
  return section(
    'Key',
    html`<div>${valueView(contract.key)}</div>
      ${history}`,
  );
}

function buttons(options: DetailOptions, { state }: ContractLife): Content {
  if (state === 'unassigned') {
    return actions(
      button('Complete its reassignment', () => runCommand('canton.showReassignments')),
    );
  }
  if (state !== 'active') return nothing;
  return actions(
    button('Exercise a choice…', options.exercise, { icon: 'play-circle' }),
    button('Copy as disclosed contract', options.copyDisclosure, { secondary: true }),
  );
}

function handOvers(
  { network, participant }: DetailOptions,
  { state, contract, synchronizerId }: ContractLife,
): Content {
  const { contractId, template, argument } = contract;
  const picked: Picks = {
    participant,
    contracts: [{ contractId, template, synchronizerId, summary: summaryOf(argument) }],
  };
  const inactive = state !== 'active' && `The contract is ${STATES[state][0]}`;
  const alone =
    (network?.synchronizers.length ?? 0) < 2 && 'Reassignment needs a second synchronizer';
  return [
    iconButton('arrow-swap', 'Reassign…', () => runCommand('canton.showReassignments', picked), {
      disabled: alone || inactive,
    }),
    iconButton('tools', 'Purge or repair…', () => runCommand('canton.showRepair', picked), {
      disabled: network?.lacks?.repair ?? inactive,
    }),
  ];
}

function lifeView(options: DetailOptions, life: ContractLife): Content {
  const { contract, steps, synchronizerId } = life;
  return html`${buttons(options, life)}
    <div>${valueView(contract.argument)}</div>
    ${contract.interfaceView !== undefined ? section('Interface view', html`<div>${valueView(contract.interfaceView)}</div>`) : nothing}
    ${section(
      'Life',
      html`<ol class="life">
          ${steps.map((step) => stepView(options, step))}
        </ol>
        ${prunedNote(life.prunedUpTo)}`,
    )}
    ${keySection(options, life)}
    ${section(
      'Details',
      facts([
        ['Signatories', partiesView(contract.signatories)],
        ['Observers', partiesView(contract.observers)],
        ['Synchronizer', aliasOf(options.network, synchronizerId)],
        ['Contract id', idView(contract.contractId, 'contract id')],
        ['Template', templateView(`${contract.packageId}:${contract.template}`)],
        ['Package', contract.packageName],
      ]),
    )}`;
}

export function contractDetail(options: DetailOptions): Content {
  const life = options.life.value;
  return html`<div class="detail">
    <div class="section-head">
      <h2>
        ${life ? entityOf(life.contract.template) : 'Contract'}
        ${life && badge(...STATES[life.state], 'As it is at the ledger end')}
      </h2>
      <div class="row">
        ${life && handOvers(options, life)}
        ${iconButton('close', 'Close the details', () => options.select())}
      </div>
    </div>
    ${options.life.view((value) => lifeView(options, value))}
  </div>`;
}
