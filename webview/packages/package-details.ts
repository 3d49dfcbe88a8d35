import type {
  Difference,
  ListedPackage,
  PackageContents,
  PackageListing,
  PackageName,
} from '../../src/workflows/packages';
import { button, facts, html, idView, Job, nothing, select, table, type Content } from '../shared';
import type { Context } from './context';
import type { Held, Outcome, Place } from './protocol';
import { definitionsView, dependenciesView, differenceView, labelOf, refusalView } from './views';

const heldOf = ({ id, uploadedTo }: ListedPackage): Held => ({
  id,
  participant: uploadedTo[0].participant,
});

/** One uploaded package: where it is vetted, what it holds, and how it differs from other versions. */
export class PackageDetails {
  private readonly contents: Job<PackageContents>;
  private readonly vetting: Job<Outcome<void>>;
  private readonly difference: Job<Difference>;
  private comparedWith?: string;
  private force = (): void => {};

  constructor(
    private readonly context: Context,
    readonly id: string,
    pkg: ListedPackage,
  ) {
    this.contents = new Job(context.host, 'Reading…');
    this.vetting = new Job(context.host, 'Working…');
    this.difference = new Job(context.host, 'Comparing…');
    this.contents.start((task) => context.request('contents', heldOf(pkg), task));
  }

  view(pkg: ListedPackage, listing: PackageListing): Content {
    const { value: outcome, error } = this.vetting;
    const usable = pkg.uploadedTo.some(({ vettedOn }) => vettedOn.length > 0);
    const inUse = error?.code === 'PACKAGE_IN_USE';
    return html`<div class="stack package-details">
      ${facts([
        ['Package id', idView(pkg.id, 'package id')],
        ['Language', this.contents.value && `Daml-LF ${this.contents.value.lfVersion}`],
        ['Depends on', dependenciesView(this.contents.value?.dependencies ?? [])],
      ])}
      ${this.contents.view((contents) => definitionsView(contents, usable))}
      ${this.placesView(pkg, listing)}
      ${this.vetting.status(inUse ? button('Unvet them all', this.force, { secondary: true }) : undefined)}
      ${outcome && 'conflict' in outcome ? refusalView(outcome, this.force, this.context.resettable()) : nothing}
      ${this.comparisonView(pkg, listing)}
    </div>`;
  }

  private setVetted(pkg: PackageName, place: Place, vetted: boolean, force = false): void {
    this.force = () => this.setVetted(pkg, place, vetted, true);
    this.vetting.reset();
    this.vetting.start((task) =>
      this.context.request('setVetted', { ...place, pkg, vetted, force }, task),
    );
  }

  private placesView(pkg: ListedPackage, { participants }: PackageListing): Content {
    const rows = pkg.uploadedTo.flatMap(({ participant, vettedOn }) =>
      (participants.find(({ name }) => name === participant)?.synchronizers ?? []).map(
        (synchronizer) => ({
          participant,
          synchronizer,
          vetted: vettedOn.includes(synchronizer),
        }),
      ),
    );
    return table(
      `Vetting of ${labelOf(pkg)}`,
      [
        { title: 'Participant', cell: (row) => row.participant },
        { title: 'Synchronizer', cell: (row) => row.synchronizer },
        {
          title: 'State',
          cell: ({ vetted }) => (vetted ? 'Vetted' : 'Not vetted'),
          optional: true,
        },
        {
          title: '',
          align: 'end',
          cell: ({ vetted, ...place }) =>
            button(vetted ? 'Unvet' : 'Vet', () => this.setVetted(pkg, place, !vetted), {
              secondary: true,
              disabled: this.vetting.running,
            }),
        },
      ],
      rows,
    );
  }

  private comparisonView(pkg: ListedPackage, { packages }: PackageListing): Content {
    const others = packages.filter(({ id, name }) => name === pkg.name && id !== pkg.id);
    if (others.length === 0) return nothing;
    const compare = (id: string): void => {
      const [other] = others.filter((each) => each.id === id);
      this.comparedWith = id;
      this.difference.start((task) =>
        this.context.request('compareUploaded', [heldOf(other), heldOf(pkg)], task),
      );
    };
    const choices = others.map(({ id, version }) => ({
      value: id,
      label: `${version} (${id.slice(0, 8)})`,
    }));
    return html`${select('Compare with', this.comparedWith, choices, compare, { placeholder: 'Another version…' })}
    ${this.difference.view(differenceView)}`;
  }
}
