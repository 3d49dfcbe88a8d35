// Suites that need a folder from outside the repository skip, with its name, when it is absent.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe } from 'vitest';

const sharedFolder = process.env.CANTON_SHARED ?? resolve(import.meta.dirname, '../../../shared');
const darFolder = process.env.CANTON_DARS ?? '';

export const hasShared = existsSync(join(sharedFolder, 'vectors'));
export const hasDars = existsSync(darFolder);

export const sharedFile = (...path: string[]) => join(sharedFolder, ...path);
export const darFile = (name: string) => join(darFolder, name);

/** `body` is not called when the suite is skipped, so it may read its files at once. */
export function needs(what: string, present: unknown, title: string, body: () => void) {
  if (present) describe(title, body);
  else describe(title, (test) => test.skip(`needs ${what}`, () => {}));
}

export const withShared = (title: string, body: () => void) =>
  needs('CANTON_SHARED (public vectors and recorded calls)', hasShared, title, body);

export const withDars = (title: string, body: () => void) =>
  needs('CANTON_DARS (public DARs)', hasDars, title, body);
