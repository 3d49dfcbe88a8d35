import type { MessageInput, SignaturesProtocol } from '../../../webview/signatures/protocol';
import { fromHex, utf8 } from '../../core/base/bytes';
import { signaturesInText } from '../../core/crypto/signature-import';
import { inputError, WorkbenchError } from '../../core/base/errors';
import { looksLikeJson } from '../../core/base/json';
import * as messages from '../../workflows/signatures';
import type { PartyContext } from '../../workflows/parties';
import type { Handlers, Panel } from '../workbench/panel';
import { keyStoreOf } from '../parties/key-store';
import type { Workbench } from '../workbench/workbench';

const bytesOf = ({ message, encoding }: MessageInput): Uint8Array =>
  encoding === 'hex' ? fromHex(message, 'The message') : utf8(message);

function claimOf(signed: string, input: MessageInput): messages.Claim {
  if (looksLikeJson(signed)) return messages.readSignedMessage(signed);
  return { message: bytesOf(input), keccak: input.keccak, signatures: signaturesInText(signed) };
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
    async sign({ party, ...input }, task) {
      const signer = await context();
      const sign = (allowHash: boolean): Promise<messages.SignedMessage> =>
        messages.signAsParty(signer, party, bytesOf(input), {
          ...task,
          keccak: input.keccak,
          allowHash,
        });
      try {
        return await sign(false);
      } catch (error) {
        if (!(error instanceof WorkbenchError) || error.code !== 'MESSAGE_LIKE_HASH') throw error;
        const detail = `${error.message} Sign it only if you wrote it yourself, or know what it is.`;
        await workbench.confirm(`Sign these ${bytesOf(input).length} bytes?`, detail, 'Sign');
        return sign(true);
      }
    },
    async verify({ party, signed, ...input }, task) {
      const claim = claimOf(signed, input);
      const signer = party || claim.party;
      if (!signer) throw inputError('It does not say who signed it.', 'Choose the party.');
      return messages.verifyForParty(await context(), signer, claim, task);
    },
    challenge: ({ party }) => messages.issueChallenge(keyStoreOf(workbench), party),
    async answer({ message, signed }, task) {
      const claim = claimOf(signed, { message, encoding: 'text', keccak: false });
      return messages.checkAnswer(await context(), claim, { ...task, text: message });
    },
  };
}
