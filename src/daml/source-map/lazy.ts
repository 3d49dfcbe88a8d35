import { once } from '../lf/interned';

/** The same object, but for some properties that are worked out on first use. */
export function overriding<T extends object>(
  base: T,
  properties: { [K in keyof T]?: () => T[K] },
): T {
  const entries = Object.entries<unknown>(properties).map(([key, compute]) => [
    key,
    { get: once(compute as () => unknown), enumerable: true },
  ]);
  return Object.create(base, Object.fromEntries(entries)) as T;
}

/** A module has thousands of values, and a run reads few: each is changed when it is first read. */
class ChangedMap<T> implements ReadonlyMap<string, T> {
  private readonly changed = new Map<string, T>();

  constructor(
    private readonly base: ReadonlyMap<string, T>,
    private readonly change: (value: T, name: string) => T,
  ) {}

  get size(): number {
    return this.base.size;
  }

  has(name: string): boolean {
    return this.base.has(name);
  }

  get(name: string): T | undefined {
    if (!this.changed.has(name) && this.has(name)) {
      this.changed.set(name, this.change(this.base.get(name)!, name));
    }
    return this.changed.get(name);
  }

  private whole(): Map<string, T> {
    return new Map([...this.keys()].map((name) => [name, this.get(name)!]));
  }

  keys(): MapIterator<string> {
    return this.base.keys();
  }

  values(): MapIterator<T> {
    return this.whole().values();
  }

  entries(): MapIterator<[string, T]> {
    return this.whole().entries();
  }

  [Symbol.iterator](): MapIterator<[string, T]> {
    return this.entries();
  }

  forEach(visit: (value: T, name: string, map: ReadonlyMap<string, T>) => void): void {
    this.whole().forEach(visit);
  }
}

export const mapLazily = <T>(
  map: ReadonlyMap<string, T>,
  change: (value: T, name: string) => T,
): ReadonlyMap<string, T> => new ChangedMap(map, change);
