import { plural } from '../../src/core/base/words';
import type { Finding } from '../../src/networks/doctor/finding';
import {
  actions,
  button,
  facts,
  html,
  icon,
  Job,
  mount,
  notice,
  Page,
  type Content,
  type Tone,
} from '../shared';
import type { DoctorProtocol, Scope } from './protocol';

/** The gravest first. */
const VERDICTS: Record<Finding['verdict'], [Tone, icon: string, label: string]> = {
  problem: ['error', 'error', 'Problem'],
  warning: ['warning', 'warning', 'Warning'],
  ok: ['success', 'pass', 'OK'],
};

function findingView({ verdict, check, message, fix }: Finding): [Content, Content] {
  const [tone, name, label] = VERDICTS[verdict];
  return [
    html`<span class="strong ${tone}">${icon(name, label)} ${check}</span>`,
    html`<div>${message.split('\n')[0]}</div>
      ${fix && html`<div class="muted">${fix}</div>`}`,
  ];
}

function summaryView(findings: Finding[], { network }: Scope): Content {
  const count = (wanted: string): number =>
    findings.filter(({ verdict }) => verdict === wanted).length;
  if (count('problem') > 0) {
    const what = network ?? 'a network';
    return notice(
      'error',
      `${plural(count('problem'), 'problem')} will keep ${what} from starting.`,
    );
  }
  const ready = network ? `This machine has what ${network} needs` : 'This machine is ready';
  return count('warning') > 0
    ? notice('info', `${ready}, with ${plural(count('warning'), 'warning')}.`)
    : notice('success', `${ready}.`);
}

class DoctorPage extends Page<DoctorProtocol, { scope?: Scope }> {
  protected readonly heading = 'Doctor';
  protected override readonly lead = 'What networks need of this machine, and how to supply it.';
  protected override readonly needsNetwork = false;

  private readonly findings = new Job<Finding[]>(this, 'Checking this machine…');
  private readonly copying = new Job(this);

  protected override kept(state: { scope?: Scope }): { scope?: Scope } {
    return state;
  }

  protected override contextChanged(): void {
    if (this.state.scope && !this.findings.value) this.check(this.state.scope);
  }

  protected override opened(scope: Scope): void {
    this.setState({ scope });
    this.check(scope);
  }

  private check(scope: Scope): void {
    this.findings.reset();
    this.findings.start((task) => this.request('examine', scope, task));
  }

  protected body(): Content {
    const { scope = {} } = this.state;
    return this.findings.view((findings) => {
      const sorted = Object.keys(VERDICTS).flatMap((each) =>
        findings.filter(({ verdict }) => verdict === each),
      );
      const copy = (): void => this.copying.start(() => this.request('copyReport', findings));
      return html`${summaryView(findings, scope)} ${facts(sorted.map(findingView))}
      ${actions(
        button('Check again', () => this.check(scope), { icon: 'refresh' }),
        button('Copy as text', copy, { secondary: true }),
      )}
      ${this.copying.error && this.copying.status()}`;
    });
  }
}

mount(DoctorPage);
