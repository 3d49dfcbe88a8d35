// Keeps three open rounds and two config states in step with ledger time.
import { formatInstant, parseInstant } from '../../core/base/time';
import { create, exercise, type Command } from '../ledger/commands';
import type { Contract } from '../ledger/contracts';
import type { Deployment } from '../ledger/deployment';
import { numberOf, type DsoView } from '../ledger/dso';
import { span } from '../setup/amulet-config';
import type { Chore } from './chore';

type OpenRound = Contract<'OpenMiningRound'>;

const opensAt = ({ payload }: OpenRound): bigint => parseInstant(payload.opensAt);
const tickOf = ({ payload }: OpenRound): bigint => BigInt(payload.tickDuration.microseconds);

/** The round that would have come that many ticks after `latest`. */
function roundAfter(view: DsoView, latest: OpenRound, ticks: bigint): Command {
  const later = ticks * tickOf(latest);
  const issuingFor = BigInt(latest.payload.issuingFor.microseconds) + later;
  const curve = view.rules.payload.configSchedule.initialValue.issuanceCurve;
  const step = curve.futureValues.findLast(({ _1 }) => BigInt(_1.microseconds) <= issuingFor);
  return create('OpenMiningRound', {
    ...latest.payload,
    round: { number: String(numberOf(latest) + ticks) },
    opensAt: formatInstant(opensAt(latest) + later),
    targetClosesAt: formatInstant(opensAt(latest) + later + 2n * tickOf(latest)),
    issuingFor: span(issuingFor),
    issuanceConfig: step?._2 ?? curve.initialValue,
  });
}

function summarize(stale: OpenRound): Command[] {
  const { dso, round, amuletPrice, issuanceConfig, tickDuration } = stale.payload;
  const summarizing = { dso, round, amuletPrice, issuanceConfig, tickDuration };
  return [exercise(stale, 'Archive'), create('SummarizingMiningRound', summarizing)];
}

/**
 * Amulet's own choice opens one round a tick, a tick ahead, so after a stop or a jump of the clock
 * none would be open for ten minutes. The DSO signs the rounds, and so it can write them as they
 * would be by now.
 */
function catchUp(view: DsoView, rounds: OpenRound[], missed: bigint): Command[] {
  const latest = rounds.at(-1)!;
  const stale = rounds.filter((each) => numberOf(each) < numberOf(latest) + missed - 1n);
  const fresh = [missed - 1n, missed, missed + 1n].filter((ticks) => ticks > 0n);
  return [...stale.flatMap(summarize), ...fresh.map((ticks) => roundAfter(view, latest, ticks))];
}

export function roundChores(splice: Deployment, view: DsoView): Chore[] {
  const rounds = view.rounds('OpenMiningRound');
  if (rounds.length !== 3) return [];
  const [oldest, middle, latest] = rounds;
  const missed = (view.now - opensAt(latest)) / tickOf(latest);
  const advance = exercise(view.rules, 'AmuletRules_AdvanceOpenMiningRounds', {
    amuletPrice: latest.payload.amuletPrice,
    roundToArchiveCid: oldest.contractId,
    middleRoundCid: middle.contractId,
    latestRoundCid: latest.contractId,
  });
  const conditions = [
    parseInstant(oldest.payload.targetClosesAt),
    opensAt(middle) + tickOf(middle),
    opensAt(latest),
  ];
  const chores: Chore[] = [
    {
      what: `Closing round ${numberOf(oldest)}`,
      due: conditions.reduce((a, b) => (a > b ? a : b)),
      run: () => splice.submitAsDso(...(missed > 0n ? catchUp(view, rounds, missed) : [advance])),
    },
  ];

  const [older, newer] = view.configStates;
  if (!newer) return chores;
  const refresh = exercise(view.rules, 'AmuletRules_UpdateExternalPartyConfigStates', {
    externalPartyConfigStateCid0: older.contractId,
    externalPartyConfigStateCid1: newer.contractId,
    openMiningRoundTriple: {
      round0Cid: oldest.contractId,
      round1Cid: middle.contractId,
      round2Cid: latest.contractId,
    },
  });
  const due = parseInstant(older.payload.targetArchiveAfter);
  return [
    ...chores,
    { what: 'Refreshing a config state', due, run: () => splice.submitAsDso(refresh) },
  ];
}
