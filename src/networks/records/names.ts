import { inputError } from '../../core/base/errors';

export const KIND_NAMES = ['embedded', 'docker', 'local', 'localnet', 'remote'] as const;
export type KindName = (typeof KIND_NAMES)[number];

export const KIND_LABELS: Record<KindName, string> = {
  embedded: 'embedded simulator',
  docker: 'Canton in Docker',
  local: 'Canton on this machine',
  localnet: 'Splice LocalNet',
  remote: 'remote',
};

export const DEFAULT_NETWORK = 'default';

// A name becomes a folder on any system and part of a container's name; Windows reserves a few.
export const NAME_PATTERN = /^(?!(con|prn|aux|nul|com\d|lpt\d)$)[a-zA-Z0-9][\w-]{0,47}$/;
export const NAME_RULE = 'Use up to 48 letters, digits, - and _, starting with a letter or digit';

export function checkName(name: string, noun: string): string {
  if (NAME_PATTERN.test(name) && NAME_PATTERN.test(name.toLowerCase())) return name;
  throw inputError(`"${name.slice(0, 80)}" cannot be the name of a ${noun}.`, `${NAME_RULE}.`);
}
