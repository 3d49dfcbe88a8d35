// What differs between two versions of a package, and which of it Canton refuses as an upgrade.
import type {
  Choice,
  DataType,
  Module,
  Package,
  PackageResolver,
  Ref,
  Template,
  Type,
  Typed,
} from '../lf/ast';
import { compareVersions, qualifiedName } from '../lf/lookup';
import { argsOf, formatType, membersOf } from '../lf/types';

export interface Change {
  kind: 'added' | 'removed' | 'changed';
  /** `Module`, `Module:Type` or `Module:Type.field`. */
  where: string;
  /** What happened there, as a sentence. */
  message: string;
  /** Canton refuses the upgrade because of it. */
  breaking: boolean;
}

type Both<T> = [older: T, newer: T];

const NOUNS = {
  record: 'a record',
  variant: 'a variant',
  enum: 'an enum',
  interface: 'an interface',
};

/** What a data type is for; Canton wants that to stay the same. */
function roleOf(module: Module, name: string): string {
  if (module.templates.has(name)) return 'a template';
  if (module.exceptions.has(name)) return 'an exception';
  if (module.interfaces.has(name)) return 'an interface';
  const owner = [...module.templates.values()].find(({ choices }) => choices.has(name));
  if (owner) return `the argument of a choice of ${owner.name}`;
  const parent = module.dataTypes.get(name.slice(0, Math.max(0, name.lastIndexOf('.'))));
  return parent?.shape.kind === 'variant' ? `a constructor of ${parent.name}` : 'a plain data type';
}

const parameterKinds = ({ params }: DataType): string => params.map(({ kind }) => kind.kind).join();

/** Its members, with the type's parameters named by their position. */
function positionalMembers(data: DataType): readonly Typed[] {
  const { shape, params } = data;
  if (shape.kind === 'enum') {
    return shape.constructors.map((name) => ({
      name,
      type: { kind: 'builtin', name: 'UNIT', args: [] },
    }));
  }
  return membersOf(
    data,
    params.map((_, at) => ({ kind: 'var', name: `t${at + 1}`, args: [] })),
  );
}

class Comparison {
  readonly changes: Change[] = [];
  /** Pairs found compatible; without it, shared parts of interned types are compared over and over. */
  private readonly compatible = new Map<Type, Set<Type>>();

  constructor(private readonly packages: PackageResolver) {}

  compare([older, newer]: Both<Package>): void {
    if (older.lfVersion !== newer.lfVersion) {
      const message = `Daml-LF went from ${older.lfVersion} to ${newer.lfVersion}.`;
      this.note('changed', newer.name, message, newer.lfVersion < older.lfVersion);
    }
    for (const pair of this.kept('module', [older.modules, newer.modules], (name) => name)) {
      this.module(pair);
    }
    for (const module of newer.modules.values()) {
      if (older.modules.has(module.name)) continue;
      for (const name of module.templates.keys()) {
        this.note('added', `${module.name}:${name}`, 'The template is new.', false);
      }
    }
  }

  private note(kind: Change['kind'], where: string, message: string, breaking: boolean): void {
    this.changes.push({ kind, where, message, breaking });
  }

  /** Notes what was added and removed, and gives what both versions have. */
  private kept<T>(
    noun: string,
    [older, newer]: Both<ReadonlyMap<string, T>>,
    where: (name: string) => string,
    mayBeRemoved = false,
  ): Both<T>[] {
    for (const name of newer.keys()) {
      if (!older.has(name)) this.note('added', where(name), `The ${noun} is new.`, false);
    }
    return [...older].flatMap(([name, before]): Both<T>[] => {
      const after = newer.get(name);
      if (after !== undefined) return [[before, after]];
      this.note('removed', where(name), `The ${noun} was removed.`, !mayBeRemoved);
      return [];
    });
  }

  private module([older, newer]: Both<Module>): void {
    const where = (name: string): string => `${older.name}:${name}`;
    for (const pair of this.kept('template', [older.templates, newer.templates], where)) {
      this.template(where(pair[0].name), pair);
    }
    this.kept('interface', [older.interfaces, newer.interfaces], where, true);
    this.kept('exception', [older.exceptions, newer.exceptions], where, true);

    for (const after of newer.dataTypes.values()) {
      const isNew = after.serializable && !older.dataTypes.get(after.name)?.serializable;
      if (isNew && roleOf(newer, after.name) === 'a plain data type') {
        this.note('added', where(after.name), 'The type is new.', false);
      }
    }
    for (const before of older.dataTypes.values()) {
      const { name } = before;
      if (!before.serializable || older.exceptions.has(name)) continue;
      const after = newer.dataTypes.get(name);
      const role = roleOf(older, name);
      if (!after) {
        // A template or a choice that is gone was noted above.
        const noted = role === 'a template' || role.startsWith('the argument');
        if (!noted) this.note('removed', where(name), 'The type was removed.', true);
      } else if (role !== roleOf(newer, name)) {
        this.note(
          'changed',
          where(name),
          `It was ${role}, and is now ${roleOf(newer, name)}.`,
          true,
        );
      } else this.dataType(where(name), [before, after]);
    }
  }

  private template(where: string, [older, newer]: Both<Template>): void {
    const choices: Both<ReadonlyMap<string, Choice>> = [older.choices, newer.choices];
    for (const [before, after] of this.kept('choice', choices, (name) => `${where}.${name}`)) {
      const place = `${where}.${before.name}`;
      this.type(place, "The choice's result", [before.returnType, after.returnType]);
      if (before.consuming !== after.consuming) {
        this.note(
          'changed',
          place,
          `The choice is now ${after.consuming ? '' : 'non'}consuming.`,
          false,
        );
      }
    }
    if (older.key && newer.key)
      this.type(where, "The key's type", [older.key.type, newer.key.type]);
    else if (older.key) this.note('removed', where, 'The key was removed.', true);
    else if (newer.key)
      this.note('added', where, 'A key was added, which an upgrade may not do.', true);

    const instances = ({ implements: all }: Template): Map<string, Ref> =>
      new Map(
        all.map(({ interface: ref }) => [`${qualifiedName(ref)} of ${this.label(ref)}`, ref]),
      );
    const [before, after] = [instances(older), instances(newer)];
    for (const [name, ref] of before) {
      if (after.get(name)?.packageId === ref.packageId) continue;
      this.note('removed', where, `It no longer implements ${name}.`, true);
    }
    for (const name of after.keys()) {
      if (!before.has(name)) this.note('added', where, `It now implements ${name}.`, false);
    }
  }

  private dataType(where: string, [older, newer]: Both<DataType>): void {
    const [was, is] = [NOUNS[older.shape.kind], NOUNS[newer.shape.kind]];
    if (!newer.serializable)
      this.note('changed', where, 'The type is no longer serializable.', true);
    else if (was !== is) this.note('changed', where, `It was ${was}, and is now ${is}.`, true);
    else if (parameterKinds(older) !== parameterKinds(newer)) {
      this.note('changed', where, 'Its type parameters changed.', true);
    } else {
      const noun = older.shape.kind === 'record' ? 'field' : 'constructor';
      this.members(where, noun, [positionalMembers(older), positionalMembers(newer)]);
    }
  }

  private members(where: string, noun: string, [older, newer]: Both<readonly Typed[]>): void {
    const has =
      (members: readonly Typed[]) =>
      (member: Typed): boolean =>
        members.some(({ name }) => name === member.name);
    const [keptBefore, keptAfter] = [older.filter(has(newer)), newer.filter(has(older))];
    for (const { name, type } of older) {
      const after = newer.find((member) => member.name === name);
      if (after) this.type(`${where}.${name}`, `The ${noun}'s type`, [type, after.type]);
      else this.note('removed', `${where}.${name}`, `The ${noun} was removed.`, true);
    }
    const moved = keptAfter.find(({ name }, at) => name !== keptBefore[at].name);
    if (moved) {
      this.note(
        'changed',
        `${where}.${moved.name}`,
        `The ${noun} moved; the order must stay.`,
        true,
      );
    }
    const lastKept = newer.findLastIndex(has(older));
    newer.forEach((member, at) => {
      if (has(older)(member)) return;
      const needs = [
        noun === 'field' && !argsOf(member.type, 'OPTIONAL') && 'be Optional',
        at < lastKept && 'come last',
      ].filter(Boolean);
      const typed = noun === 'field' ? `, of type ${formatType(member.type)}` : '';
      const rule = needs.length > 0 ? `; a new ${noun} must ${needs.join(' and ')}` : '';
      this.note(
        'added',
        `${where}.${member.name}`,
        `The ${noun} is new${typed}${rule}.`,
        rule !== '',
      );
    });
  }

  private type(where: string, subject: string, types: Both<Type>): void {
    if (this.isCompatible(...types)) return;
    let [before, after] = types.map((type) => formatType(type));
    if (before === after) {
      const nameOf = (ref: Ref): string => `${qualifiedName(ref)} of ${this.label(ref)}`;
      [before, after] = types.map((type) => formatType(type, nameOf));
    }
    this.note('changed', where, `${subject} went from ${before} to ${after}.`, true);
  }

  private isCompatible(older: Type, newer: Type): boolean {
    if (this.compatible.get(older)?.has(newer)) return true;
    if (older.kind === 'nat') return newer.kind === 'nat' && older.value === newer.value;
    if (older.kind !== newer.kind || !('args' in older) || !('args' in newer)) return false;
    const sameHead =
      'ref' in older
        ? 'ref' in newer && this.isUpgradeOf(older.ref, newer.ref)
        : 'name' in newer && older.name === newer.name;
    if (!sameHead || older.args.length !== newer.args.length) return false;
    if (!older.args.every((arg, at) => this.isCompatible(arg, newer.args[at]))) return false;
    this.compatible.set(older, (this.compatible.get(older) ?? new Set<Type>()).add(newer));
    return true;
  }

  private isUpgradeOf(older: Ref, newer: Ref): boolean {
    if (qualifiedName(older) !== qualifiedName(newer)) return false;
    const [before, after] = [older, newer].map(({ packageId }) => this.packages.get(packageId));
    if (!before || !after) return older.packageId === newer.packageId;
    return before.name === after.name && compareVersions(before.version, after.version) <= 0;
  }

  private label({ packageId }: Ref): string {
    const pkg = this.packages.get(packageId);
    return pkg ? `${pkg.name} ${pkg.version}` : packageId;
  }
}

/** `packages` holds the two and what they depend on. Bodies of code are not compared. */
export function comparePackages(
  packages: PackageResolver,
  older: Package,
  newer: Package,
): Change[] {
  const comparison = new Comparison(packages);
  comparison.compare([older, newer]);
  return comparison.changes.sort((a, b) => a.where.localeCompare(b.where));
}
