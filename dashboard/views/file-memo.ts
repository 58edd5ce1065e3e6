import { statSync } from "node:fs";

/** Keeps the latest `size` results of `read`, each for as long as its file is unchanged. */
export function fileMemo<T>(size: number, read: (path: string, part: string) => T): (path: string, part?: string) => T {
  const kept = new Map<string, { stamp: string; value: T }>();
  return (path, part = "") => {
    const stats = statSync(path, { throwIfNoEntry: false });
    const [key, stamp] = [`${path}\0${part}`, `${stats?.ino} ${stats?.size} ${stats?.ctimeMs}`];
    const known = kept.get(key);
    const entry = known?.stamp === stamp ? known : { stamp, value: read(path, part) };
    kept.delete(key);
    kept.set(key, entry);
    const [oldest] = kept.keys();
    if (kept.size > size && oldest) kept.delete(oldest);
    return entry.value;
  };
}
