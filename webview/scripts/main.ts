import { plural } from '../../src/core/base/words';
import {
  actions,
  badge,
  briefValue,
  button,
  codeView,
  disclosure,
  emptyView,
  errorView,
  html,
  idView,
  Job,
  link,
  mount,
  notice,
  Page,
  partyView,
  runCommand,
  section,
  submissionSection,
  table,
  templateView,
  transactionTree,
  type Content,
} from '../shared';
import type { ScriptContract, ScriptName, ScriptResult, ScriptResultProtocol } from './protocol';

const PAGE = 100;

const contractsTable = (contracts: readonly ScriptContract[]): Content =>
  table<ScriptContract>(
    'Contracts',
    [
      {
        title: 'Contract',
        cell: ({ template, contractId, fields }) =>
          html`<div>${templateView(template)} ${idView(contractId, 'contract id')}</div>
            <div class="mono muted">${briefValue(fields)}</div>`,
      },
      {
        title: 'State',
        cell: ({ createdIn, archivedIn }) =>
          html`${archivedIn ? badge('archived') : badge('active', 'success')}
            <div class="muted">
              ${archivedIn ? `${createdIn} to ${archivedIn}` : `since ${createdIn}`}
            </div>`,
      },
      {
        title: 'Seen by',
        cell: ({ seenBy }) =>
          seenBy.map(
            ({ party, as }) =>
              html`<div>${partyView(party)} <span class="muted">${as}</span></div>`,
          ),
      },
    ],
    contracts,
  );

class ScriptResultPage extends Page<ScriptResultProtocol> {
  protected readonly heading = 'Script result';
  protected override readonly needsNetwork = false;
  private readonly result = new Job<ScriptResult>(this, 'Running the script…');
  private readonly debugging = new Job(this);
  private script: ScriptName | undefined;
  private limit = PAGE;

  protected override opened(script: ScriptName): void {
    this.script = script;
    this.limit = PAGE;
    this.result.start((task) => this.request('run', script, task));
  }

  private listView<Row>(rows: readonly Row[], view: (shown: Row[]) => Content): Content {
    if (rows.length === 0) return html`<p class="muted">There are none.</p>`;
    const showMore = (): void => {
      this.limit += PAGE;
      this.requestUpdate();
    };
    const left = rows.length - this.limit;
    return html`${view(rows.slice(0, this.limit))}
    ${left > 0 ? link(`Show more (${left} left)`, showMore) : undefined}`;
  }

  private resultView({ failure, warning, traces, submissions, contracts }: ScriptResult): Content {
    const transactions = this.listView(submissions, (shown) =>
      shown.map((each) => submissionSection(each, transactionTree(each.roots, { open: false }))),
    );
    const output =
      traces.length === 0
        ? undefined
        : disclosure(
            `Output (${plural(traces.length, 'line')})`,
            codeView(traces.join('\n'), 'output'),
          );
    return html`${warning && notice('warning', warning)}
    ${failure ? errorView(failure) : notice('success', 'The script passed')} ${output}
    ${section('Transactions', transactions)}
    ${section('Contracts', this.listView(contracts, contractsTable), { hint: 'The numbers are those of the transactions above.' })}`;
  }

  protected body(): Content {
    const { script } = this;
    if (!script) {
      return emptyView(
        'beaker',
        'No script has been run',
        'Its transactions show here, and its contracts with who sees each.',
        button('Choose a script', () => runCommand('canton.showScriptResult')),
      );
    }
    const debug = (): void => this.debugging.start((task) => this.request('debug', script, task));
    return html`<div class="stack">
      <h2>${script.name}</h2>
      ${actions(
        button('Run again', () => this.opened(script)),
        button('Debug', debug, { secondary: true }),
      )}
      ${this.debugging.error && errorView(this.debugging.error)}
      ${this.result.view((result) => this.resultView(result))}
    </div>`;
  }
}

mount(ScriptResultPage);
