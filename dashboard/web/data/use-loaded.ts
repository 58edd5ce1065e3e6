import { useLayoutEffect, useState } from "preact/hooks";
import { messageOf } from "../../../pipeline/base/errors.ts";

export type Loaded<T> = { state: "loading" } | { state: "failed"; error: string } | { state: "ready"; data: T };

/**
 * Loads what `key` names, and never gives one key's data under another. A change of `revision` loads it again, and
 * what is there stays until then.
 */
export function useLoaded<T>(key: string, load: () => Promise<T>, revision: unknown = null): Loaded<T> {
  const [latest, setLatest] = useState<{ key: string; loaded: Loaded<T> } | null>(null);
  useLayoutEffect(() => {
    let isWanted = true;
    const settle = (loaded: Loaded<T>) => isWanted && setLatest({ key, loaded });
    load().then(
      (data) => settle({ state: "ready", data }),
      (error) => settle({ state: "failed", error: messageOf(error) }),
    );
    return () => {
      isWanted = false;
    };
  }, [key, revision]);
  return latest?.key === key ? latest.loaded : { state: "loading" };
}
