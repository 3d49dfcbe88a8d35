import { html, nothing, type PropertyValues } from 'lit';
import { customElement, property } from 'lit/decorators.js';
import { plural } from '../../src/core/base/words';
import type { TransactionNodeView } from '../../src/workflows/trees';
import { icon, iconButton, link } from './controls';
import { idView, partiesView, templateView } from './ids';
import { badge, facts, type Tone } from './layout';
import { LightElement, type Content } from './light-element';
import { briefValue, valueView } from './value-view';

type Node = TransactionNodeView;

export interface TreeOptions {
  /** A click on a node calls this; its details then open by the arrow alone. */
  select?(node: Node): unknown;
  /** The id of the node to highlight and keep in view. */
  current?: string;
  /** A label on a node, such as "differs here" or "failed". */
  mark?(node: Node): { text: string; tone: Tone } | undefined;
  /** Buttons or links under a node's details. */
  actions?(node: Node): Content;
  /** Whether details start open. Unless given, they do in a tree of one node. */
  open?: boolean;
}

const PAGE = 200;

const KINDS: Record<Node['kind'], [verb: string, icon: string, tone: Tone]> = {
  create: ['Create', 'diff-added', 'success'],
  exercise: ['Exercise', 'play-circle', 'info'],
  archive: ['Archive', 'diff-removed', 'error'],
  fetch: ['Fetch', 'eye', 'neutral'],
  queryByKey: ['Look up', 'key', 'neutral'],
  rollback: ['Rolled back', 'discard', 'warning'],
};

const countOf = (nodes: readonly Node[]): number =>
  nodes.reduce((sum, { children }) => sum + 1 + countOf(children), 0);

const nameOf = (template = ''): string => template.slice(template.lastIndexOf(':') + 1);

function headline(node: Node): Content {
  const [verb, iconName, tone] = KINDS[node.kind];
  return html`<span class=${tone}>${icon(iconName)}</span>
    <span>
      ${verb} ${node.choice && html`<span class="strong">${node.choice}</span> on`}
      <span class="template">${nameOf(node.template)}</span>
    </span>`;
}

/** Everything that is known of one node. */
export function nodeDetails(node: Node): Content {
  const parties = (ids?: string[]): Content => Boolean(ids?.length) && partiesView(ids ?? []);
  const value = (json: Node['argument']): Content => json !== undefined && valueView(json);
  const template = [node.packageId, node.template].filter(Boolean).join(':');
  return facts([
    [node.kind === 'create' ? 'Fields' : 'Argument', value(node.argument)],
    ['Result', value(node.result)],
    ['Key', value(node.key)],
    ['Signatories', parties(node.signatories)],
    ['Observers', parties(node.observers)],
    ['Contract', node.contractId && idView(node.contractId, 'contract id')],
    [
      'Template',
      node.template &&
        html`${templateView(template)}
        ${node.packageName && html`<span class="muted">in ${node.packageName}</span>`}`,
    ],
    ['Interface', node.interface && templateView(node.interface)],
  ]);
}

@customElement('transaction-tree')
export class TransactionTree extends LightElement {
  @property({ attribute: false }) roots: readonly Node[] = [];
  @property({ attribute: false }) options: TreeOptions = {};
  private readonly toggled = new Map<string, boolean>();
  private limit = PAGE;
  private drawn = 0;
  private openAtFirst = false;

  protected override updated(changed: PropertyValues<this>): void {
    if (changed.has('options') && changed.get('options')?.current !== this.options.current) {
      this.querySelector('.node.current')?.scrollIntoView({ block: 'nearest' });
    }
  }

  private nodeView(node: Node): Content {
    if (this.drawn >= this.limit) return nothing;
    this.drawn++;
    const { select, current, mark, actions } = this.options;
    const open = node.kind !== 'rollback' && (this.toggled.get(node.nodeId) ?? this.openAtFirst);
    const toggle = (): void => {
      this.toggled.set(node.nodeId, !open);
      this.requestUpdate();
    };
    const marked = mark?.(node);
    const who = (label: string, ids: string[]): Content =>
      ids.length > 0
        ? html`<span><span class="muted">${label}</span> ${partiesView(ids)}</span>`
        : nothing;
    const brief = open || node.argument === undefined ? '' : briefValue(node.argument);
    const arrow = open ? 'chevron-down' : 'chevron-right';
    return html`<li class=${node.kind}>
      <div class="node ${node.nodeId === current ? 'current' : ''}">
        <div class="node-head">
          ${select && iconButton(arrow, open ? 'Hide details' : 'Show details', toggle)}
          <button
            type="button"
            class="node-title"
            aria-expanded=${select ? nothing : open}
            aria-current=${node.nodeId === current ? 'true' : nothing}
            @click=${select ? () => select(node) : toggle}
          >
            ${select ? nothing : icon(arrow)} ${headline(node)}
          </button>
          ${node.consuming ? badge('archives it') : nothing}
          ${marked && badge(marked.text, marked.tone)}
        </div>
        ${brief && html`<div class="node-brief mono truncate">${brief}</div>`}
        <div class="node-parties">
          ${who('Authorized by', node.authorizers)}
          ${node.seenByAtLeast ? who('Seen by at least', node.seenByAtLeast) : who('Seen by', node.witnesses)}
        </div>
        ${
          open
            ? html`<div class="node-details">${nodeDetails(node)} ${actions?.(node)}</div>`
            : nothing
        }
      </div>
      ${this.listView(node.children)}
    </li>`;
  }

  private listView(nodes: readonly Node[]): Content {
    if (nodes.length === 0 || this.drawn >= this.limit) return nothing;
    return html`<ul>
      ${nodes.map((node) => this.nodeView(node))}
    </ul>`;
  }

  protected override render(): Content {
    const count = countOf(this.roots);
    this.openAtFirst = this.options.open ?? count === 1;
    this.drawn = 0;
    const showMore = (): void => {
      this.limit += PAGE;
      this.requestUpdate();
    };
    return html`${this.listView(this.roots)}
    ${
      count > this.limit
        ? link(`Show more (${plural(count - this.limit, 'node')} left)`, showMore)
        : nothing
    }`;
  }
}

/** What a transaction does, who authorizes each node and who sees it. */
export const transactionTree = (roots: readonly Node[], options: TreeOptions = {}): Content =>
  html`<transaction-tree .roots=${roots} .options=${options}></transaction-tree>`;
