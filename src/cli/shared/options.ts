// The options, and the parsers of values, that several features share.
import { InvalidArgumentError } from '@commander-js/extra-typings';
import { optionSet } from './program';

/** Parses an option that may be repeated. */
export const repeated = (value: string, previous: string[] = []): string[] => [...previous, value];

export function count(value: string): number {
  if (!/^[1-9]\d{0,8}$/.test(value)) throw new InvalidArgumentError('Give a whole number from 1.');
  return Number(value);
}

export function offset(value: string): bigint {
  if (!/^\d{1,18}$/.test(value)) throw new InvalidArgumentError('An offset is a whole number.');
  return BigInt(value);
}

/** Read by `withParticipant`. */
export const PARTICIPANT = optionSet().option(
  '--participant <name>',
  'the participant to use; the first unless given',
);

export const YES = optionSet().option('--yes', 'do not ask');

export const CONFIRM = optionSet().option(
  '--confirm <network>',
  "do not ask on a shared network: the network's name",
);

/** Read by `consentTo`. */
export const CONSENT = optionSet(
  optionSet().option('--yes', 'do not ask; on a shared network, use --confirm'),
  CONFIRM,
);

/** Read by `projectFrom`. */
export const PROJECT = optionSet()
  .option('--project <file>', 'the project file; ./canton-workbench.json unless given')
  .option('--no-project', 'use no project file');
