/** How many of the items come before the first that is not `early`. They must be in that order. */
export function countWhile<Item>(items: Item[], early: (item: Item) => boolean): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (early(items[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}
