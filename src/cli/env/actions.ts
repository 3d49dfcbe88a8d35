import type { Command } from 'commander';
import { writeFile } from 'node:fs/promises';
import { inputError, messageOf, systemCode } from '../../core/base/errors';
import { action, type Invocation, type Outcome } from '../shared/action';
import { participantOption, withNetwork } from '../shared/open-network';

const OWNER_ONLY = 0o600;

async function env({
  options,
  signal,
}: Invocation<{ participant?: string; out?: string }>): Promise<Outcome> {
  const { appEnvironment, envText } = await import('../../workflows/env');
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
}

export function registerEnv(program: Command): void {
  participantOption(program.command('env'))
    .description('print a .env for your app: endpoints, token, parties and package ids')
    .option('--out <file>', 'write a new file that only you can read')
    .action(action(env));
}
