import type { NetworkStatus } from '../../networks/manager/manager';

type Standing = Pick<NetworkStatus, 'name' | 'state'>;

const isActive = ({ state }: Standing): boolean => state !== 'stopped' && state !== 'failed';

/**
 * Which network the editor works on. A stop never changes that: the next Start or Reset must not
 * reach another network. A stopped choice gives way only to a network that is seen to start while
 * none runs. A window that opens has seen nothing `before`, and so keeps the choice.
 */
export function networkInUse<Status extends Standing>(
  all: readonly Status[],
  { chosen, before }: { chosen?: string; before?: readonly Standing[] },
): Status | undefined {
  const choice = all.find(({ name }) => name === chosen);
  if (choice && (isActive(choice) || !before || before.some(isActive))) return choice;
  return all.find(isActive) ?? choice ?? all[0];
}
