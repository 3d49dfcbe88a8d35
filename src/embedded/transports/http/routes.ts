// Finds the operations at a path.
import { ADMINISTRATION_OPERATIONS } from './operations/administration';
import { COMMAND_OPERATIONS } from './operations/commands';
import type { Operation } from './operations/operation';
import { PACKAGE_OPERATIONS } from './operations/packages';
import { READ_OPERATIONS } from './operations/reads';
import { PlainRefusal } from './operations/replies';

/** Where two paths fit, the earlier one counts. */
export const OPERATIONS = [
  ...COMMAND_OPERATIONS,
  ...READ_OPERATIONS,
  ...PACKAGE_OPERATIONS,
  ...ADMINISTRATION_OPERATIONS,
];

const PATTERNS = OPERATIONS.map((operation) => ({
  operation,
  pattern: new RegExp(`^${operation.path.replace(/\{.*\}/, '([^/]+)')}/?$`),
}));

export interface Match {
  operation: Operation;
  /** What stands for the one parameter that a path may have. */
  inPath?: string;
}

/** The name of that parameter. */
export const nameInPath = ({ path }: Operation): string | undefined => /\{(.*)\}/.exec(path)?.[1];

function decoded(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    throw new PlainRefusal(400, 'The path has a broken percent escape.');
  }
}

export function findRoute(
  path: string,
  fits: (operation: Operation) => boolean,
): Match | undefined {
  for (const { operation, pattern } of PATTERNS) {
    const match = fits(operation) && pattern.exec(path);
    if (match) return { operation, inPath: match[1] && decoded(match[1]) };
  }
  return undefined;
}

/** Canton takes two slashes for one, and the wallet SDK's websockets have two. */
export function splitUrl(url = ''): { path: string; query: URLSearchParams } {
  const at = url.includes('?') ? url.indexOf('?') : url.length;
  return {
    path: url.slice(0, at).replace(/\/{2,}/g, '/'),
    query: new URLSearchParams(url.slice(at)),
  };
}
