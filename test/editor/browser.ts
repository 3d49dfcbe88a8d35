import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];

/** CHROMIUM names a browser; otherwise one on the PATH, or the one that Playwright installed. */
export const browserPath = [
  process.env.CHROMIUM ?? '',
  ...(process.env.PATH ?? '').split(delimiter).flatMap((dir) => NAMES.map((n) => join(dir, n))),
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  chromium.executablePath(),
].find((path) => existsSync(path));

/** A browser that can reach nothing but loopback. Its profile is kept, as secrets live there. */
export function launchBrowser(profile: string, deviceScaleFactor = 1) {
  return chromium.launchPersistentContext(profile, {
    executablePath: browserPath,
    viewport: { width: 1280, height: 860 },
    deviceScaleFactor,
    reducedMotion: 'reduce',
    permissions: ['clipboard-read', 'clipboard-write'],
    args: [
      '--disable-gpu',
      '--disable-quic',
      '--no-proxy-server',
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    ],
    ignoreDefaultArgs: ['--hide-scrollbars'],
  });
}
