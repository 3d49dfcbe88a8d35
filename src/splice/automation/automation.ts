// Does the chores that are due: after a change of the ledger, at their time, and before any answer.
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../core/base/errors';
import type { Deployment, Validator } from '../ledger/deployment';
import type { DsoView } from '../ledger/dso';
import type { Chore } from './chore';
import { proposalChores, renewalChores } from './preapprovals';
import { collectionChores, issuanceChores, markerChores } from './rewards';
import { roundChores } from './rounds';

/** A busy ledger is looked at no more often than this. */
const AFTER_CHANGE_MS = 250;
const POLL_MS = 1000;
const RETRY_MS = 5000;
/** Timers stand still while a machine sleeps. */
const LONGEST_REST_MS = 30_000;
/** A chore cannot end while the synchronizer is held, and answers must not wait for that. */
const PATIENCE_MS = 5000;

export interface Surroundings {
  /** Called again if the ledger turns out to have no Splice on it. */
  deploy(): Promise<Deployment>;
  /** Tells of each change of the ledger or its clock, until what it gives is called. Else it is polled. */
  watch?(listener: () => void): () => void;
  warn(message: string): void;
}

export class Automation {
  private readonly passedOver = new Set<string>();
  private readonly unwatch?: () => void;
  private failures = new Set<string>();
  private timer?: NodeJS.Timeout;
  /** By the wall clock. Until then, nothing is due unless the ledger changes. */
  private restsUntil = 0;
  private changes = 0;
  private pass?: Promise<void>;
  private choreStartedAt?: number;
  private stopped = false;

  constructor(
    public splice: Deployment,
    private readonly surroundings: Surroundings,
  ) {
    this.unwatch = surroundings.watch?.(() => {
      this.changes++;
      if (this.restsUntil === 0) return;
      this.restsUntil = 0;
      this.wakeIn(AFTER_CHANGE_MS);
    });
  }

  /** Resolves when all that was due at the call is done, or when a chore is stuck. */
  async settled(): Promise<void> {
    if (this.pass) await this.patiently(this.pass);
    if (!this.unwatch || Date.now() >= this.restsUntil) await this.patiently(this.run());
  }

  stop(): void {
    this.stopped = true;
    clearTimeout(this.timer);
    this.unwatch?.();
  }

  private async patiently(pass: Promise<void>): Promise<void> {
    const left = (): number => (this.choreStartedAt ?? Date.now()) + PATIENCE_MS - Date.now();
    while (this.pass === pass && left() > 0) {
      await Promise.race([pass, sleep(left(), undefined, { ref: false })]);
    }
  }

  private wakeIn(ms: number): void {
    clearTimeout(this.timer);
    if (!this.stopped) this.timer = setTimeout(() => void this.run(), ms).unref();
  }

  private run(): Promise<void> {
    return (this.pass ??= this.doAllThatIsDue().finally(() => (this.pass = undefined)));
  }

  private async doAllThatIsDue(): Promise<void> {
    const failures = new Set<string>();
    const failed = (what: string, error: unknown): void => {
      failures.add(what);
      if (this.stopped || this.failures.has(what)) return;
      this.surroundings.warn(`${what} failed, and will be tried again: ${messageOf(error)}`);
    };
    let restMs = this.unwatch ? LONGEST_REST_MS : POLL_MS;
    let seen = this.changes;
    try {
      while (!this.stopped) {
        seen = this.changes;
        const { now, chores } = await this.chores();
        const next = chores.find(({ what, due }) => due <= now && !failures.has(what));
        if (!next) {
          for (const { due } of chores)
            if (due > now) restMs = Math.min(restMs, Number((due - now) / 1000n) + 1);
          break;
        }
        this.choreStartedAt = Date.now();
        await next.run().catch((error: unknown) => failed(next.what, error));
        this.choreStartedAt = undefined;
      }
    } catch (error) {
      failed("Reading Splice's contracts", error);
    }
    this.failures = failures;
    if (failures.size > 0) restMs = Math.min(restMs, RETRY_MS);
    const isStale = seen !== this.changes;
    this.restsUntil = isStale ? 0 : Date.now() + restMs;
    this.wakeIn(isStale ? AFTER_CHANGE_MS : restMs);
  }

  /** In the order in which they are done: rewards are claimed and collected before their round goes. */
  private async chores(): Promise<{ now: bigint; chores: Chore[] }> {
    const { splice } = this;
    const view = await splice.read(
      'SummarizingMiningRound',
      'ClosedMiningRound',
      'FeaturedAppActivityMarker',
      'AppRewardCoupon',
      'ValidatorRewardCoupon',
      'TransferPreapproval',
    );
    const { now } = view;
    if (view.all('AmuletRules').length === 0) {
      const run = async (): Promise<unknown> => (this.splice = await this.surroundings.deploy());
      return { now, chores: [{ what: 'Setting up Splice', due: now, run }] };
    }
    const ofValidators = await Promise.all(
      splice.validators.map((each) => this.choresOf(each, view)),
    );
    const chores = [
      ...markerChores(splice, view),
      ...roundChores(splice, view),
      ...ofValidators.flat(),
      ...issuanceChores(splice, view),
    ];
    return { now, chores };
  }

  private async choresOf(validator: Validator, view: DsoView): Promise<Chore[]> {
    const { ledger, party } = validator;
    const own = await ledger.active(party, ['TransferPreapprovalProposal', 'WalletAppInstall']);
    const owners = new Set(own.all('WalletAppInstall').map(({ payload }) => payload.endUserParty));
    return [
      ...proposalChores(view, validator, own.all('TransferPreapprovalProposal'), this.passedOver),
      ...renewalChores(view, validator),
      ...[...owners].flatMap((owner) => collectionChores(view, validator, owner)),
    ];
  }
}
