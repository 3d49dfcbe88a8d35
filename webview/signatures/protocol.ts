import type { Challenge, MessageVerdict, SignedMessage } from '../../src/workflows/signatures';

export interface MessageInput {
  message: string;
  encoding: 'text' | 'hex';
  keccak: boolean;
}

export interface SignaturesProtocol {
  requests: {
    sign(p: MessageInput & { party: string }): SignedMessage;
    /** `signed` is a signed message's JSON, or bare signatures of `message`, one a line. */
    verify(p: MessageInput & { party: string; signed: string }): MessageVerdict;
    challenge(p: { party: string }): Challenge;
    /** `signed` is as for `verify`, and `message` the challenge's text. */
    answer(p: { message: string; signed: string }): MessageVerdict;
  };
}
