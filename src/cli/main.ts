#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { version } from '../../package.json';
import { inputError } from '../core/base/errors';
import { commandGroups } from './command-groups';
import { warnOfDroppedValues } from './options/repeats';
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

const program = new Command('canton-workbench')
  .description('Start a Canton network, and see every step of a Daml transaction.')
  .version(version)
  .option('--json', 'print one JSON document on stdout')
  .option('--network <name>', 'the network to use; optional while one runs')
  .configureHelp({ showGlobalOptions: true, sortSubcommands: true })
  .configureOutput({ outputError: () => {} })
  .exitOverride();

for (const register of commandGroups) register(program);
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
