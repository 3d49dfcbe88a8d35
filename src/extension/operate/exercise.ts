import * as vscode from 'vscode';
import type { ComposeInput } from '../../../webview/transaction/protocol';
import type { Participant } from '../../core/client';
import { WorkbenchError } from '../../core/errors';
import type { Task } from '../../core/task';
import type { ContractView } from '../../core/workflows/contracts';
import { entityOf } from '../../core/workflows/contracts/wording';
import { knownParties } from '../../core/workflows/known-parties';
import { listTemplates } from '../../core/workflows/packages';
import { cancellation } from '../workbench';

/** Asks for a choice, and opens the command form on it. */
export async function exerciseOn(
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
  const actAs = viewAs ? [viewAs] : [...signatories, ...observers].filter(isHosted).slice(0, 1);
  const input: ComposeInput = {
    template,
    packageName,
    contractId,
    actAs,
    choice: picked.label,
    participant: participant.name,
  };
  await vscode.commands.executeCommand('canton.composeCommand', input);
}
