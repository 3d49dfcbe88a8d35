import * as vscode from 'vscode';
import type { UsersProtocol } from '../../../webview/users/protocol';
import type { Participant } from '../../core/client';
import { rightInWords } from '../../core/workflows/auth/rights';
import * as users from '../../core/workflows/auth/users';
import { Issuer } from '../../networks/auth/issuer';
import { whyRefused } from '../../networks/auth/why-refused';
import type { ManagedNetwork } from '../../networks/managed-network';
import type { Handlers, Panel } from '../panels/panel';
import { cancellation, type Workbench } from '../workbench';

function inWords({ settings: { algorithm = 'HS256' }, policy }: Issuer): string {
  const target = policy.scope ? `the scope ${policy.scope}` : `the audience ${policy.audience}`;
  return `This network takes ${algorithm} tokens with ${target}.`;
}

export default function usersPanel(
  _panel: Panel<UsersProtocol>,
  workbench: Workbench,
): Handlers<UsersProtocol> {
  const node = async (name: string): Promise<Participant> =>
    (await workbench.network()).participant(name);
  const managed = async (): Promise<ManagedNetwork> =>
    (await workbench.networks.manager()).get((await workbench.network()).name);

  return {
    async list({ participant }, task) {
      const issuer = await Issuer.of(await managed());
      return {
        users: await users.listUsers(await node(participant), task),
        issuer: issuer && inWords(issuer),
      };
    },
    async create({ participant, user: id, primaryParty }, task) {
      await users.createUser(await node(participant), { id, primaryParty, rights: [] }, task);
    },
    async change({ participant, user, change, right }, task) {
      const network = await workbench.network();
      if (change === 'revoke' && network.endpoints.shared) {
        const detail = `It may then no longer ${rightInWords(right)}.`;
        await workbench.confirm(`Revoke this right of ${user}?`, detail, 'Revoke');
      }
      await users.changeRights(network.participant(participant), user, change, [right], task);
    },
    async remove({ participant, user }, task) {
      const network = await workbench.network();
      await workbench.confirmOn(
        network,
        `Delete the user ${user}?`,
        'Its tokens stop working.',
        'Delete',
      );
      await users.deleteUser(network.participant(participant), user, task);
    },
    async copyToken(request) {
      await vscode.env.clipboard.writeText(
        await (await Issuer.require(await managed())).mint(request),
      );
      return 'The token is on the clipboard. It lasts under 5 minutes, which is all that Canton allows.';
    },
    async checkToken({ participant, use }, task) {
      const token = await vscode.window.showInputBox({
        title: 'Why was this token refused?',
        prompt: `Paste the token. It is sent to ${participant} alone.`,
        password: true,
        ignoreFocusOut: true,
      });
      if (token === undefined) throw cancellation();
      task.progress(`Asking ${participant}…`);
      return whyRefused(await managed(), await node(participant), token, { ...task, use });
    },
  };
}
