// A thread that runs tests. It is bundled as dist/test-worker.js.
import { parentPort, workerData } from 'node:worker_threads';
import { describeError } from '../../core/base/errors';
import type { TestSettings } from './reports';
import { Tester } from './tester';
import type { WorkerReply, WorkerRequest } from './worker-lane';

const tester = new Tester(workerData as TestSettings);
const reply = (message: WorkerReply): void => parentPort!.postMessage(message);

parentPort!.on('message', ({ suite, name }: WorkerRequest) => {
  (name === undefined ? tester.inventory(suite) : tester.test(suite, name))
    .then((value) => reply({ value }))
    .catch((error: unknown) => reply({ error: describeError(error) }));
});
