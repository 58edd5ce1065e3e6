import { useEffect, useState } from "preact/hooks";

export type View =
  | "overview"
  | "compare"
  | "documents"
  | "document"
  | "optimization"
  | "review"
  | "labels"
  | "settle"
  | "extract"
  | "health";
export type Params = Record<string, string | undefined>;

/** Routes live in the fragment, so that they work from disk and under any path. */
export function link(view: View, params: Params = {}): string {
  const query = new URLSearchParams(Object.entries(params).flatMap(([key, value]) => (value ? [[key, value]] : [])));
  return `#/${view}${query.size ? `?${query}` : ""}`;
}

export function go(view: View, params: Params = {}): void {
  location.hash = link(view, params);
}

/** For a change that the Back button should pass over. */
export function replace(view: View, params: Params = {}): void {
  location.replace(link(view, params));
}

export function useRoute(): { view: string; params: Params } {
  const [hash, setHash] = useState(location.hash);
  useEffect(() => {
    const follow = () => setHash(location.hash);
    follow();
    addEventListener("hashchange", follow);
    return () => removeEventListener("hashchange", follow);
  }, []);
  const [, view, query] = /^#?\/?([^?]*)\??(.*)$/s.exec(hash) ?? [];
  return { view: view || "overview", params: Object.fromEntries(new URLSearchParams(query)) };
}
