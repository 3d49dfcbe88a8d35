// What is done to any one container.
import type Docker from 'dockerode';
import type { Duplex, Readable } from 'node:stream';
import { addAbortSignal } from 'node:stream';
import { pack } from 'tar-stream';
import type { LogRequest } from '../common/kind';
import { framedLines } from './frames';

/** Folders, given as `null`, are open to whichever user the image runs as. */
export async function putFiles(
  container: Docker.Container,
  folder: string,
  files: Record<string, string | null>,
): Promise<void> {
  const archive = pack();
  for (const [name, content] of Object.entries(files)) {
    if (content === null) archive.entry({ name, type: 'directory', mode: 0o777 }, '');
    else archive.entry({ name, mode: 0o644 }, content);
  }
  archive.finalize();
  const chunks: Uint8Array[] = [];
  for await (const chunk of archive as AsyncIterable<Uint8Array>) chunks.push(chunk);
  await container.putArchive(Buffer.concat(chunks), { path: folder });
}

export async function* containerLines(
  container: Docker.Container,
  { follow = false, signal }: LogRequest,
  query: { timestamps?: boolean; since?: string; tail?: number } = {},
): AsyncGenerator<string> {
  // dockerode would read a log that is not followed into memory, whole.
  const stream = await new Promise<Readable>((resolve, reject) => {
    const call = {
      path: `/containers/${container.id}/logs?`,
      method: 'GET',
      options: { stdout: true, stderr: true, follow, ...query },
      isStream: true,
      statusCodes: { 200: true, 404: 'no such container', 500: 'server error' },
    };
    container.modem.dial(call, (error: Error | null, body: unknown) =>
      error ? reject(error) : resolve(body as Readable),
    );
  });
  try {
    yield* framedLines(signal ? addAbortSignal(signal, stream) : stream);
  } catch (error) {
    if (!signal?.aborted) throw error;
  } finally {
    stream.destroy();
  }
}

export interface ExecOptions {
  env?: string[];
  signal?: AbortSignal;
}

export async function execute(
  container: Docker.Container,
  command: string[],
  { env, signal }: ExecOptions = {},
): Promise<{ code: number; output: string }> {
  const exec = await container.exec({
    Cmd: command,
    Env: env,
    AttachStdout: true,
    AttachStderr: true,
  });
  const stream = await exec.start({});
  const lines: string[] = [];
  for await (const line of framedLines(signal ? addAbortSignal(signal, stream) : stream))
    lines.push(line);
  return { code: (await exec.inspect()).ExitCode ?? 1, output: lines.join('\n') };
}

/** Runs a command on this process's standard input and output. */
export async function executeAttached(
  container: Docker.Container,
  command: string[],
  { env = [], signal }: ExecOptions,
): Promise<number> {
  const { stdin, stdout, stderr } = process;
  const Tty = Boolean(stdin.isTTY && stdout.isTTY);
  const attach = { AttachStdin: true, AttachStdout: true, AttachStderr: true };
  const exec = await container.exec({ Cmd: command, Env: [...env, 'TERM=xterm'], Tty, ...attach });
  const stream: Duplex = await exec.start({ hijack: true, stdin: true, Tty });
  const resize = (): void =>
    void exec.resize({ h: stdout.rows, w: stdout.columns }).catch(() => {});
  if (Tty) {
    stdin.setRawMode(true);
    stdout.on('resize', resize);
    resize();
    stream.pipe(stdout, { end: false });
  } else container.modem.demuxStream(stream, stdout, stderr);
  stdin.pipe(stream);
  try {
    await new Promise((resolve, reject) => {
      (signal ? addAbortSignal(signal, stream) : stream).on('end', resolve).on('error', reject);
    });
  } finally {
    if (Tty) stdin.setRawMode(false);
    stdout.off('resize', resize);
    stdin.unpipe(stream).pause();
    stream.destroy();
  }
  return (await exec.inspect()).ExitCode ?? 1;
}

/** A sentence on how a container ended; `undefined` while it runs. */
export function endingOf(
  what: string,
  info: Docker.ContainerInspectInfo | undefined,
): string | undefined {
  if (!info) return `${what}'s container has been removed.`;
  const { Running, OOMKilled, ExitCode } = info.State;
  if (Running) return undefined;
  if (OOMKilled)
    return `${what}'s container ran out of memory and was killed. Give Docker more memory.`;
  if (ExitCode === 137) return `${what}'s container was killed.`;
  return `${what}'s container exited with code ${ExitCode}.`;
}
