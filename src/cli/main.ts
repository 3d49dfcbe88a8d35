#!/usr/bin/env node
import { CommanderError } from '@commander-js/extra-typings';
import { inputError } from '../core/base/errors';
import { program } from './features';
import { warnOfDroppedValues } from './shared/repeats';
import { reportError } from './shared/output';

// A reader such as `head` may close the pipe early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
  process.exit();
});

const json = process.argv.includes('--json');

process.on('uncaughtException', (error) => {
  reportError(error, json);
  process.exit();
});

warnOfDroppedValues(program);

try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof CommanderError)) reportError(error, json);
  else if (error.exitCode !== 0) {
    const cause = error.code === 'commander.help' ? 'Name a command.' : error.message;
    reportError(inputError(cause.replace(/^error: /, ''), 'See --help.'), json);
  }
}
