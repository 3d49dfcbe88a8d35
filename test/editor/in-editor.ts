import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { hasCodeServer } from '../../scripts/code-server';
import { needs } from '../support/outside';
import { browserPath } from './browser';
import { Editor, type EditorOptions } from './editor';

/** A suite with an editor to itself. `editor()` may be called inside tests and hooks. */
export function inEditor(
  title: string,
  options: EditorOptions,
  suite: (editor: () => Editor) => void,
) {
  needs('code-server and Chromium', hasCodeServer() && browserPath, title, () => {
    let editor: Editor;
    beforeAll(async () => {
      editor = await Editor.open(options);
    });
    afterEach(async ({ task }) => {
      if (task.result?.state === 'fail') {
        await editor.screenshot(`failed-${task.name.replace(/\W+/g, '-').slice(0, 60)}`);
      }
      expect(editor.panelErrors.splice(0)).toEqual([]);
    });
    afterAll(() => editor?.close());
    suite(() => editor);
  });
}
