import type { ReactiveControllerHost } from 'lit';
import { hintOf } from '../../src/core/canton/ids';
import { listed, plural } from '../../src/core/base/words';
import { formatSpan, SECOND, tryInstant } from '../../src/core/base/time';
import type { QueuedView, QueueView } from '../../src/workflows/simulator';
import {
  badge,
  button,
  html,
  icon,
  Job,
  nothing,
  runCommand,
  table,
  type Column,
  type Content,
} from '../shared';
import { requester } from '../shared/host';
import type { PanelContext } from '../shared/protocol';
import type { Queues, TimelineProtocol } from './protocol';

const request = requester<TimelineProtocol['requests']>();
const MAX_ROWS = 100;

/** Holds the embedded ledger's synchronizers, and lets their submissions through by hand. */
export class HoldControls {
  private readonly state: Job<Queues>;
  private readonly acting: Job;

  constructor(host: ReactiveControllerHost) {
    this.state = new Job(host);
    this.acting = new Job(host);
  }

  async refresh(network: PanelContext['network']): Promise<void> {
    if (network && !network.lacks?.holdSynchronizer) await this.read();
    else if (this.state.value) this.state.reset();
  }

  buttons(network: PanelContext['network']): Content {
    const disabled = network?.lacks?.holdSynchronizer;
    if (disabled)
      return button('Hold', () => {}, { secondary: true, icon: 'debug-pause', disabled });
    const queues = this.state.value?.queues ?? [];
    return queues.map(({ synchronizer, held }) =>
      button(
        `Hold ${queues.length > 1 ? synchronizer : 'the synchronizer'}`,
        () => this.act(request('hold', synchronizer)),
        {
          secondary: true,
          icon: 'debug-pause',
          disabled: held,
        },
      ),
    );
  }

  view(): Content {
    const { now = '', queues = [] } = this.state.value ?? {};
    return html`${this.acting.error && this.acting.status()}
    ${queues.filter(({ held }) => held).map((queue) => this.queueView(queue, now))}`;
  }

  private async read(): Promise<void> {
    await this.state.run((task) => request('queues', undefined, task));
  }

  private act(done: Promise<void>): void {
    this.acting.start(() => done.finally(() => this.read()));
  }

  private columns(synchronizer: string, now: string): Column<QueuedView>[] {
    const timeLeft = ({ expiresAt }: QueuedView): Content => {
      const left = (tryInstant(expiresAt) ?? 0n) - (tryInstant(now) ?? 0n);
      return left < 0n
        ? badge('timed out', 'error')
        : formatSpan(((left + SECOND / 2n) / SECOND) * SECOND);
    };
    const race = ({ racesWith }: QueuedView): Content =>
      racesWith.length > 0
        ? badge(
            `races with ${listed(racesWith.slice(0, 3).map((ticket) => `#${ticket}`))}`,
            'warning',
            'They consume the same contract, so only the first can win',
          )
        : nothing;
    const release = ({ ticket }: QueuedView): Content =>
      button(`Release #${ticket}`, () => this.act(request('release', { synchronizer, ticket })), {
        secondary: true,
      });
    return [
      {
        title: 'Submission',
        cell: (each) =>
          html`<span class="muted">#${each.ticket}</span> ${each.summary} ${race(each)}
            <div class="muted truncate" title="Command ${each.commandId}">
              ${each.argument || each.commandId}
            </div>`,
      },
      {
        title: 'From',
        optional: true,
        cell: ({ actAs, participant }) => `${actAs.map(hintOf).join(', ')} on ${participant}`,
      },
      { title: 'Time left', optional: true, cell: timeLeft },
      { title: '', align: 'end', cell: release },
    ];
  }

  private queueView({ synchronizer, submissions, total }: QueueView, now: string): Content {
    const rows = submissions.slice(0, MAX_ROWS);
    const waiting =
      total > rows.length
        ? `the first ${rows.length} of ${total} waiting`
        : `${plural(total, 'submission')} waiting`;
    return html`<div class="card held">
      <div class="row">
        <span class="warning">${icon('debug-pause')}</span>
        <h2>${synchronizer} is held</h2>
        <span class="grow muted" role="status">${waiting}</span>
        ${button('Move the clock…', () => runCommand('canton.setClock'), { secondary: true, icon: 'watch' })}
        ${button('Resume', () => this.act(request('resume', synchronizer)), { icon: 'debug-continue' })}
      </div>
      ${
        rows.length === 0
          ? html`<p class="muted">
              Submit commands, then release them here in any order. The clock stands still
              meanwhile.
            </p>`
          : html`<div class="queue">
              ${table(`Waiting for ${synchronizer}`, this.columns(synchronizer, now), rows)}
            </div>`
      }
    </div>`;
  }
}
