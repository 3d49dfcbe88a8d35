// What Amulet's implementation of the token standard must be given, and shown, for each choice.
import { toBase64 } from '../../core/base/bytes';
import { formatInstant } from '../../core/base/time';
import { formatRef } from '../../daml/lf/lookup';
import { refuse } from '../http/route';
import type { Contract } from '../ledger/contracts';
import type { DsoView } from '../ledger/dso';

export class ChoiceContext {
  readonly disclosed: Contract[] = [];
  private readonly values: Record<string, { tag: string; value: unknown }> = {};

  /** Amulet's `ChoiceContext`, as Daml JSON. */
  get data(): object {
    return { values: this.values };
  }

  disclose(...contracts: Contract[]): this {
    this.disclosed.push(...contracts);
    return this;
  }

  contract(key: string, contract: Contract | undefined): this {
    if (!contract) return this;
    this.values[key] = { tag: 'AV_ContractId', value: contract.contractId };
    return this.disclose(contract);
  }

  flag(key: string, value: boolean): this {
    this.values[key] = { tag: 'AV_Bool', value };
    return this;
  }

  /** As a registry answers. */
  json(excludeDebugFields?: boolean | null): object {
    const disclosedContracts = this.disclosed.map((contract) => ({
      templateId: formatRef(contract.templateId),
      contractId: contract.contractId,
      createdEventBlob: toBase64(contract.createdEventBlob),
      synchronizerId: contract.synchronizerId,
      ...(!excludeDebugFields && {
        debugPackageName: contract.packageName,
        debugPayload: contract.payload,
        debugCreatedAt: formatInstant(contract.createdAt),
      }),
    }));
    return { choiceContextData: this.data, disclosedContracts };
  }
}

export const configStateContext = (view: DsoView): ChoiceContext =>
  new ChoiceContext().contract('external-party-config-state', view.configState);

/** No choice reads the rules or the round any more, but the wallet SDK taps with their disclosures. */
export const baseContext = (view: DsoView): ChoiceContext =>
  configStateContext(view)
    .contract('amulet-rules', view.rules)
    .contract('open-round', view.openRound);

/** The view must have the preapprovals and the featured apps. */
export function transferContext(
  view: DsoView,
  sender: string,
  receiver: string,
): { transferKind: 'self' | 'direct' | 'offer'; context: ChoiceContext } {
  const context = baseContext(view).disclose(view.factory);
  if (sender === receiver) return { transferKind: 'self', context };
  const preapproval = view.preapprovalOf(receiver);
  context
    .contract('transfer-preapproval', preapproval)
    .contract('featured-app-right', view.featuredAppRightOf(preapproval?.payload.provider));
  return { transferKind: preapproval ? 'direct' : 'offer', context };
}

/**
 * For a choice on a transfer instruction or an allocation. Its owner may have unlocked the coin
 * after the deadline, and then it can only be called off. The view must have the locked coins.
 */
export function lockedCoinContext(
  view: DsoView,
  {
    contractId,
    payload,
  }: Contract<'AmuletTransferInstruction' | 'AmuletAllocation' | 'AmuletAllocationV2'>,
  { movesTheCoin }: { movesTheCoin: boolean },
): ChoiceContext {
  const coin = view.byId('LockedAmulet', payload.lockedAmulet);
  if (coin) return baseContext(view).disclose(coin).flag('expire-lock', true);
  if (movesTheCoin)
    refuse(404, `The LockedAmulet of '${contractId}' is not found: its lock has expired.`);
  return new ChoiceContext().flag('expire-lock', false);
}
