import type Docker from 'dockerode';
import { addAbortSignal, type Readable } from 'node:stream';
import { messageOf, WorkbenchError } from '../../../core/base/errors';
import { MIB } from '../../../core/base/files';
import type { Task } from '../../../core/base/task';
import { LineSplitter } from '../../logs/lines';
import { isEngineGone, unlessGone } from './errors';

interface PullEvent {
  id?: string;
  status?: string;
  error?: string;
  progressDetail?: { current?: number; total?: number };
}

/** Sums the layers' downloads. Progress is told in steps, so that a terminal is not flooded. */
class PullProgress {
  private readonly layers = new Map<string, { current: number; total: number }>();
  private toldStep = -1;

  constructor(
    private readonly image: string,
    private readonly task: Task,
  ) {}

  take({ id = '', status, progressDetail: { current = 0, total = 0 } = {} }: PullEvent): void {
    const known = this.layers.get(id);
    if (status === 'Downloading' && total > 0) this.layers.set(id, { current, total });
    else if (known && /complete/i.test(status ?? '')) known.current = known.total;
    else return;
    const layers = [...this.layers.values()];
    const done = layers.reduce((sum, layer) => sum + layer.current, 0);
    const all = layers.reduce((sum, layer) => sum + layer.total, 0);
    const step = Math.floor((20 * done) / all);
    if (step === this.toldStep) return;
    this.toldStep = step;
    const sizes = `${Math.round(done / MIB)} of ${Math.round(all / MIB)} MiB`;
    this.task.progress?.(`Pulling ${this.image}: ${sizes}`, done / all);
  }
}

async function pull(docker: Docker, image: string, task: Task): Promise<void> {
  task.progress?.(`Pulling ${image}`);
  // Without a tag Docker would pull every tag.
  const tagged = /[:@][^/]+$/.test(image) ? image : `${image}:latest`;
  const events = (await docker.pull(tagged, { abortSignal: task.signal })) as Readable;
  if (task.signal) addAbortSignal(task.signal, events);
  const progress = new PullProgress(image, task);
  const splitter = new LineSplitter();
  for await (const chunk of events as AsyncIterable<Uint8Array>) {
    for (const line of splitter.push(chunk).filter(Boolean)) {
      const event = JSON.parse(line) as PullEvent;
      if (event.error) throw new Error(event.error);
      progress.take(event);
    }
  }
}

/** Pulls the image unless the engine has it. */
export async function ensureImage(
  docker: Docker,
  image: string,
  task: Task,
): Promise<Docker.ImageInspectInfo> {
  const present = await docker.getImage(image).inspect().catch(unlessGone);
  if (present) return present;
  try {
    await pull(docker, image, task);
  } catch (error) {
    task.signal?.throwIfAborted();
    if (isEngineGone(error)) throw error;
    const cause = messageOf(error)
      .replace(/^\(HTTP code \d+\) [^-]*- /, '')
      .trim();
    throw new WorkbenchError(`The image ${image} cannot be pulled: ${cause}`, {
      code: 'PULL_FAILED',
      wayOut:
        'Check its name and version and the connection, or pull it yourself with `docker pull`.',
    });
  }
  return docker.getImage(image).inspect();
}

const ARCHITECTURES: Record<string, string> = { x86_64: 'amd64', aarch64: 'arm64' };

export function emulationWarning(
  image: string,
  imageArch: string,
  engineArch: string,
): string | undefined {
  const native = ARCHITECTURES[engineArch] ?? engineArch;
  if (imageArch === native) return undefined;
  return `${image} is built for ${imageArch} and runs under emulation on ${native}, several times slower.`;
}
