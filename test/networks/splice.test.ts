import { once } from 'node:events';
import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { basename, join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { thisHost } from '../../src/networks/host/home';
import { spliceDars } from '../../src/networks/kinds/embedded/splice-dars';
import { NetworkManager } from '../../src/networks/manager/manager';
import { runCli, scratchFolder } from '../support/cli';
import { darFile, withDars } from '../support/outside';

const scratch = scratchFolder();

test.each([
  [{ participants: 2 }, 'begins with the participants app-user, app-provider, sv'],
  [{ participantNames: ['a', 'b', 'c'] }, 'begins with the participants'],
  [{ auth: false as const }, 'asks for tokens'],
  [{ tls: {} }, 'serves no TLS'],
  [{ kind: 'docker' as const }, 'has no use for'],
])('Splice refuses the settings %j', async (settings, said) => {
  const manager = new NetworkManager({ home: join(scratch, 'settings') });
  await expect(manager.define('coin', { splice: true, ...settings })).rejects.toThrow(said);
});

withDars("Splice's DARs", () => {
  const asked: string[] = [];
  const server = createServer(({ url = '' }, response) => {
    asked.push(url);
    if (url.startsWith('/gone/')) response.writeHead(404).end();
    else
      response.end(
        url.startsWith('/other/') ? 'other bytes' : readFileSync(darFile(basename(url))),
      );
  });
  beforeAll(() => once(server.listen(0, '127.0.0.1'), 'listening'));
  afterAll(() => void server.close());
  const hostFor = (source: string) => {
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/${source}`;
    return thisHost({
      home: join(scratch, source),
      env: { CANTON_WORKBENCH_SPLICE_DARS_URL: url },
    });
  };

  test('are downloaded once, and again only where the cache is damaged', async () => {
    const told: string[] = [];
    const files = await spliceDars(hostFor('good'), undefined, {
      progress: (text) => told.push(text),
    });
    expect(told).toContainEqual(expect.stringMatching(/^Downloading splice-wallet-0.1.23.dar/));
    expect(await spliceDars(hostFor('good'))).toEqual(files);
    writeFileSync(files[1], 'damaged');
    await spliceDars(hostFor('good'));
    expect(asked.map((url) => basename(url))).toEqual(
      [...files, files[1]].map((file) => basename(file)),
    );
  });

  test('are not kept when their hash differs, and a failure names the way out', async () => {
    const wayOut = expect.stringContaining('CANTON_SPLICE_DARS');
    await expect(spliceDars(hostFor('other'))).rejects.toMatchObject({
      code: 'CHECKSUM_MISMATCH',
      wayOut,
    });
    expect(readdirSync(join(scratch, 'other/cache/splice/dars'))).toEqual([]);
    await expect(spliceDars(hostFor('gone'))).rejects.toMatchObject({ wayOut });
  });

  test("are found in a bundle, also cn-quickstart's earlier ones, and checked there too", async () => {
    const [bundle, names] = [
      join(scratch, 'bundle'),
      ['splice-wallet-0.1.22.dar', 'splice-amulet-0.1.21.dar'],
    ];
    const files = names.map((name) => join(bundle, 'splice-node/dars', name));
    mkdirSync(join(bundle, 'splice-node/dars'), { recursive: true });
    await expect(spliceDars(hostFor('gone'), bundle)).rejects.toThrow(
      'does not hold splice-wallet-0.1.23.dar',
    );
    for (const file of files) copyFileSync(darFile(basename(file)), file);
    expect(await spliceDars(hostFor('gone'), bundle)).toEqual(files);
    writeFileSync(files[0], 'other bytes');
    await expect(spliceDars(hostFor('gone'), bundle)).rejects.toThrow(
      'is not the file that Splice released',
    );
  });
});

withDars('up --splice', () => {
  const home = scratchFolder();
  const cli = async (...args: string[]) => {
    const result = await runCli([...args, '--json'], {
      home,
      env: { CANTON_SPLICE_DARS: darFile('.') },
    });
    expect(result.code, result.stdout + result.stderr).toBe(0);
    return result.json;
  };
  const unlocked = async () =>
    (await cli('localnet', 'balance', '--participant', 'app-user')).balances[0].unlocked;
  afterAll(() => runCli(['down'], { home }));

  test(
    'keeps its coin over a restart, loses it in a reset, and gets it back from a snapshot',
    { timeout: 600_000 },
    async () => {
      const { participants, scanApi } = await cli('up', '--splice');
      expect(participants.map(({ name }: { name: string }) => name)).toEqual([
        'app-user',
        'app-provider',
        'sv',
      ]);
      expect((await fetch(`${scanApi}/readyz`)).status).toBe(200);
      const { party } = await cli('localnet', 'tap', '1');
      expect(party).toMatch(/^app_user_localnet-localparty-1::/);
      await cli('party', 'onboard', 'erin', '--route', 'validator');
      await cli('snapshot', 'save', 'rich');
      await cli('down');
      await cli('up');
      expect(await unlocked()).toBe('200.0000000000');
      await cli('reset', '--yes');
      expect(await unlocked()).toBe('0.0000000000');
      await cli('snapshot', 'restore', 'rich', '--yes');
      expect(await cli('localnet', 'tap', '1')).toMatchObject({
        party,
        unlocked: '400.0000000000',
      });
    },
  );
});
