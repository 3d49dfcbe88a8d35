import type { CompletionView } from '../../src/workflows/completions';
import { MAX_COMPLETIONS } from './protocol';

export type Outcome = 'all' | 'succeeded' | 'rejected';

export interface Filter {
  outcome: Outcome;
  text: string;
}

export interface Entry {
  completion: CompletionView;
  millis: number;
  /** What it did, once that is known. */
  summary?: string;
  searchable?: string;
}

function searchableOf({ completion, summary }: Entry): string {
  const { commandId, submissionId, updateId, userId, actAs, error, request } = completion;
  const words = [
    summary,
    commandId,
    submissionId,
    updateId,
    userId,
    ...actAs,
    request?.call,
    request?.field,
  ];
  return [...words, error?.message, error?.code, error?.traceId].join('\n').toLowerCase();
}

function newestOf(added: Entry[], older: Entry[]): Entry[] {
  // Early rejections come by another way, and so out of turn.
  const all = added.concat(older).sort((a, b) => b.millis - a.millis);
  return all.length > MAX_COMPLETIONS ? all.slice(0, MAX_COMPLETIONS) : all;
}

/** The newest completions, in bounded memory. While paused, what is shown does not move. */
export class CompletionList {
  /** How many have come in all, kept or not. */
  received = 0;
  private entries: Entry[] = [];
  private frozen?: { entries: Entry[]; received: number };
  private filtered?: { of: Entry[]; by: string; entries: Entry[] };

  get paused(): boolean {
    return this.frozen !== undefined;
  }

  set paused(paused: boolean) {
    this.frozen = paused ? { entries: this.entries, received: this.received } : undefined;
  }

  get arrivedWhilePaused(): number {
    return this.received - (this.frozen?.received ?? this.received);
  }

  /** Newest first. */
  get all(): readonly Entry[] {
    return this.frozen?.entries ?? this.entries;
  }

  get isPartial(): boolean {
    return (this.frozen?.received ?? this.received) > this.all.length;
  }

  add(oldestFirst: readonly CompletionView[], skipped = 0): void {
    if (oldestFirst.length === 0) return;
    const added = oldestFirst.map((completion) => ({
      completion,
      millis: Date.parse(completion.time ?? '') || Date.now(),
      summary: completion.request ? 'Refused request' : completion.summary,
    }));
    this.entries = newestOf(added.reverse(), this.entries);
    this.received += added.length + skipped;
  }

  summarize(entry: Entry, summary: string): void {
    Object.assign(entry, { summary, searchable: undefined });
    this.filtered = undefined;
  }

  /** Those of that outcome that hold every word of the text. */
  matching({ outcome, text }: Filter): readonly Entry[] {
    const of = this.frozen?.entries ?? this.entries;
    const by = `${outcome} ${text}`;
    if (this.filtered?.of === of && this.filtered.by === by) return this.filtered.entries;
    const words = text.toLowerCase().split(/\s+/).filter(Boolean);
    const entries = of.filter(
      (entry) =>
        (outcome === 'all' || (outcome === 'rejected') === Boolean(entry.completion.error)) &&
        words.every((word) => (entry.searchable ??= searchableOf(entry)).includes(word)),
    );
    this.filtered = { of, by, entries };
    return entries;
  }
}
