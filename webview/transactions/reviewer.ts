import type { ReactiveControllerHost } from 'lit';
import type { Task } from '../../src/core/base/task';
import { hintOf } from '../../src/core/canton/ids';
import { listed, plural } from '../../src/core/base/words';
import type {
  Execution,
  PartySigningStatus,
  SigningKeyStatus,
} from '../../src/workflows/transactions';
import type { Reexecution } from '../../src/workflows/replay';
import {
  actionBar,
  actions,
  badge,
  button,
  disclosure,
  hashView,
  html,
  iconButton,
  idView,
  Job,
  nothing,
  link,
  notice,
  proseView,
  partyView,
  section,
  textField,
  transactionTree,
  type Content,
} from '../shared';
import type { PanelContext } from '../shared/protocol';
import {
  externalCallsView,
  hashSection,
  inputsView,
  summaryView,
  timeBoundsView,
  verdictView,
} from './inspection-view';
import type { Readiness, Review, Source } from './protocol';
import { request } from './requests';

export interface ReviewerPage extends ReactiveControllerHost {
  readonly currentNetwork: PanelContext['network'];
  /** Set when the transaction came from the form, which can prepare it afresh. */
  readonly prepareAgain?: () => void;
  signed(source: Source): void;
  saved(): void;
  committed(execution: Execution): void;
  back(): void;
}

const canSignHere = ({ keys, missing }: PartySigningStatus): boolean =>
  missing > 0 && keys.some(({ held, signed }) => held && !signed);

function keyView({ fingerprint, name, held, signed }: SigningKeyStatus): Content {
  const standing = signed
    ? badge('signed', 'success')
    : badge(held ? 'held here' : 'held elsewhere');
  return html`<div class="row">
    ${name && html`<span class="strong">${name}</span>`} ${idView(fingerprint, 'fingerprint')}
    ${standing}
  </div>`;
}

function signerView({ party, threshold, missing, keys, local }: PartySigningStatus): Content {
  const count = `${threshold - missing} of ${plural(threshold, 'signature')}`;
  return html`<dt>${partyView(party)}</dt>
    <dd class="stack tight">
      <div>${local ? 'It has no key: its participant signs for it.' : count}</div>
      ${keys.map(keyView)}
    </dd>`;
}

/** A prepared transaction: read it, sign it, execute it. */
export class Reviewer {
  private readonly review: Job<Review>;
  private readonly readiness: Job<Readiness>;
  private readonly reexecution: Job<Reexecution>;
  private readonly acting: Job;
  private readonly importing: Job;
  private outsideSignature = '';

  constructor(private readonly page: ReviewerPage) {
    this.review = new Job(page, 'Reading the transaction…');
    this.readiness = new Job(page, 'Looking for the keys…');
    this.reexecution = new Job(page, 'Running the Daml code on its inputs…');
    this.acting = new Job(page, 'Working…');
    this.importing = new Job(page, 'Checking the signature…');
  }

  get isSigned(): boolean {
    return this.readiness.value?.signers.every(({ missing }) => missing === 0) ?? false;
  }

  /** Shows another transaction, or the same one after a reload. */
  open(source: Source, known?: Review): void {
    for (const job of [this.review, this.readiness, this.reexecution, this.acting, this.importing])
      job.reset();
    this.review.start(async (task) => {
      const review = known ?? (await request('inspect', source, task));
      this.check(review);
      return review;
    });
  }

  /** An input may have been archived, or a party's keys changed. */
  async ledgerChanged(): Promise<void> {
    for (const job of [this.review, this.acting, this.importing, this.readiness]) await job.idle();
    const { source, inspection } = this.review.value ?? {};
    if (source && inspection?.signable)
      await this.readiness.run((task) => request('readiness', source, task));
  }

  private check({ source, inspection }: Review): void {
    if (inspection.signable) this.readiness.start((task) => request('readiness', source, task));
    if (inspection.verdict !== 'unverifiable') this.reexecute(source);
  }

  private reexecute(source: Source, pickDar?: boolean): void {
    this.reexecution.start((task) => request('reexecute', { source, pickDar }, task));
  }

  private get isDisputed(): boolean {
    return (this.reexecution.value?.verdict ?? 'same') !== 'same';
  }

  private reexecutionView({ source, inspection }: Review): Content {
    const { value, error, running } = this.reexecution;
    if (inspection.verdict === 'unverifiable') return nothing;
    if (running) return this.reexecution.status();
    if (!value) {
      const pick = link('Choose a DAR…', () => this.reexecute(source, true));
      return notice(
        'neutral',
        'Not checked against the Daml code',
        html`<div>${proseView(error?.message ?? '')} ${pick}</div>`,
      );
    }
    const stack = value.failure?.damlStack;
    const more = html`<div>${proseView(value.explanation)}</div>
      ${stack && html`<pre>${stack}</pre>`}`;
    return this.isDisputed
      ? notice('error', 'The Daml code does not yield this transaction', more)
      : notice('success', 'The Daml code agrees', more);
  }

  private async addSignatures(signing: Promise<Review>): Promise<void> {
    const review = await signing;
    this.review.value = review;
    this.outsideSignature = '';
    this.page.signed(review.source);
    await this.readiness.run((task) => request('readiness', review.source, task));
  }

  private outsideView({ source, inspection }: Review, open: boolean): Content {
    const add = (signature?: string): void =>
      this.importing.start((task) =>
        this.addSignatures(request('addSignature', { source, signature }, task)),
      );
    const type = (text: string): void => {
      this.outsideSignature = text;
      this.page.requestUpdate();
    };
    const typed = this.outsideSignature;
    return disclosure(
      'Sign with a key that is held elsewhere',
      html`<p>Have the key sign these 32 bytes: ${hashView(inspection.hash ?? '')}</p>
        ${textField('Signature', typed, type, { rows: 2, hint: 'As hex, base64 or JSON. It is checked before it is kept.' })}
        ${this.importing.status()}
        ${actions(
          button('Add signature', () => add(typed), { secondary: true, disabled: !typed.trim() }),
          button('From a file…', () => add(), { secondary: true }),
        )}`,
      { open },
    );
  }

  private signaturesView(review: Review): Content {
    if (!review.inspection.signable) return nothing;
    const view = ({ signers }: Readiness): Content =>
      html`<dl class="facts">${signers.map(signerView)}</dl>
        ${this.isSigned || signers.every(({ local }) => local) ? nothing : this.outsideView(review, !signers.some(canSignHere))}`;
    return section('Signatures', this.readiness.view(view));
  }

  private nextButton({ source, inspection }: Review): Content {
    const { acting, readiness, page } = this;
    const busy = acting.running || !readiness.value;
    if (this.isSigned) {
      const execute = async (task: Task): Promise<void> =>
        page.committed(await request('execute', source, task));
      const disabled = page.currentNetwork ? busy : 'Start the network to execute it.';
      return button('Execute', () => acting.start(execute), { icon: 'play', disabled });
    }
    const signers = readiness.value?.signers ?? [];
    const waiting = listed(
      signers.filter(({ missing }) => missing > 0).map(({ party }) => hintOf(party)),
    );
    const sign = (task: Task): Promise<void> =>
      this.addSignatures(request('sign', { source, hash: inspection.hash ?? '' }, task));
    const noKey = signers.every(({ local }) => local)
      ? `Only an external party signs. For ${waiting}, submit the command instead.`
      : `No key here can add a signature for ${waiting}.`;
    const disabled = !inspection.signable
      ? 'Only a verified transaction is signed.'
      : busy || (!signers.some(canSignHere) && noKey);
    const secondary = this.isDisputed;
    return button(secondary ? 'Sign anyway' : 'Sign', () => acting.start(sign), {
      icon: 'edit',
      disabled,
      secondary,
    });
  }

  private reviewView(review: Review): Content {
    const { source, inspection } = review;
    const { acting, page } = this;
    const archived = this.readiness.value?.archivedInputs ?? [];
    const again =
      page.prepareAgain &&
      button('Prepare again', page.prepareAgain, { secondary: true, icon: 'refresh' });
    const spent = html`<div>
        It can no longer commit. Prepare the command again, and review it afresh.
      </div>
      ${again && actions(again)}`;
    const differing = this.reexecution.value?.difference?.nodeId;
    const tree = transactionTree(inspection.roots, {
      mark: ({ nodeId }) =>
        nodeId === differing ? { text: 'differs here', tone: 'error' } : undefined,
    });
    return html`<div class="verdicts">
        ${verdictView(inspection)} ${this.reexecutionView(review)}
      </div>
      ${inspection.warnings.map((text) => notice('warning', proseView(text)))}
      ${archived.length > 0 ? notice('error', 'An input contract has been archived', spent) : nothing}
      ${summaryView(inspection)}
      ${inspection.roots.length > 0 ? section('Transaction', tree) : nothing}
      ${inputsView(inspection, archived)} ${externalCallsView(inspection)}
      ${timeBoundsView(inspection)} ${hashSection(inspection)} ${this.signaturesView(review)}
      ${actionBar(
        acting.status(again),
        this.nextButton(review),
        button('Debug', () => acting.start((task) => request('debug', source, task)), {
          secondary: true,
          icon: 'debug-alt',
        }),
        button('Back', () => page.back(), { secondary: true }),
        iconButton('save', 'Save the transaction as a file', () =>
          acting.start((task) => request('save', source, task).then(() => page.saved())),
        ),
      )}`;
  }

  view(): Content {
    const back = actions(button('Back', () => this.page.back(), { secondary: true }));
    return html`${this.review.view((review) => this.reviewView(review))}
    ${this.review.error && back}`;
  }
}
