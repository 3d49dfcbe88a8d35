import type { Workbench } from '../workbench/workbench';
import type { Row } from './commands';

type Commands = typeof import('./commands');

export function registerLocalnet(workbench: Workbench): void {
  const command = (id: `canton.${string}`, name: keyof Commands): void =>
    workbench.command(id, async (row?: Row) => (await import('./commands'))[name](workbench, row));
  command('canton.attachLocalNet', 'attach');
  command('canton.openWallet', 'openWallet');
  command('canton.openScan', 'openScan');
  command('canton.tapCoin', 'tapCoin');
  command('canton.showCoin', 'showCoin');
  command('canton.showLocalNetHealth', 'showHealth');
}
