import type { MessageInput, SignaturesProtocol } from '../../../webview/signatures/protocol';
import { fromHex, utf8 } from '../../core/bytes';
import { inputError } from '../../core/errors';
import { looksLikeJson } from '../../core/text';
import * as messages from '../../core/workflows/messages';
import type { PartyContext } from '../../core/workflows/parties';
import type { Handlers, Panel } from '../panels/panel';
import { keyStoreOf } from '../parties/key-store';
import type { Workbench } from '../workbench';

const bytesOf = ({ message, encoding }: MessageInput): Uint8Array =>
  encoding === 'hex' ? fromHex(message, 'The message') : utf8(message);

function claimOf(signed: string, input: MessageInput): messages.Claim {
  if (looksLikeJson(signed)) return messages.readSignedMessage(signed);
  return { message: bytesOf(input), keccak: input.keccak, signatures: signed.trim().split(/\s+/) };
}

export default function signaturesPanel(
  _panel: Panel<SignaturesProtocol>,
  workbench: Workbench,
): Handlers<SignaturesProtocol> {
  const context = async (): Promise<PartyContext> => ({
    network: await workbench.network(),
    keys: keyStoreOf(workbench),
  });
  return {
    sign: async ({ party, ...input }, task) =>
      messages.signAsParty(await context(), party, bytesOf(input), {
        ...task,
        keccak: input.keccak,
      }),
    async verify({ party, signed, ...input }, task) {
      const claim = claimOf(signed, input);
      const signer = party || claim.party;
      if (!signer) throw inputError('It does not say who signed it.', 'Choose the party.');
      return messages.verifyForParty(await context(), signer, claim, task);
    },
    challenge: ({ party }) => messages.issueChallenge(keyStoreOf(workbench), party),
    async answer({ message, signed }, task) {
      const claim = claimOf(signed, { message, encoding: 'text', keccak: false });
      return messages.checkAnswer(await context(), claim, task);
    },
  };
}
