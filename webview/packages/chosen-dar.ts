import { listed, plural } from '../../src/core/base/words';
import type { DarContents, Difference, PackageListing, Upload } from '../../src/workflows/packages';
import {
  actions,
  badge,
  button,
  disclosure,
  facts,
  html,
  icon,
  iconButton,
  idView,
  Job,
  notice,
  nothing,
  type Content,
} from '../shared';
import type { Context } from './context';
import type { Outcome, Place } from './protocol';
import { definitionsView, dependenciesView, differenceView, labelOf, refusalView } from './views';

export type Destination = Place & { vet: boolean };

export interface CardOptions {
  destination: Destination;
  /** Why it cannot be uploaded. */
  disabled?: string;
  /** Whether another version of that package is vetted. */
  hasRival(name: string, id: string): boolean;
  remove(): void;
}

const MANY_DEFINITIONS = 6;

const sizeText = (bytes: number): string =>
  bytes < 2 ** 20 ? `${Math.ceil(bytes / 1024)} KiB` : `${(bytes / 2 ** 20).toFixed(1)} MiB`;

function uploadedView({ participants, unvetted, notes }: Upload): Content {
  const vetted = participants.some(({ vettedOn }) => vettedOn.length > 0);
  const changed = participants.some((each) => each.changed);
  const headline = !vetted
    ? 'Uploaded, but not vetted'
    : changed
      ? 'Uploaded and vetted'
      : 'Already uploaded and vetted';
  const lines = [
    ...participants.map(({ name, vettedOn }) =>
      vetted ? `${name}, on ${listed(vettedOn)}` : name,
    ),
    ...unvetted.map((pkg) => `The ${labelOf(pkg)} that was in its way is now unvetted.`),
    ...notes,
  ];
  return notice(
    'success',
    headline,
    html`<div>${lines.map((line) => html`<div>${line}</div>`)}</div>`,
  );
}

/** A DAR that the user has dropped or picked: its contents, and how its upload went. */
export class ChosenDar {
  private readonly contents: Job<DarContents>;
  private readonly upload: Job<Outcome<Upload>>;
  private readonly difference: Job<Difference>;

  constructor(
    private readonly context: Context,
    readonly path: string,
  ) {
    this.contents = new Job(context.host, 'Reading…');
    this.upload = new Job(context.host, 'Uploading…');
    this.difference = new Job(context.host, 'Comparing…');
    this.contents.start((task) => context.request('inspect', path, task));
  }

  /** Dependencies have fewer packages than what depends on them. */
  get packageCount(): number {
    return this.contents.value?.packageCount ?? 0;
  }

  /** One in a newer Daml-LF cannot be shown, but a newer participant may take it. */
  get uploadable(): boolean {
    return this.contents.value !== undefined || this.contents.error?.code === 'NEWER_DAML_LF';
  }

  get uploaded(): Upload | undefined {
    const outcome = this.upload.value;
    return outcome && 'done' in outcome ? outcome.done : undefined;
  }

  /** Takes back what the card says of an upload, once the package is vetted otherwise. */
  checkAgainst({ packages, participants }: PackageListing): void {
    const { uploaded } = this;
    if (!uploaded || participants.some(({ error }) => error)) return;
    const places = packages.find(({ id }) => id === uploaded.mainPackageId)?.uploadedTo;
    const holds = uploaded.participants.every(({ name, vettedOn }) => {
      const now = places?.find(({ participant }) => participant === name)?.vettedOn;
      if (!now) return false;
      return vettedOn.length > 0
        ? vettedOn.every((alias) => now.includes(alias))
        : now.length === 0;
    });
    if (!holds) this.forgetOutcome();
  }

  forgetOutcome(): void {
    this.upload.reset();
    this.difference.reset();
  }

  /** False when it was refused or cancelled. */
  async send(destination: Destination, replace = false): Promise<boolean> {
    this.forgetOutcome();
    const outcome = await this.upload.run((task) =>
      this.context.request('upload', { ...destination, path: this.path, replace }, task),
    );
    return outcome !== undefined && 'done' in outcome;
  }

  view(options: CardOptions, primary: boolean): Content {
    const dar = this.contents.value;
    const fileName = this.path.split(/[\\/]/).at(-1) ?? '';
    const title = dar ? labelOf(dar) : fileName;
    return html`<div class="card" role="group" aria-label=${title}>
      <div class="row card-head">
        ${icon('package')}<span class="strong">${title}</span>
        ${dar?.assembled ? badge('assembled, not compiled', 'info', 'Canton Workbench wrote this package itself, with no Daml SDK.') : nothing}
        <span class="grow"></span>
        ${iconButton('close', `Close ${title}`, options.remove)}
      </div>
      ${this.contents.view((contents) => this.contentsView(contents))}
      ${this.uploadable ? this.uploadView(options, primary) : nothing}
    </div>`;
  }

  private contentsView(dar: DarContents): Content {
    const usable = this.uploaded?.participants.some(({ vettedOn }) => vettedOn.length > 0) ?? false;
    const definitions = definitionsView(dar, usable);
    const counts = Object.entries({ template: dar.templates, interface: dar.interfaces })
      .flatMap(([noun, { length }]) => (length > 0 ? plural(length, noun) : []))
      .join(' and ');
    return html`${facts([
      ['Package id', idView(dar.mainPackageId, 'package id')],
      [
        'Language',
        `Daml-LF ${dar.lfVersion}${dar.sdkVersion ? `, from SDK ${dar.sdkVersion}` : ''}`,
      ],
      [
        'Holds',
        `${plural(dar.packageCount, 'package')} and ${dar.sources.length > 0 ? plural(dar.sources.length, 'source file') : 'no sources'}, in ${sizeText(dar.bytes)}`,
      ],
      ['Depends on', dependenciesView(dar.dependencies)],
    ])}
    ${dar.definitions.length > MANY_DEFINITIONS ? disclosure(counts, definitions) : definitions}`;
  }

  private uploadView({ destination, disabled, hasRival }: CardOptions, primary: boolean): Content {
    const { value: outcome, running } = this.upload;
    const dar = this.contents.value;
    const compare = (): void =>
      this.difference.start((task) => this.context.request('compareFiles', [this.path], task));
    const replace = (): unknown => this.send(destination, true);
    return html`${actions(
      button(dar ? 'Upload' : 'Upload anyway', () => this.send(destination), {
        icon: 'cloud-upload',
        secondary: !primary || outcome !== undefined,
        disabled: disabled ?? running,
      }),
      dar && hasRival(dar.name, dar.id)
        ? button('Compare with the vetted version', compare, { secondary: true, icon: 'diff' })
        : nothing,
    )}
    ${this.upload.status()}
    ${outcome && ('done' in outcome ? uploadedView(outcome.done) : refusalView(outcome, replace, this.context.resettable()))}
    ${this.difference.view(differenceView)}`;
  }
}
