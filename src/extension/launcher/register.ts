import * as vscode from 'vscode';
import type { Workbench } from '../workbench/workbench';
import { PANEL_LINKS, type PanelLink } from './panel-links';
import { commandLink } from '../workbench/run-command';

/** A view that lists the panels, for those who have not met them in the palette. */
export function registerLauncher(workbench: Workbench): void {
  workbench.own(
    vscode.window.registerTreeDataProvider<PanelLink>('canton.panels', {
      getChildren: () => PANEL_LINKS,
      getTreeItem: ({ label, description, icon, command }) => ({
        label,
        description,
        iconPath: new vscode.ThemeIcon(icon),
        command: commandLink(label, command),
      }),
    }),
  );
}
