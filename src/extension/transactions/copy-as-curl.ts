import * as vscode from 'vscode';
import type { Commands } from '#proto/ledger';
import type { Participant } from '../../core/client';
import { commandAsCurl, type CurlOptions } from '../../workflows/curl';

export async function copyAsCurl(
  participant: Participant,
  commands: Commands,
  options: CurlOptions,
): Promise<void> {
  await vscode.env.clipboard.writeText(await commandAsCurl(participant, commands, options));
  const does = options.action === 'prepare' ? 'prepares' : 'submits';
  const token = participant.ledger.credentials.tokens ? ' It reads a token from $TOKEN.' : '';
  void vscode.window.showInformationMessage(
    `Copied a curl that ${does} the command on ${participant.name}.${token}`,
  );
}
