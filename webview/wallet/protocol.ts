import type {
  Answer,
  Committed,
  History,
  Preapproval,
  TransferRequest,
  WalletView,
} from '../../src/workflows/wallet';

export interface Account {
  party: string;
  external: boolean;
  participant: string;
}

export interface WalletReading extends WalletView, Account {
  /** Absent where the party's participant has no validator. */
  preapproval?: Preapproval;
  history: History;
}

export type Step =
  | { kind: 'tap'; amount: string }
  | ({ kind: 'transfer' } & Pick<
      TransferRequest,
      'to' | 'amount' | 'instrument' | 'admin' | 'reason'
    >)
  | { kind: 'answer'; answer: Answer; offer: string }
  | { kind: 'preapprove' | 'endPreapproval' };

export interface WalletProtocol {
  requests: {
    /** The parties that the network hosts, those of its first participant first. */
    accounts(): Account[];
    /** Nothing, on a network without the token standard. */
    read(party: string): WalletReading | null;
    /** Nothing for an external party, whose step opens in the review panel. */
    send(what: { party: string; step: Step }): Committed | null;
  };
}
