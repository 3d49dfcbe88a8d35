import { Argument, Option, type Command } from 'commander';
import type { Network } from '../../core/client';
import { inputError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { parseMoment, parseSpan } from '../../core/base/time';
import type { Consent } from '../../workflows/consent';
import type * as Pruning from '../../workflows/pruning';
import { action, count, group, offset, type Invocation, type Outcome } from '../shared/action';
import { consentOptions, consentTo, type ConsentOptions } from '../shared/consent';
import { participantOption, withNetwork } from '../shared/open-network';
import { overviewText, scheduleText } from './text';

interface Options extends ConsentOptions {
  participant?: string;
  synchronizer?: string;
  offset?: bigint;
  before?: string;
  force?: boolean;
  dryRun?: boolean;
  keepBlocks?: number;
  cron?: string;
  duration: string;
  retention?: string;
  clear?: boolean;
}

interface Context extends Invocation<Options> {
  network: Network;
  pruning: typeof Pruning;
  /** Asks before something that cannot be undone, and gives the task to do it with. */
  ask: (question: string) => Promise<Task & Consent>;
}

const pruningAction = <Args extends unknown[]>(
  body: (context: Context, ...args: Args) => Promise<Outcome>,
): ReturnType<typeof action> =>
  action<Options, Args>(async (invocation, ...args) => {
    const pruning = await import('../../workflows/pruning');
    return withNetwork(invocation.options, (network) => {
      const { options, ...task } = invocation;
      const ask: Context['ask'] = async (question) => ({
        ...task,
        ...(await consentTo(network, 'prune', `${question} This cannot be undone.`, options)),
      });
      return body({ ...invocation, network, pruning, ask }, ...args);
    });
  });

async function timeOf({
  options: { before },
  network,
  signal,
}: Context): Promise<bigint | undefined> {
  if (before === undefined) return undefined;
  const { ledgerNow } = await import('../../workflows/simulator');
  return parseMoment(before, await ledgerNow(network, { signal }));
}

const synchronizerOption = (command: Command): Command =>
  command.option('--synchronizer <alias>', 'the synchronizer; the first unless given');

const timeOptions = (command: Command): Command =>
  consentOptions(command).option('--before <time>', 'up to an ISO 8601 time, or an age such as 7d');

async function status({ network, pruning, signal }: Context): Promise<Outcome> {
  const overview = await pruning.pruningOverview(network, { signal });
  return { json: overview, text: overviewText(overview) };
}

async function participant(context: Context): Promise<Outcome> {
  const { network, options, pruning, ask } = context;
  const node = network.participant(options.participant);
  const time = await timeOf(context);
  const target: Pruning.PruneTarget =
    options.offset !== undefined
      ? { offset: options.offset }
      : time !== undefined
        ? { time }
        : 'safe';
  const upTo = await pruning.offsetToPrune(node, target, context);
  const task = await ask(`Prune the history of ${node.name} up to offset ${upTo}.`);
  const json = await pruning.pruneParticipant(node, upTo, task);
  return { json, text: `${node.name} is pruned up to offset ${json.prunedUpTo}.` };
}

async function sequencer(context: Context): Promise<Outcome> {
  const { network, options, pruning, ask } = context;
  const synchronizer = network.synchronizer(options.synchronizer);
  const plan = await pruning.planSequencerPrune(synchronizer, await timeOf(context), context);
  const effect = pruning.planInWords(plan);
  if (options.dryRun) return { json: plan, text: `${effect}\nNothing was changed.` };
  const force = options.force ?? false;
  pruning.checkPlan(plan, force);
  const task = await ask(effect);
  const result = await pruning.pruneSequencer(synchronizer, plan, { ...task, force });
  return { json: { ...plan, ...result }, text: result.details };
}

async function disable(context: Context, name: string): Promise<Outcome> {
  const { network, options, pruning, ask } = context;
  const synchronizer = network.synchronizer(options.synchronizer);
  const member = await pruning.findMember(synchronizer, name, context);
  const task = await ask(
    `Disable ${member}: it can never use the sequencer of ${synchronizer.alias} again.`,
  );
  await pruning.disableMember(synchronizer, member, task);
  return { json: { disabled: member }, text: `${member} is disabled.` };
}

async function orderer(context: Context): Promise<Outcome> {
  const { network, options, pruning, ask } = context;
  const { retention = '', keepBlocks = pruning.DEFAULT_BLOCKS_TO_KEEP } = options;
  network.require('bftOrderer');
  const synchronizer = network.synchronizer(options.synchronizer);
  const span = parseSpan(retention);
  const task = await ask(
    `Prune the blocks of ${synchronizer.alias} that are older than ${retention}.`,
  );
  const details = await pruning.pruneOrderer(synchronizer, span, keepBlocks, task);
  return { json: { details }, text: details };
}

async function mediator(context: Context): Promise<Outcome> {
  const { network, options, pruning, ask } = context;
  const synchronizer = network.synchronizer(options.synchronizer);
  const time = await timeOf(context);
  if (time === undefined) {
    throw inputError('Say how far to prune.', 'Add --before.');
  }
  const task = await ask(`Prune the verdicts of the mediator of ${synchronizer.alias}.`);
  const json = await pruning.pruneMediator(synchronizer, time, task);
  return { json, text: `The mediator's oldest event is now: ${json.oldestEvent ?? 'none'}.` };
}

async function schedule(context: Context, role: Pruning.PrunedNode['role']): Promise<Outcome> {
  const { network, options, pruning, ask } = context;
  const { cron, duration: maxDuration, retention, keepBlocks: minBlocksToKeep } = options;
  const node = { role, name: role === 'participant' ? options.participant : options.synchronizer };
  if (options.clear) await pruning.clearSchedule(network, node, context);
  else if (cron && retention) {
    const wanted = { cron, maxDuration, retention, minBlocksToKeep };
    pruning.checkSchedule(wanted);
    const task = await ask(
      `The ${role} will prune what is older than ${retention}, on the schedule "${cron}".`,
    );
    await pruning.setSchedule(network, node, wanted, task);
  } else if (cron || retention) {
    throw inputError('A schedule needs both --cron and --retention.', 'Give both.');
  }
  const current = await pruning.getSchedule(network, node, context);
  return { json: { schedule: current ?? null }, text: scheduleText(current) };
}

export function registerPruneCommands(program: Command): void {
  const prune = group(program, 'prune', 'see and remove old history');
  const command = (name: string, description: string): Command =>
    prune.command(name).description(description);

  command('status', 'what can be pruned on every node').action(pruningAction(status));
  timeOptions(participantOption(command('participant', 'prune; to the safe offset by default')))
    .addOption(
      new Option('--offset <offset>', 'up to this offset').argParser(offset).conflicts('before'),
    )
    .action(pruningAction(participant));
  timeOptions(synchronizerOption(command('sequencer', 'prune; to the safe point by default')))
    .option('--force', 'disable the members that hold it back')
    .option('--dry-run', 'list the members that --force would disable')
    .action(pruningAction(sequencer));
  consentOptions(synchronizerOption(command('disable', 'shut a member out of a sequencer')))
    .argument('<member>', 'a member from `prune status`')
    .action(pruningAction(disable));
  consentOptions(synchronizerOption(command('orderer', "prune the BFT orderer's blocks")))
    .requiredOption('--retention <span>', 'keep blocks this young, such as 1h')
    .option('--keep-blocks <count>', 'keep at least this many; 100 unless given', count)
    .action(pruningAction(orderer));
  timeOptions(synchronizerOption(command('mediator', "prune the mediator's verdicts"))).action(
    pruningAction(mediator),
  );
  consentOptions(
    synchronizerOption(participantOption(command('schedule', 'show or set a schedule'))),
  )
    .addArgument(
      new Argument('<node>', 'whose schedule').choices([
        'participant',
        'sequencer',
        'orderer',
        'mediator',
      ]),
    )
    .option('--cron <quartz>', 'when a run starts, such as "0 0 8 ? * SAT"')
    .option('--duration <span>', 'how long a run may last', '1h')
    .option('--retention <span>', 'how much history to keep, such as 90d')
    .option('--keep-blocks <count>', 'for the orderer: keep at least this many blocks', count)
    .addOption(new Option('--clear', 'remove the schedule').conflicts(['cron', 'retention']))
    .action(pruningAction(schedule));
}
