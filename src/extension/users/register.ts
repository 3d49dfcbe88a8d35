import * as vscode from 'vscode';
import type { UsersProtocol } from '../../../webview/users/protocol';
import type { Workbench } from '../workbench/workbench';

export function registerUsers(workbench: Workbench): void {
  const users = workbench.panel<UsersProtocol>({
    name: 'users',
    title: 'Users and Tokens',
    load: () => import('./users-panel'),
  });
  workbench.command('canton.showUsers', () => users.open({ tab: 'users' }));
  workbench.command('canton.checkToken', () => users.open({ tab: 'check' }));

  let served: vscode.Disposable | undefined;
  workbench.command('canton.serveJwks', async () => {
    const { Issuer } = await import('../../networks/auth/issuer');
    const { serveJwks } = await import('../../networks/auth/jwks-server');
    const { name } = await workbench.network();
    const server = await serveJwks(
      await Issuer.require(await (await workbench.networks.manager()).get(name)),
    );
    served?.dispose();
    served = workbench.own(new vscode.Disposable(server.close));
    await vscode.env.clipboard.writeText(server.url);
    void vscode.window.showInformationMessage(
      `Copied ${server.url}. It is served while this window is open.`,
    );
  });
}
