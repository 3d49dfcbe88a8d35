import { build } from 'esbuild';
import { spawn } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { installedFile } from '../../src/core/base/installation';
import { findCanton } from '../../src/networks/kinds/local/installation';
import { NetworkManager } from '../../src/networks/manager/manager';
import { isAlive } from '../../src/networks/host/processes';
import {
  deleteSnapshot,
  listSnapshots,
  restoreSnapshot,
  saveSnapshot,
} from '../../src/networks/manager/snapshots';
import { up } from '../../src/networks/up';
import { isolated, runCli, scratchFolder } from '../support/cli';
import { needs } from '../support/outside';
import { testPort } from '../support/private-canton';
import { occupy, testHosts, when } from './support';

const tools = scratchFolder();
const newHost = testHosts();

needs(
  'a POSIX shell',
  process.platform !== 'win32',
  'a local network, with a stand-in for Canton',
  () => {
    beforeAll(async () => {
      mkdirSync(join(tools, 'bin'));
      await build({
        entryPoints: [join(import.meta.dirname, 'stand-in-canton.ts')],
        outfile: join(tools, 'canton.mjs'),
        ...{ bundle: true, platform: 'node', format: 'esm' },
        banner: {
          js: "import{createRequire}from'node:module';const require=createRequire(import.meta.url),__dirname='';",
        },
      });
      const script = (name: string, body: string) =>
        writeFileSync(join(tools, 'bin', name), `#!/bin/sh\n${body}\n`, { mode: 0o755 });
      script('canton', `exec '${process.execPath}' '${tools}/canton.mjs' "$@"`);
      script('java', `echo 'openjdk version "21.0.2"' >&2`);
    });

    function machine(more: NodeJS.ProcessEnv = {}) {
      const host = newHost();
      const folder = host.userHome;
      const env = Object.assign(
        host.env,
        { CANTON_HOME: tools, JAVA_HOME: tools, STAND_IN_FOLDER: folder },
        more,
      );
      const manager = new NetworkManager(host);
      const port = testPort();
      const read = (name: string) =>
        existsSync(join(folder, name)) ? readFileSync(join(folder, name), 'utf8') : '';
      const pids = () => read('starts').split('\n').filter(Boolean).map(Number);
      const living = async () =>
        (await Promise.all(pids().map((pid) => isAlive({ pid, marker: host.home })))).filter(
          Boolean,
        ).length;
      onTestFinished(() => manager.remove('dev').catch(() => {}));
      return {
        ...{ host, env, folder, manager, port, read, pids, living },
        data: join(host.home, 'networks/dev/data/ledger'),
        start: (settings = {}, task = {}) =>
          manager.up('dev', { kind: 'local', port, ...settings }, task),
        cli: (...args: string[]) =>
          runCli(args, { home: host.home, env: { ...env, CANTON_WORKBENCH_CACHE: '' } }),
      };
    }

    test('is found again by another process, and keeps its data over a stop but not a reset', async () => {
      const { start, cli, port, data, living } = machine();
      await start();
      writeFileSync(data, 'kept');
      const { json } = await cli('status', '--json');
      expect(json).toMatchObject({
        state: 'running',
        participants: [
          {
            name: 'participant1',
            ledgerApi: `127.0.0.1:${port}`,
            adminApi: `127.0.0.1:${port + 1}`,
          },
        ],
        synchronizers: [
          {
            alias: 'synchronizer1',
            id: 'synchronizer1::1220',
            mediatorAdminApi: `127.0.0.1:${port + 4}`,
          },
        ],
      });
      expect((await cli('down')).code).toBe(0);
      expect(await living()).toBe(0);
      expect((await cli('up')).stdout).toContain('dev (Canton on this machine): running');
      expect(existsSync(data)).toBe(true);
      expect((await cli('reset')).code).toBe(2);
      expect(existsSync(data)).toBe(true);
      expect((await cli('reset', '--yes', '--json')).json.state).toBe('running');
      expect(existsSync(data)).toBe(false);
    });

    test('two windows and the command line, at once, start it once', async () => {
      const { host, cli, port, start, pids } = machine();
      const [first, second, third] = await Promise.all([
        cli('up', 'dev', '--kind', 'local', '--port', `${port}`, '--json'),
        start(),
        new NetworkManager(host).up('dev', { kind: 'local', port }),
      ]);
      expect(pids()).toHaveLength(1);
      expect(second.endpoints).toEqual(third.endpoints);
      expect(first.json.participants).toEqual(second.endpoints!.participants);
    });

    test('starts, stops and resets that race end in a true status', async () => {
      const { host, cli, start, manager, living } = machine();
      await start();
      const other = new NetworkManager(host);
      await Promise.allSettled([
        manager.reset('dev'),
        other.down('dev'),
        cli('up'),
        other.up('dev'),
        cli('down'),
      ]);
      const { state } = await manager.status('dev');
      expect([state, await living()]).toBeOneOf([
        ['running', 1],
        ['stopped', 0],
      ]);
    });

    test('a cancelled start leaves no process, and is not a failure', async () => {
      const { start, manager, living, pids } = machine({ STAND_IN_FAULT: 'hang' });
      const task = when(/Starting the nodes/, (controller) =>
        vi.waitUntil(() => pids().length, 60_000).then(() => controller.abort()),
      );
      await expect(start({}, task)).rejects.toMatchObject({ name: 'AbortError' });
      expect(await living()).toBe(0);
      expect(await manager.status('dev')).toMatchObject({ state: 'stopped', problem: undefined });
    });

    test('a stop from another process cancels a start', async () => {
      const { start, cli, manager, living, pids } = machine({ STAND_IN_FAULT: 'hang' });
      const starting = start().catch((error) => error);
      await vi.waitUntil(() => pids().length, 60_000);
      expect((await manager.status('dev')).state).toBe('starting');
      expect((await cli('down')).code).toBe(0);
      expect((await starting).message).toMatch(/cancelled by another window or command/);
      expect(await living()).toBe(0);
    });

    test('a command that is killed mid-start leaves a failed network, which the next start cleans', async () => {
      const { host, env, port, manager, start, pids, living } = machine();
      const args = [
        installedFile('dist/cli.js'),
        'up',
        'dev',
        '--kind',
        'local',
        '--port',
        `${port}`,
      ];
      const command = spawn(process.execPath, args, {
        env: { ...isolated(host.home), ...env, CANTON_WORKBENCH_CACHE: '', STAND_IN_FAULT: 'hang' },
      });
      await vi.waitUntil(
        async () => pids().length && (await manager.get('dev')).notes.canton,
        60_000,
      );
      await new Promise((resolve) => command.on('exit', resolve).kill('SIGKILL'));
      expect(await manager.status('dev')).toMatchObject({
        state: 'failed',
        problem: { code: 'INTERRUPTED' },
      });
      await start();
      expect([pids().length, await living()]).toEqual([2, 1]);
    });

    test('a killed process shows as failed, and starts again on its data', async () => {
      const { start, manager, pids, data } = machine();
      await start();
      writeFileSync(data, 'kept');
      process.kill(pids()[0], 'SIGKILL');
      await vi.waitUntil(async () => (await manager.status('dev')).state === 'failed', 10_000);
      await expect(manager.open()).rejects.toMatchObject({ code: 'NOT_RUNNING' });
      expect((await start()).state).toBe('running');
      expect(readFileSync(data, 'utf8')).toBe('kept');
    });

    test('a process that only has the old id is left alone', async () => {
      const { start, manager } = machine();
      await start();
      await manager.down('dev');
      const stranger = spawn('sleep', ['60']);
      onTestFinished(() => void stranger.kill());
      const canton = { pid: stranger.pid, marker: 'canton.conf' };
      await manager.change('dev', {}, (network) =>
        network.save({ phase: 'running', notes: { canton } }),
      );
      expect((await manager.status('dev')).state).toBe('failed');
      await manager.down('dev');
      expect(await isAlive({ pid: stranger.pid!, marker: 'sleep' })).toBe(true);
    });

    test('a taken port is named, and the one picked instead is kept to', async () => {
      const { start, manager, port } = machine();
      const release = await occupy(port + 1);
      const { warnings, endpoints } = await start();
      expect(warnings).toEqual([expect.stringContaining(`Port ${port + 1} is taken`)]);
      expect(endpoints!.participants[0].ledgerApi).not.toBe(`127.0.0.1:${port}`);
      await manager.down('dev');
      await release();
      expect(await start()).toMatchObject({ warnings: [], endpoints });
    });

    test('a port that is taken between the choice and the bind is given up', async () => {
      const { start, folder, port, pids } = machine();
      writeFileSync(join(folder, 'lose-race'), '');
      const { endpoints } = await start();
      expect(pids()).toHaveLength(2);
      expect(endpoints!.participants[0].ledgerApi).not.toBe(`127.0.0.1:${port}`);
    });

    test("a failed start quotes Canton's first error, and runs the doctor", async () => {
      const { manager, port, cli } = machine({ STAND_IN_FAULT: 'config' });
      await occupy(port);
      const failure = await up(manager, { name: 'dev', settings: { kind: 'local', port } }).catch(
        (error) => error,
      );
      expect(failure.message).toBe(
        'Canton exited with code 1. Its log says: CANNOT_READ_CONFIG_FILES: unknown key "colour"',
      );
      expect(failure.findings).toContainEqual(
        expect.objectContaining({ check: 'Ports', verdict: 'warning' }),
      );
      expect((await manager.status('dev')).state).toBe('failed');
      expect((await cli('logs', '--level', 'error', '--json')).json.entries).toHaveLength(1);
    });

    test('the second start maps the class-data archive of the first', async () => {
      const { start, manager, read } = machine();
      await start();
      expect(read('java-options')).toContain('DumpLoadedClassList');
      await manager.reset('dev');
      expect(read('java-options')).toMatch(/SharedArchiveFile=[^"]+\.jsa/);
    });

    test('another release is founded by script, and warned of when it finds old data', async () => {
      const { start, manager, env, read } = machine({ STAND_IN_VERSION: '3.7.5' });
      expect((await start()).warnings).toEqual([]);
      expect(read('script')).toContain('found("synchronizer1", sequencer1, mediator1)');
      await manager.down('dev');
      env.STAND_IN_VERSION = '3.5.10';
      expect((await start()).warnings).toEqual([
        expect.stringContaining('made by Canton 3.7.5, and this is 3.5.10'),
      ]);
    });

    test('settings that the data or a run depend on are refused, and nothing is lost', async () => {
      const { start, manager, data } = machine();
      await start();
      writeFileSync(data, 'kept');
      await expect(start({ memoryMb: 900 })).rejects.toMatchObject({ code: 'SETTINGS_DIFFER' });
      await manager.down('dev');
      await expect(start({ participants: 2 })).rejects.toThrow(
        'was made with participants 1, not 2',
      );
      expect((await start({ memoryMb: 900 })).state).toBe('running');
      expect(existsSync(data)).toBe(true);
      expect(
        (await start({ participants: 2 }, { reset: true })).endpoints!.participants,
      ).toHaveLength(2);
      expect(existsSync(data)).toBe(false);
    });

    test('a snapshot brings the data back, also after a reset', async () => {
      const { start, manager, data, host } = machine();
      await start();
      writeFileSync(data, 'before');
      await saveSnapshot(manager, 'dev', 'one');
      await expect(saveSnapshot(manager, 'dev', 'one')).rejects.toThrow('already has a snapshot');
      await expect(saveSnapshot(manager, 'dev', '../one')).rejects.toMatchObject({ kind: 'input' });
      await manager.reset('dev');
      await expect(restoreSnapshot(manager, 'dev', 'two')).rejects.toMatchObject({
        wayOut: 'Choose one of: one.',
      });
      await restoreSnapshot(manager, 'dev', 'one');
      expect(readFileSync(data, 'utf8')).toBe('before');
      expect((await manager.status('dev')).state).toBe('running');

      writeFileSync(join(host.home, 'networks/dev/snapshots/one/snapshot.json'), '{"format":2}');
      await expect(restoreSnapshot(manager, 'dev', 'one')).rejects.toMatchObject({
        code: 'NEWER_FORMAT',
      });
      await deleteSnapshot(manager, 'dev', 'one');
      expect(await listSnapshots(manager, 'dev')).toEqual([]);
    });
  },
);

test("dpm's newest Canton of the chosen line is used, without a shell on Windows", async () => {
  const host = { ...newHost(), platform: 'win32' as const };
  host.env.APPDATA = host.userHome;
  for (const version of ['3.4.11', '3.5.9', '3.5.10', '3.7.1']) {
    const lib = join(host.userHome, 'dpm/cache/components/canton-open-source', version, 'lib');
    mkdirSync(lib, { recursive: true });
    writeFileSync(join(lib, `canton-open-source-${version}.jar`), '');
  }
  expect((await findCanton({}, host)).version).toBe('3.7.1');
  const found = await findCanton({ version: '3.5' }, host);
  expect(found.command.slice(0, 3)).toEqual([
    'java',
    '-cp',
    expect.stringMatching(/3\.5\.10\.jar$/),
  ]);
  await expect(findCanton({ version: '3.6' }, host)).rejects.toThrow(
    'only 3.7.1, 3.5.10, 3.5.9, 3.4.11',
  );
});
