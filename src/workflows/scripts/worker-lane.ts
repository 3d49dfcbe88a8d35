import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { systemCode, WorkbenchError, type ErrorDescription } from '../../core/base/errors';
import { installedFile } from '../../core/base/installation';
import type { FileInventory, TestReport, TestSettings } from './reports';
import type { Lane, SuiteFiles } from './tester';

/** Without a name, it asks for the inventory. */
export interface WorkerRequest {
  readonly suite: SuiteFiles;
  readonly name?: string;
}

export type WorkerReply = { readonly value: unknown } | { readonly error: ErrorDescription };

export class WorkerLane implements Lane {
  private readonly worker: Worker;

  constructor(
    settings: TestSettings,
    private readonly signal: AbortSignal,
  ) {
    this.worker = new Worker(installedFile('dist/test-worker.js'), {
      workerData: settings,
      execArgv: [],
    });
    // An error between requests shows at the next one.
    this.worker.on('error', () => {});
    signal.addEventListener('abort', () => void this.worker.terminate());
  }

  private async send<Value>({ suite: { dar, sources }, name }: WorkerRequest): Promise<Value> {
    this.worker.postMessage({ suite: { dar, sources }, name } satisfies WorkerRequest);
    const [reply] = (await once(this.worker, 'message', { signal: this.signal }).catch(
      (cause: unknown) => {
        if (systemCode(cause) !== 'ERR_WORKER_OUT_OF_MEMORY') throw cause;
        const wayOut = 'Look for a value or a ledger that keeps growing.';
        throw new WorkbenchError(`${name ?? dar} ran out of memory.`, { wayOut, cause });
      },
    )) as [WorkerReply];
    if ('error' in reply) throw new WorkbenchError(reply.error.message, reply.error);
    return reply.value as Value;
  }

  test(suite: SuiteFiles, name: string): Promise<TestReport> {
    return this.send({ suite, name });
  }

  inventory(suite: SuiteFiles): Promise<FileInventory[]> {
    return this.send({ suite });
  }
}
