import type { NetworkState, NetworkStatus } from '../../networks/manager/manager';
import { KIND_LABELS } from '../../networks/records/names';

export const STATE_ICONS: Record<NetworkState, { icon: string; color?: string }> = {
  running: { icon: 'pass-filled', color: 'testing.iconPassed' },
  starting: { icon: 'loading~spin' },
  stopping: { icon: 'loading~spin' },
  stopped: { icon: 'circle-large-outline' },
  failed: { icon: 'error', color: 'problemsErrorIcon.foreground' },
  unreachable: { icon: 'warning', color: 'problemsWarningIcon.foreground' },
};

const SIMULATOR_NOTE =
  'A simulator: it runs real DARs and checks real signatures, but has no consensus or encryption.';

/** Short enough for a narrow side bar. The embedded ledger is always called a simulator. */
export function summaryOf({ kind, state, held }: NetworkStatus): string {
  return [kind === 'embedded' ? 'simulator' : kind, held ? 'held' : state]
    .filter(Boolean)
    .join(' · ');
}

export function tooltipOf({ name, kind, state, problem, warnings }: NetworkStatus): string {
  return [
    `${name}${kind ? ` (${KIND_LABELS[kind]})` : ''}: ${state}`,
    kind === 'embedded' && SIMULATOR_NOTE,
    problem?.message,
    problem?.wayOut,
    ...warnings,
  ]
    .filter(Boolean)
    .join('\n');
}
