import type { Curve } from '../../src/core/crypto/curves';
import type { KeyInfo } from '../../src/workflows/keys';
import type {
  ChangeReview,
  HostingRequest,
  KeyChangeRequest,
  OnboardingRequest,
  PartySummary,
  PartyTopology,
  PendingChange,
} from '../../src/workflows/parties';

export type Tab = 'onboard' | 'parties' | 'keys';

/** Private keys and passphrases are asked for by the host, and never pass through the page. */
export interface OnboardingProtocol {
  requests: {
    keys(): { keys: KeyInfo[]; unreadable: string[] };
    newKey(p: { name: string; curve: Curve }): KeyInfo;
    importKey(): KeyInfo;
    /** Gives the path that the user chose. */
    exportKey(fingerprint: string): string;
    deleteKey(fingerprint: string): void;

    plan(request: OnboardingRequest): ChangeReview;
    planKeys(request: KeyChangeRequest): ChangeReview;
    pending(): PendingChange[];
    review(id: string): ChangeReview;
    /** Signs with the keys held here, and sends it once all have signed. */
    advance(p: { id: string; approvers?: string[] }): ChangeReview;
    /** Without `text`, the host asks for a file. */
    addSignature(p: { id: string; text?: string }): ChangeReview;
    saveHash(hash: string): void;
    discard(id: string): void;
    allocate(p: { hint: string; participant: string; synchronizer?: string }): string;

    parties(): PartySummary[];
    hostingRequests(): HostingRequest[];
    topology(party: string): PartyTopology[];
    approve(p: { party: string; participant: string; synchronizer: string; hash: string }): void;
  };
  events: { changed: void };
  input: { tab: Tab; party?: string };
}
