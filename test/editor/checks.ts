import type { Frame } from 'playwright-core';
import { expect } from 'vitest';
import type { Editor } from './editor';

/** Text that would show as a `marquee` or an image if a panel took it for markup. */
export const MARKUP = '<marquee>Gold</marquee><img src=x>';

/** No markup has come alive, and axe finds nothing. */
export async function expectSound(editor: Editor, panel: Frame, screen: string) {
  expect(await panel.locator('marquee, img').count(), screen).toBe(0);
  expect.soft(await editor.accessibilityViolations(panel), screen).toEqual([]);
}
