import { setTimeout as sleep } from 'node:timers/promises';

/** Canton's nodes learn of each other's changes a moment later. */
export async function eventually<Result>(attempt: () => Promise<Result>) {
  for (const deadline = Date.now() + 60_000; ; await sleep(100)) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}
