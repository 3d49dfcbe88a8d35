// Real VS Code with this extension in it, served by code-server and driven through a browser.
import type { AxeResults } from 'axe-core';
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { BrowserContext, Frame, Page } from 'playwright-core';
import { startCodeServer, writeSettings, type CodeServer } from '../../scripts/code-server';
import { installedFile } from '../../src/core/base/installation';
import { NetworkManager } from '../../src/networks/manager/manager';
import { launchBrowser } from './browser';
import { DriverLink } from './driver-link';

const PATIENCE_MS = 120_000;

/** The theme's name, and the class that it puts on a panel's body. */
const THEMES = {
  dark: ['Dark Modern', 'vscode-dark'],
  light: ['Light Modern', 'vscode-light'],
  contrast: ['Default High Contrast', 'vscode-high-contrast'],
} as const;

export type Theme = keyof typeof THEMES;

export interface EditorOptions {
  /** The folder to open; an empty one unless given. */
  workspace?: string;
  /** Runs before the editor starts, to put files in the workspace or a network in the home. */
  prepare?(folders: { workspace: string; home: string }): unknown;
  /** A .vsix to install in place of this checkout. */
  vsix?: string;
  settings?: object;
  untrusted?: boolean;
  env?: NodeJS.ProcessEnv;
  deviceScaleFactor?: number;
}

/** Stands for a `vscode.Uri` among a command's arguments. */
export const fileUri = (path: string) => ({ $file: path });

export async function eventually<Value>(
  what: string,
  look: () => Promise<Value | undefined>,
  patienceMs = PATIENCE_MS,
) {
  for (const end = Date.now() + patienceMs; Date.now() < end; await sleep(150)) {
    const found = await look();
    if (found) return found;
  }
  throw new Error(`Gave up waiting for ${what}.`);
}

export class Editor {
  private readonly scratch = mkdtempSync(join(tmpdir(), 'editor-'));
  /** The extension's state folder. */
  readonly home = join(this.scratch, 'home');
  workspace = join(this.scratch, 'workspace');
  page!: Page;
  /** What panels have logged as errors, violations of their security policy included. */
  readonly panelErrors: string[] = [];
  private readonly driver = new DriverLink(join(this.scratch, 'driver.sock'));
  private server?: CodeServer;
  private browser?: BrowserContext;

  static async open(options: EditorOptions = {}) {
    const editor = new Editor();
    await editor.start(options).catch(async (error) => {
      await editor.close();
      throw error;
    });
    return editor;
  }

  private async start(options: EditorOptions) {
    const profile = join(this.scratch, 'profile');
    this.workspace = options.workspace ?? this.workspace;
    mkdirSync(this.workspace, { recursive: true });
    await options.prepare?.(this);
    writeSettings(profile, {
      'workbench.colorTheme': THEMES.dark[0],
      'window.dialogStyle': 'custom',
      'workbench.tips.enabled': false,
      'workbench.welcomePage.walkthroughs.openOnInstall': false,
      'security.workspace.trust.startupPrompt': 'never',
      'editor.cursorBlinking': 'solid',
      'git.enabled': false,
      ...options.settings,
    });
    const browser = launchBrowser(join(this.scratch, 'browser'), options.deviceScaleFactor);
    const server = startCodeServer({
      profile,
      extensions: [options.vsix ?? installedFile(), installedFile('test/editor/driver')],
      args: options.untrusted ? [] : ['--disable-workspace-trust'],
      env: {
        CANTON_WORKBENCH_HOME: this.home,
        EDITOR_DRIVER_SOCKET: this.driver.path,
        XDG_DATA_HOME: this.scratch,
        ...options.env,
      },
    });
    this.browser = await browser;
    this.server = await server;
    this.browser.setDefaultTimeout(PATIENCE_MS);
    this.page = this.browser.pages()[0];
    const isOurs = (text = '') => /dist\/webview\/|Content Security Policy/.test(text);
    this.page.on('pageerror', ({ stack }) => isOurs(stack) && this.panelErrors.push(stack!));
    this.page.on('console', (message) => {
      const ours = isOurs(message.location().url) || isOurs(message.text());
      if (message.type() === 'error' && ours)
        this.panelErrors.push(`${message.text()} (${message.location().url})`);
    });
    await this.browser.addCookies([{ ...this.server.cookie, url: this.server.origin }]);
    const url = `${this.server.origin}/?folder=${encodeURIComponent(this.workspace)}`;
    await Promise.all([this.driver.nextConnection(), this.page.goto(url, { waitUntil: 'commit' })]);
  }

  /** Runs a command and waits for its end. Do not wait for one that asks the user something. */
  command(id: string, ...args: unknown[]) {
    return this.driver.call(id, args);
  }

  /** Runs a command as a user does, by its title. */
  async palette(title: string) {
    await this.command('workbench.action.showCommands');
    await this.pick(title, `>${title}`);
  }

  /** Chooses a row of the open quick pick. */
  async pick(label: string, typed = label) {
    const widget = this.page.locator('.quick-input-widget');
    await widget.locator('input[type=text]').fill(typed);
    await widget.locator('.monaco-list-row', { hasText: label }).first().click();
  }

  /** Fills in the open input box. */
  async type(text: string) {
    const input = this.page.locator('.quick-input-widget input:not([type=checkbox])');
    await input.fill(text);
    await input.press('Enter');
  }

  /** Answers the file dialog, which ignores a key that comes while it reads a folder. */
  async chooseFile(path: string) {
    const dialog = this.page.locator('.quick-input-widget', {
      has: this.page.getByRole('button', { name: 'OK', exact: true }),
    });
    const input = dialog.locator('input[type=text]');
    await dialog.locator('.monaco-list-row').first().waitFor();
    await eventually('the file dialog to close', async () => {
      const soon = { timeout: 2000 };
      try {
        if ((await input.inputValue(soon)) !== path) await input.fill(path, soon);
        else await input.press('Enter', soon);
      } catch {
        // It has closed meanwhile, or is busy.
      }
      await sleep(500);
      return !(await dialog.isVisible());
    });
  }

  /** Presses a button of the open modal dialog. */
  answer(label: string) {
    const dialog = this.page.locator('.monaco-dialog-box');
    return dialog.getByRole('button', { name: label, exact: true }).click();
  }

  clipboard(): Promise<string> {
    return this.command('driver.clipboard');
  }

  /** The page of the open panel of that name. */
  panel(name: string): Promise<Frame> {
    return eventually(`the ${name} panel`, async () => {
      for (const frame of this.page.frames().reverse()) {
        const main = frame.locator(`body[data-panel="${name}"] main`);
        if (await main.count().catch(() => 0)) return frame;
      }
      return undefined;
    });
  }

  /** Runs the command that opens the panel of that name, and gives its page. */
  async show(command: string, name: string) {
    await this.command(command);
    return this.panel(name);
  }

  /** A reopened file first shows its lenses from a cache, as text that cannot be clicked. */
  codeLens(title: string) {
    return this.page.locator('.codelens-decoration a', { hasText: title });
  }

  async reload() {
    // The editor saves its layout now and then, and when it is told to reload.
    const connected = this.driver.nextConnection();
    void this.command('workbench.action.reloadWindow').catch(() => {});
    await connected;
  }

  async theme(theme: Theme) {
    const [name, bodyClass] = THEMES[theme];
    await this.command('driver.setting', 'workbench.colorTheme', name);
    const workbenchClass = { dark: 'vs-dark', light: 'vs', contrast: 'hc-black' }[theme];
    await this.page.locator(`.monaco-workbench.${workbenchClass}`).waitFor();
    for (const frame of this.page.frames()) {
      if (
        await frame
          .locator('body[data-panel]')
          .count()
          .catch(() => 0)
      ) {
        await frame.locator(`body.${bodyClass}`).waitFor({ state: 'attached' });
      }
    }
  }

  async resize(width: number, height = 860) {
    await this.page.setViewportSize({ width, height });
    await sleep(400);
  }

  /** Saves test-results/NAME.png, or the path given, and returns where. */
  async screenshot(nameOrPath: string) {
    const path = nameOrPath.endsWith('.png')
      ? nameOrPath
      : installedFile('test-results', `${nameOrPath}.png`);
    await this.page.screenshot({ path });
    return path;
  }

  /** What axe finds wrong with a panel as it is now, a line for each element. */
  async accessibilityViolations(panel: Frame) {
    const axe = readFileSync(installedFile('node_modules/axe-core/axe.min.js'), 'utf8');
    await panel.evaluate(`window.axe || (() => { ${axe} })(); undefined`);
    const violations = await panel.evaluate<AxeResults['violations']>(
      'axe.run(document, { preload: false }).then((found) => found.violations)',
    );
    return violations.flatMap(({ id, nodes }) =>
      nodes.map((node) => `${id}: ${node.html.slice(0, 200)} ${node.failureSummary}`),
    );
  }

  /** Also removes the networks that were made in its home. */
  async close() {
    await this.browser?.close();
    await this.server?.stop();
    this.driver.close();
    const networks = new NetworkManager({ home: this.home });
    for (const name of await networks.store.names()) await networks.remove(name);
    rmSync(this.scratch, { recursive: true, force: true, maxRetries: 5 });
  }
}
