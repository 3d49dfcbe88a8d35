// A scenario plays commands and writes down what happens. Real Canton's transcript is the truth.
import { createHash } from 'node:crypto';
import type { Dar } from '../../../src/daml/dar/read-dar';
import { once } from '../../../src/daml/lf/interned';
import type { Backend } from './backend';
import { Stage, type Step } from './stage';
import { showDetails, showOutcome, type Json, type Outcome } from './transcript';

export type StepOptions = Partial<Omit<Step, 'command'>>;

export class Steps {
  readonly lines: string[] = [];

  constructor(readonly stage: Stage) {}

  /** As Alice, unless said. Writes nothing down. */
  send(command: Json, options?: StepOptions): Promise<Outcome> {
    return this.stage.send({ actAs: ['@Alice'], command, ...options });
  }

  /** Gives the aliases of the contracts that it created. */
  async step(title: string, command: Json, options?: StepOptions): Promise<string[]> {
    const outcome = await this.send(command, options);
    this.write(title, outcome);
    const events = 'events' in outcome ? outcome.events : [];
    return events.flatMap(({ created }) => created?.contractId ?? []);
  }

  write(title: string, outcome: Outcome) {
    const { packageName } = this.stage;
    const lines = [...showOutcome(outcome, packageName), ...showDetails(outcome, packageName)];
    this.lines.push(title, ...lines.map((line) => `  ${line}`));
  }
}

export interface Scenario {
  name: string;
  dars(): Dar[];
  play(script: Steps, ...dars: Dar[]): Promise<unknown>;
}

export async function transcriptOf({ dars, play }: Scenario, backend: Backend) {
  const all = dars();
  const script = new Steps(await Stage.open(backend, ...all));
  await play(script, ...all);
  return `${script.lines.join('\n')}\n`;
}

/** A ledger takes one package of a name and version, so edited packages need names of their own. */
export const withContentNames = (build: (suffix: string) => Dar[]) =>
  once(() => {
    const ids = build('').map(({ mainPackageId }) => mainPackageId);
    return build(`-${createHash('sha256').update(ids.join()).digest('hex').slice(0, 8)}`);
  });
