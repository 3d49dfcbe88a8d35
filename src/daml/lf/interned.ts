import { damaged, tooDeep, type Message } from './wire';

/** With this many levels being decoded inside one another, a table is filled from its start. */
const MAX_LEVELS_UNDER_WAY = 500;

/** One of a package's tables. An entry is decoded once, and may refer to earlier ones only. */
export class InternedTable<T> {
  private readonly places: number[];
  private readonly entries: (T | undefined)[];
  /** How deep each entry would nest, were the entries that it refers to written out in it. */
  private readonly heights: Uint32Array;
  private visible: number;
  private filled = 0;
  private levelsUnderWay = 0;
  private tallest = 0;

  constructor(
    private readonly noun: string,
    pkg: Message,
    field: number,
    private readonly decode: (place: number) => T,
    private readonly maxHeight = Infinity,
  ) {
    this.places = pkg.places(field);
    this.visible = this.places.length;
    this.entries = new Array<T | undefined>(this.visible);
    this.heights = new Uint32Array(this.visible);
  }

  /** `depth` is that of the message which refers to the entry. */
  at(index: number, depth = 0): T {
    if (!(index < this.visible)) throw damaged(`it refers to a missing ${this.noun} (${index})`);
    const entry = this.entries[index] ?? this.fill(index, depth);
    this.tallest = Math.max(this.tallest, depth + this.heights[index]);
    return entry;
  }

  private fill(index: number, depth: number): T {
    const { visible, tallest } = this;
    this.levelsUnderWay += depth;
    try {
      if (this.levelsUnderWay > MAX_LEVELS_UNDER_WAY) {
        for (; this.filled < index; this.filled++) this.at(this.filled);
      }
      this.visible = index;
      this.tallest = 0;
      const entry = this.decode(this.places[index]);
      if (this.tallest > this.maxHeight) throw tooDeep(this.maxHeight);
      this.heights[index] = this.tallest;
      return (this.entries[index] = entry);
    } finally {
      this.visible = visible;
      this.tallest = tallest;
      this.levelsUnderWay -= depth;
    }
  }
}

export function once<T>(compute: () => T): () => T {
  let value: T | undefined;
  return () => (value ??= compute());
}

/** From a table of names and numbers, the name of each number. */
export const namesByNumber = <Name extends string>(
  numbers: Record<Name, number>,
): ReadonlyMap<number, Name> =>
  new Map(Object.entries<number>(numbers).map(([name, number]) => [number, name as Name]));
