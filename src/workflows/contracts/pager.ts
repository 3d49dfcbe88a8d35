import type { EventFormat } from '#proto/ledger';
import type { Participant } from '../../core/client';
import type { Task } from '../../core/base/task';
import { entriesAt } from './entries';
import { eventFormatOf, matcherOf, type ContractFilter } from './filter';
import { CONTRACTS_PER_PAGE, MAX_LISTED_CONTRACTS } from './limits';
import { contractRow, type ContractRow, type PlacedContract } from './views';

const REPORT_MS = 150;

export interface ScanProgress {
  /** How many match so far. */
  count: number;
  firstPage: ContractRow[];
  /** `capped`: there are more than a list can show. */
  state: 'counting' | 'complete' | 'capped';
}

/**
 * The contracts at one offset, a page at a time. It keeps the first page, and for each other page
 * only the place in the participant's stream where it starts.
 */
export class ContractPager {
  private readonly starts: (Uint8Array | undefined)[] = [];

  private constructor(
    private readonly participant: Participant,
    private readonly eventFormat: EventFormat,
    private readonly filter: ContractFilter,
    readonly offset: bigint,
  ) {}

  static async open(
    participant: Participant,
    filter: ContractFilter,
    offset: bigint,
    task: Task = {},
  ): Promise<ContractPager> {
    const format = await eventFormatOf(participant, filter, task);
    return new ContractPager(participant, format, filter, offset);
  }

  /** Counts the matches. Every page that has been reported can be read at once. */
  async scan(report: (progress: ScanProgress) => void, task: Task = {}): Promise<ScanProgress> {
    const firstPage: ContractRow[] = [];
    let count = 0;
    let reportAt = performance.now() + REPORT_MS;
    for await (const { match, start } of this.read(undefined, task)) {
      if (match) {
        if (count === MAX_LISTED_CONTRACTS) return { count, firstPage, state: 'capped' };
        // A copy, since the token is a view that would keep its whole network buffer alive.
        if (count % CONTRACTS_PER_PAGE === 0) this.starts.push(start && Uint8Array.from(start));
        if (count++ < CONTRACTS_PER_PAGE) firstPage.push(contractRow(match));
      }
      if (performance.now() < reportAt) continue;
      report({ count, firstPage, state: 'counting' });
      reportAt = performance.now() + REPORT_MS;
    }
    return { count, firstPage, state: 'complete' };
  }

  async page(index: number, task: Task = {}): Promise<ContractRow[]> {
    const start = this.starts[index];
    // Before 3.5, Canton cannot continue a stream.
    let skip = start?.length ? 0 : index * CONTRACTS_PER_PAGE;
    const rows: ContractRow[] = [];
    for await (const { match } of this.read(start?.length ? start : undefined, task)) {
      if (match && skip-- <= 0 && rows.push(contractRow(match)) === CONTRACTS_PER_PAGE) break;
    }
    return rows;
  }

  /** Every entry behind `from`, with the token from which it would be read again. */
  private async *read(
    from: Uint8Array | undefined,
    { signal }: Task,
  ): AsyncGenerator<{ match?: PlacedContract; start?: Uint8Array }> {
    const { participant, eventFormat, offset: activeAtOffset } = this;
    const matches = matcherOf(this.filter);
    let start = from;
    for await (const { contract, token } of entriesAt(participant, eventFormat, activeAtOffset, {
      signal,
      after: from,
    })) {
      yield { match: contract && matches(contract.event) ? contract : undefined, start };
      start = token;
    }
  }
}
