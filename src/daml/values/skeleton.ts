import type { DataDescription, DescribedType, TypeDescription } from './description';
import type { Json } from './untyped';

/** Types that share their parts can spell out to any size; past these, a type's name stands for it. */
const MAX_DATA_VALUES = 500;
const MAX_DEPTH = 20;

const SCALARS = {
  bool: 'Bool',
  int64: 'Int',
  text: 'Text',
  party: 'Party',
  date: 'Date',
  timestamp: 'Time',
};

export interface Skeleton {
  /** Daml JSON, with a type in angle brackets wherever a value is to be written. */
  json: Json;
  /** What the JSON cannot show: where `null` will do, and the other constructors. */
  notes: string[];
}

/** A value to fill in: each list and map has one entry, and each optional its item. */
export function skeletonOf({ root, data }: DescribedType): Skeleton {
  const notes: string[] = [];
  let spelledOut = 0;

  function ofData(shape: DataDescription, path: string, within: string[]): Json {
    const below = (name: string): string => (path ? `${path}.${name}` : name);
    if (shape.kind === 'enum') return `<${shape.constructors.join(' | ')}>`;
    if (shape.kind === 'record') {
      return Object.fromEntries(
        shape.fields.map(({ name, type }) => [name, of(type, below(name), within)]),
      );
    }
    const [first, ...others] = shape.constructors;
    if (!first) return `<${shape.name}>`;
    if (others.length > 0) {
      const tags = others.map(({ name, typeName }) => `${name} (${typeName})`);
      notes.push(`${below('tag')} may also be ${tags.join(', ')}.`);
    }
    return { tag: first.name, value: of(first.type, below('value'), within) };
  }

  function of(type: TypeDescription, path: string, within: string[], inOptional = false): Json {
    switch (type.kind) {
      case 'unit':
        return {};
      case 'numeric':
        return type.scale === 10 ? '<Decimal>' : `<Numeric ${type.scale}>`;
      case 'contractId':
        return type.target ? `<ContractId ${type.target}>` : '<ContractId>';
      case 'opaque':
        return `<${type.name}>`;
      case 'optional': {
        if (!inOptional) notes.push(`${path || 'It'} may be null.`);
        const item = of(type.item, path, within, true);
        return inOptional ? [item] : item;
      }
      case 'list':
        return [of(type.item, `${path}[]`, within)];
      case 'textMap':
        return { '<Text>': of(type.value, `${path}.*`, within) };
      case 'genMap':
        return [[of(type.key, `${path}[][0]`, within), of(type.value, `${path}[][1]`, within)]];
      case 'data': {
        const shape = data[type.id];
        const stops =
          within.includes(type.id) || within.length >= MAX_DEPTH || ++spelledOut > MAX_DATA_VALUES;
        return stops ? `<${shape.name}>` : ofData(shape, path, [...within, type.id]);
      }
      default:
        return `<${SCALARS[type.kind]}>`;
    }
  }

  return { json: of(root, '', []), notes };
}
