// The numbers here and in the other decoders are the field numbers of daml_lf2.proto.
import type { Kind, Location, Ref, Type, Typed, TypeVar } from './ast';
import { BUILTIN_TYPES } from './builtins';
import { InternedTable, namesByNumber } from './interned';
import { damaged, type Message } from './wire';

const BUILTIN_TYPE_NAMES = namesByNumber(BUILTIN_TYPES);
const MAX_TYPE_ARGUMENTS = 1000;
/** Whatever walks a type may recurse. */
const MAX_TYPE_DEPTH = 2000;
const MAX_SCALE = 37;
const MAX_NAME_LENGTH = 1000;

/** Decodes the names and types of one package. */
export class TypeDecoder {
  readonly imports: string[];
  private readonly strings: InternedTable<string>;
  private readonly dottedNames: InternedTable<string>;
  private readonly kinds: InternedTable<Kind>;
  private readonly types: InternedTable<Type>;

  constructor(
    private readonly packageId: string,
    pkg: Message,
  ) {
    const imports = pkg.message(9);
    this.imports = imports.places(1).map((place) => imports.textAt(place));
    this.strings = new InternedTable('string', pkg, 2, (place) => pkg.textAt(place));
    this.dottedNames = new InternedTable('name', pkg, 3, (place) =>
      this.joined(pkg.messageAt(place).uints(1)),
    );
    this.kinds = new InternedTable('kind', pkg, 6, (place) => this.kind(pkg.messageAt(place)));
    this.types = new InternedTable(
      'type',
      pkg,
      5,
      (place) => this.type(pkg.messageAt(place)),
      MAX_TYPE_DEPTH,
    );
  }

  text(m: Message, field: number): string {
    return this.strings.at(m.uint(field));
  }

  texts(m: Message, field: number): string[] {
    return m.uints(field).map((index) => this.strings.at(index));
  }

  dottedName(m: Message, field: number): string {
    return this.dottedNames.at(m.uint(field));
  }

  dottedNameAt(m: Message, place: number, path: readonly number[]): string {
    return this.dottedNames.at(m.uintAt(place, path));
  }

  ref(m: Message): Ref {
    const module = m.message(1);
    return {
      packageId: this.packageOf(module),
      moduleName: this.dottedName(module, 2),
      entityName: this.dottedName(m, 2),
    };
  }

  location(owner: Message, field: number): Location | undefined {
    if (!owner.has(field)) return undefined;
    const m = owner.message(field);
    const module = m.has(1) ? m.message(1) : undefined;
    const range = m.message(2);
    return {
      module: module && {
        packageId: this.packageOf(module),
        moduleName: this.dottedName(module, 2),
      },
      startLine: range.uint(1),
      startColumn: range.uint(2),
      endLine: range.uint(3),
      endColumn: range.uint(4),
    };
  }

  readonly typeVar = (m: Message): TypeVar => ({
    name: this.text(m, 3),
    kind: this.kind(m.message(2)),
  });

  readonly typed = (m: Message): Typed => ({
    name: this.text(m, 3),
    type: this.type(m.message(2)),
  });

  readonly type = (outer: Message): Type => {
    const field = outer.choice();
    if (field === 8) return this.types.at(outer.uint(8), outer.depth);
    if (field === 6) {
      const value = Number(outer.sint64(6));
      if (value < 0 || value > MAX_SCALE) throw damaged(`a decimal has the scale ${value}`);
      return { kind: 'nat', value };
    }
    const m = outer.message(field);
    switch (field) {
      case 1:
        return { kind: 'var', name: this.text(m, 3), args: m.messages(2, this.type) };
      case 2:
        return { kind: 'con', ref: this.ref(m.message(1)), args: m.messages(2, this.type) };
      case 3: {
        const name = BUILTIN_TYPE_NAMES.get(m.uint(1));
        if (!name) throw damaged(`it uses an unknown builtin type (${m.uint(1)})`);
        return { kind: 'builtin', name, args: m.messages(2, this.type) };
      }
      case 4:
        return { kind: 'forall', vars: m.messages(1, this.typeVar), body: this.type(m.message(2)) };
      case 5:
        return { kind: 'struct', fields: m.messages(1, this.typed) };
      case 7:
        return { kind: 'synonym', ref: this.ref(m.message(1)), args: m.messages(2, this.type) };
      case 9: {
        const head = this.type(m.message(1));
        if (!('args' in head) || head.args.length >= MAX_TYPE_ARGUMENTS) {
          throw damaged('a type has too many arguments');
        }
        return { ...head, args: [...head.args, this.type(m.message(2))] };
      }
      default:
        throw damaged(`it holds an unknown sort of type (${field})`);
    }
  };

  private readonly kind = (m: Message): Kind => {
    switch (m.choice()) {
      case 1:
        return { kind: 'star' };
      case 2: {
        const arrow = m.message(2);
        const result = this.kind(arrow.message(2));
        return { kind: 'arrow', params: arrow.messages(1, this.kind), result };
      }
      case 3:
        return { kind: 'nat' };
      case 4:
        return this.kinds.at(m.uint(4), m.depth);
      default:
        throw damaged('it holds an unknown kind');
    }
  };

  private packageOf(module: Message): string {
    const m = module.message(1);
    const field = m.choice();
    if (field === 1) return this.packageId;
    if (field === 3) return this.text(m, 3);
    const imported = field === 4 ? this.imports[m.uint(4)] : undefined;
    if (imported === undefined) throw damaged('it refers to a package that it does not import');
    return imported;
  }

  private joined(indexes: number[]): string {
    let name = '';
    for (let at = 0; at < indexes.length; at++) {
      name += (at > 0 ? '.' : '') + this.strings.at(indexes[at]);
      if (name.length > MAX_NAME_LENGTH) {
        throw damaged(`a name is longer than ${MAX_NAME_LENGTH} characters`);
      }
    }
    return name;
  }
}
