import type { z } from "zod";

export interface CacheKey {
  /** The SHA-256 of the one document that the entry is about, so that it can be erased with it. */
  document: string | null;
  name: string;
}

export interface Cache {
  get(key: CacheKey): unknown;
  set(key: CacheKey, value: unknown): void;
}

export const noCache: Cache = { get: () => undefined, set: () => {} };

/** Failures are thrown past the cache, so it never holds one. An entry of the wrong shape counts as absent. */
export async function cached<T>(
  cache: Cache,
  key: CacheKey,
  shape: z.ZodType<T>,
  compute: () => Promise<T>,
): Promise<T> {
  const stored = shape.safeParse(cache.get(key));
  if (stored.success) return stored.data;
  const value = await compute();
  cache.set(key, value);
  return value;
}

/** Computes a value once for each key, for as long as the key lives. */
export function memoize<K extends object, V>(compute: (key: K) => V): (key: K) => V {
  const values = new WeakMap<K, V>();
  return (key) => {
    const known = values.get(key);
    if (known !== undefined || values.has(key)) return known as V;
    const value = compute(key);
    values.set(key, value);
    return value;
  };
}

export function once<V>(compute: () => V): () => V {
  let result: { value: V } | undefined;
  return () => {
    result ??= { value: compute() };
    return result.value;
  };
}
