import { table } from '../../core/base/table';
import { clipped, plural } from '../../core/base/words';
import { hintOf, shortId } from '../../core/canton/ids';
import * as simulator from '../../workflows/simulator';
import type { Action, Outcome } from '../shared/action';
import { withNetwork } from '../shared/open-network';
import type * as commands from './commands';

const clockOutcome = (clock: simulator.ClockView): Outcome => ({
  json: clock,
  text: `${clock.now}${clock.staticTime ? ' (static)' : ''}`,
});

function queueOutcome(queue: simulator.QueueView): Outcome {
  const { synchronizer, held, submissions, total } = queue;
  if (!held) return { json: queue, text: `${synchronizer} is not held.` };
  const rows = submissions.map(
    ({ ticket, participant, actAs, summary, argument, commandId, racesWith }) => [
      String(ticket),
      participant,
      actAs.map(hintOf).join(', '),
      argument ? `${summary} (${clipped(argument, 40)})` : summary,
      shortId(commandId),
      racesWith.join(', '),
    ],
  );
  const lines = [
    `${synchronizer} is held, with ${plural(total, 'submission')} waiting. The clock stands still.`,
    rows.length > 0 &&
      table([['TICKET', 'PARTICIPANT', 'ACTS AS', 'DOES', 'COMMAND', 'RACES WITH'], ...rows]),
    total > rows.length && `Only the oldest ${rows.length} are shown.`,
  ];
  return { json: queue, text: lines.filter(Boolean).join('\n') };
}

const releasedText = ({ submission, updateId, error }: simulator.ReleasedView): string =>
  `${submission.ticket} ${submission.summary}: ${error ? `rejected (${error.code}). ${error.message}` : `committed as ${updateId}`}`;

export const showClock: Action<typeof commands.showClock> = ({ options, signal }) =>
  withNetwork(options, async (network) =>
    clockOutcome(await simulator.readClock(network, { signal })),
  );

export const setClock: Action<typeof commands.setClock> = ({ options, signal }, time) =>
  withNetwork(options, async (network) =>
    clockOutcome(await simulator.moveClock(network, simulator.parseClockMove(time), { signal })),
  );

export const hold: Action<typeof commands.hold> = ({ options, signal }) =>
  withNetwork(options, async (network) =>
    queueOutcome(await simulator.holdSynchronizer(network, { ...options, signal })),
  );

export const queue: Action<typeof commands.queue> = ({ options, signal }) =>
  withNetwork(options, async (network) =>
    queueOutcome(await simulator.readQueue(network, { ...options, signal })),
  );

export const release: Action<typeof commands.release> = ({ options, signal }, ticket) =>
  withNetwork(options, async (network) => {
    const released = await simulator.releaseSubmission(network, { ...options, signal, ticket });
    return { json: released, text: releasedText(released), ok: !released.error };
  });

export const resume: Action<typeof commands.resume> = ({ options, signal }) =>
  withNetwork(options, async (network) => {
    const released = await simulator.resumeSynchronizer(network, { ...options, signal });
    const { alias } = network.synchronizer(options.synchronizer);
    return {
      json: { released },
      text: [...released.map(releasedText), `${alias} runs again.`].join('\n'),
    };
  });
