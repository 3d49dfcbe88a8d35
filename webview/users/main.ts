import type { Task } from '../../src/core/task';
import type { TokenDiagnosis } from '../../src/core/workflows/auth/diagnose-token';
import {
  RIGHT_LABELS,
  rightInWords,
  takesParty,
  type UserRight,
  type UserView,
} from '../../src/core/workflows/auth/rights';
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
  section,
  select,
  table,
  tabs,
  textField,
  toolbar,
  type Content,
} from '../shared';
import { diagnosisView } from './diagnosis-view';
import type { UsersProtocol } from './protocol';

const TABS = { users: 'Users', check: 'Why was a token refused?' };

const GRANTABLE = (
  ['actAs', 'readAs', 'executeAs', 'readAsAny', 'executeAsAny', 'admin'] as const
).map((value) => ({ value, label: RIGHT_LABELS[value] }));

const PURPOSES = [
  { value: 'ledger', label: 'The Ledger API' },
  { value: 'administer', label: 'The Ledger API, as an administrator' },
  { value: 'admin', label: 'The Admin API' },
] as const;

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
    this.act((task) =>
      this.request('change', { participant: this.participant, user, change, right }, task),
    );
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
    const rights = ({ id, rights }: UserView): Content =>
      rights.length === 0
        ? html`<span class="muted">nothing</span>`
        : rights.map(
            (right) =>
              html`<div class="row">
                ${rightInWords(right)}
                ${iconButton('close', `Revoke from ${id}: ${rightInWords(right)}`, () => this.changeRight(id, 'revoke', right))}
              </div>`,
          );
    const remove = (user: string): void =>
      this.act((task) => this.request('remove', { participant: this.participant, user }, task));
    const tools = ({ id }: UserView): Content =>
      html`${iconButton('key', `Copy a token for ${id}`, () => this.copyToken(id), { disabled: !issuer && NO_ISSUER })}
      ${iconButton('trash', `Delete ${id}`, () => remove(id))}`;
    const listed = table<UserView>(
      'Users',
      [
        {
          title: 'User',
          cell: ({ id, deactivated }) => html`${id} ${deactivated ? badge('deactivated') : ''}`,
        },
        {
          title: 'Primary party',
          cell: ({ primaryParty }) => primaryParty && partyView(primaryParty),
          optional: true,
        },
        { title: 'May', cell: rights },
        { title: '', cell: tools, align: 'end' },
      ],
      users,
    );
    const privileged =
      issuer &&
      button('Copy a privileged token', () => this.copyToken('', true), { secondary: true });
    return html`${section('Users', listed, { hint: issuer ?? NO_ISSUER, actions: privileged })}
    ${this.change.status()} ${this.change.value ? notice('success', this.change.value) : ''}
    ${section('New user', this.createForm())} ${section('Grant a right', this.grantForm(users))}`;
  }

  private createForm(): Content {
    const { participant } = this;
    const { newUser, primaryParty } = this.state;
    const create = (): void =>
      this.act(async (task) => {
        await this.request('create', { participant, user: newUser.trim(), primaryParty }, task);
        this.setState({ newUser: '', grantee: newUser.trim() });
      });
    return html`${toolbar(
      textField('User id', newUser, (newUser) => this.setState({ newUser }), { onEnter: create }),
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
    return html`${select('It is for', purpose, PURPOSES, (purpose) => this.setState({ purpose }))}
    ${purpose === 'admin' ? '' : partiesPicker('It should act as', actAs, (actAs) => this.setState({ actAs }), { participant })}
    ${actions(button('Paste the token…', check, { icon: 'key' }))} ${this.diagnosis.status()}
    ${this.diagnosis.value && diagnosisView(this.diagnosis.value)}`;
  }
}

mount(UsersPage);
