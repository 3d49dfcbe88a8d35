import type { NetworkInstance } from '../common/kind';

/** The newest that Digital Asset's documentation names as an image tag. */
export const DEFAULT_VERSION = '3.5.19';

/** The version at the end of a tag or of a jar's name. */
export const versionIn = (text: string): string | undefined =>
  /(?:^|[-:])v?(\d+\.\d+(?:\.\d+(?:-[\w.]+)*)?)$/.exec(text.replace(/\.jar$/, ''))?.[1];

/** 5 for 3.5.19. */
export const minorOf = (version: string): number => Number(version.split('.')[1]);

/** Whether `version` is `wanted`, or a release of that line. */
export const fits = (version: string, wanted: string): boolean =>
  version === wanted || version.startsWith(`${wanted}.`) || version.startsWith(`${wanted}-`);

export const compareVersions = (a: string, b: string): number =>
  a.localeCompare(b, 'en', { numeric: true });

export function versionWarning(madeBy: string | undefined, version: string): string | undefined {
  if (!madeBy || fits(madeBy, version)) return undefined;
  const risk =
    compareVersions(madeBy, version) > 0
      ? 'An older Canton may not read it: go back to that version, or reset the network.'
      : minorOf(madeBy) === minorOf(version)
        ? 'Canton migrates it, which cannot be undone.'
        : 'Its protocol version may be one that this Canton lacks: if it fails, reset the network.';
  return `The stored data was made by Canton ${madeBy}, and this is ${version}. ${risk}`;
}

export function warnOfVersion(
  instance: NetworkInstance<object>,
  madeBy: string | undefined,
  now?: string,
): void {
  const warning = now && versionWarning(madeBy, now);
  if (warning) instance.warn(warning);
}

/** The releases whose founding messages and orderer settings have been tried: 3.5, from 3.5.10. */
export const isWellKnown = (version: string | undefined): boolean =>
  version !== undefined && minorOf(version) === 5 && compareVersions(version, '3.5.10') >= 0;
