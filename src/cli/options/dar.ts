// What the `dar` commands that upload have in common.
import type { Command } from 'commander';
import type { Network, Participant } from '../../core/client';
import type { Conflict } from '../../core/workflows/packages';
import { confirm, type Invocation, type Outcome } from '../action';
import { uploadText } from '../text/dar';

export interface DarOptions {
  participant?: string;
  synchronizer?: string;
  vet?: boolean;
  check?: boolean;
  replace?: boolean;
  dryRun?: boolean;
  yes?: boolean;
}

export const placeOptions = (command: Command): Command =>
  command
    .option('--participant <name>', 'only this participant; all unless given')
    .option('--synchronizer <alias>', 'only this synchronizer; all unless given');

export const uploadOptions = (command: Command): Command =>
  placeOptions(command)
    .option('--replace', 'unvet the versions that are in the way')
    .option('--no-vet', 'upload without vetting')
    .option('--no-check', 'leave the size and the upgrade check to the participant')
    .option('--yes', 'do not ask on a shared network');

export const targetsOf = (network: Network, { participant }: DarOptions): Participant[] =>
  participant ? [network.participant(participant)] : network.participants;

export async function confirmUnvetting(network: Network, { yes }: DarOptions): Promise<void> {
  if (!network.endpoints.shared) return;
  await confirm(
    `Others rely on ${network.name}, and their commands may need what is unvetted.`,
    yes,
    network.name,
  );
}

/** The same ways out, as commands. */
function commandsFor({ bumpTo, packageName }: Conflict): string {
  const bump = bumpTo ? `\`dar bump ${packageName} --to ${bumpTo}\`, ` : '';
  return `To do so, use ${bump}--replace, or \`reset\`.`;
}

export async function uploadWith(
  { options, signal, progress }: Invocation<DarOptions>,
  network: Network,
  files: string[],
): Promise<Outcome> {
  const { ConflictError, uploadDarFiles } = await import('../../core/workflows/packages');
  if (options.replace && !options.dryRun) await confirmUnvetting(network, options);
  const dars = await uploadDarFiles(targetsOf(network, options), files, {
    ...options,
    signal,
    progress,
  }).catch((error: unknown) => {
    if (error instanceof ConflictError)
      Object.assign(error, { wayOut: `${error.wayOut}\n${commandsFor(error.conflict)}` });
    throw error;
  });
  // The last one named is the one that a script most likely means.
  const { mainPackageId, templates } = dars.find(({ file }) => file === files.at(-1)) ?? dars[0];
  return {
    json: { mainPackageId, templates, dars },
    text: dars.map((each) => uploadText(each, options.dryRun)).join('\n'),
  };
}
