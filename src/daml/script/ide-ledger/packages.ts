import type { Package } from '../../lf/ast';
import { compareVersions } from '../../lf/lookup';
import { CommandFailure } from '../base/failures';
import type { PackageName } from '../base/ledger';

const highestOf = new WeakMap<readonly Package[], Map<string, Package>>();

function highestVersions(all: readonly Package[]): Map<string, Package> {
  const highest = new Map<string, Package>();
  for (const each of all) {
    const other = highest.get(each.name);
    if (!other || compareVersions(each.version, other.version) > 0) highest.set(each.name, each);
  }
  highestOf.set(all, highest);
  return highest;
}

const unknown = (what: string): CommandFailure =>
  new CommandFailure('IllegalArgumentException', `The DAR has no package ${what}.`);

/** The DAR's packages, all vetted at first. */
export class IdePackages {
  readonly unvetted = new Set<string>();
  private readonly highest: Map<string, Package>;

  constructor(private readonly all: readonly Package[]) {
    this.highest = highestOf.get(all) ?? highestVersions(all);
  }

  /** A name means the preferred version, or else the highest, vetted or not. */
  resolver(preference: readonly string[] = []): (name: string) => string | undefined {
    const preferred = preference.map((id) => {
      const found = this.all.find((each) => each.id === id);
      if (!found) throw unknown(id);
      return found;
    });
    return (name) =>
      (preferred.findLast((each) => each.name === name) ?? this.highest.get(name))?.id;
  }

  list(which: 'all' | 'vetted'): PackageName[] {
    return this.all.filter(({ id }) => which === 'all' || !this.unvetted.has(id));
  }

  setVetted(names: readonly PackageName[], vetted: boolean): void {
    const ids = names.map(({ name, version }) => {
      const found = this.all.find((each) => each.name === name && each.version === version);
      if (!found) throw unknown(`${name} ${version}`);
      return found.id;
    });
    for (const id of ids) this.unvetted[vetted ? 'delete' : 'add'](id);
  }
}
