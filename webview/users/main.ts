import type { Task } from '../../src/core/base/task';
import type { TokenDiagnosis, UserRight, UserView } from '../../src/workflows/users';
import { RIGHT_LABELS, rightInWords, takesParty } from '../../src/workflows/users/browser';
import {
  actions,
  badge,
  button,
  html,
  iconButton,
  Job,
  mount,
  notice,
  Page,
  participantPicker,
  partiesPicker,
  partyPicker,
  partyView,
  poll,
  section,
  select,
  tabs,
  textField,
  toolbar,
  type Content,
  type LedgerChanges,
} from '../shared';
import { diagnosisView } from './diagnosis-view';
import type { UsersProtocol } from './protocol';
import './users.css';

const TABS = { users: 'Users', check: 'Why was a token refused?' };

const GRANTABLE = (
  ['actAs', 'readAs', 'executeAs', 'readAsAny', 'executeAsAny', 'admin'] as const
).map((value) => ({ value, label: RIGHT_LABELS[value] }));

const PURPOSES = [
  { value: 'ledger', label: 'The Ledger API' },
  { value: 'administer', label: 'The Ledger API, as an administrator' },
  { value: 'admin', label: 'The Admin API' },
] as const;

const REFRESH_MS = 3000;

const NO_ISSUER = 'Tokens are issued only for a network that was started here with auth.';

const INITIAL = {
  tab: 'users' as keyof typeof TABS,
  participant: '',
  newUser: '',
  primaryParty: '',
  grantee: '',
  kind: 'actAs' as UserRight['kind'],
  party: '',
  purpose: 'ledger' as (typeof PURPOSES)[number]['value'],
  actAs: [] as string[],
};

class UsersPage extends Page<UsersProtocol, typeof INITIAL> {
  protected readonly heading = 'Users and tokens';
  protected override readonly lead = 'A token names a user, and the participant keeps its rights.';

  private readonly list = new Job<{ users: UserView[]; issuer?: string }>(this);
  private readonly change = new Job<string | void>(this, 'Working…');
  private readonly diagnosis = new Job<TokenDiagnosis>(this, 'Waiting for the token…');

  constructor() {
    super(INITIAL);
    // Users and their rights are not on the ledger, so nothing tells of a change to them.
    poll(async () => {
      if (!this.network || this.state.tab !== 'users' || this.list.running || this.list.error)
        return;
      this.load();
      await this.list.idle();
    }, REFRESH_MS);
  }

  protected override kept(state: typeof INITIAL, sameNetwork: boolean): Partial<typeof INITIAL> {
    const { tab, newUser, kind, purpose } = state;
    return sameNetwork ? state : { tab, newUser, kind, purpose };
  }

  protected override ledgerChanged(changes: LedgerChanges): void {
    // Allocating a party may grant a right.
    if (changes.has('parties')) this.load();
  }

  protected override networkReady(): void {
    for (const job of [this.list, this.change, this.diagnosis]) job.reset();
    this.load();
  }

  protected override opened({ tab }: UsersProtocol['input']): void {
    this.setState({ tab });
  }

  private get participant(): string {
    return this.participantOr(this.state.participant);
  }

  private load(): void {
    this.list.start((task) => this.request('list', { participant: this.participant }, task));
  }

  private act(work: (task: Task) => Promise<string | void>): void {
    this.change.reset();
    void this.change.run(work).then(() => this.load());
  }

  private changeRight(user: string, change: 'grant' | 'revoke', right: UserRight): void {
    this.act(async (task) => {
      await this.request('change', { participant: this.participant, user, change, right }, task);
      return `${user} may ${change === 'grant' ? 'now' : 'no longer'} ${rightInWords(right)}.`;
    });
  }

  private copyToken(user: string, privileged?: boolean): void {
    this.act((task) => this.request('copyToken', { user, privileged }, task));
  }

  protected override headerActions(): Content {
    return iconButton('refresh', 'Refresh', () => this.load());
  }

  protected body(): Content {
    const { tab } = this.state;
    const pick = (participant: string): void => {
      this.setState({ participant });
      this.networkReady();
    };
    return html`${tabs('Task', tab, TABS, (tab) => this.setState({ tab }))}
    ${toolbar(participantPicker(this.network, this.participant, pick))}
    ${tab === 'check' ? this.checkView() : this.list.view(({ users, issuer }) => this.usersView(users, issuer))}`;
  }

  private usersView(users: UserView[], issuer?: string): Content {
    const rightView = (user: string, right: UserRight): Content =>
      html`<span class="chip right">
        ${RIGHT_LABELS[right.kind]} ${right.party && partyView(right.party)}
        ${iconButton('close', `Revoke from ${user}: ${rightInWords(right)}`, () => this.changeRight(user, 'revoke', right))}
      </span>`;
    const remove = (user: string): void =>
      this.act((task) => this.request('remove', { participant: this.participant, user }, task));
    const tools = ({ id }: UserView): Content =>
      html`${iconButton('key', `Copy a token for ${id}`, () => this.copyToken(id), { disabled: !issuer && NO_ISSUER })}
      ${iconButton('trash', `Delete ${id}`, () => remove(id))}`;
    const userView = (user: UserView): Content => {
      const { id, deactivated, primaryParty, rights } = user;
      return html`<li class="stack tight">
        <div class="row">
          <span class="grow"
            ><span class="strong">${id}</span> ${deactivated ? badge('deactivated') : ''}</span
          >
          <span>${tools(user)}</span>
        </div>
        ${primaryParty && html`<div class="row"><span class="muted">Primary party</span> ${partyView(primaryParty)}</div>`}
        <div class="row">
          <span class="muted">${rights.length === 0 ? 'Has no rights' : 'May'}</span>
          ${rights.map((right) => rightView(id, right))}
        </div>
      </li>`;
    };
    const listed = html`<ul class="users" aria-label="Users">
      ${users.map(userView)}
    </ul>`;
    const privileged =
      issuer &&
      button('Copy a privileged token', () => this.copyToken('', true), { secondary: true });
    return html`${section('Users', listed, { hint: issuer ?? NO_ISSUER, actions: privileged })}
    ${section('New user', this.createForm())} ${section('Grant a right', this.grantForm(users))}
    ${this.outcome()}`;
  }

  /** It stays in view, wherever in a long list the button was. */
  private outcome(): Content {
    const { running, error, value } = this.change;
    const shown = value ? notice('success', value) : this.change.status();
    return running || error || value ? html`<div class="action-bar">${shown}</div>` : '';
  }

  private createForm(): Content {
    const { participant } = this;
    const { newUser, primaryParty } = this.state;
    const create = (): void =>
      this.act(async (task) => {
        await this.request('create', { participant, user: newUser.trim(), primaryParty }, task);
        this.setState({ newUser: '', primaryParty: '', grantee: newUser.trim() });
        return `Created the user ${newUser.trim()}.`;
      });
    return html`${toolbar(
      textField('User id', newUser, (newUser) => this.setState({ newUser }), {
        onEnter: () => newUser.trim() && create(),
      }),
      partyPicker(
        'Primary party',
        primaryParty,
        (primaryParty) => this.setState({ primaryParty }),
        { participant, none: 'None' },
      ),
    )}
    ${actions(button('Create', create, { disabled: !newUser.trim() }))}`;
  }

  private grantForm(users: UserView[]): Content {
    const { grantee, kind, party } = this.state;
    const ids = users.map(({ id }) => id);
    const right = takesParty(kind) ? { kind, party } : { kind };
    const disabled = !ids.includes(grantee) || right.party === '';
    return html`${toolbar(
      select('User', grantee, ids, (grantee) => this.setState({ grantee })),
      select('May', kind, GRANTABLE, (kind) => this.setState({ kind })),
      takesParty(kind)
        ? partyPicker('Party', party, (party) => this.setState({ party }), {
            participant: this.participant,
          })
        : '',
    )}
    ${actions(button('Grant', () => this.changeRight(grantee, 'grant', right), { secondary: true, disabled }))}`;
  }

  private checkView(): Content {
    const { participant } = this;
    const { purpose, actAs } = this.state;
    const use = purpose === 'admin' ? { api: purpose } : { actAs, admin: purpose === 'administer' };
    const check = (): void => {
      this.diagnosis.reset();
      this.diagnosis.start((task) => this.request('checkToken', { participant, use }, task));
    };
    const edit = (changes: Partial<typeof INITIAL>): void => {
      this.setState(changes);
      this.diagnosis.reset();
    };
    return html`${select('It is for', purpose, PURPOSES, (purpose) => edit({ purpose }))}
    ${purpose === 'admin' ? '' : partiesPicker('It should act as', actAs, (actAs) => edit({ actAs }), { participant })}
    ${actions(button('Paste the token…', check, { icon: 'key' }))} ${this.diagnosis.status()}
    ${this.diagnosis.value && diagnosisView(this.diagnosis.value)}`;
  }
}

mount(UsersPage);
