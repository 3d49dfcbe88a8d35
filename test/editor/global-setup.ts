import { installCodeServer } from '../../scripts/code-server';
import { browserPath } from './browser';

/** Without a browser to drive it, the suites that need code-server skip and say so. */
export default function setup() {
  if (browserPath && process.platform !== 'win32') installCodeServer();
}
