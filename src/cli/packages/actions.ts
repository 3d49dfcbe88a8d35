import { existsSync } from 'node:fs';
import { writeOutput } from '../../core/base/files';
import type { Network, Participant } from '../../core/client';
import { readDar } from '../../daml/dar/read-dar';
import {
  compareVersionsOf,
  findPackage,
  inspectDar,
  listPackages,
  neighbourOf,
  readDarBytes,
  SAMPLE_NOTE,
  sampleDar,
  unvetPackage,
  uploadDar,
  versionInFile,
  versionOn,
  vetPackage,
  type ListedPackage,
  type Version,
} from '../../workflows/packages';
import type { Action, Invocation } from '../shared/action';
import { withNetwork } from '../shared/open-network';
import type { OptionsOf } from '../shared/program';
import type * as commands from './commands';
import { contentsText, differenceText, listingText, uploadText, vettingText } from './text';
import { confirmUnvetting, targetsOf, uploadWith } from './upload';

export const inspect: Action<typeof commands.inspect> = async (_run, file) => {
  const contents = inspectDar(readDar(await readDarBytes(file), file));
  return { json: contents, text: contentsText(contents) };
};

export const upload: Action<typeof commands.upload> = (run, files) =>
  withNetwork(run.options, (network) => uploadWith(run, network, files));

export const sample: Action<typeof commands.sample> = async ({ options, signal, progress }) => {
  const dar = sampleDar();
  if (options.out) {
    await writeOutput(options.out, dar.bytes);
    return {
      json: { file: options.out, ...inspectDar(dar) },
      text: `Wrote ${options.out}. ${SAMPLE_NOTE}`,
    };
  }
  return withNetwork(options, async (network) => {
    const { synchronizer } = options;
    const result = await uploadDar(targetsOf(network, options), dar.bytes, {
      synchronizer,
      signal,
      progress,
    });
    result.notes.push(SAMPLE_NOTE);
    return { json: result, text: uploadText(result) };
  });
};

export const list: Action<typeof commands.list> = ({ options, signal }) =>
  withNetwork(options, async (network) => {
    const listing = await listPackages(targetsOf(network, options), { signal });
    if (!options.all) listing.packages = listing.packages.filter((each) => !each.standardLibrary);
    return { json: listing, text: listingText(listing) };
  });

/** The package, and the participants that hold it. */
async function locate(
  network: Network,
  { options, signal }: Invocation<OptionsOf<typeof commands.diff>>,
  text: string,
): Promise<[ListedPackage, Participant[]]> {
  const pkg = await findPackage(targetsOf(network, options), text, { signal });
  return [pkg, pkg.uploadedTo.map(({ participant }) => network.participant(participant))];
}

const changeVetting =
  (vet: boolean): Action<typeof commands.vet> =>
  (run, text) =>
    withNetwork(run.options, async (network) => {
      const [pkg, holders] = await locate(network, run, text);
      const { synchronizer, force } = run.options;
      const consent = (!vet || force) && (await confirmUnvetting(network, run.options));
      const options = { synchronizer, force, signal: run.signal, ...consent };
      const changes = await (vet
        ? vetPackage(holders, pkg.id, options)
        : unvetPackage(holders, pkg, options));
      return { json: { packageId: pkg.id, changes }, text: vettingText(changes) };
    });

export const vet = changeVetting(true);

export const unvet = changeVetting(false);

export const diff: Action<typeof commands.diff> = async (run, first, second) => {
  const { options, signal } = run;
  const read = (text: string): Promise<Version> =>
    /\.dar$|[\\/]/i.test(text) || existsSync(text)
      ? versionInFile(text)
      : withNetwork(options, async (network) => {
          const [pkg, [holder]] = await locate(network, run, text);
          return versionOn(holder, pkg.id, { signal });
        });
  const given = await read(first);
  const difference = second
    ? compareVersionsOf(given, await read(second))
    : compareVersionsOf(
        await withNetwork(options, (network) =>
          neighbourOf(network.participant(options.participant), given.main, { signal }),
        ),
        given,
      );
  return { json: difference, text: differenceText(difference), ok: difference.compatible };
};
