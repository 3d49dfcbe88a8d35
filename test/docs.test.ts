import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';

const manual = readdirSync('docs', { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.md'))
  .map((name) => join('docs', name));

const proseOf = (page) => readFileSync(page, 'utf8').replace(/^```[^]*?^```/gm, '');
const matches = (page, pattern) => [...proseOf(page).matchAll(pattern)].map((match) => match[1]);

/** As GitHub makes them. */
const anchorsOf = (page) =>
  matches(page, /^#+ (.+)$/gm).map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

const linksOf = (page) =>
  matches(page, /\]\((?!https?:)([^)\s]+)\)/g).map((link) => {
    const [path, anchor] = link.split('#');
    return { link, anchor, file: path ? join(dirname(page), path) : page };
  });

describe.each(['README.md', 'CONTRIBUTING.md', ...manual])('%s', (page) => {
  it('links to files and headings that exist', () => {
    const broken = linksOf(page).filter(
      ({ file, anchor }) => !existsSync(file) || (anchor && !anchorsOf(file).includes(anchor)),
    );
    expect(broken.map(({ link }) => link)).toEqual([]);
  });

  it('names paths that exist', () => {
    // A capital marks a placeholder, as in src/cli/FEATURE.
    const path = /`((?:src|test|webview|bench|scripts|proto|docs|media|sample)\/[a-z\d./-]*)`/g;
    expect(matches(page, path).filter((name) => !existsSync(name))).toEqual([]);
  });
});

it('lists every page in the README', () => {
  const listed = linksOf('README.md').map(({ file }) => file);
  expect(manual.filter((page) => !listed.includes(page))).toEqual([]);
});
