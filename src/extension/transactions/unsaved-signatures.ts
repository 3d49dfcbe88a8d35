// Signatures may have taken others days to give, and exist nowhere but in the review.
import * as vscode from 'vscode';
import type { Source } from '../../../webview/transactions/protocol';
import { cancellation } from '../workbench/workbench';

type Save = (source: Source) => Promise<void>;

const SAVE = 'Save…';

/** Backing out of the question, or of the saving, throws a cancellation. */
export async function askBeforeLeaving(source: Source, save: Save): Promise<void> {
  const detail = 'The transaction has not been executed or saved since it was last signed.';
  const answer = await vscode.window.showWarningMessage(
    'Discard the signatures that were collected?',
    { modal: true, detail },
    SAVE,
    'Discard',
  );
  if (!answer) throw cancellation();
  if (answer === SAVE) await save(source);
}

/** The editor asks no one before it closes a panel, so the offer comes afterwards. */
export async function offerAfterClosing(source: Source, save: Save): Promise<void> {
  const text = 'The Transaction panel was closed with signatures that are not saved.';
  if (await vscode.window.showWarningMessage(text, SAVE)) await save(source);
}
