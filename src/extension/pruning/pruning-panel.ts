import type { Outcome, PruningProtocol } from '../../../webview/pruning/protocol';
import type { Network } from '../../core/client';
import type { Task } from '../../core/base/task';
import { hintOf } from '../../core/canton/ids';
import { formatInstant, parseMoment, parseSpan } from '../../core/base/time';
import type { Consent } from '../../workflows/consent';
import * as pruning from '../../workflows/pruning';
import { ledgerNow } from '../../workflows/simulator';
import { consentTo } from '../workbench/consent';
import type { Handlers, Panel } from '../workbench/panel';
import type { Workbench } from '../workbench/workbench';

type PruneRequest = Parameters<PruningProtocol['requests']['prune']>[0];

const FOR_GOOD = 'This cannot be undone.';

function participantTarget(upTo: string, now: bigint): pruning.PruneTarget {
  if (!upTo) return 'safe';
  return /^\d{1,18}$/.test(upTo) ? { offset: BigInt(upTo) } : { time: parseMoment(upTo, now) };
}

export default function pruningPanel(
  _panel: Panel<PruningProtocol>,
  workbench: Workbench,
): Handlers<PruningProtocol> {
  const ask = (
    network: Network,
    question: string,
    detail: string,
    action = 'Prune',
  ): Promise<Consent> =>
    consentTo(workbench, network, 'prune', { question, detail: `${detail} ${FOR_GOOD}`, action });

  async function plan(
    name: string | undefined,
    upTo: string,
    task: Task,
  ): Promise<pruning.SequencerPrunePlan> {
    const network = await workbench.network();
    const time = upTo.trim() ? parseMoment(upTo, await ledgerNow(network, task)) : undefined;
    return pruning.planSequencerPrune(network.synchronizer(name), time, task);
  }

  async function pruneSequencer(
    shown: pruning.SequencerPrunePlan,
    force: boolean,
    task: Task,
  ): Promise<Outcome> {
    const network = await workbench.network();
    pruning.checkPlan(shown, force);
    const consent = await ask(
      network,
      `Prune the sequencer of ${shown.synchronizer}?`,
      pruning.planInWords(shown),
    );
    const synchronizer = network.synchronizer(shown.synchronizer);
    const { details } = await pruning.pruneSequencer(synchronizer, shown, {
      ...task,
      ...consent,
      force,
    });
    return { done: `The sequencer is pruned up to ${shown.upTo}.`, account: details };
  }

  async function prune({ node, upTo }: PruneRequest, task: Task): Promise<Outcome> {
    const network = await workbench.network();
    switch (node.role) {
      case 'participant': {
        const participant = network.participant(node.name);
        const target = participantTarget(upTo.trim(), await ledgerNow(network, task));
        const offset = await pruning.offsetToPrune(participant, target, task);
        const question = `Prune ${participant.name} up to offset ${offset}?`;
        const consent = await ask(
          network,
          question,
          'Its history up to there is removed; active contracts stay.',
        );
        const { prunedUpTo } = await pruning.pruneParticipant(participant, offset, {
          ...task,
          ...consent,
        });
        workbench.events.emit('pruned');
        return { done: `${participant.name} is pruned up to offset ${prunedUpTo}.` };
      }
      case 'sequencer':
        return pruneSequencer(await plan(node.name, upTo, task), false, task);
      case 'orderer': {
        const retention = parseSpan(upTo);
        const keep = pruning.DEFAULT_BLOCKS_TO_KEEP;
        const consent = await ask(
          network,
          `Prune the orderer of ${network.synchronizer(node.name).alias}?`,
          `Blocks older than ${upTo} are removed.`,
        );
        const synchronizer = network.synchronizer(node.name);
        const account = await pruning.pruneOrderer(synchronizer, retention, keep, {
          ...task,
          ...consent,
        });
        return { done: 'The orderer has removed what it could.', account };
      }
      case 'mediator': {
        const time = parseMoment(upTo, await ledgerNow(network, task));
        const detail = `Its verdicts up to ${formatInstant(time)} are removed.`;
        const consent = await ask(
          network,
          `Prune the mediator of ${network.synchronizer(node.name).alias}?`,
          detail,
        );
        await pruning.pruneMediator(network.synchronizer(node.name), time, { ...task, ...consent });
        return { done: `The mediator is pruned up to ${formatInstant(time)}.` };
      }
    }
  }

  return {
    overview: async (_none, task) => pruning.pruningOverview(await workbench.network(), task),
    prune,
    plan: ({ synchronizer, upTo }, task) => plan(synchronizer, upTo, task),
    force: ({ plan: shown }, task) => pruneSequencer(shown, true, task),
    async disable({ synchronizer, member }, task) {
      const network = await workbench.network();
      const detail = `It can never use the sequencer of ${synchronizer} again.`;
      const consent = await ask(network, `Disable ${hintOf(member)}?`, detail, 'Disable');
      await pruning.disableMember(network.synchronizer(synchronizer), member, {
        ...task,
        ...consent,
      });
      return { done: `${hintOf(member)} is disabled.` };
    },
    previewCron: async ({ cron }, task) =>
      pruning.previewCron(cron, await ledgerNow(await workbench.network(), task)),
    async schedule({ node, schedule }, task) {
      const network = await workbench.network();
      if (!schedule) return pruning.clearSchedule(network, node, task);
      pruning.checkSchedule(schedule);
      const detail = `Each run removes the history that is older than ${schedule.retention}.`;
      const consent = await ask(
        network,
        `Prune the ${node.role} on this schedule?`,
        detail,
        'Set Schedule',
      );
      await pruning.setSchedule(network, node, schedule, { ...task, ...consent });
    },
  };
}
