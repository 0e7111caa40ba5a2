type Numbers = readonly number[] | Float32Array | Float64Array;

export function sumOf(values: Numbers): number {
  let sum = 0;
  for (let index = 0; index < values.length; index++) sum += values[index];
  return sum;
}

/** The first of equals. */
export function indexOfLargest(values: Numbers): number {
  let best = 0;
  for (let index = 1; index < values.length; index++) if (values[index] > values[best]) best = index;
  return best;
}

/** These two take lists that are too long to spread into `Math.max`. */
export const largest = (values: Numbers): number => (values as number[]).reduce((a, b) => Math.max(a, b));
export const smallest = (values: Numbers): number => (values as number[]).reduce((a, b) => Math.min(a, b));

/** The groups come in the order of their first items. */
export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

export function groupedBy<Item>(items: Iterable<Item>, keyOf: (item: Item) => unknown): Item[][] {
  return [...groupBy(items, keyOf).values()];
}
