// The hash by which Canton knows a contract key. It is the same in every version of a package.
import { createHash } from 'node:crypto';
import type { Ref } from '../../lf/ast';
import { spend } from './budget';
import { crash, interpretationFailure } from './failure';
import { itemsOf, storedFieldCount, type DamlValue } from './values';

/** The encoding's version, its purpose, and the version of keys. */
const HEADER = [3, 9, 1];

const STEPS_A_PART = 50;

const enum Tag {
  Int64,
  Numeric,
  Text,
  Timestamp,
  Party,
  Bool,
  Unit,
  Date,
  Record,
  Variant,
  Enum,
  List,
  Optional,
  TextMap,
  GenMap,
  EndOfRecord = 0xff,
}

/** Big-endian two's complement. */
function signedBytes(value: bigint, length: number): Buffer {
  const hex = BigInt.asUintN(length * 8, value).toString(16);
  return Buffer.from(hex.padStart(length * 2, '0'), 'hex');
}

class KeyEncoder {
  readonly parts: Uint8Array[] = [];

  bytes(...bytes: number[]): this {
    this.parts.push(Uint8Array.from(bytes));
    return this;
  }

  integer(value: number | bigint, length = 4): this {
    this.parts.push(signedBytes(BigInt(value), length));
    return this;
  }

  sized(bytes: Uint8Array): this {
    this.integer(bytes.length).parts.push(bytes);
    return this;
  }

  text(text: string): this {
    return this.sized(Buffer.from(text));
  }

  each<T>(items: readonly T[], write: (item: T) => unknown): this {
    this.integer(items.length);
    items.forEach((item) => write(item));
    return this;
  }

  name({ moduleName, entityName }: Ref): this {
    for (const dotted of [moduleName, entityName]) {
      this.each(dotted.split('.'), (segment) => this.text(segment));
    }
    return this;
  }

  value(value: DamlValue): this {
    spend(STEPS_A_PART);
    if (value === null) return this.bytes(Tag.Unit);
    if (typeof value === 'boolean') return this.bytes(Tag.Bool, Number(value));
    if (typeof value === 'bigint') return this.bytes(Tag.Int64).integer(value, 8);
    if (typeof value === 'string') return this.bytes(Tag.Text).text(value);
    switch (value.kind) {
      case 'party':
        return this.bytes(Tag.Party).text(value.id);
      case 'date':
        return this.bytes(Tag.Date).integer(value.days);
      case 'timestamp':
        return this.bytes(Tag.Timestamp).integer(value.micros, 8);
      case 'numeric': {
        let length = 1;
        while (BigInt.asIntN(length * 8, value.unscaled) !== value.unscaled) length++;
        return this.bytes(Tag.Numeric).sized(signedBytes(value.unscaled, length));
      }
      case 'optional':
        this.bytes(Tag.Optional, Number(value.value !== undefined));
        return value.value === undefined ? this : this.value(value.value);
      case 'list':
        return this.bytes(Tag.List).each(itemsOf(value), (item) => this.value(item));
      case 'record':
        this.bytes(Tag.Record).name(value.layout.ref);
        for (let at = 0, count = storedFieldCount(value); at < count; at++) {
          this.text(value.layout.names[at]).value(value.values[at]);
        }
        return this.bytes(Tag.EndOfRecord);
      case 'variant':
      case 'enum':
        this.bytes(value.kind === 'enum' ? Tag.Enum : Tag.Variant).name(value.layout.ref);
        this.text(value.layout.names[value.rank]).integer(value.rank);
        return value.kind === 'enum' ? this : this.value(value.value);
      case 'map':
        return this.bytes(value.isTextMap ? Tag.TextMap : Tag.GenMap).each(
          value.entries(),
          ([key, item]) =>
            (value.isTextMap ? this.text(key as string) : this.value(key)).value(item),
        );
      case 'contractId':
        throw interpretationFailure(
          'CONTRACT_ID_IN_CONTRACT_KEY',
          `Contract IDs are not supported in contract keys: ${value.id}`,
        );
      default:
        throw crash(`a value of kind ${value.kind} cannot be a key`);
    }
  }
}

/** The key's nesting must have been checked. */
export function hashKey(packageName: string, templateId: Ref, key: DamlValue): string {
  const encoder = new KeyEncoder()
    .bytes(...HEADER)
    .text(packageName)
    .name(templateId)
    .value(key);
  return createHash('sha256').update(Buffer.concat(encoder.parts)).digest('hex');
}
