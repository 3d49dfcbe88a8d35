import type { Dar } from '../../src/daml/dar/read-dar';
import { parseInstant } from '../../src/core/base/time';
import type { Backend } from '../support/daml/backend';
import { Stage } from '../support/daml/stage';
import { difference } from '../support/daml/transcript';
import { Explorer } from './explorer';

/** Both ledgers' clocks must stand at this time. */
export const LEDGER_TIME = parseInstant('2026-06-01T12:00:00Z');

export interface Plan {
  dars: Dar[];
  seed: number;
  /** Commands for each template and choice, on average. */
  rounds: number;
  maxCommands: number;
}

/** Sends the same random commands to both ledgers, until their contracts part ways. */
export async function compareLedgers(judge: Backend, ours: Backend, plan: Plan) {
  const explorer = await Explorer.open(plan.dars, LEDGER_TIME, plan.seed);
  const { targets, scratch } = explorer;
  const report = {
    sent: 0,
    accepted: 0,
    targets: targets.length,
    reached: 0,
    differences: [] as string[],
  };
  if (targets.length === 0) return report;
  const stages = [await Stage.open(judge, ...plan.dars), await Stage.open(ours, ...plan.dars)];
  for (let turn = 0; turn < Math.min(plan.maxCommands, plan.rounds * targets.length); turn++) {
    const step = explorer.next();
    if (!step) continue;
    const outcomes = await Promise.all([...stages, scratch].map((stage) => stage.send(step)));
    const [expected, actual, predicted] = outcomes;
    report.sent++;
    if ('events' in expected) report.accepted++;
    const found = difference(expected, actual) ?? difference(expected, predicted);
    if (!found) continue;
    report.differences.push(`${JSON.stringify(step)}\n${found}`);
    if (outcomes.some((outcome) => 'events' in outcome !== 'events' in expected)) break;
  }
  report.reached = targets.filter(({ accepted }) => accepted > 0).length;
  return report;
}
