import { repeat } from 'lit/directives/repeat.js';
import { inputError } from '../../src/core/base/errors';
import { plural } from '../../src/core/base/words';
import type { Difference, ListedPackage, PackageListing } from '../../src/workflows/packages';
import {
  actions,
  button,
  checkbox,
  emptyView,
  html,
  icon,
  iconButton,
  Job,
  link,
  mount,
  noNetworkView,
  nothing,
  notice,
  Page,
  runCommand,
  section,
  select,
  textField,
  toolbar,
  pageLife,
  type Content,
  type LedgerChanges,
} from '../shared';
import { ChosenDar, type CardOptions, type Destination } from './chosen-dar';
import type { Context } from './context';
import './dars.css';
import { PackageDetails } from './package-details';
import { packageTable } from './package-table';
import { projectsSection } from './projects-section';
import type { DarsProtocol, WorkspaceProjects } from './protocol';
import { differenceView } from './views';

/** The reader's own limit, checked here so that a huge file is not first copied to it. */
const MAX_DROPPED_MIB = 64;
const ROWS_AT_FIRST = 100;

interface State extends Destination {
  paths: string[];
  compare?: string[];
  filter: string;
  standardLibrary: boolean;
  openId?: string;
}

class DarsPage extends Page<DarsProtocol, State> {
  protected readonly heading = 'DARs';
  protected override readonly lead = 'Look inside Daml packages, upload them and vet them.';
  protected override readonly needsNetwork = false;

  private readonly parts: Context = {
    host: this,
    request: this.request,
    resettable: () => !this.network?.shared && this.network?.kind !== 'remote',
  };
  private readonly adding = new Job(this, 'Reading…');
  private readonly listing = new Job<PackageListing>(this);
  private readonly workspace = new Job<WorkspaceProjects>(this);
  private readonly difference = new Job<Difference>(this, 'Comparing…');
  private chosen: ChosenDar[];
  private details?: PackageDetails;
  private dragging = false;
  private rowsShown = ROWS_AT_FIRST;

  constructor() {
    super({ paths: [], vet: true, filter: '', standardLibrary: false });
    this.chosen = this.state.paths.map((path) => new ChosenDar(this.parts, path));
    this.onEvent('changed', () => this.load());
    this.loadWorkspace();
    this.compare(this.state.compare);
    const whileShown = { signal: pageLife() };
    document.addEventListener('dragover', (event) => this.drag(event, true), whileShown);
    document.addEventListener('dragleave', (event) => this.drag(event, false), whileShown);
    document.addEventListener('drop', (event) => this.drop(event), whileShown);
  }

  protected override kept(state: State, sameNetwork: boolean): State {
    return sameNetwork ? state : { ...state, participant: undefined, synchronizer: undefined };
  }

  protected override ledgerChanged(changes: LedgerChanges): void {
    if (changes.has('packages')) this.loadListing();
  }

  protected override networkReady(): void {
    this.listing.reset();
    this.details = undefined;
    for (const dar of this.chosen) dar.forgetOutcome();
    this.load();
  }

  protected override opened({ paths = [], compare }: DarsProtocol['input']): void {
    this.add(paths);
    if (compare) this.compare(compare);
  }

  protected override headerActions(): Content {
    const disabled = !this.network && 'No network is running.';
    return html`${iconButton('clippy', 'Copy a .env for your app', () => runCommand('canton.copyEnv'), { disabled })}
    ${iconButton('refresh', 'Refresh', () => this.load())}`;
  }

  protected body(): Content {
    const { value: workspace, error } = this.workspace;
    const close = iconButton('close', 'Close the comparison', () => this.compare(undefined));
    return html`${this.state.compare && section('Comparison', this.difference.view(differenceView), { actions: close })}
    ${this.dropZone()} ${this.adding.status()} ${this.chosenView()}
    ${
      error
        ? section(
            'In this workspace',
            this.workspace.view(() => nothing),
          )
        : workspace && projectsSection(workspace, (path) => this.add([path]))
    }
    ${section(
      'On the network',
      this.network ? this.listing.view((all) => this.listingView(all)) : noNetworkView(),
      {
        hint:
          this.network &&
          'A participant stores what is uploaded, but runs only what it has vetted on a synchronizer.',
      },
    )}`;
  }

  private load(): void {
    this.loadWorkspace();
    if (this.network) this.loadListing();
  }

  private loadListing(): void {
    this.listing.start(async (task) => {
      const uploads = this.chosen.map((dar) => ({ dar, upload: dar.uploaded }));
      const listing = await this.request('list', undefined, task);
      // A listing that was begun before an upload had ended says nothing of it.
      for (const { dar, upload } of uploads) if (upload === dar.uploaded) dar.checkAgainst(listing);
      return listing;
    });
  }

  private loadWorkspace(): void {
    this.workspace.start((task) => this.request('workspace', undefined, task));
  }

  private compare(paths?: string[]): void {
    this.setState({ compare: paths });
    this.difference.reset();
    if (paths) this.difference.start((task) => this.request('compareFiles', paths, task));
  }

  private setChosen(chosen: ChosenDar[]): void {
    this.chosen = chosen;
    this.setState({ paths: chosen.map(({ path }) => path) });
  }

  /** A file that is chosen again is read again. */
  private add(paths: string[]): void {
    const added = [...new Set(paths)].map((path) => new ChosenDar(this.parts, path));
    this.setChosen([...added, ...this.chosen.filter(({ path }) => !paths.includes(path))]);
  }

  private drag(event: DragEvent, over: boolean): void {
    event.preventDefault();
    this.dragging = over;
    this.requestUpdate();
  }

  private drop(event: DragEvent): void {
    this.drag(event, false);
    const files = [...(event.dataTransfer?.files ?? [])];
    const uris = event.dataTransfer?.getData('text/uri-list').split(/\r?\n/).filter(Boolean) ?? [];
    this.adding.start(async (task) => {
      if (files.length === 0) this.add(await this.request('pathsOf', uris, task));
      for (const file of files) {
        if (file.size > MAX_DROPPED_MIB * 2 ** 20) {
          throw inputError(
            `${file.name} is over the limit of ${MAX_DROPPED_MIB} MiB.`,
            'Check that it is the right file.',
          );
        }
        const bytes = new Uint8Array(await file.arrayBuffer());
        this.add([await this.request('keepDropped', { name: file.name, bytes }, task)]);
      }
    });
  }

  private dropZone(): Content {
    const choose = (): void =>
      this.adding.start(async (task) => this.add(await this.request('choose', undefined, task)));
    const sample = (): void =>
      this.adding.start(async (task) =>
        this.add([await this.request('keepSample', undefined, task)]),
      );
    return html`<div class="drop-zone ${this.dragging ? 'dragging' : ''}">
      ${icon('cloud-upload')}
      <div class="grow">
        <div class="strong">Drop DAR files here</div>
        <div class="muted">Hold Shift as you drop, or the editor opens them instead.</div>
      </div>
      ${actions(button('Choose files…', choose, { secondary: this.chosen.length > 0 }), button('Use the sample', sample, { secondary: true }))}
    </div>`;
  }

  /** What was chosen, where this network has it. */
  private get destination(): Destination {
    const { participant, synchronizer, vet } = this.state;
    return {
      participant: this.network?.participants.find(({ name }) => name === participant)?.name,
      synchronizer: this.network?.synchronizers.find(({ alias }) => alias === synchronizer)?.alias,
      vet,
    };
  }

  private destinationView(): Content {
    if (!this.network) return nothing;
    const { participant = '', synchronizer = '', vet } = this.destination;
    const { participants, synchronizers } = this.network;
    const NOWHERE = '\n';
    const vetOn = [
      {
        value: '',
        label: synchronizers.length === 1 ? synchronizers[0].alias : 'Every synchronizer',
      },
      ...(synchronizers.length > 1 ? synchronizers.map(({ alias }) => alias) : []),
      { value: NOWHERE, label: 'None: only upload' },
    ];
    const uploadTo = [
      { value: '', label: 'Every participant' },
      ...participants.map(({ name }) => name),
    ];
    return toolbar(
      participants.length > 1
        ? select('Upload to', participant, uploadTo, (name) => this.setState({ participant: name }))
        : nothing,
      select('Vet on', vet ? synchronizer : NOWHERE, vetOn, (alias) =>
        this.setState({ synchronizer: alias, vet: alias !== NOWHERE }),
      ),
      this.chosen.length > 1
        ? button('Upload all', () => this.uploadAll(), { icon: 'cloud-upload' })
        : nothing,
    );
  }

  private async uploadAll(): Promise<void> {
    const inOrder = this.chosen
      .filter((dar) => dar.uploadable)
      .sort((a, b) => a.packageCount - b.packageCount);
    for (const dar of inOrder) if (!(await dar.send(this.destination))) return;
  }

  private chosenView(): Content {
    if (this.chosen.length === 0) return nothing;
    const optionsOf = (dar: ChosenDar): CardOptions => ({
      destination: this.destination,
      disabled: this.network ? undefined : 'No network is running.',
      hasRival: (name, id) =>
        this.listing.value?.packages.some(
          (pkg) =>
            pkg.name === name &&
            pkg.id !== id &&
            pkg.uploadedTo.some(({ vettedOn }) => vettedOn.length > 0),
        ) ?? false,
      remove: () => {
        this.setChosen(this.chosen.filter((other) => other !== dar));
        this.adding.start((task) => this.request('forget', dar.path, task));
      },
    });
    return html`${this.destinationView()}
    ${repeat(
      this.chosen,
      (dar) => dar,
      (dar) => dar.view(optionsOf(dar), this.chosen.length === 1),
    )}`;
  }

  private detailsOf(pkg: ListedPackage, listing: PackageListing): Content {
    if (this.details?.id !== pkg.id) this.details = new PackageDetails(this.parts, pkg.id, pkg);
    return this.details.view(pkg, listing);
  }

  private listingView(listing: PackageListing): Content {
    const { filter, standardLibrary, openId } = this.state;
    const wanted = filter.trim().toLowerCase();
    const matching = listing.packages
      .filter((pkg) => standardLibrary || !pkg.standardLibrary)
      .filter(({ id, name, version }) => `${name} ${version} ${id}`.toLowerCase().includes(wanted));
    const hidden = matching.length - this.rowsShown;
    const showAll = (): void => {
      this.rowsShown = Infinity;
      this.requestUpdate();
    };
    const rows = packageTable(listing.participants, matching.slice(0, this.rowsShown), {
      openId,
      toggle: ({ id }) => this.setState({ openId: id === openId ? undefined : id }),
      details: (pkg) => this.detailsOf(pkg, listing),
    });
    const none = wanted
      ? emptyView(
          'search',
          'No package matches',
          undefined,
          button('Clear the filter', () => this.setState({ filter: '' }), { secondary: true }),
        )
      : emptyView('package', 'No packages yet', 'Drop a DAR above, or use the sample.');
    return html`${listing.participants.map(({ name, error }) => error && notice('warning', `${name} did not answer`, error))}
      <div class="row filters">
        ${textField('Filter packages', filter, (text) => this.setState({ filter: text }), { bare: true, placeholder: 'Name, version or id' })}
        ${checkbox('Standard library', standardLibrary, (shown) => this.setState({ standardLibrary: shown }))}
      </div>
      ${matching.length > 0 ? rows : none}
      ${hidden > 0 ? html`<div>${link(`Show ${plural(hidden, 'more package')}`, showAll)}</div>` : nothing}`;
  }
}

mount(DarsPage);
