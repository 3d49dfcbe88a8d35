import { Option, type Command } from 'commander';
import { KIND_NAMES, type KindName } from '../../../networks/records/names';
import { action, type Invocation, type Outcome } from '../../shared/action';
import { networkManager } from '../../shared/open-network';

async function doctor({ options }: Invocation<{ kind?: KindName }>): Promise<Outcome> {
  const { examine } = await import('../../../networks/doctor/examine');
  const { findingsText } = await import('../../../networks/report-text');
  const { toSpec } = await import('../../../networks/records/spec');
  const { network, kind } = options;
  const manager = await networkManager();
  const only =
    network === undefined ? kind && toSpec(kind, { kind }) : (await manager.get(network)).spec;
  const findings = await examine(manager, only);
  const ok = findings.every(({ verdict }) => verdict !== 'problem');
  return { json: { ok, findings }, text: findingsText(findings), ok };
}

export function registerDoctor(program: Command): void {
  program
    .command('doctor')
    .description('check Docker, memory, disk, ports, Java and dpm, and say how to fix each')
    .addOption(new Option('--kind <kind>', 'check only what this kind needs').choices(KIND_NAMES))
    .action(action(doctor));
}
