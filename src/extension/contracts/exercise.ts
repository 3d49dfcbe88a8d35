import * as vscode from 'vscode';
import type { ComposeInput } from '../../../webview/transactions/protocol';
import type { Network, Participant } from '../../core/client';
import { WorkbenchError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { entityOf, type ContractView } from '../../workflows/contracts';
import { controllersOf } from '../../workflows/transactions';
import { knownParties } from '../../core/client/known-parties';
import { listTemplates } from '../../workflows/packages';
import { hostOf } from '../../workflows/parties';
import { cancellation } from '../workbench/workbench';
import { runCommand } from '../workbench/run-command';

/** Asks for a choice, and opens the command form on it, acting as its controllers. */
export async function exerciseOn(
  network: Network,
  participant: Participant,
  { contractId, template, packageName, signatories, observers }: ContractView,
  viewAs: string | undefined,
  task: Task,
): Promise<void> {
  const [templates, known] = await Promise.all([
    listTemplates(participant, task),
    knownParties(participant, task),
  ]);
  const found = templates.find(({ id }) => id === `#${packageName}:${template}`);
  if (!found) {
    throw new WorkbenchError(`${participant.name} has not vetted ${packageName}.`, {
      wayOut: 'Upload or vet its DAR in the DARs panel.',
    });
  }
  const choices = found.choices.toSorted(
    (a, b) => Number(a.name === 'Archive') - Number(b.name === 'Archive'),
  );
  const picked = await vscode.window.showQuickPick(
    choices
      .filter(({ name, interfaceId }) => name !== 'Archive' || !interfaceId)
      .map(({ name, consuming, argument, interfaceId }) => ({
        label: name,
        declaredBy: interfaceId ?? found.id,
        description: [
          argument.map((field) => field.name).join(', '),
          !consuming && 'nonconsuming',
          interfaceId && `from ${entityOf(interfaceId)}`,
        ]
          .filter(Boolean)
          .join(' · '),
      })),
    { title: `Exercise a choice on ${entityOf(template)}` },
  );
  if (!picked) throw cancellation();
  const isHosted = (party: string): boolean =>
    known.some((each) => each.hosted && each.party === party);
  const reader = viewAs ?? [...signatories, ...observers].find(isHosted);
  const target = { template: picked.declaredBy, choice: picked.label, contractId };
  // It only fills in the form, which says what is wrong with a choice that cannot be run.
  const controllers = reader
    ? await controllersOf(participant, { ...target, reader }, task).catch((): string[] => [])
    : [];
  const host =
    controllers.length === 0 || controllers.some(isHosted)
      ? undefined
      : await hostOf(network, controllers, undefined, task);
  const there = host ? await knownParties(host, task) : known;
  const hosted = controllers.filter((party) =>
    there.some((each) => each.hosted && each.party === party),
  );
  const actAs = hosted.length > 0 ? hosted : reader ? [reader] : [];
  const input: ComposeInput = {
    template,
    packageName,
    contractId,
    actAs,
    choice: picked.label,
    participant: (hosted.length > 0 && host ? host : participant).name,
  };
  await runCommand('canton.composeCommand', input);
}
