import { readFileSync } from 'node:fs';

/** The milliseconds for which a process's main thread has run. Only Linux tells. */
export function processorMs(pid: number): number | undefined {
  if (process.platform !== 'linux') return undefined;
  return Number(readFileSync(`/proc/${pid}/schedstat`, 'utf8').split(' ')[0]) / 1e6;
}
