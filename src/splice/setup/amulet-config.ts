// Canton Coin's settings, with the values that Splice gives a new network.
import { DAY, MINUTE } from '../../core/base/time';
import type { Packages } from '../ledger/commands';
import type { Span } from '../ledger/templates';

export const TICK = 10n * MINUTE;

/** In US dollars. */
export const AMULET_PRICE = '0.005';

export const span = (microseconds: bigint): Span => ({ microseconds: String(microseconds) });

const HALF_YEAR = (365n * DAY) / 2n;

const issuance = (billionsAYear: number, toValidators: string, toApps: string): object => ({
  amuletToIssuePerYear: String(billionsAYear * 1e9),
  validatorRewardPercentage: toValidators,
  appRewardPercentage: toApps,
  validatorRewardCap: '0.2',
  featuredAppRewardCap: '100',
  unfeaturedAppRewardCap: '0.6',
});

const issuanceCurve = {
  initialValue: issuance(40, '0.05', '0.15'),
  futureValues: [
    { _1: span(HALF_YEAR), _2: issuance(20, '0.12', '0.4') },
    { _1: span(3n * HALF_YEAR), _2: issuance(10, '0.18', '0.62') },
    { _1: span(10n * HALF_YEAR), _2: issuance(5, '0.21', '0.69') },
    { _1: span(20n * HALF_YEAR), _2: issuance(2.5, '0.2', '0.75') },
  ],
};

const transferConfig = {
  createFee: { fee: '0' },
  holdingFee: { rate: '0.0000190259' },
  transferFee: { initialRate: '0', steps: [] },
  lockHolderFee: { fee: '0' },
  extraFeaturedAppRewardAmount: '1',
  maxNumInputs: '100',
  maxNumOutputs: '100',
  maxNumLockHolders: '50',
};

export const MAX_INPUTS = Number(transferConfig.maxNumInputs);

const trafficFees = {
  baseRateTrafficLimits: { burstAmount: '400000', burstWindow: span(20n * MINUTE) },
  extraTrafficPrice: '16.67',
  readVsWriteScalingFactor: '4',
  minTopupAmount: '200000',
};

export function amuletConfig(synchronizerId: string, packages: Packages): object {
  // The packages that do not run here are given their first version.
  const versionOf = (name: string): string =>
    [...packages.values()].find((each) => each.name === `splice-${name}`)?.version ?? '0.1.0';
  return {
    transferConfig,
    issuanceCurve,
    decentralizedSynchronizer: {
      requiredSynchronizers: { map: [[synchronizerId, {}]] },
      activeSynchronizer: synchronizerId,
      fees: trafficFees,
    },
    tickDuration: span(TICK),
    packageConfig: {
      amulet: versionOf('amulet'),
      amuletNameService: versionOf('amulet-name-service'),
      dsoGovernance: versionOf('dso-governance'),
      validatorLifecycle: versionOf('validator-lifecycle'),
      wallet: versionOf('wallet'),
      walletPayments: versionOf('wallet-payments'),
    },
    featuredAppActivityMarkerAmount: transferConfig.extraFeaturedAppRewardAmount,
  };
}
