/** Many lists of numbers in two flat arrays, which the garbage collector need not look into. */
export interface NumberLists {
  /** List `n` is `items[starts[n]]` up to `items[starts[n + 1]]`. Both arrays may have room to spare. */
  starts: Int32Array;
  items: Int32Array;
  /** How many lists are closed. */
  count: number;
  /** How many items there are, with those of the list that is still open. */
  size: number;
}

export function emptyLists(): NumberLists {
  return { starts: new Int32Array(16), items: new Int32Array(16), count: 0, size: 0 };
}

function doubled(numbers: Int32Array): Int32Array {
  const larger = new Int32Array(2 * numbers.length);
  larger.set(numbers);
  return larger;
}

/** Adds to the open list. */
export function addItem(lists: NumberLists, item: number): void {
  if (lists.size === lists.items.length) lists.items = doubled(lists.items);
  lists.items[lists.size++] = item;
}

/** Closes the open list, and gives its number. */
export function closeList(lists: NumberLists): number {
  if (lists.count + 1 === lists.starts.length) lists.starts = doubled(lists.starts);
  lists.starts[lists.count + 1] = lists.size;
  return lists.count++;
}

export function listAt({ starts, items }: NumberLists, list: number): Int32Array {
  return items.subarray(starts[list], starts[list + 1]);
}

/** For each number below `count`, the lists that have it. */
export function invert(lists: NumberLists, count: number): NumberLists {
  const starts = new Int32Array(count + 1);
  for (let at = 0; at < lists.size; at++) (starts[(lists.items[at] as number) + 1] as number)++;
  for (let item = 0; item < count; item++) (starts[item + 1] as number) += starts[item] as number;
  const [next, items] = [starts.slice(), new Int32Array(lists.size)];
  for (let list = 0; list < lists.count; list++) {
    for (let at = lists.starts[list] as number; at < (lists.starts[list + 1] as number); at++)
      items[(next[lists.items[at] as number] as number)++] = list;
  }
  return { starts, items, count, size: lists.size };
}
