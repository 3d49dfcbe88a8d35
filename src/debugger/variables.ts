// Variables under the names that the source gives them.
import type { DebugProtocol } from '@vscode/debugprotocol';
import { childrenOf, listOf, Party, showValue, Timestamp, toApiValue } from '../core/daml/engine';
import type { DamlValue, Variable } from '../core/daml/engine';
import { unmangle } from '../core/daml/lf/lookup';
import type { StackFrame } from '../core/daml/source-map';
import { valueToJson } from '../core/daml/values/untyped';
import { clipped } from '../core/text';

const SUMMARY_LENGTH = 160;

const kindOf = (value: DamlValue): string | undefined =>
  typeof value === 'object' ? value?.kind : undefined;

const fieldsOf = (value: DamlValue | undefined): Variable[] =>
  value !== undefined && kindOf(value) === 'record' ? childrenOf(value) : [];

export interface FrameVariables {
  /** What the code has bound, in that order; then a choice's arguments, `this` and `self`. */
  locals: Variable[];
  /** The fields of `this`. */
  contract: Variable[];
  ledger: Variable[];
}

const firstOfEachName = (variables: Variable[]): Variable[] =>
  variables.filter(({ name }, at) => variables.findIndex((each) => each.name === name) === at);

export function variablesOf({ scope, position }: StackFrame, ledgerTime: bigint): FrameVariables {
  const { names, kind } = position.routine;
  const all = scope.variables().map(({ name, value }) => ({ name: unmangle(name), value }));
  const isChoice = kind === 'choice' || kind === 'controllers';
  const hasContract = kind !== 'function' && kind !== 'instance';
  const given = isChoice ? ['arg', 'this', 'self'] : hasContract ? ['this'] : [];
  const [arg, contract, self] = ['arg', 'this', 'self'].map((wanted) =>
    given.includes(wanted) ? all.findLast(({ name }) => name === wanted) : undefined,
  );
  // The compiler numbers a name that it has used before, and makes others up.
  const written = all.flatMap(({ name, value }) => {
    const known = [name, name.replace(/\d+$/, '')].find((each) => names().has(each));
    return known && known !== '_' && !given.includes(known) ? [{ name: known, value }] : [];
  });
  const implicit = [...fieldsOf(arg?.value), ...[contract ?? [], self ?? []].flat()];
  return {
    locals: firstOfEachName([...firstOfEachName(written).reverse(), ...implicit]),
    contract: fieldsOf(contract?.value),
    ledger: [
      { name: 'authorizers', value: listOf(scope.authorizers.map((id) => new Party(id))) },
      { name: 'ledgerTime', value: new Timestamp(ledgerTime) },
    ],
  };
}

/** One line. Inside a larger value, a party's or contract's id is cut short. */
export function summaryOf(value: DamlValue): string {
  if (typeof value === 'string') return JSON.stringify(value);
  const text = showValue(value, 1000);
  if (['party', 'contractId'].includes(kindOf(value) ?? '')) return text;
  const short = text.replace(
    /"(?:[^"\\]|\\.)*"|(::[0-9a-f]{8})[0-9a-f]{56,}|\b(0[01][0-9a-f]{6})[0-9a-f]{58,}/g,
    (whole, party?: string, contract?: string) =>
      (party ?? contract) ? `${party ?? contract}…` : whole,
  );
  return clipped(short, SUMMARY_LENGTH);
}

/** The whole value, as Daml JSON that a command accepts. */
export function copyOf(value: DamlValue): string {
  try {
    const json = valueToJson(toApiValue(value));
    return typeof json === 'string' ? json : JSON.stringify(json, null, 2);
  } catch {
    // It holds a function, or something else that a ledger cannot store.
    return summaryOf(value);
  }
}

/** A value that only wraps another opens straight onto that one's parts. */
export function partsOf(value: DamlValue): Variable[] {
  const parts = childrenOf(value);
  const wraps = ['optional', 'variant', 'any'].includes(kindOf(value) ?? '') && parts.length > 0;
  return wraps && kindOf(parts[0].value) === 'record' ? childrenOf(parts[0].value) : parts;
}

const PAGED_FROM = 100;

interface Container {
  parts: Variable[];
  /** How an expression names it; empty for a scope, and absent where no expression can. */
  path?: string;
}

/** The handles that the editor holds while the run stands still. */
export class VariableStore {
  private containers: Container[] = [];

  clear(): void {
    this.containers = [];
  }

  addScope(variables: Variable[]): number {
    return this.containers.push({ parts: variables, path: '' });
  }

  describe(value: DamlValue, path?: string): Omit<DebugProtocol.Variable, 'name'> {
    const parts = partsOf(value);
    const isPaged = parts.length > PAGED_FROM && kindOf(value) !== 'record';
    return {
      value: summaryOf(value),
      evaluateName: path,
      variablesReference: parts.length > 0 ? this.containers.push({ parts, path }) : 0,
      indexedVariables: isPaged ? parts.length : undefined,
    };
  }

  list({
    variablesReference,
    start = 0,
    count,
    filter,
  }: DebugProtocol.VariablesArguments): DebugProtocol.Variable[] {
    const container = this.containers[variablesReference - 1] as Container | undefined;
    if (!container) return [];
    const { path, parts } = container;
    if (filter === 'named' && parts.length > PAGED_FROM && path !== '') return [];
    const pathOf = (name: string): string | undefined => {
      if (path === undefined || path === '') return path === '' ? name : undefined;
      return /^[\p{Ll}_][\w']*$/u.test(name) ? `${path}.${name}` : `${path}[${name}]`;
    };
    return parts
      .slice(start, count ? start + count : undefined)
      .map(({ name, value }) => ({ name, ...this.describe(value, pathOf(name)) }));
  }
}
