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

/** An entry of the wrong shape counts as absent. */
export function lookUp<T>(cache: Cache, key: CacheKey, shape: z.ZodType<T>): T | undefined {
  const stored = cache.get(key);
  return stored === undefined ? undefined : shape.safeParse(stored).data;
}

/** Failures are thrown past the cache, so it never holds one. */
export async function cached<T>(
  cache: Cache,
  key: CacheKey,
  shape: z.ZodType<T>,
  compute: () => Promise<T>,
): Promise<T> {
  const stored = lookUp(cache, key, shape);
  if (stored !== undefined) return stored;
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

/** A key's value in a map, computed and put there if it is missing. */
export function remembered<K, V extends NonNullable<unknown>>(known: Map<K, V>, key: K, compute: (key: K) => V): V {
  let value = known.get(key);
  if (value === undefined) {
    value = compute(key);
    known.set(key, value);
  }
  return value;
}

export function once<V>(compute: () => V): () => V {
  let result: { value: V } | undefined;
  return () => {
    result ??= { value: compute() };
    return result.value;
  };
}
