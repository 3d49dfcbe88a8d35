import type { Value } from '#proto/value';
import { shortId } from '../../text';
import { isTuple } from '../lf/types';
import { valueToJson } from './untyped';

/** On one line, much as Daml shows it, with ids shortened: `Asset {owner = alice::1220ab…}`. */
export function renderValue(value: Value | undefined, nested = false): string {
  const show = (each?: Value): string => renderValue(each);
  const applied = (head: string, arg?: Value): string =>
    nested ? `(${head} ${renderValue(arg, true)})` : `${head} ${renderValue(arg, true)}`;
  const sum = value?.sum;
  switch (sum?.case) {
    case undefined:
    case 'unit':
      return '()';
    case 'bool':
      return sum.value ? 'True' : 'False';
    case 'numeric':
      return sum.value.replace(/\.(\d*?)0*$/, (_all, places: string) => `.${places || '0'}`);
    case 'text':
      return JSON.stringify(sum.value);
    case 'party':
    case 'contractId':
      return shortId(sum.value);
    case 'optional':
      return sum.value.value ? applied('Some', sum.value.value) : 'None';
    case 'list':
      return `[${sum.value.elements.map(show).join(', ')}]`;
    case 'textMap':
      return `{${sum.value.entries.map((e) => `${JSON.stringify(e.key)}: ${show(e.value)}`).join(', ')}}`;
    case 'genMap':
      return `{${sum.value.entries.map((e) => `${show(e.key)}: ${show(e.value)}`).join(', ')}}`;
    case 'variant': {
      const { constructor$: name, value: arg } = sum.value;
      return arg?.sum.case === 'unit' ? name : applied(name, arg);
    }
    case 'record': {
      const { recordId, fields } = sum.value;
      if (recordId && isTuple(recordId)) return `(${fields.map((f) => show(f.value)).join(', ')})`;
      const parts = fields.map((f) => (f.label ? `${f.label} = ${show(f.value)}` : show(f.value)));
      return `${recordId ? `${recordId.entityName} ` : ''}{${parts.join(', ')}}`;
    }
    default:
      return String(valueToJson(value));
  }
}
