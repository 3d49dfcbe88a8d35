// A featured app's marker becomes a coupon, its round issues, and a wallet collects the reward.
import { parseInstant, SECOND } from '../../core/base/time';
import { amountOf, formatAmount, sum } from '../ledger/amounts';
import { exercise } from '../ledger/commands';
import { idsOf, type Contract } from '../ledger/contracts';
import type { Deployment, Validator } from '../ledger/deployment';
import { numberOf, type DsoView } from '../ledger/dso';
import type { Round } from '../ledger/templates';
import { MAX_INPUTS } from '../setup/amulet-config';
import type { Chore } from './chore';

/** Long enough for an app's test to find the marker that it has made. */
const MARKER_LIFE = 30n * SECOND;

type InRound = { payload: { round: Round } };

const ofRound = <Coupon extends InRound>(coupons: Coupon[], round: InRound): Coupon[] =>
  coupons.filter((coupon) => numberOf(coupon) === numberOf(round));

const total = (coupons: { payload: { amount: string } }[]): string =>
  formatAmount(sum(coupons.map(({ payload }) => amountOf(payload.amount))));

export function markerChores(splice: Deployment, view: DsoView): Chore[] {
  const markers = view.all('FeaturedAppActivityMarker').slice(0, MAX_INPUTS);
  if (markers.length === 0) return [];
  const parties = markers.flatMap(({ payload }) => [payload.provider, payload.beneficiary]);
  const run = (): Promise<unknown> =>
    splice.submitAsDso(
      exercise(view.rules, 'AmuletRules_ConvertFeaturedAppActivityMarkers', {
        markerCids: idsOf(markers),
        openMiningRoundCid: view.openRound.contractId,
        observers: [...new Set(parties)],
      }),
    );
  return [{ what: 'Converting activity markers', due: markers[0].createdAt + MARKER_LIFE, run }];
}

/** A party that has no wallet here collects its own. */
export function collectionChores(view: DsoView, validator: Validator, owner: string): Chore[] {
  const owned = view
    .all('AppRewardCoupon')
    .filter(({ payload }) => (payload.beneficiary ?? payload.provider) === owner);
  return view.rounds('IssuingMiningRound').flatMap((round) => {
    const coupons = ofRound(owned, round).slice(0, MAX_INPUTS);
    if (coupons.length === 0) return [];
    const inputs = idsOf(coupons).map((value) => ({ tag: 'InputAppRewardCoupon', value }));
    const run = (): Promise<unknown> =>
      validator.ledger.submit({
        actAs: [owner],
        disclose: [view.rules, view.openRound, round],
        commands: [
          exercise(view.rules, 'AmuletRules_Transfer', {
            transfer: { sender: owner, provider: owner, inputs, outputs: [] },
            context: view.transferContext([round]),
            expectedDso: view.party,
          }),
        ],
      });
    const what = `Collecting the rewards of ${owner} for round ${numberOf(round)}`;
    return { what, due: parseInstant(round.payload.opensAt), run };
  });
}

export function issuanceChores(splice: Deployment, view: DsoView): Chore[] {
  const [apps, validators] = [view.all('AppRewardCoupon'), view.all('ValidatorRewardCoupon')];
  const onRules = (choice: string, argument: object): ReturnType<typeof exercise> =>
    exercise(view.rules, `AmuletRules_${choice}`, argument);

  const issue = (round: Contract<'SummarizingMiningRound'>): Promise<unknown> => {
    const ofApps = (featured: boolean): string =>
      total(ofRound(apps, round).filter(({ payload }) => payload.featured === featured));
    const summary = {
      totalValidatorRewardCoupons: total(ofRound(validators, round)),
      totalFeaturedAppRewardCoupons: ofApps(true),
      totalUnfeaturedAppRewardCoupons: ofApps(false),
      totalSvRewardWeight: '0',
    };
    const miningRoundCid = round.contractId;
    return splice.submitAsDso(onRules('MiningRound_StartIssuing', { miningRoundCid, summary }));
  };

  const archive = (round: Contract<'ClosedMiningRound'>): Promise<unknown> => {
    const closedRoundCid = round.contractId;
    const expired = {
      closedRoundCid,
      validatorRewardCouponCids: idsOf(ofRound(validators, round)),
      appCouponCids: idsOf(ofRound(apps, round)),
      svRewardCouponCids: [],
    };
    return splice.submitAsDso(
      onRules('ClaimExpiredRewards', expired),
      onRules('MiningRound_Archive', { closedRoundCid }),
    );
  };

  return [
    ...view.all('SummarizingMiningRound').map((round) => ({
      what: `Issuing round ${numberOf(round)}`,
      due: view.now,
      run: () => issue(round),
    })),
    ...view.all('IssuingMiningRound').map((round) => ({
      what: `Ending the issuance of round ${numberOf(round)}`,
      due: parseInstant(round.payload.targetClosesAt),
      run: () =>
        splice.submitAsDso(onRules('MiningRound_Close', { issuingRoundCid: round.contractId })),
    })),
    ...view.all('ClosedMiningRound').map((round) => ({
      what: `Archiving round ${numberOf(round)}`,
      due: view.now,
      run: () => archive(round),
    })),
  ];
}
