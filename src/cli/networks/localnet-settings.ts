import { inputError } from '../../core/base/errors';
import type { LocalNetSettings } from '../../networks/records/spec';
import type { SettingsOptions } from './settings-options';

function variable(assignment: string): [string, string] {
  const [, name, value] = /^([A-Za-z_]\w*)=(.*)$/s.exec(assignment) ?? [];
  if (name) return [name, value];
  throw inputError(`"${assignment.slice(0, 80)}" sets no variable.`, 'Write it as NAME=value.');
}

export function localnetFrom(options: SettingsOptions): LocalNetSettings | undefined {
  const settings = {
    folder: options.localnetFolder,
    release: options.release?.replace(/^v/, ''),
    sha256: options.sha256,
    profiles: options.profile,
    env: options.composeEnv && Object.fromEntries(options.composeEnv.map(variable)),
    project: options.composeProject,
  };
  return Object.values(settings).some((value) => value !== undefined) ? settings : undefined;
}
