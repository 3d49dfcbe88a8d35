import { Failure, itemsOf, listOf } from '../../engine';
import type { ContractId, DamlValue, Enum, List, Party } from '../../engine';
import { CommandFailure, rejectionOf } from '../base/failures';
import type { Submission, SubmitRejection } from '../base/ledger';
import { field, itemsIn, optionalIn, partyIdsIn, refIn, unwrapped } from '../base/library';
import { locationOf } from '../base/locations';
import type { Answer, Session } from '../base/session';
import { readCommand, type ScriptCommand } from './commands';
import { committedValue } from './committed';
import { errorClassOf, submitErrorValue } from './submit-error';

const EXPECTATIONS: Record<string, Submission['expects']> = {
  MustSucceed: 'success',
  MustFail: 'failure',
  Try: 'either',
};

function readSubmission(given: DamlValue): Omit<Submission, 'commands'> {
  const actors = field(given, 'sActAs');
  const { layout, rank } = field<Enum>(given, 'sErrorBehaviour');
  const preference = optionalIn<List>(given, 'sPackagePreference');
  const location = optionalIn(given, 'sLocation');
  return {
    actAs: [...new Set([field<Party>(actors, 'hd').id, ...partyIdsIn(actors, 'tl')])],
    readAs: partyIdsIn(given, 'sReadAs'),
    disclosures: itemsIn(given, 'sDisclosures').map((each) => ({
      templateId: refIn(field(each, 'templateId')),
      contractId: field<ContractId>(each, 'contractId').id,
      blob: field<string>(each, 'blob'),
    })),
    packagePreference: preference ? itemsOf(preference).map(unwrapped<string>) : [],
    expects: EXPECTATIONS[layout.names[rank]],
    location: (location && locationOf(location)) || undefined,
  };
}

async function submitOne(given: DamlValue, session: Session): Promise<DamlValue> {
  const { ledger, library, program } = session;
  const submission = readSubmission(given);
  const rejected = (rejection: SubmitRejection): DamlValue => {
    if (submission.expects !== 'success') {
      return library.either('Left', submitErrorValue(session, rejection));
    }
    throw new CommandFailure(errorClassOf(rejection), rejection.message, rejection);
  };
  let commands: ScriptCommand[];
  try {
    commands = itemsIn(given, 'sCommands').map((each) => readCommand(program.packages, each));
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    return rejected(rejectionOf(error));
  }
  const verdict = await ledger.submit({
    ...submission,
    commands: commands.map(({ command }) => command),
  });
  if (!verdict.ok) return rejected(verdict.rejection);
  if (submission.expects === 'failure') {
    throw new CommandFailure('SErrorDamlException', 'Expected submit to fail but it succeeded');
  }
  const named = commands.flatMap((command) => command.named);
  return library.either('Right', committedValue(session, verdict.roots, named));
}

/** Those of one question are sent together, and all have ended before the script goes on. */
export const submit: Answer = async (payload, session) => {
  const sent = itemsIn(payload, 'submissions').map((each) => submitOne(each, session));
  if (sent.length === 1) return listOf([await sent[0]]);
  await Promise.allSettled(sent);
  return listOf(await Promise.all(sent));
};
