// What is to be debugged, as a launch configuration or the command line names it.
import { resolve } from 'node:path';
import * as z from 'zod/mini';
import type { Network, Participant } from '../../core/client';
import { inputError, WorkbenchError } from '../../core/base/errors';
import { readInput, readJsonInput } from '../../core/base/files';
import type { Task } from '../../core/base/task';
import { resolveParty } from '../parties';
import { readCommands } from '../commands';
import { replayCommands } from './commands';
import { replayCommitted } from './committed';
import { Library, readDars } from './library';
import { replaySent } from './rejected';
import type { Replay } from './replay';

const text = z.string().check(z.minLength(1));
const texts = z.union([
  z.pipe(
    text,
    z.transform((one) => [one]),
  ),
  z.array(text),
]);

const targetSchema = z.object({
  /** A file, or the `Commands` message itself. */
  commands: z.optional(z.union([text, z.looseObject({})])),
  prepared: z.optional(text),
  preparedText: z.optional(text),
  updateId: z.optional(text),
  commandId: z.optional(text),
  /** Which of the submissions under `commandId`; the latest unless given. */
  submissionId: z.optional(z.string()),
  /** `Module:name`. Only the debugger takes one; it is no replay. */
  script: z.optional(text),
  /** The script's; by default that of a project under `cwd`. */
  dar: z.optional(text),
  network: z.optional(text),
  participant: z.optional(text),
  dars: z._default(texts, []),
  /** DARs that are used only if the run needs a package of theirs. */
  nearbyDars: z._default(texts, []),
  /** In place of the command's own; for a committed transaction, whose part of it to replay. */
  actAs: z.optional(texts),
  /** What relative paths start from. */
  cwd: z.optional(text),
});

export type Target = z.output<typeof targetSchema>;

const FORMS = ['commands', 'prepared', 'preparedText', 'updateId', 'commandId', 'script'] as const;

export const namesTarget = (configuration: Record<string, unknown>): boolean =>
  FORMS.some((form) => configuration[form] !== undefined);

/** An update id is a SHA-256 multihash; a command id is whatever its sender chose. */
export const isUpdateId = (id: string): boolean => /^1220[0-9a-f]{64}$/.test(id);

export function readTarget(input: unknown): Target {
  const { data, error } = targetSchema.safeParse(input);
  if (!data) {
    const [key] = error.issues[0].path;
    const kind = /dars|actAs/i.test(String(key)) ? 'a list of texts' : 'a text that is not empty';
    throw inputError(`"${String(key)}" cannot be read.`, `Give ${kind}.`);
  }
  const named = FORMS.filter((form) => data[form] !== undefined);
  if (named.length === 1) return data;
  throw inputError(
    named.length === 0
      ? 'Nothing is named to debug.'
      : `Both "${named[0]}" and "${named[1]}" are named.`,
    'Name one of "commands", "prepared", "updateId", "commandId" and "script".',
  );
}

/** `openNetwork` is not called for a prepared transaction whose DARs are named. */
export async function loadReplay(
  target: Target,
  openNetwork: () => Promise<Network>,
  task: Task = {},
): Promise<Replay> {
  const { commands, prepared, preparedText, updateId, commandId, participant: name } = target;
  const pathOf = (path: string): string => (path === '-' ? path : resolve(target.cwd ?? '', path));
  const library = new Library(
    await readDars(target.dars.map(pathOf)),
    target.nearbyDars.map(pathOf),
  );

  if (prepared ?? preparedText) {
    // Only this form needs the hashing and signing code, which is slow to load.
    const [{ MAX_PREPARED_BYTES, readPrepared }, { replayPrepared }, { verdictOn }] =
      await Promise.all([import('../commands'), import('./prepared'), import('./reexecute')]);
    const input = preparedText ?? (await readInput(pathOf(prepared!), MAX_PREPARED_BYTES));
    const { transaction } = readPrepared(input, prepared);
    const participant = (): Promise<Participant | undefined> =>
      openNetwork().then(
        (network) => network.participant(name),
        (error: unknown) => {
          if (error instanceof WorkbenchError && !target.network) return undefined;
          throw error;
        },
      );
    const replay = await replayPrepared(transaction, library, { ...task, participant });
    const { verdict, explanation } = await verdictOn(transaction, replay);
    return verdict === 'differs' ? { ...replay, notes: [explanation] } : replay;
  }

  const json = typeof commands === 'string' ? await readJsonInput(pathOf(commands)) : commands;
  const network = await openNetwork();
  if (commands) {
    const what = typeof commands === 'string' ? commands : 'The command';
    const read = await readCommands(network, json, {
      ...task,
      what,
      participant: name,
      actAs: target.actAs,
    });
    return replayCommands(read.participant, read.commands, library, task);
  }
  const peers = network.participants;
  const participants = name ? [network.participant(name)] : peers;
  const actAs =
    target.actAs && (await Promise.all(target.actAs.map((party) => resolveParty(network, party))));
  return updateId
    ? replayCommitted(participants, updateId, library, { ...task, peers, parties: actAs })
    : replaySent(
        participants,
        { commandId: commandId!, submissionId: target.submissionId },
        library,
        { ...task, peers, actAs },
      );
}
