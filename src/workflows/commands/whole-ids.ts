// Contract ids in commands may be given as they are printed.
import { isMessage } from '@bufbuild/protobuf';
import { ExerciseCommandSchema, type Command } from '#proto/ledger';
import { ValueSchema } from '#proto/value';
import type { Participant } from '../../core/client';
import { isShortContractId } from '../../core/canton/ids';
import type { Task } from '../../core/base/task';

interface Mention {
  text: string;
  replace(id: string): void;
}

function* mentionsIn(node: unknown): Generator<Mention> {
  if (typeof node !== 'object' || node === null) return;
  if (isMessage(node, ExerciseCommandSchema)) {
    yield { text: node.contractId, replace: (id) => (node.contractId = id) };
  }
  if (isMessage(node, ValueSchema) && node.sum.case === 'contractId') {
    const { sum } = node;
    yield { text: sum.value, replace: (id) => (sum.value = id) };
  }
  for (const child of Object.values(node)) yield* mentionsIn(child);
}

/** Replaces each short contract id, in place. Text that only looks like one stays. */
export async function completeContractIds(
  participant: Participant,
  commands: Command[],
  task: Task & { disclosedIds?: string[] },
): Promise<void> {
  const short = [...mentionsIn(commands)].filter(({ text }) => isShortContractId(text));
  if (short.length === 0) return;
  const { resolveContractIds } = await import('../contracts');
  const ids = await resolveContractIds(
    participant,
    short.map(({ text }) => text),
    task,
  );
  short.forEach((mention, at) => mention.replace(ids[at]));
}
