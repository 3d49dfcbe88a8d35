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
import { resultOfCall, Thrown, type Closure } from '../../engine/runtime/code';
import { asVersion, type Instance } from '../../engine/runtime/contracts';
import type { TemplateCode } from '../../engine/runtime/program';
import type { Ref } from '../../lf/ast';

export interface Stored {
  readonly contract: Contract;
  readonly createdAt: bigint;
  isActive: boolean;
  views?: Map<Closure, DamlValue | undefined>;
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

  /** `undefined` when the view fails. It is worked out once, as it depends on the payload alone. */
  viewOf(stored: Stored, template: TemplateCode, interfaceId: Ref): DamlValue | undefined {
    const { view } = template.instance(interfaceId)!;
    const views = (stored.views ??= new Map<Closure, DamlValue | undefined>());
    if (views.has(view)) return views.get(view);
    try {
      views.set(
        view,
        evaluate(this.program, resultOfCall([view, this.payloadOf(stored.contract, template)])),
      );
    } catch (error) {
      if (!(error instanceof Thrown) && !(error instanceof Failure && !error.cause)) throw error;
    }
    return views.get(view);
  }
}

/** Having witnessed a contract grants nothing. */
export const isUsable = (
  { contract, createdAt, isActive }: Stored,
  parties: readonly string[],
  time: bigint,
): boolean =>
  isActive && createdAt <= time && parties.some((party) => contract.stakeholders.includes(party));
