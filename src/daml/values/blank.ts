import type { DataDescriptions, TypeDescription } from './description';
import type { Json } from './untyped';

/** What an untouched form holds for a type. `within` ends types that hold themselves. */
export function blankJson(
  type: TypeDescription,
  data: DataDescriptions,
  within: string[] = [],
): Json {
  switch (type.kind) {
    case 'unit':
    case 'textMap':
      return {};
    case 'bool':
      return false;
    case 'optional':
    case 'opaque':
      return null;
    case 'list':
    case 'genMap':
      return [];
    case 'data': {
      if (within.includes(type.id)) return null;
      const shape = data[type.id];
      const blank = (member: TypeDescription): Json =>
        blankJson(member, data, [...within, type.id]);
      if (shape.kind === 'enum') return shape.constructors[0] ?? null;
      if (shape.kind === 'record') {
        return Object.fromEntries(shape.fields.map((field) => [field.name, blank(field.type)]));
      }
      const [first] = shape.constructors;
      return first ? { tag: first.name, value: blank(first.type) } : null;
    }
    default:
      return '';
  }
}
