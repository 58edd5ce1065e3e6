import pMap from "p-map";

/** As `Promise.all`, but a failure waits for the others, so that nothing is left writing to what is closed next. */
export async function allFinished<T extends readonly unknown[] | []>(promises: T) {
  await Promise.allSettled(promises);
  return Promise.all(promises);
}

/** Maps a few at a time. After a failure nothing new starts, and work in flight is finished and so kept. */
export async function mapToEnd<T, R>(
  items: Iterable<T>,
  map: (item: T) => Promise<R>,
  concurrency: number,
): Promise<R[]> {
  const errors: unknown[] = [];
  const results = await pMap(
    items,
    (item) => (errors.length ? undefined : map(item).catch((error) => void errors.push(error))),
    { concurrency },
  );
  if (errors.length) throw errors[0];
  return results as R[];
}
