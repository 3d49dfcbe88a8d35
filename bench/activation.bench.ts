import { Editor } from '../test/editor/editor';
import { browserPath } from '../test/editor/browser';
import { hasCodeServer } from '../scripts/code-server';
import { median, type Benchmark } from './harness';

const RUNS = 5;
const OURS = 'canton-workbench.canton-workbench';
const PEER = 'vscode.html-language-features';

/** From asking a fresh extension host for it until `activate` has returned, its code's loading included. */
const activation: Benchmark = async ({ report, skip }) => {
  if (!hasCodeServer() || !browserPath) return skip('needs code-server and Chromium');
  const editor = await Editor.open();
  try {
    const ours: number[] = [];
    const peer: number[] = [];
    for (let run = 0; run < RUNS; run++) {
      if (run > 0) await editor.reload();
      // The editor's own start competes for the cores at first.
      await editor.page.waitForTimeout(6000);
      ours.push(await editor.command('driver.activationMs', OURS));
      await editor.page.waitForTimeout(1000);
      peer.push(await editor.command('driver.activationMs', PEER));
    }
    report({
      name: 'Activation in VS Code',
      unit: 'ms',
      ours: median(ours),
      peer: { name: "the editor's HTML extension", value: median(peer) },
      goal: { atMost: 100 },
    });
  } finally {
    await editor.close();
  }
};

export default activation;
