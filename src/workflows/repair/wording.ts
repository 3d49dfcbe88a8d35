import { listed, plural } from '../../core/base/words';
import type { RepairPlan } from './request';

/** How the repair will go, a sentence a step. */
export function procedureOf({ operation, participant, saves, disconnects }: RepairPlan): string[] {
  if (operation === 'export') return ['It only reads, so the participant stays connected.'];
  return [
    saves > 0
      ? `An export of ${plural(saves, 'contract')} is saved first.`
      : 'It removes no contract, so there is nothing to save first.',
    disconnects.length > 0
      ? `${participant} leaves ${listed(disconnects)} meanwhile, and reconnects even if the repair fails.`
      : `${participant} is connected to no synchronizer.`,
  ];
}
