// Docker Compose, run without a shell on the engine that is watched.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { WorkbenchError } from '../../../core/base/errors';

const PROGRAMS = [['docker', 'compose'], ['docker-compose']];
/** The first with `!override`. */
const OLDEST = '2.24.4';

export interface ComposePort {
  target: number;
  published?: string;
  protocol?: string;
}

/** What `compose config` makes of the files: the chosen profiles' services, all variables filled in. */
export interface ComposeModel {
  services: Record<
    string,
    {
      image?: string;
      build?: unknown;
      restart?: string;
      ports?: ComposePort[];
      healthcheck?: { start_interval?: string };
    }
  >;
}

async function run(
  [program, ...args]: string[],
  env: NodeJS.ProcessEnv,
  signal?: AbortSignal,
): Promise<string> {
  signal?.throwIfAborted();
  const child = spawn(program, args, { env, stdio: ['ignore', 'pipe', 'pipe'], windowsHide: true });
  const end = (): void => void child.kill();
  signal?.addEventListener('abort', end);
  // It is awaited after a cancellation too: it must make no container after the cleaning up.
  const [output, errors] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ]).finally(() => signal?.removeEventListener('abort', end));
  signal?.throwIfAborted();
  if (child.exitCode === 0) return output;
  const said = errors
    .split(/\r?\n/)
    .filter((line) => line.trim() && !/^ +(Container|Network|Volume) |level=warning/.test(line));
  throw new WorkbenchError(`Docker Compose failed: ${said.slice(-5).join('\n').slice(0, 2000)}`, {
    code: 'COMPOSE_FAILED',
    wayOut: "Check LocalNet's files and variables, and run `doctor`.",
  });
}

export class Compose {
  private constructor(
    private readonly command: string[],
    private readonly env: NodeJS.ProcessEnv,
  ) {}

  static async find(env: NodeJS.ProcessEnv): Promise<Compose> {
    let old: string | undefined;
    for (const program of PROGRAMS) {
      const answer = await run([...program, 'version', '--short'], env).catch(() => '');
      const version = /\d+\.\d+\.\d+/.exec(answer)?.[0];
      // Some packagers' builds, conda-forge's among them, give no number.
      const fits = version
        ? version.localeCompare(OLDEST, 'en', { numeric: true }) >= 0
        : answer.trim() !== '';
      if (fits) return new Compose(program, env);
      old ??= version;
    }
    throw new WorkbenchError(
      `LocalNet needs Docker Compose ${OLDEST} or newer, and ${old ? `this is ${old}` : 'none is installed'}.`,
      {
        code: 'COMPOSE_ABSENT',
        wayOut: "Update Docker Desktop, or install Docker's Compose plugin.",
      },
    );
  }

  /** With more options that go before the subcommand. */
  with(...options: string[]): Compose {
    return new Compose([...this.command, ...options], this.env);
  }

  run(args: string[], signal?: AbortSignal): Promise<string> {
    return run([...this.command, ...args], this.env, signal);
  }
}
