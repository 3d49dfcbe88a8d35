import type { ContractRow, ScanProgress } from '../../src/workflows/contracts';
import { CONTRACTS_PER_PAGE as PAGE } from '../../src/workflows/contracts/browser';

const MAX_PAGES = 8;

/** The rows of one scan. It holds the first page and a few around those in view. */
export class PagedRows {
  /** A hole is a row that is not loaded. */
  readonly rows: (ContractRow | undefined)[] = [];
  count = 0;
  state: ScanProgress['state'] = 'counting';
  private readonly loaded = new Set<number>();
  private inView = [0];
  private loading = false;

  constructor(
    readonly scanId: number,
    readonly offset: bigint,
    private readonly fetchPage: (index: number) => Promise<ContractRow[]>,
    private readonly changed: () => void,
  ) {}

  update({ count, state, firstPage }: ScanProgress): void {
    Object.assign(this, { count, state });
    this.store(0, firstPage);
  }

  /** One page is asked for at a time, so a drag of the scroll bar costs only where it ends. */
  async show(start: number, end: number): Promise<void> {
    this.inView = [start, Math.max(start, end - 1)].map((row) => Math.floor(row / PAGE));
    if (this.loading) return;
    this.loading = true;
    try {
      for (let index = this.missing(); index !== undefined; index = this.missing()) {
        this.store(index, await this.fetchPage(index));
        this.changed();
      }
    } finally {
      this.loading = false;
    }
  }

  private missing(): number | undefined {
    return this.inView.find((index) => index * PAGE < this.count && !this.loaded.has(index));
  }

  private store(index: number, page: ContractRow[]): void {
    page.forEach((row, at) => (this.rows[index * PAGE + at] = row));
    this.loaded.add(index);
    if (this.loaded.size <= MAX_PAGES) return;
    const [oldest] = [...this.loaded].filter((each) => each > 0 && !this.inView.includes(each));
    this.loaded.delete(oldest);
    this.rows.fill(undefined, oldest * PAGE, (oldest + 1) * PAGE);
  }
}
