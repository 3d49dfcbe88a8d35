// Daml values as Canton's JSON API writes them. The type gives the names that a value may lack.
import type { Record as DamlRecord, Value } from '#proto/value';
import { formatInstant } from '../../core/base/time';
import type { PackageResolver, Type, Typed } from '../lf/ast';
import { lookup } from '../lf/lookup';
import { argsOf, formatType } from '../lf/types';
import { membersWithArguments, nestedOptional } from './nesting';
import { valueToJson } from './untyped';

const quoted = JSON.stringify;

function mismatch(type: Type, value: Value | undefined): never {
  throw new Error(`A value of the kind ${value?.sum.case} is no ${formatType(type)}.`);
}

class Writer {
  constructor(private readonly packages: PackageResolver) {}

  write(type: Type, value: Value | undefined): string {
    const sum = value?.sum;
    const [first, second] = 'args' in type ? type.args : [];
    switch (sum?.case) {
      case 'unit':
      case 'bool':
      case 'int64':
      case 'numeric':
      case 'party':
      case 'text':
      case 'contractId':
      case 'date':
      case 'enum':
        return quoted(valueToJson(value));
      case 'timestamp':
        return `"${formatInstant(sum.value).replace(/(\.\d*[1-9])0*Z$/, '$1Z')}"`;
      case 'optional':
        return this.optional(first ?? mismatch(type, value), sum.value.value);
      case 'list':
        return `[${sum.value.elements.map((each) => this.write(first, each)).join()}]`;
      case 'textMap': {
        const members = sum.value.entries.map(
          (entry) => `${quoted(entry.key)}:${this.write(first, entry.value)}`,
        );
        return `{${members.join()}}`;
      }
      case 'genMap': {
        const pairs = sum.value.entries.map(
          (entry) => `[${this.write(first, entry.key)},${this.write(second, entry.value)}]`,
        );
        return `[${pairs.join()}]`;
      }
      case 'record':
        return this.record(this.members(type) ?? mismatch(type, value), sum.value);
      case 'variant': {
        const tag = sum.value.constructor$;
        const chosen = this.members(type)?.find(({ name }) => name === tag);
        const content = this.write(chosen?.type ?? mismatch(type, value), sum.value.value);
        return `{"tag":${quoted(tag)},"value":${content}}`;
      }
      case undefined:
        return mismatch(type, value);
    }
  }

  /** Where optionals nest, each of them is a list of at most one. */
  private optional(item: Type, content: Value | undefined, nested = false): string {
    const inner = nestedOptional(item);
    if (!inner && !nested) return content ? this.write(item, content) : 'null';
    if (!content) return '[]';
    if (!inner) return `[${this.write(item, content)}]`;
    if (content.sum.case !== 'optional') return mismatch(item, content);
    return `[${this.optional(inner, content.sum.value.value, true)}]`;
  }

  /** The nulls at the end are left out, so that the JSON also fits older versions of the type. */
  private record(members: readonly Typed[], { fields }: DamlRecord): string {
    let text = '';
    let nulls = '';
    for (const [at, { name, type }] of members.entries()) {
      const content = fields[at]
        ? this.write(type, fields[at].value)
        : this.optional(argsOf(type, 'OPTIONAL')?.[0] ?? mismatch(type, undefined), undefined);
      nulls += `${at > 0 ? ',' : ''}${quoted(name)}:${content}`;
      if (content !== 'null') [text, nulls] = [text + nulls, ''];
    }
    return `{${text}}`;
  }

  private members(type: Type): readonly Typed[] | undefined {
    if (type.kind !== 'con') return undefined;
    return membersWithArguments(lookup(this.packages, 'dataTypes', type.ref), type.args);
  }
}

/** Gives JSON text. */
export const valueToCantonJson = (packages: PackageResolver, type: Type, value: Value): string =>
  new Writer(packages).write(type, value);
