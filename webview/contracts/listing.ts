import type { ReactiveControllerHost } from 'lit';
import type { Task } from '../../src/core/base/task';
import { plural } from '../../src/core/base/words';
import type { ContractChanges, ScanProgress } from '../../src/workflows/contracts';
import { Job, uniqueId } from '../shared';
import { requester } from '../shared/host';
import { PagedRows } from './paged-rows';
import type { ContractsProtocol, Query } from './protocol';

export const request = requester<ContractsProtocol['requests']>();

/** What the list shows: the contracts at an offset, or the changes between two. */
export class Listing {
  readonly reading: Job<PagedRows | ContractChanges>;
  readonly paging: Job;
  /** Stays while the next is read, so that a drag of the slider does not flicker. */
  shown?: PagedRows | ContractChanges;
  /** What is shown answers an earlier question. */
  stale = false;
  private scanning?: PagedRows;
  private inView: [start: number, end: number] = [0, 0];

  constructor(private readonly host: ReactiveControllerHost) {
    this.reading = new Job(host, 'Reading the contracts…');
    this.paging = new Job(host);
  }

  /** A `quiet` read is a refresh: it replaces what is shown only when it is whole. */
  async read(query: Query, from: bigint | undefined, to: bigint, quiet = false): Promise<void> {
    this.stale = !quiet;
    this.scanning = undefined;
    await this.reading.run(async (task) => {
      const result = await (from === undefined
        ? this.scan(query, to, quiet, task)
        : request('changes', { ...query, from, to }, task));
      this.present(result);
      return result;
    });
  }

  onScanned({ scanId, ...progress }: ScanProgress & { scanId: number }): void {
    if (this.scanning?.scanId !== scanId) return;
    this.scanning.update(progress);
    this.present(this.scanning);
  }

  showRows(start: number, end: number): void {
    const { shown } = this;
    this.inView = [start, end];
    if (!(shown instanceof PagedRows)) return;
    shown.show(start, end).catch((error: unknown) => {
      if (shown === this.shown) this.paging.start(() => Promise.reject(error));
    });
  }

  summary(): string {
    const { shown } = this;
    if (!shown) return '';
    if (shown instanceof PagedRows) {
      const found = `${plural(shown.count, 'contract')} at offset ${shown.offset}`;
      if (shown.state === 'complete') return found;
      if (shown.state === 'capped') return `Partial: only the first ${found}; narrow the filter`;
      return this.reading.running ? `Counting: ${found} so far` : `Partial: ${found} were counted`;
    }
    const { changes, from, to, transient, partial } = shown;
    const count = (kind: string): string =>
      `${changes.filter(({ change }) => change === kind).length.toLocaleString('en-US')} ${kind}`;
    return [
      `${partial ? 'Partial: only from' : 'From'} offset ${from} to ${to}`,
      ['added', 'removed', 'moved'].map(count).join(', '),
      ...(transient > 0 ? [`${plural(transient, 'contract')} came and went`] : []),
    ].join(' · ');
  }

  private async scan(query: Query, offset: bigint, quiet: boolean, task: Task): Promise<PagedRows> {
    const scanId = uniqueId();
    const fetchPage: ConstructorParameters<typeof PagedRows>[2] = (index) =>
      request('page', { scanId, index });
    const rows = new PagedRows(scanId, offset, fetchPage, () => this.host.requestUpdate());
    if (!quiet) this.scanning = rows;
    const shownId = this.shown instanceof PagedRows ? this.shown.scanId : undefined;
    rows.update(await request('scan', { ...query, scanId, shownId, offset }, task));
    if (quiet) await rows.show(...this.inView);
    task.signal?.throwIfAborted();
    return rows;
  }

  private present(result: PagedRows | ContractChanges): void {
    this.shown = result;
    this.stale = false;
    this.paging.reset();
    this.showRows(...this.inView);
  }
}
