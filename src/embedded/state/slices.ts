// Loops over whole tables, which give way so that other clients are answered meanwhile.
import { Turn } from '../../core/base/turns';

/** All loops of one `Slices` share its turns. */
export class Slices {
  private readonly turn = new Turn();

  async each<Item>(items: Item[], visit: (item: Item) => void): Promise<void> {
    for (let at = 0; at < items.length; at++) {
      visit(items[at]);
      if (at % 64 === 0 && this.turn.isOver) await this.turn.next();
    }
  }

  async map<Item, Result>(items: Item[], convert: (item: Item) => Result): Promise<Result[]> {
    const results: Result[] = [];
    await this.each(items, (item) => results.push(convert(item)));
    return results;
  }
}
