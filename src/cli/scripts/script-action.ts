import { WorkbenchError } from '../../core/base/errors';
import { readJsonInput, writeOutput } from '../../core/base/files';
import { plural } from '../../core/base/words';
import { hintOf } from '../../core/canton/ids';
import type { Participant } from '../../core/client';
import { knownParties } from '../../core/client/known-parties';
import { showValue, type DamlValue } from '../../daml/engine';
import { requireScript, resultToJson } from '../../daml/script';
import { openTestDar, runScript } from '../../workflows/scripts';
import type { Action, Outcome } from '../shared/action';
import { withParticipant } from '../shared/open-network';
import { note } from '../shared/output';
import type * as commands from './commands';

/** An input may name a party by its hint, where only one has it. */
async function partyFinder(
  participant: Participant,
  signal: AbortSignal,
): Promise<(text: string) => string> {
  const known = await knownParties(participant, { signal });
  return (text) => {
    const found = known.filter(({ party }) => hintOf(party) === text);
    return found.length === 1 ? found[0].party : text;
  };
}

/** A result that JSON cannot hold, such as a function, does not undo the script's success. */
function jsonOf(result: DamlValue): unknown {
  try {
    return JSON.parse(resultToJson(result, 'quoted'));
  } catch (error) {
    if (!(error instanceof WorkbenchError)) throw error;
    return null;
  }
}

export const script: Action<typeof commands.script> = async ({ options, ...task }, path, name) => {
  const dar = await openTestDar(path);
  // A misspelt name is found before any network is.
  requireScript(dar.main, name);
  const input =
    options.inputFile === undefined ? undefined : await readJsonInput(options.inputFile);

  async function runOn(participant?: Participant): Promise<Outcome> {
    const partyOf =
      participant && input !== undefined ? await partyFinder(participant, task.signal) : undefined;
    const upload = options.upload ?? !participant?.network.endpoints.shared;
    const { result, transactions } = await runScript(
      { dar, name, input, partyOf, participant, upload },
      { ...task, confirmed: options.confirm, trace: note },
    );
    const done = `${name} succeeded, with ${plural(transactions, 'transaction')}.`;
    if (options.outputFile !== undefined) {
      try {
        await writeOutput(options.outputFile, `${resultToJson(result, 'bare')}\n`);
      } catch (error) {
        note(`${done} Its result, which could not be written, is ${showValue(result, Infinity)}`);
        throw error;
      }
    }
    return {
      json: { name, result: jsonOf(result), transactions },
      text: result === null ? done : `${done}\n${showValue(result, Infinity)}`,
    };
  }

  return options.ideLedger ? runOn() : withParticipant(options, runOn);
};
