import * as vscode from 'vscode';
import type { DoctorProtocol } from '../../../webview/doctor/protocol';
import { examine } from '../../networks/doctor/examine';
import { findingsText } from '../../networks/report-text';
import type { Handlers, Panel } from '../workbench/panel';
import type { Workbench } from '../workbench/workbench';
import { managerOf } from './changing';

export default function doctorPanel(
  _panel: Panel<DoctorProtocol>,
  workbench: Workbench,
): Handlers<DoctorProtocol> {
  return {
    async examine({ network }) {
      const manager = await managerOf(workbench);
      return examine(
        manager,
        network === undefined ? undefined : (await manager.get(network)).spec,
      );
    },
    async copyReport(findings) {
      await vscode.env.clipboard.writeText(findingsText(findings));
      vscode.window.setStatusBarMessage("Copied the doctor's report", 4000);
    },
  };
}
