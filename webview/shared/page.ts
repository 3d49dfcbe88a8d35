import { html, nothing } from 'lit';
import { heldInWords } from '../../src/workflows/simulator/browser';
import type { LedgerTopic } from '../../src/workflows/ledger-changes';
import { button, link, icon } from './controls';
import {
  listen,
  onAnotherLedger,
  pageLife,
  post,
  requester,
  runCommand,
  savedState,
  saveState,
} from './host';
import { badge, notice } from './layout';
import { LightElement, type Content } from './light-element';
import { batched } from './poll';
import type { NetworkStanding, PanelContext, Protocol, ToPanel } from './protocol';
import { ignoreRepeatedPresses } from './repeats';
import { emptyView, progressView } from './states';

/** What has changed on the ledger, by anyone's doing. */
export type LedgerChanges = ReadonlySet<LedgerTopic>;

/**
 * A panel's root: its heading, the current network, its saved state and its line to the host.
 * A page shows one ledger. After a reset, a restore or a change of network, a new page takes its
 * place, with nothing of the old one but what `kept` gives.
 */
export abstract class Page<P extends Protocol, State extends object = object> extends LightElement {
  protected abstract readonly heading: string;
  /** One sentence on what the panel is for. */
  protected readonly lead?: string;
  /** Whether `body` is replaced by an offer to start a network while none runs. */
  protected readonly needsNetwork: boolean = true;
  /** It sends what waits while a synchronizer is held, and so says when one is. */
  protected readonly submits: boolean = false;
  /** `document` scrolls as a column; `fill` takes the whole panel; `bare` has no heading either. */
  protected readonly layout: 'document' | 'fill' | 'bare' = 'document';

  protected readonly request = requester<P['requests']>();
  /** Kept over a reload. Change it with `setState`. */
  protected state: State;
  private context?: PanelContext;
  private standing?: NetworkStanding;
  private readonly lifetime = pageLife();
  private readonly catchUp = batched<LedgerTopic>((changes) => {
    this.requestUpdate();
    return this.network && this.ledgerChanged(changes);
  });

  constructor(initial: State = {} as State) {
    super();
    this.state = { ...initial, ...savedState<State>() };
    // The editor restores only a panel that has saved something.
    saveState(this.state);
    listen((message) => this.receive(message), this.lifetime);
  }

  /** Gives way to a new page, for another ledger. */
  handOver<Next extends Page<P, State>>(next: new () => Next, sameNetwork: boolean): Next {
    saveState(this.kept(this.state, sameNetwork));
    const page = new next();
    page.standing = this.standing;
    this.replaceWith(page);
    return page;
  }

  protected abstract body(): Content;

  /** Called at the start if a network runs, and whenever one starts or becomes the current one. */
  protected networkReady(): void {}

  /**
   * Called when the ledger has changed, and not again before its promise has settled. Override it
   * to read less, or where `networkReady` would disturb the user.
   */
  protected ledgerChanged(_changes: LedgerChanges): unknown {
    return this.networkReady();
  }

  /** What the user typed or chose that still means something on another ledger. */
  protected kept(_state: State, _sameNetwork: boolean): Partial<State> {
    return {};
  }

  /** Called at the start, and whenever a network starts, stops or becomes the current one. */
  protected contextChanged(): void {}

  /** Called when a command opens the panel on something. */
  protected opened(_input: NonNullable<P['input']>): void {}

  /** Icon buttons beside the heading. */
  protected headerActions(): Content {
    return nothing;
  }

  protected get network(): PanelContext['network'] {
    return this.context?.network;
  }

  /** The participant of that name if the network has it, or else its first. */
  protected participantOr(name: string | undefined): string {
    const names = this.network?.participants.map((each) => each.name) ?? [];
    return name !== undefined && names.includes(name) ? name : (names[0] ?? '');
  }

  protected setState(changes: Partial<State>): void {
    if (this.lifetime.aborted) return;
    this.state = { ...this.state, ...changes };
    saveState(this.state);
    this.requestUpdate();
  }

  protected onEvent<Name extends keyof P['events'] & string>(
    name: Name,
    handle: (payload: P['events'][Name]) => void,
  ): void {
    listen((message) => {
      if (message.type !== 'event' || message.name !== name) return;
      handle(message.payload as P['events'][Name]);
      this.requestUpdate();
    }, this.lifetime);
  }

  private receive(message: ToPanel): void {
    if (message.type === 'context') {
      this.context = message.context;
      // With the ledger that it belongs to.
      saveState(this.state);
      this.contextChanged();
      if (this.network) this.networkReady();
    } else if (message.type === 'standing') this.standing = message.standing;
    else if (message.type === 'changed') this.catchUp(message.topics);
    else if (message.type === 'open') this.opened(message.input as NonNullable<P['input']>);
    else return;
    this.requestUpdate();
  }

  private header(): Content {
    const { network } = this;
    const simulator = badge(
      'simulator',
      'neutral',
      "It runs real DARs and checks real signatures, but has none of Canton's consensus or encryption.",
    );
    return html`<header>
      <h1>${this.heading}</h1>
      <div class="row">
        ${
          network &&
          html`<span class="network" title="The current network">
            ${icon('server-environment')} ${network.name}
            ${network.kind === 'embedded' ? simulator : badge(network.kind)}
          </span>`
        }
        ${network || !this.needsNetwork ? this.headerActions() : nothing}
      </div>
      ${this.lead && html`<p class="lead muted">${this.lead}</p>`}
    </header>`;
  }

  private content(): Content {
    if (!this.context) return progressView({ message: 'Loading…' });
    const { network, standing, needsNetwork } = this;
    if (!network && needsNetwork) return noNetworkView(standing);
    const away =
      needsNetwork && standing?.state === 'unreachable'
        ? notice('warning', `${standing.name} does not answer, so this may be out of date.`)
        : nothing;
    const held = this.submits && standing?.held ? heldView(standing.held) : nothing;
    return html`${away} ${held} ${this.body()}`;
  }

  protected override render(): Content {
    return html`<main class=${this.layout}>
      ${
        this.layout === 'bare'
          ? html`<h1 class="visually-hidden">${this.heading}</h1>`
          : this.header()
      }
      ${this.content()}
    </main>`;
  }
}

const heldView = (aliases: string[]): Content =>
  notice(
    'warning',
    heldInWords(aliases),
    link('Release or resume in the timeline', () => runCommand('canton.showTimeline')),
  );

export function noNetworkView(standing?: NetworkStanding): Content {
  const start = button(
    'Start network',
    () => runCommand('canton.startNetwork', { network: standing?.name }),
    { icon: 'play' },
  );
  if (!standing || standing.state === 'running') {
    const text = 'The embedded ledger needs nothing installed, and is ready in a second.';
    return emptyView('server-environment', 'No network is running', text, start);
  }
  const { name, state, problem } = standing;
  if (state === 'starting' || state === 'stopping')
    return progressView({ message: `The network ${name} is ${state}…` });
  const title = `The network ${name} ${state === 'failed' ? 'has failed' : `is ${state}`}`;
  return emptyView('server-environment', title, problem?.message.split('\n')[0], start);
}

/** The last line of a panel's `main.ts`. */
export function mount<P extends Protocol, State extends object>(
  page: new () => Page<P, State>,
): void {
  customElements.define('workbench-page', page);
  let shown = document.body.appendChild(new page());
  onAnotherLedger((sameNetwork) => (shown = shown.handOver(page, sameNetwork)));
  ignoreRepeatedPresses();
  post({ type: 'ready' });
}
