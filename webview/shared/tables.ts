import { html, nothing, type PropertyValues } from 'lit';
import { customElement, property, state } from 'lit/decorators.js';
import { LightElement, type Content } from './light-element';

export interface Column<Row> {
  /** Empty for a column of icons or actions. */
  title: string;
  cell(row: Row): Content;
  /** In a virtual table, a CSS grid track such as `90px` or `2fr`. */
  width?: string;
  align?: 'end';
  /** Left out when the panel is narrow. */
  optional?: boolean;
}

const classOf = ({ align, optional }: Column<never>): string =>
  `${align ?? ''} ${optional ? 'optional' : ''}`;

const titleOf = ({ title }: Column<never>): Content =>
  title || html`<span class="visually-hidden">More</span>`;

// A table would otherwise break "Confirms" in two to make room for its neighbour.
const UNBROKEN_LENGTH = 14;

function cellView<Row>(column: Column<Row>, row: Row): Content {
  const content = column.cell(row);
  const isShort = typeof content === 'string' && content.length <= UNBROKEN_LENGTH;
  return html`<td class="${classOf(column)} ${isShort || !column.title ? 'unbroken' : ''}">
    ${content}
  </td>`;
}

/** For up to a few hundred rows, which may be of any height. */
export function table<Row>(label: string, columns: Column<Row>[], rows: readonly Row[]): Content {
  return html`<table aria-label=${label}>
    <thead>
      <tr>
        ${columns.map((each) => html`<th scope="col" class=${classOf(each)}>${titleOf(each)}</th>`)}
      </tr>
    </thead>
    <tbody>
      ${rows.map(
        (row) =>
          html`<tr>
            ${columns.map((each) => cellView(each, row))}
          </tr>`,
      )}
    </tbody>
  </table>`;
}

export interface VirtualTableOptions<Row> {
  label: string;
  columns: Column<Row>[];
  /** A hole is a row that has not been loaded yet. */
  rows: readonly (Row | undefined)[];
  /** How many there are in all, where `rows` holds only some. */
  count?: number;
  isSelected?(row: Row): boolean;
  select?(row: Row): unknown;
  /** Told which rows are in view, so that they can be loaded. `end` is exclusive. */
  onRange?(start: number, end: number): unknown;
}

const ROW_HEIGHT = 26;
const OVERSCAN = 8;

@customElement('virtual-table')
export class VirtualTable<Row> extends LightElement {
  @property({ attribute: false }) options!: VirtualTableOptions<Row>;
  @state() private firstInView = 0;
  @state() private rowsInView = 40;
  private reported = '';
  private shift = 0;
  private readonly resizes = new ResizeObserver(() => {
    this.rowsInView = Math.ceil(this.clientHeight / ROW_HEIGHT);
  });

  override connectedCallback(): void {
    super.connectedCallback();
    this.resizes.observe(this);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.resizes.disconnect();
  }

  private get count(): number {
    return this.options.count ?? this.options.rows.length;
  }

  private get range(): [start: number, end: number] {
    const end = Math.min(this.count, this.firstInView + this.rowsInView + OVERSCAN);
    return [Math.max(0, Math.min(this.firstInView, end - this.rowsInView) - OVERSCAN), end];
  }

  /** Rows that arrive above those being read must not move them. */
  protected override willUpdate(changed: PropertyValues<this>): void {
    const anchor = this.firstInView > 0 && changed.get('options')?.rows[this.firstInView];
    const now = anchor ? this.options.rows.indexOf(anchor) : -1;
    this.shift = now < 0 ? 0 : now - this.firstInView;
    this.firstInView += this.shift;
  }

  protected override updated(): void {
    if (this.shift) this.firstElementChild?.scrollBy(0, this.shift * ROW_HEIGHT);
    const range = this.range;
    if (String(range) === this.reported) return;
    this.reported = String(range);
    this.options.onRange?.(...range);
  }

  private move(event: KeyboardEvent): void {
    const { rows, isSelected, select } = this.options;
    const page = this.rowsInView - 2;
    const steps = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page };
    const step = { ...steps, Home: -Infinity, End: Infinity }[event.key];
    if (step === undefined || !select) return;
    event.preventDefault();
    const from = rows.findIndex((row) => row !== undefined && isSelected?.(row));
    const to = Math.max(0, Math.min(this.count - 1, from + step));
    const grid = event.currentTarget as HTMLElement;
    const lowest = (to + 2) * ROW_HEIGHT - grid.clientHeight;
    grid.scrollTop = Math.min(to * ROW_HEIGHT, Math.max(grid.scrollTop, lowest));
    const row = rows[to];
    if (row !== undefined) select(row);
  }

  private rowView(index: number): Content {
    const { rows, columns, isSelected, select } = this.options;
    const row = rows[index];
    return html`<div
      role="row"
      aria-rowindex=${index + 2}
      aria-selected=${select ? row !== undefined && Boolean(isSelected?.(row)) : nothing}
      @click=${() => row !== undefined && select?.(row)}
    >
      ${columns.map(
        (each) =>
          html`<div role="gridcell" class=${classOf(each)}>
            ${row === undefined ? html`<span class="muted">…</span>` : each.cell(row)}
          </div>`,
      )}
    </div>`;
  }

  protected override render(): Content {
    const { label, columns } = this.options;
    const [start, end] = this.range;
    const tracks = (shown: Column<Row>[]): string =>
      shown.map(({ width = '1fr' }) => `minmax(0, ${width})`).join(' ');
    const essential = columns.filter(({ optional }) => !optional);
    return html`<div
      role="grid"
      tabindex="0"
      aria-label=${label}
      aria-rowcount=${this.count + 1}
      .style=${`--row: ${ROW_HEIGHT}px; --wide: ${tracks(columns)}; --narrow: ${tracks(essential)}`}
      @keydown=${this.move}
      @scroll=${(event: Event) => {
        this.firstInView = Math.floor((event.target as HTMLElement).scrollTop / ROW_HEIGHT);
      }}
    >
      <div role="row" class="head" aria-rowindex="1">
        ${columns.map(
          (each) =>
            html`<div role="columnheader" class=${classOf(each)} title=${each.title || nothing}>
              ${titleOf(each)}
            </div>`,
        )}
      </div>
      <div
        role="rowgroup"
        .style=${`height: ${this.count * ROW_HEIGHT}px; padding-top: ${start * ROW_HEIGHT}px`}
      >
        ${Array.from({ length: end - start }, (_, offset) => this.rowView(start + offset))}
      </div>
    </div>`;
  }
}

/** For any number of one-line rows; only those in view are in the page. */
export const virtualTable = <Row>(options: VirtualTableOptions<Row>): Content =>
  html`<virtual-table .options=${options}></virtual-table>`;
