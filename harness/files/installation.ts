import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";

const manifest = createRequire(import.meta.url).resolve("pawl/package.json");

/** A file that ships with Pawl, whether it runs from source or from `dist`. */
export function packagedPath(...steps: string[]): string {
  return join(dirname(manifest), ...steps);
}

export const VERSION = String(JSON.parse(readFileSync(manifest, "utf8")).version);
