// The contracts of the IDE ledger, and who may use each.
import {
  evaluate,
  Failure,
  type Contract,
  type DamlRecord,
  type DamlValue,
  type Program,
  type Visit,
} from '../../engine';
import { Thrown, type Coroutine } from '../../engine/runtime/code';
import { asVersion, type Instance } from '../../engine/runtime/contracts';
import type { TemplateCode } from '../../engine/runtime/program';
import type { Ref } from '../../lf/ast';

export interface Stored {
  readonly contract: Contract;
  readonly createdAt: bigint;
  isActive: boolean;
}

export class ContractStore {
  readonly instances = new Map<string, Instance[]>();
  private readonly all = new Map<string, Stored>();
  /** Oldest first. */
  readonly active = new Set<Stored>();
  private readonly byKey = new Map<string, Stored[]>();

  constructor(private readonly program: Program) {}

  get(contractId: string): Stored | undefined {
    return this.all.get(contractId);
  }

  /** The active ones, newest first. */
  withKey(hash: string): Stored[] {
    return (this.byKey.get(hash) ?? []).toReversed();
  }

  commit(visits: readonly Visit[], createdAt: bigint): void {
    for (const { node, rolledBack } of visits) {
      if (node.kind === 'create') this.add({ contract: node, createdAt, isActive: !rolledBack });
      else if (node.kind === 'exercise' && node.consuming && !rolledBack) {
        this.archive(this.all.get(node.contractId)!);
      }
    }
  }

  private add(stored: Stored): void {
    const { contractId, key } = stored.contract;
    this.all.set(contractId, stored);
    if (!stored.isActive) return;
    this.active.add(stored);
    if (key) this.byKey.set(key.hash, [...(this.byKey.get(key.hash) ?? []), stored]);
  }

  private archive(stored: Stored): void {
    const { contractId, key } = stored.contract;
    stored.isActive = false;
    this.active.delete(stored);
    this.instances.delete(contractId);
    if (key)
      this.byKey.set(
        key.hash,
        this.byKey.get(key.hash)!.filter((each) => each !== stored),
      );
  }

  payloadOf(contract: Contract, template: TemplateCode): DamlRecord {
    const known = this.instances
      .get(contract.contractId)
      ?.find((each) => each.template === template);
    return known?.payload ?? asVersion(contract, template, this.program.packages);
  }

  /** `undefined` when the view fails. */
  viewOf(contract: Contract, template: TemplateCode, interfaceId: Ref): DamlValue | undefined {
    function* view(payload: DamlRecord): Coroutine {
      return yield [template.instance(interfaceId)!.view, payload];
    }
    try {
      return evaluate(this.program, view(this.payloadOf(contract, template)));
    } catch (error) {
      if (error instanceof Thrown || (error instanceof Failure && !error.cause)) return undefined;
      throw error;
    }
  }
}

/** Having witnessed a contract grants nothing. */
export const isUsable = (
  { contract, createdAt, isActive }: Stored,
  parties: readonly string[],
  time: bigint,
): boolean =>
  isActive && createdAt <= time && parties.some((party) => contract.stakeholders.includes(party));
