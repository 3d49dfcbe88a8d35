// A script's result in Daml-LF JSON. It goes by the value, so the type need not be serializable.
import { itemsOf, Optional, showValue, type DamlValue } from '../engine';
import { MAX_NESTING } from '../engine/runtime/api-values';
import { inputError } from '../../core/base/errors';

const quoted = JSON.stringify;

/** `numbers` says how integers and decimals are written. Throws for a function or the like. */
export function resultToJson(result: DamlValue, numbers: 'bare' | 'quoted'): string {
  const number = (digits: string): string => (numbers === 'bare' ? digits : quoted(digits));

  function write(value: DamlValue, depth: number, inOptional = false): string {
    const inner = (part: DamlValue): string => write(part, depth + 1);
    const members = (pairs: (readonly DamlValue[])[]): string =>
      `{${pairs.map(([name, part]) => `${quoted(name)}:${inner(part)}`).join()}}`;
    if (depth > MAX_NESTING)
      throw inputError(`The result nests deeper than ${MAX_NESTING} levels.`);
    if (value === null) return '{}';
    if (typeof value === 'bigint') return number(String(value));
    if (typeof value !== 'object') return quoted(value);
    switch (value.kind) {
      case 'numeric':
        return number(showValue(value));
      case 'party':
      case 'contractId':
        return quoted(value.id);
      case 'timestamp':
      case 'date':
        return quoted(showValue(value));
      case 'enum':
        return quoted(value.layout.names[value.rank]);
      case 'variant':
        return `{"tag":${quoted(value.layout.names[value.rank])},"value":${inner(value.value)}}`;
      case 'record':
        return members(value.values.map((part, at) => [value.layout.names[at], part]));
      case 'list':
        return `[${itemsOf(value).map(inner).join()}]`;
      case 'map':
        if (value.isTextMap) return members(value.entries());
        return `[${value
          .entries()
          .map((entry) => `[${entry.map(inner).join()}]`)
          .join()}]`;
      case 'optional': {
        // An optional within another is a list of at most one.
        if (value.value === undefined) return inOptional ? '[]' : 'null';
        const content = write(value.value, depth + 1, value.value instanceof Optional);
        return inOptional ? `[${content}]` : content;
      }
      default:
        throw inputError(
          `The result holds ${showValue(value)}, which JSON cannot.`,
          'Have the script return plain data.',
        );
    }
  }

  return write(result, 0);
}
