import { examine } from '../../../networks/doctor/examine';
import { toSpec } from '../../../networks/records/spec';
import { findingsText } from '../../../networks/report-text';
import type { Action } from '../../shared/action';
import { networkManager } from '../../shared/open-network';
import type * as commands from './commands';

export const doctor: Action<typeof commands.doctor> = async ({ options }) => {
  const { network, kind } = options;
  const manager = await networkManager();
  const only =
    network === undefined ? kind && toSpec(kind, { kind }) : (await manager.get(network)).spec;
  const findings = await examine(manager, only);
  const ok = findings.every(({ verdict }) => verdict !== 'problem');
  return { json: { ok, findings }, text: findingsText(findings), ok };
};
