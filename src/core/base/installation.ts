import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

// Bundles lie directly in dist/ and this file directly in src/, so one step up serves both.
const root = join(dirname(fileURLToPath(import.meta.url)), '..');

/** The path of a file that ships with the product, such as `dist/embedded.js`. */
export const installedFile = (...path: string[]): string => join(root, ...path);
