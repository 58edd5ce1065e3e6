import { WRITTEN_AT } from "../base/site.ts";

const arrived = new Map<string, unknown>();

// Each of a report's data files is a script that makes one call of this.
Object.assign(window, { pawlData: (key: string, data: unknown) => arrived.set(key, data) });

export function reportFile<T>(key: string): Promise<T> {
  return new Promise((resolve, reject) => {
    const script = document.createElement("script");
    // A host's cache must not mix two nights' reports.
    script.src = `data/${key}.js?${encodeURIComponent(WRITTEN_AT ?? "")}`;
    const settle = () => {
      script.remove();
      if (arrived.has(key)) resolve(arrived.get(key) as T);
      else reject(new Error(`data/${key}.js is missing from this report. Copy the whole folder, or write it again.`));
      arrived.delete(key);
    };
    script.onload = settle;
    script.onerror = settle;
    document.head.append(script);
  });
}
