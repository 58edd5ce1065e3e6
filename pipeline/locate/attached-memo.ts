/** Something that keeps what has been worked out about it. */
export interface HasMemo {
  memo: unknown[];
}

/** What everything starts with. Its own memo comes with the first result, and with no room to spare. */
export const EMPTY_MEMO: unknown[] = [];

/**
 * Makes a `memoize` for one kind of object, which keeps each result on the object. A WeakMap would hold every page
 * until the next full collection, and a batch has hundreds of thousands of phrases.
 */
export function attachedMemo<K extends HasMemo>() {
  let slots = 0;
  return <V extends NonNullable<unknown> | null>(compute: (key: K) => V): ((key: K) => V) => {
    const slot = slots++;
    return (key) => {
      if (key.memo === EMPTY_MEMO) key.memo = new Array(slots);
      if (key.memo[slot] === undefined) key.memo[slot] = compute(key);
      return key.memo[slot] as V;
    };
  };
}
