import type { Workbench } from '../workbench/workbench';
import type { CommandOn, ParticipantTarget } from '../../../webview/shared/commands';

type Commands = typeof import('./commands');

export function registerLocalnet(workbench: Workbench): void {
  const command = (id: CommandOn<ParticipantTarget>, name: keyof Commands): void =>
    workbench.command(id, async (row?: ParticipantTarget) =>
      (await import('./commands'))[name](workbench, row),
    );
  command('canton.attachLocalNet', 'attach');
  command('canton.openWallet', 'openWallet');
  command('canton.openScan', 'openScan');
  command('canton.tapCoin', 'tapCoin');
  command('canton.showCoin', 'showCoin');
  command('canton.showLocalNetHealth', 'showHealth');
}
