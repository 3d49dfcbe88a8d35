// What the `dar` commands that upload have in common.
import type { Network, Participant } from '../../core/client';
import type { Consent } from '../../workflows/consent';
import type { Conflict, Upload } from '../../workflows/packages';
import type { Invocation, Outcome } from '../shared/action';
import { consentTo } from '../shared/consent';
import type { CONSENT } from '../shared/options';
import { note } from '../shared/output';
import type { OptionsOf } from '../shared/program';
import type * as commands from './commands';
import type { PLACE } from './options';
import { uploadText } from './text';

export const targetsOf = (
  network: Network,
  { participant }: OptionsOf<typeof PLACE>,
): Participant[] => (participant ? [network.participant(participant)] : network.participants);

export const confirmUnvetting = (
  network: Network,
  options: OptionsOf<typeof CONSENT>,
): Promise<Consent> =>
  consentTo(network, 'unvet', 'Commands that need what is unvetted will be rejected.', options);

/** The same ways out, as commands. */
function commandsFor({ bumpTo, packageName, dependencyOf }: Conflict): string {
  const bump = bumpTo && !dependencyOf ? `\`dar bump ${packageName} --to ${bumpTo}\`, ` : '';
  return `To do so, use ${bump}--replace${bump && ','} or \`reset\`.`;
}

export async function uploadWith(
  { options, signal, progress }: Invocation<OptionsOf<typeof commands.upload>>,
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
