// The licences of the packages that are bundled, which must travel with the bundle.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const packageOf = (file: string): string | undefined =>
  /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0];

/** Some packages have no licence file, and state their terms at the top of each source. */
function headersOf(files: string[]): string[] {
  const headers = files.map(
    (file) => /^(\/\/.*\r?\n)+/.exec(readFileSync(file, 'utf8'))?.[0] ?? '',
  );
  return [...new Set(headers)]
    .filter((header) => /copyright/i.test(header))
    .map((header) => header.replace(/^\/\/ ?/gm, '').trim());
}

function noticeOf(folder: string, bundled: string[]): string {
  const { name, version, license, licenses, author } = JSON.parse(
    readFileSync(join(folder, 'package.json'), 'utf8'),
  );
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|copying|notice)/i.test(file))
    .map((file) => readFileSync(join(folder, file), 'utf8').trim());
  if (texts.length === 0) texts.push(...headersOf(bundled));
  const terms = license ?? licenses?.[0]?.type;
  if (!terms && texts.length === 0) throw new Error(`${name} states no licence.`);
  if (texts.length === 0 && author) texts.push(`By ${author.name ?? author}.`);
  return [`${name} ${version}${terms ? ` (${terms})` : ''}`, ...texts].join('\n\n');
}

/** `files` are the paths of everything that went into the bundles. */
export function noticesFor(files: string[]): string {
  const folders = [...new Set(files.flatMap((file) => packageOf(file) ?? []))];
  const filesOf = (folder: string): string[] => files.filter((file) => packageOf(file) === folder);
  const notices = [...new Set(folders.map((folder) => noticeOf(folder, filesOf(folder))))].sort();
  return `${['Canton Workbench bundles these packages.', ...notices].join(`\n\n${'-'.repeat(80)}\n\n`)}\n`;
}
