const { needsToken, writtenAt } = document.documentElement.dataset;

/** When the report was written. Null on a live server. */
export const WRITTEN_AT = writtenAt ?? null;
export const IS_LIVE = WRITTEN_AT === null;
export const NEEDS_TOKEN = needsToken === "true";

const unsaved = new Map<string, string>();

/** A browser may refuse storage, to a page on disk above all. Then a choice lasts until the page is closed. */
export function remembered(name: string, where: "localStorage" | "sessionStorage" = "localStorage") {
  const key = `pawl.${name}`;
  return {
    get(): string {
      try {
        return unsaved.get(key) ?? window[where].getItem(key) ?? "";
      } catch {
        return "";
      }
    },
    set(value: string): void {
      try {
        window[where].setItem(key, value);
      } catch {
        unsaved.set(key, value);
      }
    },
  };
}
