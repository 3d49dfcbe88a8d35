// Shared by the command line and the panels, so it imports nothing heavy.
import type { NetworkEndpoints } from '../../core/canton/endpoints';
import { hintOf } from '../../core/canton/ids';
import type { LifeStep } from './history';
import type { Placement } from './views';

export type Named = Pick<NetworkEndpoints, 'synchronizers'> | undefined;

export const aliasOf = (network: Named, synchronizerId: string): string =>
  network?.synchronizers.find(({ id }) => id === synchronizerId)?.alias ?? hintOf(synchronizerId);

/** `Name` of `Module:Name`. */
export const entityOf = (template: string): string => template.slice(template.lastIndexOf(':') + 1);

export function placementInWords(network: Named, { synchronizerId, inFlight }: Placement): string {
  const here = aliasOf(network, synchronizerId);
  return inFlight ? `${here} → ${aliasOf(network, inFlight.target)}` : here;
}

export function stepInWords(network: Named, step: LifeStep): string {
  const here = aliasOf(network, step.synchronizerId);
  const other = aliasOf(network, step.otherSynchronizerId ?? '');
  const how = step.byRepair ? ' by a repair' : '';
  return {
    created: `Created on ${here}`,
    imported: `Imported to ${here}`,
    unassigned: `Unassigned from ${here} for ${other}${how}`,
    assigned: `Assigned to ${here}${step.otherSynchronizerId ? ` from ${other}` : ''}${how}`,
    archived: `Archived on ${here}${step.choice ? ` by ${step.choice}` : ''}`,
    purged: `Purged from ${here}`,
  }[step.kind];
}
