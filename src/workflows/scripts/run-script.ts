// One script, on a network or on a fresh IDE ledger.
import { inputError, WorkbenchError, type ErrorDescription } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { plural } from '../../core/base/words';
import type { Participant } from '../../core/client';
import type { Dar } from '../../daml/dar/read-dar';
import { fromApiValue, type DamlValue } from '../../daml/engine';
import { formatType } from '../../daml/lf/types';
import {
  requireScript,
  ScriptRunner,
  type ScriptDefinition,
  type ScriptFailure,
} from '../../daml/script';
import type { Consent } from '../consent';

export interface ScriptRequest {
  readonly dar: Dar;
  /** `Module:name` */
  readonly name: string;
  /** Its argument, in Daml-LF JSON. */
  readonly input?: unknown;
  /** Turns what the input gives for a party into its id. */
  readonly partyOf?: (text: string) => string;
  /** For whatever names no participant. Without one, the script runs on a fresh IDE ledger. */
  readonly participant?: Participant;
  /** The DAR goes to every participant first. */
  readonly upload?: boolean;
  /** A party or user that it makes may exist already, as after a reset that kept them. */
  readonly takesOver?: boolean;
}

export class ScriptFailed extends WorkbenchError {
  constructor(
    name: string,
    readonly failure: ScriptFailure,
    readonly transactions: number,
    wayOut?: string,
  ) {
    super(`${name} failed: ${failure.message}`, { code: failure.code, wayOut });
  }

  override describe(): ErrorDescription {
    const { locations, rejection } = this.failure;
    const calls = locations.map(({ called, file, line }) => `at ${called} (${file}:${line})`);
    return {
      ...super.describe(),
      damlStack: [rejection?.damlStack ?? [], calls].flat().join('\n') || undefined,
    };
  }
}

async function argumentOf(
  { name, argumentType }: ScriptDefinition,
  { dar, input, partyOf }: ScriptRequest,
): Promise<DamlValue | undefined> {
  if (!argumentType) {
    if (input === undefined) return undefined;
    throw inputError(`${name} takes no argument.`, 'Leave the input out.');
  }
  if (input === undefined) {
    throw inputError(
      `${name} takes an argument of type ${formatType(argumentType)}.`,
      'Give it as input, in JSON.',
    );
  }
  const { valueFromJson } = await import('../../daml/values/from-json');
  const value = valueFromJson(dar.packages, argumentType, input, { name: 'The input', partyOf });
  return fromApiValue(dar.packages, argumentType, value);
}

/** Rejects with a `ScriptFailed` if the script does. What it had committed by then stays. */
export async function runScript(
  request: ScriptRequest,
  task: Task & Consent & { readonly trace?: (text: string) => void } = {},
): Promise<{ result: DamlValue; transactions: number }> {
  const { dar, name, participant, upload } = request;
  const script = requireScript(dar.main, name);
  const options = {
    signal: task.signal,
    trace: task.trace,
    argument: await argumentOf(script, request),
  };
  const runner = new ScriptRunner(dar);
  if (!participant) {
    const { ledger, ...outcome } = await runner.test(script, options);
    if (!outcome.ok) throw new ScriptFailed(name, outcome.failure, ledger.transactionCount);
    return { result: outcome.result, transactions: ledger.transactionCount };
  }
  const [{ uploadDar }, { NetworkLedger }] = await Promise.all([
    import('../packages'),
    import('./network'),
  ]);
  if (upload) await uploadDar(participant.network.participants, dar.bytes, task);
  const ledger = new NetworkLedger(participant, dar.packages, {
    ...task,
    takesOver: request.takesOver,
  });
  task.progress?.(`Running ${name}`);
  const outcome = await runner.run(script, ledger, options);
  const { transactionCount: transactions } = ledger;
  if (outcome.ok) return { result: outcome.result, transactions };
  const kept =
    transactions > 0
      ? `It had committed ${plural(transactions, 'transaction')}, and nothing was undone.`
      : undefined;
  throw new ScriptFailed(name, outcome.failure, transactions, kept);
}
