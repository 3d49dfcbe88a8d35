// From "debug this", or from F5 with nothing named, to a whole launch configuration.
import * as vscode from 'vscode';
import { WorkbenchError } from '../../core/base/errors';
import { readInput } from '../../core/base/files';
import { tryDecodeText } from '../../core/base/decode-text';
import { isUpdateId, namesTarget } from '../../workflows/replay';
import { earlyRejections } from '../../workflows/completions';
import { installedFile } from '../../core/base/installation';
import { workspaceDars } from '../packages/workspace-dars';
import { plainText, type Workbench } from '../workbench/workbench';
import { formAt } from './daml-files';
import { isDebuggable } from './debuggable-file';
import { DEBUG_TYPE, followed, leaveTreeGroup } from './sessions';
import { runCommand } from '../workbench/run-command';

const MAX_REJECTIONS = 8;

type Subject = Record<string, unknown>;

/** Tells a file of commands from a prepared transaction. */
function subjectOf(uri: vscode.Uri, text: string): Subject {
  return /"commands"\s*:/.test(text) ? { commands: uri.fsPath } : { prepared: uri.fsPath };
}

const subjectOfFile = async (uri: vscode.Uri): Promise<Subject> =>
  subjectOf(uri, tryDecodeText(await readInput(uri.fsPath)) ?? '');

interface Choice extends vscode.QuickPickItem {
  choose?(): Subject | undefined | PromiseLike<Subject | undefined>;
}

async function rejectedChoices(workbench: Workbench): Promise<Choice[]> {
  try {
    const { participants } = await workbench.network();
    const lists = await Promise.all(
      participants.map(async (participant) =>
        (await earlyRejections(participant)).map((view) => ({
          ...view,
          participant: participant.name,
        })),
      ),
    );
    const latest = lists
      .flat()
      .filter(({ summary }) => summary)
      .sort((a, b) => Date.parse(b.time ?? '') - Date.parse(a.time ?? ''));
    return latest
      .slice(0, MAX_REJECTIONS)
      .map(({ summary, commandId, submissionId, participant, error }) => ({
        label: `$(error) ${summary}`,
        description: `rejected by ${participant}`,
        detail: error && plainText(error.message.split('\n')[0]),
        choose: () => ({ commandId, submissionId, participant }),
      }));
  } catch (error) {
    if (error instanceof WorkbenchError) return [];
    throw error;
  }
}

function ownChoices(): Choice[] {
  const editor = vscode.window.activeTextEditor;
  const form =
    editor?.document.languageId === 'daml'
      ? formAt(editor.document, editor.selection.active.line)
      : undefined;
  const again = followed.latest && {
    label: `$(debug-restart) ${followed.latest.runTree.title}`,
    description: 'again',
    choose: () => ({
      ...followed.latest?.session.configuration,
      nodeId: undefined,
      sameRunAs: undefined,
      noDebug: undefined,
      stopOnEntry: undefined,
    }),
  };
  const compose: Choice = {
    label: `$(edit) ${form ? (form.choice ?? `Create ${form.template.split(':')[1]}`) : 'A new command'}…`,
    description: 'fill in its form',
    choose: () => void runCommand('canton.composeCommand', form),
  };
  const file: Choice = {
    label: '$(file) A file…',
    description: 'of commands, or a prepared transaction',
    async choose() {
      const [uri] = (await vscode.window.showOpenDialog({ openLabel: 'Debug' })) ?? [];
      return uri && subjectOfFile(uri);
    },
  };
  const byId: Choice = {
    label: '$(history) Something that was sent…',
    description: 'by its update id or command id',
    async choose() {
      const id = (await vscode.window.showInputBox({ prompt: 'Update id or command id' }))?.trim();
      return id ? (isUpdateId(id) ? { updateId: id } : { commandId: id }) : undefined;
    },
  };
  return [...(again ? [again] : []), compose, file, byId];
}

async function askForSubject(workbench: Workbench): Promise<Subject | undefined> {
  const document = vscode.window.activeTextEditor?.document;
  if (document && isDebuggable(document)) return subjectOf(document.uri, document.getText());
  const choices = rejectedChoices(workbench).then((rejected): Choice[] => [
    ...ownChoices(),
    { label: 'Recently rejected', kind: vscode.QuickPickItemKind.Separator },
    ...rejected,
  ]);
  const picked = await vscode.window.showQuickPick(choices, {
    title: 'Debug a Daml Transaction',
    placeHolder: 'What do you want to debug?',
  });
  return picked?.choose?.();
}

export async function completeConfiguration(
  workbench: Workbench,
  folder: vscode.WorkspaceFolder | undefined,
  given: vscode.DebugConfiguration,
): Promise<vscode.DebugConfiguration | undefined> {
  const subject = namesTarget(given) ? undefined : await askForSubject(workbench);
  if (!subject && !namesTarget(given)) return undefined;
  await leaveTreeGroup();
  const folders = vscode.workspace.workspaceFolders?.map(({ uri }) => uri.fsPath) ?? [];

  return {
    cwd: folder?.uri.fsPath ?? folders[0],
    sourceRoots: [...folders, installedFile('sample')],
    nearbyDars: await workspaceDars(),
    ...subject,
    ...(subject && { alwaysStop: true }),
    ...given,
    type: DEBUG_TYPE,
    request: 'launch',
    name: given.name ?? 'Daml transaction',
  };
}

/** `what` is a launch configuration without its type, or a file. */
export async function startDebugging(workbench: Workbench, what?: object): Promise<void> {
  const subject =
    what instanceof vscode.Uri
      ? await subjectOfFile(what)
      : ((what as Subject | undefined) ?? (await askForSubject(workbench)));
  if (!subject) return;
  await vscode.debug.startDebugging(vscode.workspace.workspaceFolders?.[0], {
    name: 'Daml transaction',
    ...subject,
    // With nothing to stop at, the run would be over before it was seen.
    alwaysStop: subject.stopOnEntry === undefined,
    type: DEBUG_TYPE,
    request: 'launch',
  });
}
