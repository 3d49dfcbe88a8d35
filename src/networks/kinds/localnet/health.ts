// How the containers are doing: health, restarts, memory, and the first to fail.
import { WorkbenchError } from '../../../core/base/errors';
import { MIB } from '../../../core/base/files';
import { table } from '../../../core/base/table';
import { plural } from '../../../core/base/words';
import { containerLines, endingOf } from '../docker/containers';
import { unlessGone } from '../docker/errors';
import type { Probe } from '../common/kind';
import { readEntries } from '../../logs/entries';
import { CORE_SERVICES, type Service } from './project';

/** Splice's apps may restart once or twice while their participant comes up. */
const CRASH_LOOP = 3;
const QUOTED_LINES = 5;

export interface ServiceHealth {
  service: string;
  image: string;
  /** Docker's word: `running`, `restarting`, `exited`… */
  state: string;
  /** Where it has a health check and runs. */
  health?: string;
  restarts: number;
  memoryBytes?: number;
  memoryLimitBytes?: number;
  problem?: string;
}

const lastCheck = ({ info }: Service): { ExitCode: number; Output: string } | undefined =>
  info.State.Health?.Log?.at(-1);

const lastLine = (text = ''): string => text.trim().split('\n').at(-1)?.slice(0, 300) ?? '';

/** What its health check says, when that calls a tool which the image lacks. */
export function brokenCheck(service: Service): string | undefined {
  const { ExitCode, Output } = lastCheck(service) ?? {};
  const lacksTool = ExitCode === 127 || (ExitCode && Output?.includes('executable file not found'));
  return lacksTool ? lastLine(Output) : undefined;
}

/** Jobs end with 0, and a container that waits for its turn has not begun. */
function ending(service: Service): string | undefined {
  const { Status, ExitCode, Error: refusal } = service.info.State;
  if (Status === 'created') return refusal ? `${service.name} cannot start: ${refusal}` : undefined;
  if (ExitCode === 0 && !CORE_SERVICES.includes(service.name)) return undefined;
  return endingOf(service.name, service.info);
}

function problemOf(service: Service): string | undefined {
  const { name, info } = service;
  const { Paused, Restarting, OOMKilled, ExitCode, Health, Running } = info.State;
  if (Paused) return `${name}'s container is paused.`;
  if (Restarting) {
    const cause = OOMKilled ? 'ran out of memory' : `exited with code ${ExitCode}`;
    return `${name}'s container ${cause}, and is restarting.`;
  }
  if (!Running) return ending(service);
  if (Health?.Status === 'unhealthy' && !brokenCheck(service)) {
    return `${name} is unhealthy: ${lastLine(lastCheck(service)?.Output) || 'its check fails'}`;
  }
  if (info.RestartCount === 0) return undefined;
  return `${name}'s container was restarted ${plural(info.RestartCount, 'time')}, last at ${info.State.StartedAt}.`;
}

export function probeOf(services: Service[]): Probe {
  for (const name of ['canton', 'splice']) {
    if (!services.some((service) => service.name === name)) {
      return { state: 'stopped', detail: endingOf(name, undefined) };
    }
  }
  for (const service of services.filter(({ name }) => CORE_SERVICES.includes(name))) {
    const { Running, Paused, Restarting } = service.info.State;
    if (!Running) return { state: 'stopped', detail: problemOf(service) };
    if (Paused || Restarting) return { state: 'unreachable', detail: problemOf(service) };
  }
  const problems = services.flatMap((service) => problemOf(service) ?? []);
  return { state: 'running', detail: problems.join(' ') || undefined };
}

async function logEnd({ container }: Service): Promise<string[]> {
  const [all, errors]: string[][] = [[], []];
  for await (const { level, message } of readEntries(
    containerLines(container, {}, { tail: 200 }),
  )) {
    const line = message.split('\n')[0].slice(0, 300);
    all.push(line);
    if (level === 'ERROR') errors.push(line);
  }
  return [...new Set(errors.length > 0 ? errors : all)].slice(-QUOTED_LINES);
}

/** One failed container stalls all that wait for it, so a start looks for it. */
export class FailureWatch {
  private readonly restartsAtFirst = new Map<string, number>();

  async check(services: Service[]): Promise<void> {
    for (const service of services) {
      const { Id, RestartCount } = service.info;
      if (!this.restartsAtFirst.has(Id)) this.restartsAtFirst.set(Id, RestartCount);
      const loops = RestartCount - (this.restartsAtFirst.get(Id) ?? 0) >= CRASH_LOOP;
      const failure = loops
        ? `${service.name} keeps ending. ${problemOf(service)}`
        : ending(service);
      if (failure) throw await failureOf(service, failure);
    }
  }
}

export async function failureOf(
  service: Service,
  failure = problemOf(service),
): Promise<WorkbenchError> {
  const lines = await logEnd(service).catch(() => []);
  const quote = lines.length > 0 ? ` Its log says:\n${lines.join('\n')}` : '';
  return new WorkbenchError(`${failure}${quote}`, {
    code: 'CANTON_ENDED',
    wayOut: "See `logs`. LocalNet's files must be those of the images' version.",
  });
}

async function memoryOf({ container, info }: Service): Promise<number | undefined> {
  if (!info.State.Running) return undefined;
  const stats = await container.stats({ stream: false, 'one-shot': true }).catch(unlessGone);
  const { usage, stats: parts } = stats?.memory_stats ?? {};
  // As `docker stats` does, leave out the file cache that the kernel can drop.
  return usage && usage - (parts?.total_inactive_file ?? parts?.inactive_file ?? 0);
}

export function healthOf(services: Service[]): Promise<ServiceHealth[]> {
  return Promise.all(
    services.map(async (service) => {
      const { State, Config, HostConfig, RestartCount } = service.info;
      const health = brokenCheck(service) ? 'check cannot run' : State.Health?.Status;
      return {
        service: service.name,
        image: Config.Image,
        state: State.Status,
        health: State.Running ? health : undefined,
        restarts: RestartCount,
        memoryBytes: await memoryOf(service),
        memoryLimitBytes: HostConfig.Memory || undefined,
        problem: problemOf(service),
      };
    }),
  );
}

export function healthText(services: ServiceHealth[]): string {
  const mebibytes = (bytes: number): number => Math.round(bytes / MIB);
  const memory = ({ memoryBytes: used, memoryLimitBytes: limit }: ServiceHealth): string =>
    used === undefined ? '' : `${mebibytes(used)}${limit ? ` of ${mebibytes(limit)}` : ''} MiB`;
  const rows = services.map((each) => [
    each.service,
    each.state,
    each.health ?? '',
    `${each.restarts}`,
    memory(each),
  ]);
  const head = ['Service', 'State', 'Health', 'Restarts', 'Memory'];
  return [table([head, ...rows]), ...services.flatMap(({ problem }) => problem ?? [])].join('\n');
}
