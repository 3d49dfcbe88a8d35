import { inputError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { parseMoment, parseSpan } from '../../core/base/time';
import type { Network } from '../../core/client';
import type { Consent } from '../../workflows/consent';
import * as pruning from '../../workflows/pruning';
import { ledgerNow } from '../../workflows/simulator';
import type { Action, Invocation } from '../shared/action';
import { consentTo } from '../shared/consent';
import { withNetwork } from '../shared/open-network';
import type { CONSENT } from '../shared/options';
import type { OptionsOf } from '../shared/program';
import type * as commands from './commands';
import { overviewText, scheduleText } from './text';

/** Asks before something that cannot be undone, and gives the task to do it with. */
async function ask(
  network: Network,
  { options, ...task }: Invocation<OptionsOf<typeof CONSENT>>,
  question: string,
): Promise<Task & Consent> {
  const consent = await consentTo(network, 'prune', `${question} This cannot be undone.`, options);
  return { ...task, ...consent };
}

async function timeOf(
  network: Network,
  { options: { before }, signal }: Invocation<OptionsOf<typeof commands.mediator>>,
): Promise<bigint | undefined> {
  return before === undefined
    ? undefined
    : parseMoment(before, await ledgerNow(network, { signal }));
}

export const status: Action<typeof commands.status> = (call) =>
  withNetwork(call.options, async (network) => {
    const overview = await pruning.pruningOverview(network, { signal: call.signal });
    return { json: overview, text: overviewText(overview) };
  });

export const participant: Action<typeof commands.participant> = (call) =>
  withNetwork(call.options, async (network) => {
    const { options } = call;
    const node = network.participant(options.participant);
    const time = await timeOf(network, call);
    const target: pruning.PruneTarget =
      options.offset !== undefined
        ? { offset: options.offset }
        : time !== undefined
          ? { time }
          : 'safe';
    const upTo = await pruning.offsetToPrune(node, target, call);
    const task = await ask(
      network,
      call,
      `Prune the history of ${node.name} up to offset ${upTo}.`,
    );
    const json = await pruning.pruneParticipant(node, upTo, task);
    return { json, text: `${node.name} is pruned up to offset ${json.prunedUpTo}.` };
  });

export const sequencer: Action<typeof commands.sequencer> = (call) =>
  withNetwork(call.options, async (network) => {
    const { options } = call;
    const synchronizer = network.synchronizer(options.synchronizer);
    const plan = await pruning.planSequencerPrune(synchronizer, await timeOf(network, call), call);
    const effect = pruning.planInWords(plan);
    if (options.dryRun) return { json: plan, text: `${effect}\nNothing was changed.` };
    const force = options.force ?? false;
    pruning.checkPlan(plan, force);
    const task = await ask(network, call, effect);
    const result = await pruning.pruneSequencer(synchronizer, plan, { ...task, force });
    return { json: { ...plan, ...result }, text: result.details };
  });

export const disable: Action<typeof commands.disable> = (call, name) =>
  withNetwork(call.options, async (network) => {
    const { options } = call;
    const synchronizer = network.synchronizer(options.synchronizer);
    const member = await pruning.findMember(synchronizer, name, call);
    const task = await ask(
      network,
      call,
      `Disable ${member}: it can never use the sequencer of ${synchronizer.alias} again.`,
    );
    await pruning.disableMember(synchronizer, member, task);
    return { json: { disabled: member }, text: `${member} is disabled.` };
  });

export const orderer: Action<typeof commands.orderer> = (call) =>
  withNetwork(call.options, async (network) => {
    const { options } = call;
    const { retention, keepBlocks = pruning.DEFAULT_BLOCKS_TO_KEEP } = options;
    network.require('bftOrderer');
    const synchronizer = network.synchronizer(options.synchronizer);
    const span = parseSpan(retention);
    const task = await ask(
      network,
      call,
      `Prune the blocks of ${synchronizer.alias} that are older than ${retention}.`,
    );
    const details = await pruning.pruneOrderer(synchronizer, span, keepBlocks, task);
    return { json: { details }, text: details };
  });

export const mediator: Action<typeof commands.mediator> = (call) =>
  withNetwork(call.options, async (network) => {
    const { options } = call;
    const synchronizer = network.synchronizer(options.synchronizer);
    const time = await timeOf(network, call);
    if (time === undefined) {
      throw inputError('Say how far to prune.', 'Add --before.');
    }
    const task = await ask(
      network,
      call,
      `Prune the verdicts of the mediator of ${synchronizer.alias}.`,
    );
    const json = await pruning.pruneMediator(synchronizer, time, task);
    return { json, text: `The mediator's oldest event is now: ${json.oldestEvent ?? 'none'}.` };
  });

export const schedule: Action<typeof commands.schedule> = (call, role) =>
  withNetwork(call.options, async (network) => {
    const { options } = call;
    const { cron, duration: maxDuration, retention, keepBlocks: minBlocksToKeep } = options;
    const node = {
      role,
      name: role === 'participant' ? options.participant : options.synchronizer,
    };
    if (options.clear) await pruning.clearSchedule(network, node, call);
    else if (cron && retention) {
      const wanted = { cron, maxDuration, retention, minBlocksToKeep };
      pruning.checkSchedule(wanted);
      const task = await ask(
        network,
        call,
        `The ${role} will prune what is older than ${retention}, on the schedule "${cron}".`,
      );
      await pruning.setSchedule(network, node, wanted, task);
    } else if (cron || retention) {
      throw inputError('A schedule needs both --cron and --retention.', 'Give both.');
    }
    const current = await pruning.getSchedule(network, node, call);
    return { json: { schedule: current ?? null }, text: scheduleText(current) };
  });
