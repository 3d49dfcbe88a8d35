import type { Workbench } from '../workbench';

export function registerClock(workbench: Workbench): void {
  workbench.command('canton.setClock', async () => {
    const { setClock } = await import('./set-clock');
    await setClock(workbench);
  });
}
