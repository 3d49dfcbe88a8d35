// Questions in a row, with the editor's Back button.
import * as vscode from 'vscode';
import { cancellation } from '../workbench/workbench';

class WentBack extends Error {}

interface TextQuestion {
  prompt: string;
  value?: string;
  placeholder?: string;
  password?: boolean;
  /** A sentence on what is wrong with the text, which is trimmed. */
  complaint?(text: string): string | undefined;
}

/** Going back asks the whole row again, and answers all but the last question from memory. */
export class Steps {
  private readonly answers: unknown[] = [];
  private asked = 0;

  private constructor(private readonly title: string) {}

  /** `questions` may run several times, so it must change nothing. */
  static async run<Result>(
    title: string,
    questions: (steps: Steps) => Promise<Result>,
  ): Promise<Result> {
    for (const steps = new Steps(title); ; steps.asked = 0) {
      try {
        return await questions(steps);
      } catch (error) {
        if (!(error instanceof WentBack)) throw error;
        steps.answers.pop();
      }
    }
  }

  async pick<Item extends vscode.QuickPickItem>(question: string, items: Item[]): Promise<Item> {
    return (await this.list(question, items, false))[0];
  }

  pickMany<Item extends vscode.QuickPickItem>(question: string, items: Item[]): Promise<Item[]> {
    return this.list(question, items, true);
  }

  text({ complaint, ...options }: TextQuestion): Promise<string> {
    return this.step(() => {
      const box = Object.assign(vscode.window.createInputBox(), options);
      const check = (): string | undefined =>
        (box.validationMessage = complaint?.(box.value.trim()));
      box.onDidChangeValue(check);
      return this.show(box, () => (check() ? undefined : box.value.trim()));
    });
  }

  /** Closing the dialog goes back. */
  path(options: vscode.OpenDialogOptions): Promise<string> {
    return this.step(async () => {
      const chosen = await vscode.window.showOpenDialog(options);
      if (!chosen) throw new WentBack();
      return chosen[0].fsPath;
    });
  }

  private list<Item extends vscode.QuickPickItem>(
    placeholder: string,
    items: Item[],
    canSelectMany: boolean,
  ): Promise<Item[]> {
    return this.step(() => {
      const list = vscode.window.createQuickPick<Item>();
      Object.assign(list, { placeholder, canSelectMany, items });
      if (canSelectMany) list.selectedItems = items.filter(({ picked }) => picked);
      return this.show(list, () =>
        canSelectMany || list.selectedItems.length > 0 ? [...list.selectedItems] : undefined,
      );
    });
  }

  private async step<Answer>(ask: () => Promise<Answer>): Promise<Answer> {
    if (this.asked === this.answers.length) this.answers.push(await ask());
    return this.answers[this.asked++] as Answer;
  }

  private show<Answer>(
    input: vscode.InputBox | vscode.QuickPick<vscode.QuickPickItem>,
    answer: () => Answer | undefined,
  ): Promise<Answer> {
    input.title = this.title;
    input.ignoreFocusOut = true;
    input.buttons = this.asked > 0 ? [vscode.QuickInputButtons.Back] : [];
    return new Promise<Answer>((resolve, reject) => {
      input.onDidAccept(() => {
        const given = answer();
        if (given !== undefined) resolve(given);
      });
      input.onDidTriggerButton(() => reject(new WentBack()));
      input.onDidHide(() => reject(cancellation()));
      input.show();
    }).finally(() => input.dispose());
  }
}
