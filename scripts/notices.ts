// The licences of the packages that are bundled, which must travel with the bundle.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

function noticeOf(folder: string): string {
  const { name, version, license, licenses } = JSON.parse(
    readFileSync(join(folder, 'package.json'), 'utf8'),
  );
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|copying|notice)/i.test(file))
    .map((file) => readFileSync(join(folder, file), 'utf8').trim());
  const terms = license ?? licenses?.[0]?.type;
  if (!terms && texts.length === 0) throw new Error(`${name} states no licence.`);
  return [`${name} ${version}${terms ? ` (${terms})` : ''}`, ...texts].join('\n\n');
}

/** `files` are the paths of everything that went into the bundles. */
export function noticesFor(files: string[]): string {
  const folders = files.flatMap(
    (file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? [],
  );
  const notices = [...new Set([...new Set(folders)].map(noticeOf))].sort();
  return `${['Canton Workbench bundles these packages.', ...notices].join(`\n\n${'-'.repeat(80)}\n\n`)}\n`;
}
