// What the walkthrough's scripts share. They pass files on, so they run in order in one folder.
import { shellWord } from '../../core/base/shell';
import type { Network } from '../../core/client';

export const WALKTHROUGH_STEPS = [
  'network',
  'sample',
  'onboard',
  'prepare',
  'inspect',
  'sign',
  'completion',
  'privacy',
  'debug',
  'prune',
] as const;

export type WalkthroughStep = (typeof WALKTHROUGH_STEPS)[number];

/** Sets `key` to the public key of key.pem. */
export const MAKE_KEY = `[ -e key.pem ] || openssl genpkey -algorithm ed25519 -out key.pem
key=$(openssl pkey -in key.pem -pubout -outform DER | openssl base64 -A)`;

/** Sets `signature` to that of a hash in a JSON file. */
export const sign = (
  field: string,
  file: string,
): string => `jq -r .${field} ${file} | openssl base64 -d -A > hash.bin
signature=$(openssl pkeyutl -sign -rawin -inkey key.pem -in hash.bin | openssl base64 -A)`;

export interface Dialect {
  tool: string;
  steps: Record<WalkthroughStep, string>;
  /** A line is written where the step holds the text that uses it. */
  definitions: [use: string, line: string][];
}

export function stepScript(
  network: Network,
  step: WalkthroughStep,
  dar: string,
  { tool, steps, definitions }: Dialect,
): string {
  const needed = [
    ['$user', `user=${shellWord(network.participant().userId)}`],
    ['$sync', `sync=${shellWord(network.synchronizer().id)}`],
    ['$dar', `dar=${shellWord(dar)}`],
    ...definitions,
  ].flatMap(([use, line]) => (steps[step].includes(use) ? line : []));
  const place = `Step ${WALKTHROUGH_STEPS.indexOf(step) + 1} of ${WALKTHROUGH_STEPS.length}`;
  return [
    '#!/usr/bin/env bash',
    `# ${place}, with ${tool}, jq and OpenSSL 3. Run the steps in order, in one empty folder.`,
    'set -euo pipefail',
    ...needed,
    '',
    steps[step],
    '',
  ].join('\n');
}
