import * as vscode from 'vscode';
import type { UsersProtocol } from '../../../webview/users/protocol';
import type { Participant } from '../../core/client';
import { rightInWords } from '../../workflows/users';
import * as users from '../../workflows/users';
import { Issuer } from '../../networks/auth/issuer';
import { whyRefused } from '../../networks/manager/why-refused';
import type { ManagedNetwork } from '../../networks/manager/managed-network';
import { consentTo } from '../workbench/consent';
import type { Handlers, Panel } from '../workbench/panel';
import { cancellation, type Workbench } from '../workbench/workbench';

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
      const consent =
        change === 'revoke' &&
        (await consentTo(workbench, network, 'revoke', {
          question: `Revoke this right of ${user}?`,
          detail: `It may then no longer ${rightInWords(right)}.`,
          action: 'Revoke',
        }));
      await users.changeRights(network.participant(participant), user, change, [right], {
        ...task,
        ...consent,
      });
    },
    async remove({ participant, user }, task) {
      const network = await workbench.network();
      const consent = await consentTo(workbench, network, 'deleteUser', {
        question: `Delete the user ${user}?`,
        detail: 'Its tokens stop working.',
        action: 'Delete',
      });
      await users.deleteUser(network.participant(participant), user, { ...task, ...consent });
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
