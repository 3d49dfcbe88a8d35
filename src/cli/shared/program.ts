// Commands are declared on this one program. What they declare gives the types that their actions read.
import { Command, type CommandUnknownOpts } from '@commander-js/extra-typings';
import { version } from '../../../package.json';

export const program = new Command('canton-workbench')
  .description('Start a Canton network, and see every step of a Daml transaction.')
  .version(version)
  .option('--json', 'print one JSON document on stdout')
  .option('--network <name>', 'the network to use; optional while one runs')
  .configureHelp({ showGlobalOptions: true, sortSubcommands: true })
  .configureOutput({ outputError: () => {} })
  .exitOverride();

/** A command, or a set of options that several commands take. */
export interface Declaration {
  options: CommandUnknownOpts['options'];
  processedArgs: unknown[];
  opts(): object;
}

export type GlobalOptions = ReturnType<typeof program.opts>;

export type OptionsOf<Declared extends Declaration> = ReturnType<Declared['opts']> & GlobalOptions;

type Joined<Sets> = Sets extends [{ opts(): infer Options }, ...infer Rest]
  ? Options & Joined<Rest>
  : unknown;

type Having<Sets> = Command<[], { [Name in keyof Joined<Sets>]: Joined<Sets>[Name] }>;

function having<Sets extends Declaration[]>(target: CommandUnknownOpts, sets: Sets): Having<Sets> {
  for (const option of sets.flatMap((set) => set.options)) target.addOption(option);
  return target as Having<Sets>;
}

/** Starts a set of options, with those of other sets. */
export const optionSet = <Sets extends Declaration[]>(...sets: Sets): Having<Sets> =>
  having(new Command(), sets);

/** Starts a command below the program or a group, with the options of the sets. */
export const command = <Sets extends Declaration[]>(
  parent: CommandUnknownOpts,
  name: string | { default: string },
  description: string,
  ...sets: Sets
): Having<Sets> => {
  const added =
    typeof name === 'string'
      ? parent.command(name)
      : parent.command(name.default, { isDefault: true });
  return having(added.description(description), sets);
};

/** A word that only has subcommands, such as `party`. */
export const group = (name: string, description: string): CommandUnknownOpts =>
  program.command(name).description(description);
