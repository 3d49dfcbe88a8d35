// Opening the walkthrough, and keeping it in view and true.
import * as vscode from 'vscode';
import type { WorkbenchEvents } from '../workbench/events';
import type { Workbench } from '../workbench/workbench';

const OFFERED = 'walkthroughOffered';

interface Walkthrough {
  id: string;
  steps: { id: string; media: { markdown: string }; completionEvents: [string] }[];
}

function walkthroughsOf({ context: { extension } }: Workbench): Walkthrough[] {
  const manifest = extension.packageJSON as { contributes: { walkthroughs: Walkthrough[] } };
  return manifest.contributes.walkthroughs.map(({ id, steps }) => ({
    id: `${extension.id}#${id}`,
    steps,
  }));
}

export async function openWalkthrough(workbench: Workbench): Promise<void> {
  // It moves to the active group, where it would join the panels that its steps open.
  await vscode.commands.executeCommand('workbench.action.focusFirstEditorGroup');
  await vscode.commands.executeCommand(
    'workbench.action.openWalkthrough',
    walkthroughsOf(workbench)[0].id,
  );
}

/** The editor hides a step's page once the walkthrough is 950 pixels wide or less, as beside a panel. */
export async function readStep(workbench: Workbench, id?: string): Promise<void> {
  const step = walkthroughsOf(workbench)
    .flatMap(({ steps }) => steps)
    .find((each) => each.id === id);
  if (!step) return;
  const page = vscode.Uri.joinPath(workbench.context.extensionUri, step.media.markdown);
  await vscode.commands.executeCommand('markdown.showPreview', page);
}

/** Once in each folder that asks for it, and after the first `npm start`. */
export async function offerWalkthrough(workbench: Workbench): Promise<void> {
  const { workspaceState } = workbench.context;
  const asked = vscode.workspace.getConfiguration('canton').get('showWalkthrough');
  if (!(asked || process.env.CANTON_WORKBENCH_REVEAL) || workspaceState.get(OFFERED)) return;
  await workspaceState.update(OFFERED, true);
  await openWalkthrough(workbench);
}

/** The editor never ticks a step whose context key was set before it read the walkthrough. */
export function tickSteps(workbench: Workbench): void {
  const all = walkthroughsOf(workbench).flatMap(({ id, steps }) =>
    steps.map((step) => ({ id, step })),
  );
  for (const { id, step } of all) {
    const event = step.completionEvents[0].split('.').at(-1) as keyof WorkbenchEvents;
    // It keeps the tick even where it complains that it does not know the step yet.
    const tick = (): unknown =>
      vscode.commands
        .executeCommand('welcome.markStepComplete', `${id}#${step.id}`)
        .then(undefined, () => {});
    workbench.own(workbench.events.on(event, tick));
  }
}

/** The editor's own `toSide:` links split only a wide window, and only once. */
export async function runBeside(command?: string): Promise<void> {
  if (!command?.startsWith('canton.')) return;
  const isFirst = vscode.window.tabGroups.activeTabGroup.viewColumn === vscode.ViewColumn.One;
  await vscode.commands.executeCommand(
    `workbench.action.focus${isFirst ? 'Second' : 'First'}EditorGroup`,
  );
  await vscode.commands.executeCommand(command);
}
