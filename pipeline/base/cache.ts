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
