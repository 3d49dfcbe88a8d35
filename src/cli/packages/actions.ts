import type { Command } from 'commander';
import { existsSync } from 'node:fs';
import type { Network, Participant } from '../../core/client';
import { writeOutput } from '../../core/base/files';
import type * as Packages from '../../workflows/packages';
import { action, group, type Invocation, type Outcome } from '../shared/action';
import { consentOptions } from '../shared/consent';
import { contentsText, differenceText, listingText, uploadText, vettingText } from './text';
import { withNetwork } from '../shared/open-network';
import {
  confirmUnvetting,
  placeOptions,
  targetsOf,
  uploadOptions,
  uploadWith,
  type DarOptions,
} from './upload';

interface Options extends DarOptions {
  all?: boolean;
  force?: boolean;
  out?: string;
}

type Run = Invocation<Options>;

const workflows = (): Promise<typeof Packages> => import('../../workflows/packages');

async function inspect(_run: Run, file: string): Promise<Outcome> {
  const [{ inspectDar, readDarBytes }, { readDar }] = await Promise.all([
    workflows(),
    import('../../daml/dar/read-dar'),
  ]);
  const contents = inspectDar(readDar(await readDarBytes(file), file));
  return { json: contents, text: contentsText(contents) };
}

const upload = (run: Run, files: string[]): Promise<Outcome> =>
  withNetwork(run.options, (network) => uploadWith(run, network, files));

async function sample({ options, signal, progress }: Run): Promise<Outcome> {
  const { sampleDar, SAMPLE_NOTE } = await import('../../workflows/packages');
  const { inspectDar, uploadDar } = await workflows();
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
}

const list = ({ options, signal }: Run): Promise<Outcome> =>
  withNetwork(options, async (network) => {
    const listing = await (await workflows()).listPackages(targetsOf(network, options), { signal });
    if (!options.all) listing.packages = listing.packages.filter((each) => !each.standardLibrary);
    return { json: listing, text: listingText(listing) };
  });

/** The package, and the participants that hold it. */
async function locate(
  network: Network,
  { options, signal }: Run,
  text: string,
): Promise<[Packages.ListedPackage, Participant[]]> {
  const pkg = await (await workflows()).findPackage(targetsOf(network, options), text, { signal });
  return [pkg, pkg.uploadedTo.map(({ participant }) => network.participant(participant))];
}

const changeVetting =
  (vet: boolean) =>
  (run: Run, text: string): Promise<Outcome> =>
    withNetwork(run.options, async (network) => {
      const { vetPackage, unvetPackage } = await workflows();
      const [pkg, holders] = await locate(network, run, text);
      const { synchronizer, force } = run.options;
      const consent = (!vet || force) && (await confirmUnvetting(network, run.options));
      const options = { synchronizer, force, signal: run.signal, ...consent };
      const changes = await (vet
        ? vetPackage(holders, pkg.id, options)
        : unvetPackage(holders, pkg, options));
      return { json: { packageId: pkg.id, changes }, text: vettingText(changes) };
    });

async function diff(run: Run, first: string, second?: string): Promise<Outcome> {
  const { compareVersionsOf, neighbourOf, versionInFile, versionOn } = await workflows();
  const { options, signal } = run;
  const read = (text: string): Promise<Packages.Version> =>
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
}

export function registerDar(program: Command): void {
  const dar = group(program, 'dar', 'inspect, build, upload and vet Daml packages');
  const PACKAGE = 'name, name@version, or an id or its start';
  dar
    .command('inspect')
    .description("show a DAR's package, templates and choices")
    .argument('<file>', 'a DAR; - is standard input')
    .action(action(inspect));
  uploadOptions(dar.command('upload'))
    .description('check, upload and vet DARs, dependencies first')
    .argument('<files...>', 'DARs, in any order')
    .option('--dry-run', 'check, and send nothing')
    .action(action(upload));
  placeOptions(dar.command('sample'))
    .description('upload the asset-transfer sample, which is assembled and needs no SDK')
    .option('--out <file>', 'write its DAR there instead')
    .action(action(sample));
  dar
    .command('list')
    .description('show where each package is uploaded and vetted')
    .option('--participant <name>', 'only this participant')
    .option('--all', 'include the standard library')
    .action(action(list));
  consentOptions(placeOptions(dar.command('vet')))
    .description('vet an uploaded package, with its dependencies')
    .argument('<package>', PACKAGE)
    .option('--force', 'unvet the versions that are in its way')
    .action(action(changeVetting(true)));
  consentOptions(placeOptions(dar.command('unvet')))
    .description('unvet a package; it stays uploaded')
    .argument('<package>', PACKAGE)
    .option('--force', 'also unvet what depends on it')
    .action(action(changeVetting(false)));
  dar
    .command('diff')
    .description('show what differs between two versions; exits 1 unless Canton would vet both')
    .argument('<version>', `a DAR, or an uploaded package: ${PACKAGE}`)
    .argument('[other]', 'the same; the nearest vetted version unless given')
    .option('--participant <name>', 'the participant to read from')
    .action(action(diff));
}
