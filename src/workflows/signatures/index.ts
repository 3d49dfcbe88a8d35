export { checkAnswer, issueChallenge, type Challenge } from './challenge';
export {
  MAX_MESSAGE_BYTES,
  readSignedMessage,
  signAsParty,
  signWithKeys,
  verifyForParty,
  verifyWithKeys,
  type Claim,
  type MessageVerdict,
  type SignedMessage,
} from './signed-message';
