import type { Command } from 'commander';
import type { Network } from '../../core/client';
import { table } from '../../core/base/table';
import type { Task } from '../../core/base/task';
import { clipped, plural } from '../../core/base/words';
import { hintOf, shortId } from '../../core/canton/ids';
import type * as Simulator from '../../workflows/simulator';
import { action, count, group, type Outcome } from '../shared/action';
import { withNetwork } from '../shared/open-network';

type Body<Args extends unknown[]> = (
  simulator: typeof Simulator,
  network: Network,
  options: Task & { synchronizer?: string },
  ...args: Args
) => Promise<Outcome>;

const simulatorAction = <Args extends unknown[]>(body: Body<Args>): ReturnType<typeof action> =>
  action<{ synchronizer?: string }, Args>(async ({ options, signal }, ...args) => {
    const simulator = await import('../../workflows/simulator');
    const { synchronizer } = options;
    return withNetwork(options, (network) =>
      body(simulator, network, { synchronizer, signal }, ...args),
    );
  });

const clockOutcome = (clock: Simulator.ClockView): Outcome => ({
  json: clock,
  text: `${clock.now}${clock.staticTime ? ' (static)' : ''}`,
});

function queueOutcome(queue: Simulator.QueueView): Outcome {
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

const releasedText = ({ submission, updateId, error }: Simulator.ReleasedView): string =>
  `${submission.ticket} ${submission.summary}: ${error ? `rejected (${error.code}). ${error.message}` : `committed as ${updateId}`}`;

function registerClock(program: Command): void {
  const clock = group(program, 'clock', 'show ledger time, or move it forward');
  clock
    .command('show', { isDefault: true })
    .description('show ledger time')
    .action(
      simulatorAction(async ({ readClock }, network, task) =>
        clockOutcome(await readClock(network, task)),
      ),
    );
  clock
    .command('set')
    .argument('<time>', 'an instant (2027-01-31T12:00:00Z) or a span (2h)')
    .alias('advance')
    .description('move it forward')
    .action(
      simulatorAction(async ({ moveClock, parseClockMove }, network, task, time: string) =>
        clockOutcome(await moveClock(network, parseClockMove(time), task)),
      ),
    );
}

export function registerSimulator(program: Command): void {
  registerClock(program);
  const parent = group(program, 'synchronizer', 'hold submissions, and release them in any order');
  const command = (usage: string, description: string): Command =>
    parent
      .command(usage)
      .description(description)
      .option('--synchronizer <alias>', 'the first unless given');

  command('hold', 'make submissions wait, and stop the clock').action(
    simulatorAction(async ({ holdSynchronizer }, network, options) =>
      queueOutcome(await holdSynchronizer(network, options)),
    ),
  );
  command('queue', 'show the submissions that wait').action(
    simulatorAction(async ({ readQueue }, network, options) =>
      queueOutcome(await readQueue(network, options)),
    ),
  );
  command('release', 'let one submission through')
    .argument('[ticket]', 'the oldest unless given', count)
    .action(
      simulatorAction(async ({ releaseSubmission }, network, options, ticket?: number) => {
        const released = await releaseSubmission(network, { ...options, ticket });
        return { json: released, text: releasedText(released), ok: !released.error };
      }),
    );
  command('resume', 'end the hold, and let all that waits through').action(
    simulatorAction(async ({ resumeSynchronizer }, network, options) => {
      const released = await resumeSynchronizer(network, options);
      const { alias } = network.synchronizer(options.synchronizer);
      return {
        json: { released },
        text: [...released.map(releasedText), `${alias} runs again.`].join('\n'),
      };
    }),
  );
}
