import type { Workbench } from '../workbench/workbench';

export function registerSimulator(workbench: Workbench): void {
  workbench.command('canton.setClock', async (target) => {
    const { setClock } = await import('./set-clock');
    await setClock(workbench, target);
  });
}
