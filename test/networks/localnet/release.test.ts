import fc from 'fast-check';
import { createHash, randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { pack } from 'tar-stream';
import { expect, onTestFinished, test } from 'vitest';
import { WorkbenchError } from '../../../src/core/base/errors';
import { Compose } from '../../../src/networks/kinds/localnet/compose';
import { composeFolderIn, releaseOf } from '../../../src/networks/kinds/localnet/folder';
import { downloadedReleases } from '../../../src/networks/kinds/common/splice-cache';
import { ensureRelease } from '../../../src/networks/kinds/localnet/release';
import { collect, testHosts, when } from '../support';
import { listen } from './mock-localnet';

const hostWith = testHosts();
const VERSION = '0.6.11';
const FILES = ['compose.yaml', 'compose.env', 'env/common.env', 'docker/start.sh'];
const sha256 = (bytes: Buffer) => createHash('sha256').update(bytes).digest('hex');

async function tarball(
  more: Record<string, string | Buffer> = { 'splice-node/lib/big.jar': randomBytes(2 ** 20) },
) {
  const archive = pack();
  for (const file of FILES)
    archive.entry(
      {
        name: `splice-node/docker-compose/localnet/${file}`,
        mode: file.endsWith('.sh') ? 0o700 : 0o600,
      },
      file,
    );
  archive.entry({ name: 'splice-node/VERSION' }, `${VERSION}\n`);
  archive.entry({ name: 'splice-node/dars/link', type: 'symlink', linkname: '../VERSION' }, '');
  for (const [name, content] of Object.entries(more)) archive.entry({ name }, content);
  archive.finalize();
  return Buffer.concat(await collect(archive as AsyncIterable<Uint8Array>));
}

async function releases(given?: Buffer) {
  const bundle = given ?? gzipSync(await tarball());
  const instance = {
    bundle,
    digest: sha256(bundle) as string | undefined,
    ranges: true,
    cutAfter: Infinity,
    stall: false,
    offsets: [] as number[],
  };
  const { port, close } = await listen((request, response) => {
    const name = `${VERSION}_splice-node.tar.gz`;
    if (request.url === `/tags/v${VERSION}`)
      return response.end(
        JSON.stringify({
          assets: [{ name, digest: instance.digest && `sha256:${instance.digest}` }],
        }),
      );
    if (request.url === `/download/v${VERSION}/${name}`)
      return response.writeHead(302, { location: '/asset' }).end();
    if (request.url !== '/asset') return response.writeHead(404).end();
    const { length } = instance.bundle;
    const etag = `"${sha256(instance.bundle)}"`;
    const resumes = instance.ranges && request.headers['if-range'] === etag;
    const from = resumes ? Number(/\d+/.exec(request.headers.range!)) : 0;
    instance.offsets.push(from);
    if (resumes && from >= length)
      return response.writeHead(416, { 'content-range': `bytes */${length}` }).end();
    response.writeHead(from ? 206 : 200, {
      etag,
      'content-length': length - from,
      ...(from && { 'content-range': `bytes ${from}-${length - 1}/${length}` }),
    });
    const part = instance.bundle.subarray(from, from + instance.cutAfter);
    if (from + part.length === length) response.end(part);
    else response.write(part, () => instance.stall || setTimeout(() => response.destroy(), 100));
  });
  onTestFinished(close);
  const host = hostWith({ CANTON_WORKBENCH_SPLICE_RELEASES: `http://127.0.0.1:${port}` });
  const get = (checksum?: string, task = {}) => ensureRelease(host, VERSION, checksum, task);
  async function cancelMidway() {
    Object.assign(instance, { cutAfter: 300_000, stall: true });
    await expect(
      get(
        undefined,
        when(/MiB/, (controller) => controller.abort()),
      ),
    ).rejects.toMatchObject({ name: 'AbortError' });
    instance.cutAfter = Infinity;
  }
  return {
    instance,
    host,
    get,
    cancelMidway,
    cached: () => readdirSync(join(host.home, 'cache/splice')),
  };
}

test('a release is downloaded once, checked, and unpacked for any user to read', async () => {
  const { instance, host, get, cached } = await releases();
  const fractions: number[] = [];
  const task = { progress: (_: string, fraction?: number) => fraction && fractions.push(fraction) };
  const [release, again] = await Promise.all([get(undefined, task), get(undefined, task)]);
  expect(release).toMatchObject({ sha256: instance.digest, verified: true });
  expect([again, instance.offsets, fractions.at(-1), cached()]).toEqual([
    release,
    [0],
    1,
    [VERSION],
  ]);
  expect(await downloadedReleases(host)).toEqual([VERSION]);
  const folder = composeFolderIn(release.folder);
  expect(await releaseOf(folder)).toBe(VERSION);
  expect(readdirSync(join(release.folder, 'splice-node')).sort()).toEqual([
    'VERSION',
    'docker-compose',
  ]);
  if (process.platform === 'win32') return;
  expect(
    ['env', 'compose.env', 'docker/start.sh'].map(
      (path) => statSync(join(folder, path)).mode & 0o777,
    ),
  ).toEqual([0o755, 0o644, 0o755]);
});

test('a connection that keeps breaking is resumed', async () => {
  const { instance, get } = await releases();
  instance.cutAfter = 200_000;
  expect((await get()).sha256).toBe(instance.digest);
  expect(instance.offsets.length).toBeGreaterThan(5);
  expect(instance.offsets.at(-1)).toBeGreaterThan(800_000);
});

test('a cancelled download goes on where it was', async () => {
  const { instance, get, cancelMidway } = await releases();
  await cancelMidway();
  expect((await get()).sha256).toBe(instance.digest);
  expect(instance.offsets[1]).toBeGreaterThan(0);
});

test('it starts over when the file has changed, and gives up when it gets no further', async () => {
  const { instance, get, cancelMidway } = await releases();
  await cancelMidway();
  Object.assign(instance, { ranges: false, cutAfter: 1000, stall: false });
  await expect(get()).rejects.toMatchObject({ code: 'DOWNLOAD_FAILED' });
  Object.assign(instance, {
    ranges: true,
    cutAfter: Infinity,
    bundle: gzipSync(await tarball()),
    digest: undefined,
  });
  expect(await get()).toMatchObject({ sha256: sha256(instance.bundle), verified: false });
});

test('a wrong checksum, given or published, leaves nothing behind', async () => {
  const { instance, get, cached } = await releases();
  const [right, wrong] = [instance.digest!, '0'.repeat(64)];
  await expect(get(wrong)).rejects.toMatchObject({ code: 'CHECKSUM_MISMATCH' });
  instance.digest = wrong;
  await expect(get()).rejects.toThrow(`is ${right}, not ${wrong}`);
  expect(cached()).toEqual([]);
  const { folder } = await get(right.toUpperCase());
  await expect(get(wrong)).rejects.toMatchObject({ code: 'CHECKSUM_MISMATCH' });
  writeFileSync(join(folder, 'release.json'), '{"format": 2}');
  await expect(get()).rejects.toMatchObject({ code: 'NEWER_FORMAT' });
});

test('a version that does not exist is named', async () => {
  const { host } = await releases();
  await expect(ensureRelease(host, '9.9.9', undefined, {})).rejects.toThrow(
    'There is no Splice 9.9.9',
  );
});

test('an entry that leads out of its folder is refused', async () => {
  const { get, cached } = await releases(
    gzipSync(await tarball({ 'splice-node/dars/../../../out': 'x' })),
  );
  await expect(get()).rejects.toThrow('leads out of its folder');
  expect(cached()).toEqual([]);
});

test('a damaged bundle is unpacked whole or refused in words', async () => {
  const tar = await tarball({});
  const { instance, host } = await releases();
  instance.digest = undefined;
  const position = fc.nat(tar.length - 1);
  const damage = fc.asyncProperty(
    position,
    position,
    fc.boolean(),
    async (flipped, end, zipped) => {
      const bytes = Buffer.from(tar);
      bytes[flipped] ^= 0x55;
      instance.bundle = zipped
        ? gzipSync(bytes.subarray(0, end))
        : gzipSync(bytes).subarray(0, end % 400);
      const outcome = await ensureRelease(hostWith(host.env), VERSION, undefined, {}).catch(
        (error) => error,
      );
      expect(
        outcome instanceof WorkbenchError
          ? outcome.code === 'BAD_BUNDLE'
          : existsSync(composeFolderIn(outcome.folder)),
      ).toBe(true);
    },
  );
  await fc.assert(damage, { seed: 8, numRuns: 40 });
});

test("cn-quickstart's folder and version are found, however its .env was saved", async () => {
  const root = hostWith().userHome;
  expect(() => composeFolderIn(root)).toThrow('holds no Splice LocalNet');
  const folder = join(root, 'quickstart/docker/modules/localnet');
  for (const file of FILES) {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), '');
  }
  expect([root, join(root, 'quickstart'), folder].map(composeFolderIn)).toEqual([
    folder,
    folder,
    folder,
  ]);
  expect(await releaseOf(folder)).toBeUndefined();
  for (const encoding of ['utf8', 'utf16le'] as const) {
    writeFileSync(
      join(root, 'quickstart/.env'),
      '\ufeffSPLICE_VERSION="0.7.4"\r\nA=b\r\n',
      encoding,
    );
    expect(await releaseOf(folder)).toBe('0.7.4');
  }
});

test.skipIf(process.platform === 'win32')(
  'a Compose that is absent or too old is named, and one with no number is tried',
  async () => {
    const PATH = hostWith().userHome;
    await expect(Compose.find({ PATH })).rejects.toThrow('none is installed');
    writeFileSync(join(PATH, 'docker-compose'), '#!/bin/sh\necho v2.9.0\n', { mode: 0o755 });
    await expect(Compose.find({ PATH })).rejects.toThrow('this is 2.9.0');
    writeFileSync(join(PATH, 'docker-compose'), '#!/bin/sh\necho dev\n');
    expect(await Compose.find({ PATH })).toBeInstanceOf(Compose);
  },
);
