// Where what is downloaded of Splice is kept.
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { Host } from '../../host/home';
import { RELEASE_PATTERN } from '../../records/spec';
import { unlessMissing } from '../../records/store';

export const spliceCache = ({ cache, home }: Host): string =>
  join(cache ?? join(home, 'cache'), 'splice');

/** Newest first. */
export async function downloadedReleases(host: Host): Promise<string[]> {
  const names = (await readdir(spliceCache(host)).catch(unlessMissing)) ?? [];
  return names
    .filter((name) => RELEASE_PATTERN.test(name))
    .sort((a, b) => b.localeCompare(a, 'en', { numeric: true }));
}
