import { damaged, type Message } from './wire';

/** Past this many entries inside one another, a table is filled from its start instead. */
const MAX_ENTRIES_UNDER_WAY = 100;

/** One of a package's tables. An entry is decoded once, and may refer to earlier ones only. */
export class InternedTable<T> {
  private readonly places: number[];
  private readonly entries: (T | undefined)[];
  private visible: number;
  private filled = 0;
  private underWay = 0;

  constructor(
    private readonly noun: string,
    pkg: Message,
    field: number,
    private readonly decode: (place: number) => T,
  ) {
    this.places = pkg.places(field);
    this.visible = this.places.length;
    this.entries = new Array<T | undefined>(this.visible);
  }

  at(index: number): T {
    if (!(index < this.visible)) throw damaged(`it refers to a missing ${this.noun} (${index})`);
    return this.entries[index] ?? this.fill(index);
  }

  private fill(index: number): T {
    const { visible } = this;
    this.underWay++;
    try {
      if (this.underWay === MAX_ENTRIES_UNDER_WAY) {
        for (; this.filled < index; this.filled++) this.at(this.filled);
      }
      this.visible = index;
      return (this.entries[index] = this.decode(this.places[index]));
    } finally {
      this.visible = visible;
      this.underWay--;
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
