// The streams that have caught up. An entry wakes only those that it may concern.
import type { Participant } from './participant';
import { entryAt, ledgerEnd, type Entry } from '../state/model';
import { informeesOf } from '../state/projection';
import { untilWoken } from '../base/until-woken';

import type { Ref } from '../../daml/lf/ast';
import { qualifiedName } from '../../daml/lf/lookup';

/** What is worked out once of a new entry, for all streams. */
export interface Arrival {
  entry: Entry;
  /** Of a transaction: all who see any of it, and its templates by package name. */
  informees: string[];
  templates: string[];
}

/** It is asked of every idle stream at every commit, so it must be quick. It may say yes in doubt. */
export type Concerns = (arrival: Arrival) => boolean;

/** More entries than this at once wake every stream, which then reads them in turns. */
const MAX_ARRIVALS = 8n;

function arrivalOf(entry: Entry): Arrival {
  const nodes = entry.update?.kind === 'transaction' ? entry.update.nodes : [];
  const informees = new Set<string>();
  const templates = new Set<string>();
  for (const node of nodes) {
    for (const party of informeesOf(node)) informees.add(party);
    if (node.kind === 'create') templates.add(nameOf(node.contract));
    else if (node.kind === 'exercise') templates.add(nameOf(node));
  }
  return { entry, informees: [...informees], templates: [...templates] };
}

interface Waiter {
  concerns: Concerns;
  wake: () => void;
}

export class Tail {
  private readonly waiters = new Set<Waiter>();
  /** No entry up to here concerns any of the waiters. */
  private passed = 0n;
  private stopWatching?: () => void;

  constructor(private readonly node: Participant) {}

  /** For a stream that has read all there is. Gives the offset up to which it need read nothing. */
  async wait(concerns: Concerns, signal: AbortSignal, atMostMs?: number): Promise<bigint> {
    if (this.waiters.size === 0) this.passed = ledgerEnd(this.node.state);
    let { passed } = this;
    await untilWoken(signal, atMostMs, (wake) => {
      const waiter = { concerns, wake };
      this.waiters.add(waiter);
      this.stopWatching ??= this.node.ledger.watch(() => this.announce());
      return () => {
        ({ passed } = this);
        this.leave(waiter);
      };
    });
    return passed;
  }

  private leave(waiter: Waiter): void {
    this.waiters.delete(waiter);
    if (this.waiters.size > 0) return;
    this.stopWatching?.();
    this.stopWatching = undefined;
  }

  private announce(): void {
    const { state } = this.node;
    const end = ledgerEnd(state);
    if (end < this.passed || end > this.passed + MAX_ARRIVALS || this.passed < state.prunedUpTo) {
      for (const { wake } of this.waiters) wake();
      return;
    }
    for (; this.passed < end; this.passed++) {
      const arrival = arrivalOf(entryAt(state, this.passed + 1n)!);
      for (const { concerns, wake } of this.waiters) if (concerns(arrival)) wake();
    }
  }
}

export interface Subject {
  templateId: Ref;
  packageName: string;
}

/** As a rule names it. */
export const nameOf = ({ packageName, templateId }: Subject): string =>
  `${packageName}:${qualifiedName(templateId)}`;
