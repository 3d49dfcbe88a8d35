import type { Command } from 'commander';
import { action, count, group, offset, repeated } from '../shared/action';
import { CONTRACT } from '../shared/arguments';
import { participantOption } from '../shared/open-network';
import type { ContractOptions, ExerciseOptions } from './actions';

const actions = (): Promise<typeof import('./actions')> => import('./actions');

const readerOptions = (command: Command): Command =>
  participantOption(command).option('--as <party>', 'view as this party, on its own participant');

const filterOptions = (command: Command): Command =>
  readerOptions(command)
    .option('--party <party>', 'only where this party is a signatory or an observer')
    .option('--template <name>', 'such as Asset or Main:Asset')
    .option('--interface <name>', 'only contracts that implement it, with their views')
    .option('--text <words>', 'words that the id, the template or the values must contain');

export function registerContractCommands(program: Command): void {
  const contracts = group(program, 'contracts', 'see contracts, now and at earlier offsets');
  const command = (name: string, description: string): Command =>
    contracts.command(name).description(description);

  filterOptions(command('list', 'the active contracts'))
    .option('--at <offset>', 'at this offset instead of the ledger end', offset)
    .option('--limit <count>', 'list at most this many', count, 1000)
    .action(action<ContractOptions>(async (invocation) => (await actions()).list(invocation)));
  filterOptions(command('diff', 'what changed between two offsets'))
    .argument('<from>', 'the earlier offset', offset)
    .argument('[to]', 'the later one; the ledger end unless given', offset)
    .option('--limit <count>', 'stop after about this many contracts', count, 10_000)
    .action(
      action<ContractOptions, [bigint, bigint?]>(async (invocation, from, to) =>
        (await actions()).diff(invocation, from, to),
      ),
    );
  readerOptions(command('show', 'a contract and its life'))
    .argument('<contract>', CONTRACT)
    .action(
      action<ContractOptions, [string]>(async (invocation, id) =>
        (await actions()).show(invocation, id),
      ),
    );
  readerOptions(command('disclose', "print an entry for a command's disclosedContracts"))
    .argument('<contract>', CONTRACT)
    .action(
      action<ContractOptions, [string]>(async (invocation, id) =>
        (await actions()).disclose(invocation, id),
      ),
    );
  readerOptions(command('key', 'which contracts have held a key, and when'))
    .argument('<key>', 'a contract that has the key; with --template, the key as Daml JSON')
    .option('--template <name>', "the key's template")
    .action(
      action<ContractOptions, [string]>(async (invocation, key) =>
        (await actions()).key(invocation, key),
      ),
    );
  participantOption(command('exercise', 'exercise a choice'))
    .argument('<contract>', CONTRACT)
    .argument('<choice>', 'its name, such as Transfer')
    .argument('[argument]', 'as Daml JSON; {} unless given')
    .requiredOption('--as <party>', 'a party that acts; repeatable', repeated)
    .action(
      action<ExerciseOptions, [string, string, string?]>(async (invocation, id, choice, argument) =>
        (await actions()).exercise(invocation, id, choice, argument),
      ),
    );
}
