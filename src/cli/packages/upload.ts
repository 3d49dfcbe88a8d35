// What the `dar` commands that upload have in common.
import type { Command } from 'commander';
import type { Network, Participant } from '../../core/client';
import type { Consent } from '../../workflows/consent';
import type { Conflict, Upload } from '../../workflows/packages';
import type { Invocation, Outcome } from '../shared/action';
import { consentOptions, consentTo, type ConsentOptions } from '../shared/consent';
import { note } from '../shared/output';
import { uploadText } from './text';

export interface DarOptions extends ConsentOptions {
  participant?: string;
  synchronizer?: string;
  vet?: boolean;
  check?: boolean;
  replace?: boolean;
  dryRun?: boolean;
}

export const placeOptions = (command: Command): Command =>
  command
    .option('--participant <name>', 'only this participant; all unless given')
    .option('--synchronizer <alias>', 'only this synchronizer; all unless given');

export const uploadOptions = (command: Command): Command =>
  consentOptions(placeOptions(command))
    .option('--replace', 'unvet the versions that are in the way')
    .option('--no-vet', 'upload without vetting')
    .option('--no-check', 'leave the size and the upgrade check to the participant');

export const targetsOf = (network: Network, { participant }: DarOptions): Participant[] =>
  participant ? [network.participant(participant)] : network.participants;

export const confirmUnvetting = (network: Network, options: DarOptions): Promise<Consent> =>
  consentTo(network, 'unvet', 'Commands that need what is unvetted will be rejected.', options);

/** The same ways out, as commands. */
function commandsFor({ bumpTo, packageName, dependencyOf }: Conflict): string {
  const bump = bumpTo && !dependencyOf ? `\`dar bump ${packageName} --to ${bumpTo}\`, ` : '';
  return `To do so, use ${bump}--replace${bump && ','} or \`reset\`.`;
}

export async function uploadWith(
  { options, signal, progress }: Invocation<DarOptions>,
  network: Network,
  files: string[],
): Promise<Outcome> {
  const { ConflictError, uploadDarFiles } = await import('../../workflows/packages');
  const consent = options.replace && !options.dryRun && (await confirmUnvetting(network, options));
  const done: Upload[] = [];
  const dars = await uploadDarFiles(targetsOf(network, options), files, {
    ...options,
    ...consent,
    signal,
    progress,
    onUploaded: (upload) => done.push(upload),
  }).catch((error: unknown) => {
    for (const upload of done) note(uploadText(upload, options.dryRun));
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
