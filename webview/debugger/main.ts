import { nodeAt, treeAt, type RunTree } from '../../src/debugger/run-tree';
import { button, emptyView, errorView, html, Job, link, mount, notice, Page } from '../shared';
import { runCommand, submissionSection, transactionTree, type Content } from '../shared';
import './debug-tree.css';
import type { DebugTreeProtocol, Moment } from './protocol';

class DebugTreePage extends Page<DebugTreeProtocol> {
  protected readonly heading = 'Transaction tree';
  protected override readonly layout = 'bare';
  protected override readonly needsNetwork = false;
  private readonly runTree = new Job<RunTree | undefined>(this);
  private readonly jumping = new Job(this);
  private moment: Moment = { step: -1, hasEnded: false };

  constructor() {
    super();
    this.onEvent('replaced', () => this.load());
    this.onEvent('moved', (moment) => (this.moment = moment));
    this.load();
  }

  private load(): void {
    this.runTree.start(async (task) => {
      const current = await this.request('current', undefined, task);
      if (current) this.moment = current.moment;
      return current?.runTree;
    });
  }

  private jump(nodeId: string): void {
    this.jumping.start((task) => this.request('jump', { nodeId }, task));
  }

  private endView({ failure, length, submissions }: RunTree): Content {
    const { step } = this.moment;
    if (failure && step >= length - 1) {
      return errorView({
        message: failure.message,
        wayOut: failure.wayOut,
        damlStack: failure.damlStack,
      });
    }
    if (step < length) return undefined;
    return submissions
      ? notice('success', 'The script passed')
      : notice('success', 'It ran to its end', 'Nothing was sent to the ledger.');
  }

  private runView(runTree: RunTree): Content {
    const { step } = this.moment;
    const { title, notes, times, failure, length, submissions } = runTree;
    const roots = treeAt(runTree, step);
    const current = nodeAt(runTree, step);
    const next = times.findIndex(({ began }) => began > step);
    const left = times.filter(({ began }) => began > step).length;
    const hasFailed = failure && step >= length - 1;
    const treeOf = (nodes: RunTree['roots']): Content =>
      transactionTree(nodes, {
        current,
        open: false,
        select: ({ nodeId }) => this.jump(nodeId),
        mark: ({ nodeId }) => {
          if (nodeId !== current || times[Number(nodeId)].ended <= step) return undefined;
          return hasFailed
            ? { text: 'failed here', tone: 'error' }
            : { text: 'running', tone: 'info' };
        },
      });
    const sections = submissions
      ?.filter(({ began }) => began <= step)
      .map((each) => {
        const own = roots.filter(({ nodeId }) => each.rootIds.includes(nodeId));
        return submissionSection(each, treeOf(own), each.ended <= step);
      });
    const isEmpty = (sections ?? roots).length === 0;
    return html`<div class="debug-tree stack">
      <div>
        <h2>${title}</h2>
        <p class="muted">The tree grows as you step. Click a node to go to that moment.</p>
      </div>
      ${notes.map((note) => notice('warning', note))} ${this.endView(runTree)}
      ${isEmpty ? html`<p class="muted">It has no ${sections ? 'transaction' : 'node'} ${hasFailed ? 'at all' : 'yet'}.</p>` : (sections ?? treeOf(roots))}
      ${next < 0 ? undefined : html`<p>${link(`Go to the next node (${left.toLocaleString('en-US')} to come)`, () => this.jump(String(next)))}</p>`}
      ${this.jumping.error && errorView(this.jumping.error)}
    </div>`;
  }

  protected body(): Content {
    return this.runTree.view((runTree) =>
      runTree
        ? this.runView(runTree)
        : emptyView(
            'debug-alt',
            'Nothing is being debugged',
            'While you step through a transaction, its tree grows here.',
            button('Debug a transaction', () => runCommand('canton.debug')),
          ),
    );
  }
}

mount(DebugTreePage);
