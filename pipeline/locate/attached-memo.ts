/** Something that keeps what has been worked out about it. */
export interface Noted {
  notes: unknown[];
}

/** What everything starts with. Its own notes come with the first one, and with no room to spare. */
export const NO_NOTES: unknown[] = [];

/**
 * Makes a `memoize` for one kind of object, which keeps each result on the object. A WeakMap would hold every page
 * until the next full collection, and a batch has hundreds of thousands of phrases.
 */
export function notebook<K extends Noted>() {
  let slots = 0;
  return <V extends NonNullable<unknown> | null>(compute: (key: K) => V): ((key: K) => V) => {
    const slot = slots++;
    return (key) => {
      if (key.notes === NO_NOTES) key.notes = new Array(slots);
      if (key.notes[slot] === undefined) key.notes[slot] = compute(key);
      return key.notes[slot] as V;
    };
  };
}
