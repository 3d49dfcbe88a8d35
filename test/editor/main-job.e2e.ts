import { expect, test } from 'vitest';
import { NetworkManager } from '../../src/networks/manager/manager';
import { needs } from '../support/outside';
import { expectSound, MARKUP } from './checks';
import type { Editor } from './editor';
import { inEditor } from './in-editor';
import { MAIN_JOB, press, sees } from './main-job';

const START_MS = 600_000;
const SHOW_THE_ASSET = ['submitted', 'transaction', 'executed', 'completion'];

function mainJob(editor: () => Editor, kind: string) {
  test('start the network from a panel', { timeout: START_MS }, async () => {
    await editor().command('canton.showCompletions');
    const panel = await editor().panel('completions');
    await sees(panel, kind === 'docker' ? 'default is stopped' : 'No network is running');
    await expectSound(editor(), panel, 'no network');
    await press(panel, 'Start network');
    await panel.locator('.network', { hasText: kind }).waitFor({ timeout: START_MS });
    await sees(panel, 'No completions yet');
  });

  for (const [title, step] of Object.entries(MAIN_JOB)) {
    test(title, () =>
      step({
        editor: editor(),
        assetName: MARKUP,
        async reached(screen, panel) {
          await expectSound(editor(), panel, screen);
          if (SHOW_THE_ASSET.includes(screen)) {
            expect(await panel.locator('main').innerText(), screen).toContain(MARKUP);
          }
        },
      }),
    );
  }
}

inEditor('the five panels, on the embedded ledger', {}, (editor) => mainJob(editor, 'simulator'));

const { DOCKER_HOST, CANTON_IMAGE } = process.env;
const prepare = ({ home }: { home: string }) =>
  new NetworkManager({ home }).define('default', { kind: 'docker', storage: 'memory' });

needs(
  'DOCKER_HOST and CANTON_IMAGE (a real engine)',
  DOCKER_HOST && CANTON_IMAGE,
  'in Docker',
  () =>
    inEditor('the five panels, on real Canton', { prepare }, (editor) => mainJob(editor, 'docker')),
);
