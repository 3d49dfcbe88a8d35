import type { DebugProtocol } from '@vscode/debugprotocol';
import { ContractId, type DamlValue, type Variable } from '../daml/engine';
import { WorkbenchError } from '../core/base/errors';
import type { Payloads } from './payloads';
import { kindOf, partsOf, summaryOf, typeOf } from './watch/summary';

const PAGED_FROM = 100;

interface Container {
  /** For a contract id, the fields of its contract, which are read when it is opened. */
  parts: Variable[] | ContractId;
  /** How an expression names it; empty for a scope, and absent where no expression can. */
  path?: string;
}

/** The handles that the editor holds while the run stands still. */
export class VariableStore {
  private containers: Container[] = [];

  constructor(private readonly payloads: Payloads) {}

  clear(): void {
    this.containers = [];
  }

  addScope(variables: Variable[]): number {
    return this.containers.push({ parts: variables, path: '' });
  }

  /** A scope whose entries no expression can name. */
  addList(entries: Variable[]): number {
    return this.containers.push({ parts: entries });
  }

  describe(value: DamlValue, path?: string): Omit<DebugProtocol.Variable, 'name'> {
    const parts = partsOf(value);
    const isPaged = parts.length > PAGED_FROM && kindOf(value) !== 'record';
    const opensTo = value instanceof ContractId ? value : parts.length > 0 && parts;
    return {
      value: summaryOf(value),
      type: typeOf(value, (id) => this.payloads.templateOf(id)),
      evaluateName: path,
      variablesReference: opensTo ? this.containers.push({ parts: opensTo, path }) : 0,
      indexedVariables: isPaged ? parts.length : undefined,
    };
  }

  async list(request: DebugProtocol.VariablesArguments): Promise<DebugProtocol.Variable[]> {
    try {
      return await this.payloads.loading(() => this.page(request));
    } catch (error) {
      if (!(error instanceof WorkbenchError)) throw error;
      return [{ name: 'unknown', value: error.message, variablesReference: 0 }];
    }
  }

  private page({
    variablesReference,
    start = 0,
    count,
    filter,
  }: DebugProtocol.VariablesArguments): DebugProtocol.Variable[] {
    const container = this.containers[variablesReference - 1] as Container | undefined;
    if (!container) return [];
    const { path, parts: held } = container;
    const parts = held instanceof ContractId ? partsOf(this.payloads.of(held.id)) : held;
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
