import { writeFile } from 'node:fs/promises';
import { inputError, messageOf, systemCode } from '../../core/base/errors';
import { appEnvironment, envText } from '../../workflows/env';
import type { Action } from '../shared/action';
import { withNetwork } from '../shared/open-network';
import type * as commands from './commands';

const OWNER_ONLY = 0o600;

export const env: Action<typeof commands.env> = async ({ options, signal }) => {
  const { participant, out } = options;
  const sections = await withNetwork(options, (network) =>
    appEnvironment(network, participant, { signal }),
  );
  const text = envText(sections);
  if (!out)
    return {
      json: Object.fromEntries(sections.flatMap(({ values }) => Object.entries(values))),
      text,
    };
  await writeFile(out, `${text}\n`, { flag: 'wx', mode: OWNER_ONLY }).catch((error: unknown) => {
    throw systemCode(error) === 'EEXIST'
      ? inputError(
          `${out} exists, and may hold settings of your own.`,
          'Delete it, or name another file.',
        )
      : inputError(`${out} cannot be written: ${messageOf(error)}`, 'Check the path.');
  });
  return { json: { file: out }, text: `Wrote ${out}.` };
};
