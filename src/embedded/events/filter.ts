// An `EventFormat`: which events a reader gets, and how much of each.
import type { EventFormat, Filters } from '#proto/ledger';
import type { Identifier } from '#proto/value';
import type { Ref } from '../../daml/lf/ast';
import { formatRef, qualifiedName, tryLookup } from '../../daml/lf/lookup';
import { invalidArgument, invalidField, missing } from '../base/errors';
import type { Participant } from '../node/participant';
import { versionsOf } from '../topology/vetting';
import * as validate from '../base/validate';
import { nameOf, type Subject } from '../node/tail';

/** What the filters of one party ask for, of one template. */
interface Wish {
  blob: boolean;
  interfaces: Ref[];
  views: Ref[];
}

export interface Match extends Wish {
  witnesses: string[];
}

interface Rule {
  /** `packageName:Module:Name`; absent in a wildcard. */
  template?: string;
  interface?: string;
  view?: boolean;
  blob: boolean;
}

const NOT_FOUND = {
  templates: ['NO_TEMPLATES_FOR_PACKAGE_NAME_AND_QUALIFIED_NAME', 'templates'],
  interfaces: ['NO_INTERFACE_FOR_PACKAGE_NAME_AND_QUALIFIED_NAME', 'interfaces'],
} as const;

const distinct = (refs: Ref[]): Ref[] => [
  ...new Map(refs.map((ref) => [formatRef(ref), ref])).values(),
];

const admitsAny = (rules: Rule[], templates: string[]): boolean =>
  rules.some(({ template }) => !template || templates.includes(template));

export class EventFilter {
  readonly verbose: boolean;
  private readonly byParty = new Map<string, Rule[]>();
  private readonly forAnyParty?: Rule[];
  private readonly implemented = new Map<string, Ref[]>();
  private packageCount = 0;

  constructor(
    readonly node: Participant,
    { filtersByParty, filtersForAnyParty, verbose }: Omit<EventFormat, '$typeName'>,
  ) {
    this.verbose = verbose;
    for (const [party, filters] of Object.entries(filtersByParty)) {
      this.byParty.set(validate.party(party), this.rulesOf(filters));
    }
    this.forAnyParty = filtersForAnyParty && this.rulesOf(filtersForAnyParty);
    if (this.byParty.size === 0 && !this.forAnyParty) {
      throw invalidArgument('filtersByParty and filtersForAnyParty cannot be empty simultaneously');
    }
  }

  /** Whether the reader reads as one of these parties. */
  readsAsAny(parties: string[]): boolean {
    return this.forAnyParty !== undefined || parties.some((party) => this.byParty.has(party));
  }

  /** False only when nothing that these parties see, of templates with these names, can match. */
  mayMatch(audience: string[], templates: string[]): boolean {
    if (this.forAnyParty && admitsAny(this.forAnyParty, templates)) return true;
    for (const party of audience) {
      const rules = this.byParty.get(party);
      if (rules && admitsAny(rules, templates)) return true;
    }
    return false;
  }

  /** `audience` are the parties that may see the event. */
  match(subject: Subject, audience: string[]): Match | undefined {
    const witnesses = this.forAnyParty
      ? audience
      : audience.filter((party) => this.byParty.has(party));
    if (witnesses.length === 0) return undefined;
    let match: Match | undefined;
    for (const rules of [this.forAnyParty, ...witnesses.map((party) => this.byParty.get(party))]) {
      for (const rule of rules ?? []) {
        if (rule.template && rule.template !== nameOf(subject)) continue;
        const found = rule.interface ? this.interfaceOf(subject, rule.interface) : undefined;
        if (rule.interface && !found) continue;
        match ??= { witnesses, blob: false, interfaces: [], views: [] };
        match.blob ||= rule.blob;
        if (found) match.interfaces = distinct([...match.interfaces, found]);
        if (found && rule.view) match.views = distinct([...match.views, found]);
      }
    }
    return match;
  }

  private rulesOf({ cumulative }: Filters): Rule[] {
    if (cumulative.length === 0) return [{ blob: false }];
    return cumulative.map(({ identifierFilter: filter }): Rule => {
      const blob = filter.value?.includeCreatedEventBlob ?? false;
      if (filter.case === 'templateFilter') {
        return { template: this.resolve('templates', filter.value.templateId, 'templateId'), blob };
      }
      if (filter.case !== 'interfaceFilter') return { blob };
      const name = this.resolve('interfaces', filter.value.interfaceId, 'interfaceId');
      return { interface: name, view: filter.value.includeInterfaceView, blob };
    });
  }

  private resolve(
    table: keyof typeof NOT_FOUND,
    given: Identifier | undefined,
    field: string,
  ): string {
    const id = validate.identifier(given, field);
    if (!id.packageId.startsWith('#')) {
      throw invalidField(
        'packageId',
        `Received an identifier with package ID ${id.packageId}, but expected a package name.`,
      );
    }
    const name = id.packageId.slice(1);
    const versions = versionsOf(this.node, name);
    if (versions.length === 0) {
      throw missing(
        'PACKAGE_NAMES_NOT_FOUND',
        `The following package names do not match upgradable packages uploaded on this participant: [${name}].`,
      );
    }
    if (
      !versions.some((each) => tryLookup(this.node.packages, table, { ...id, packageId: each.id }))
    ) {
      const [code, noun] = NOT_FOUND[table];
      throw missing(
        code,
        `The following package-name/qualified-name pairs do not reference any ${noun} uploaded on this participant: [(${name},${qualifiedName(id)})].`,
      );
    }
    return `${name}:${qualifiedName(id)}`;
  }

  /** A later version of a template may add an interface, and its older contracts then have it too. */
  private interfaceOf({ templateId, packageName }: Subject, wanted: string): Ref | undefined {
    const { packages, state, ledger } = this.node;
    if (this.packageCount !== state.packages.size) this.implemented.clear();
    this.packageCount = state.packages.size;
    const key = nameOf({ templateId, packageName });
    let interfaces = this.implemented.get(key);
    if (!interfaces) {
      interfaces = versionsOf(this.node, packageName)
        .flatMap(
          ({ id }) =>
            tryLookup(packages, 'templates', { ...templateId, packageId: id })?.implements ?? [],
        )
        .map((instance) => instance.interface);
      this.implemented.set(key, interfaces);
    }
    return interfaces.find(
      (ref) => `${ledger.state.packages.get(ref.packageId)?.name}:${qualifiedName(ref)}` === wanted,
    );
  }
}
