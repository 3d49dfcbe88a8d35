// The Splice templates that the services use, and the fields that they read, as Daml JSON.

export interface Span {
  microseconds: string;
}

export interface Round {
  number: string;
}

export interface Coin {
  owner: string;
  amount: { initialAmount: string; createdAt: Round; ratePerRound: { rate: string } };
}

interface TimedRound {
  round: Round;
  opensAt: string;
  targetClosesAt: string;
}

interface Coupon {
  round: Round;
  amount: string;
}

interface IssuanceCurve {
  initialValue: object;
  futureValues: { _1: Span; _2: object }[];
}

export interface Payloads {
  AmuletRules: { configSchedule: { initialValue: { issuanceCurve: IssuanceCurve } } };
  ExternalPartyAmuletRules: object;
  ExternalPartyConfigState: { targetArchiveAfter: string };
  OpenMiningRound: TimedRound & {
    dso: string;
    amuletPrice: string;
    issuingFor: Span;
    issuanceConfig: object;
    tickDuration: Span;
  };
  SummarizingMiningRound: { round: Round };
  IssuingMiningRound: TimedRound;
  ClosedMiningRound: { round: Round };
  Amulet: Coin;
  LockedAmulet: { amulet: Coin };
  FeaturedAppRight: { provider: string };
  FeaturedAppActivityMarker: { provider: string; beneficiary: string };
  AppRewardCoupon: Coupon & { provider: string; featured: boolean; beneficiary?: string | null };
  ValidatorRewardCoupon: Coupon;
  ValidatorRight: { user: string };
  MemberTraffic: { memberId: string; totalPurchased: string };
  TransferPreapproval: { receiver: string; provider: string; expiresAt: string };
  TransferPreapprovalProposal: { receiver: string; provider: string; expectedDso?: string | null };
  ExternalPartySetupProposal: { user: string; validator: string };
  AmuletTransferInstruction: { lockedAmulet: string };
  AmuletAllocation: { lockedAmulet: string; allocation: { settlement: { executor: string } } };
  AmuletAllocationV2: { lockedAmulet: string | null };
  WalletAppInstall: { endUserName: string; endUserParty: string; validatorParty: string };
}

export type Template = keyof Payloads;
export type Interface =
  'TransferFactory' | 'TransferInstruction' | 'AllocationFactory' | 'Allocation';

const amulet = (module: string): [string, string] => ['splice-amulet', `Splice.${module}`];
const wallet = (module: string): [string, string] => ['splice-wallet', `Splice.Wallet.${module}`];
const standard = (name: string, module: string): [string, string] => [
  `splice-api-token-${name}-v1`,
  `Splice.Api.Token.${module}V1`,
];

export const HOMES: Record<Template | Interface, [packageName: string, moduleName: string]> = {
  AmuletRules: amulet('AmuletRules'),
  ExternalPartyAmuletRules: amulet('ExternalPartyAmuletRules'),
  ExternalPartyConfigState: amulet('ExternalPartyConfigState'),
  OpenMiningRound: amulet('Round'),
  SummarizingMiningRound: amulet('Round'),
  IssuingMiningRound: amulet('Round'),
  ClosedMiningRound: amulet('Round'),
  Amulet: amulet('Amulet'),
  LockedAmulet: amulet('Amulet'),
  FeaturedAppRight: amulet('Amulet'),
  FeaturedAppActivityMarker: amulet('Amulet'),
  AppRewardCoupon: amulet('Amulet'),
  ValidatorRewardCoupon: amulet('Amulet'),
  ValidatorRight: amulet('Amulet'),
  MemberTraffic: amulet('DecentralizedSynchronizer'),
  TransferPreapproval: amulet('AmuletRules'),
  TransferPreapprovalProposal: wallet('TransferPreapproval'),
  ExternalPartySetupProposal: amulet('AmuletRules'),
  AmuletTransferInstruction: amulet('AmuletTransferInstruction'),
  AmuletAllocation: amulet('AmuletAllocation'),
  AmuletAllocationV2: amulet('AmuletAllocationV2'),
  WalletAppInstall: wallet('Install'),
  TransferFactory: standard('transfer-instruction', 'TransferInstruction'),
  TransferInstruction: standard('transfer-instruction', 'TransferInstruction'),
  AllocationFactory: standard('allocation-instruction', 'AllocationInstruction'),
  Allocation: standard('allocation', 'Allocation'),
};

/** By package name, so that a newer Splice that a user has uploaded is taken up. */
export function idOf(entityName: Template | Interface): {
  packageId: string;
  moduleName: string;
  entityName: string;
} {
  const [packageName, moduleName] = HOMES[entityName];
  return { packageId: `#${packageName}`, moduleName, entityName };
}
