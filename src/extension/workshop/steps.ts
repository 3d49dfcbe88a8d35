// The walkthrough's steps that need more than opening a panel.
import * as vscode from 'vscode';
import type { ComposeInput } from '../../../webview/transactions/protocol';
import { writeFileAtomically } from '../../core/base/files';
import type { Task } from '../../core/base/task';
import { SAMPLE_TEMPLATE, sampleDar } from '../../workflows/packages';
import {
  curlScript,
  grpcurlScript,
  WALKTHROUGH_STEPS,
  issueGold,
  overspending,
  setStage,
  type Stage,
} from '../../workflows/workshop';
import { keyStoreOf } from '../parties/key-store';
import type { Workbench } from '../workbench/workbench';
import { runCommand } from '../workbench/run-command';

async function onStage<Result>(
  workbench: Workbench,
  party: string | undefined,
  work: (stage: Stage, task: Task) => Promise<Result>,
): Promise<Result> {
  const network = await workbench.network();
  if (network.endpoints.shared) {
    const detail = 'It leaves the sample, the parties Bank and Bob, and contracts there.';
    await workbench.confirm(`Take this step on ${network.name}?`, detail, 'Go On');
  }
  const context = { network, keys: keyStoreOf(workbench) };
  return workbench.progress('Setting up Bank and Bob', async (task) => {
    const stage = await setStage(context, party, task);
    workbench.events.emit('projectApplied');
    return work(stage, task);
  });
}

export async function composeTransfer(workbench: Workbench, party?: string): Promise<void> {
  const [packageName, ...template] = SAMPLE_TEMPLATE.slice(1).split(':');
  const input = await onStage<ComposeInput>(workbench, party, async (stage, task) => ({
    packageName,
    template: template.join(':'),
    contractId: await issueGold(stage, task),
    choice: 'Transfer',
    participant: stage.participant.name,
    actAs: [stage.owner],
    argument: { newOwner: stage.bob, amount: '40' },
  }));
  await runCommand('canton.composeCommand', input);
}

export async function debugTransfer(workbench: Workbench, party?: string): Promise<void> {
  const stage = await onStage(workbench, party, async (stage) => stage);
  await runCommand('canton.debug', {
    commands: overspending(stage),
    participant: stage.participant.name,
    stopOnEntry: false,
    // It prints nothing, and the console would take half of a laptop's screen.
    internalConsoleOptions: 'neverOpen',
  });
}

const SCRIPTS = { curl: curlScript, grpcurl: grpcurlScript };

export async function showScript(
  workbench: Workbench,
  tool: keyof typeof SCRIPTS,
  name?: string,
): Promise<void> {
  const network = await workbench.network();
  const placeHolder = 'Which step of the walkthrough?';
  const wanted = name ?? (await vscode.window.showQuickPick(WALKTHROUGH_STEPS, { placeHolder }));
  const step = WALKTHROUGH_STEPS.find((each) => each === wanted);
  if (!step) return;
  const dar = vscode.Uri.joinPath(workbench.context.globalStorageUri, 'asset-transfer.dar').fsPath;
  if (step === 'sample') await writeFileAtomically(dar, sampleDar().bytes);
  const content = SCRIPTS[tool](network, step, dar);
  const document = await vscode.workspace.openTextDocument({ language: 'shellscript', content });
  await vscode.window.showTextDocument(document, vscode.ViewColumn.Beside);
}
