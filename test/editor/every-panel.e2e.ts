import { expect, test } from 'vitest';
import { PANEL_LINKS } from '../../src/extension/launcher/panel-links';
import { expectSound, MARKUP } from './checks';
import { otherTabs, startFilledLedger, visit } from './every-panel';
import { inEditor } from './in-editor';

const SHOW_THE_ASSET = ['completions', 'contracts'];
const prepare = ({ home }: { home: string }) => startFilledLedger(home, MARKUP);

inEditor(
  'every panel',
  { prepare, settings: { 'workbench.colorTheme': 'Light Modern' } },
  (editor) => {
    test.each(PANEL_LINKS)(
      '$name passes axe, keeps markup as text and fits a narrow column',
      async (link) => {
        await editor().command('workbench.action.closeSidebar');
        await editor().resize(480);
        const panel = await visit(editor(), link);
        const check = async (screen: string) => {
          await expectSound(editor(), panel, screen);
          const overflow = await panel.evaluate(
            'document.body.scrollWidth - document.body.clientWidth',
          );
          expect.soft(overflow, screen).toBe(0);
        };
        await check(link.name);
        if (SHOW_THE_ASSET.includes(link.name)) {
          expect(await panel.locator('main').innerText()).toContain(MARKUP);
        }
        for await (const tab of otherTabs(panel)) await check(`${link.name}: ${tab}`);
      },
    );
  },
);
