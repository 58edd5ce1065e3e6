import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { jsonText, shown, writeAtomic } from "../../harness/files/files.ts";
import { readJson } from "../../harness/files/json-files.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import { SetupError } from "../../pipeline/base/errors.ts";
import { BUNDLE, bundledFile, pageHtml } from "../bundle.ts";
import type { Catalog } from "../views/catalog.ts";
import { reportContents } from "./contents.ts";

/** The list of what earlier reports wrote in a folder. Nothing else there is ever replaced or removed. */
export const MANIFEST = "pawl-report.json";

const manifestSchema = z.object({
  format: z.literal(1),
  files: z.array(z.string().regex(/^(?:data\/(?:\w+\/)?)?\w[\w.-]*$/)),
});

/** A page that is opened from disk may not fetch, but it may load scripts. */
function dataScript(key: string, data: unknown): string {
  return `pawlData(${JSON.stringify(key)}, JSON.parse(${JSON.stringify(JSON.stringify(data))}));\n`;
}

/** Writes the dashboard as static files, in place of any report that the folder has. */
export async function writeReport(
  workspace: Workspace,
  folder: string,
  { values = false, onProgress }: { values?: boolean; onProgress?: (done: number, total: number) => void } = {},
): Promise<Catalog> {
  const { catalog, contents } = reportContents(workspace, values);
  const files = new Map<string, () => string | Promise<string>>();
  for (const name of Object.keys(BUNDLE)) {
    const text = bundledFile(name);
    files.set(name, () => text);
  }
  for (const [key, make] of contents) files.set(`data/${key}.js`, async () => dataScript(key, await make()));
  files.set("index.html", () => pageHtml({ writtenAt: new Date().toISOString() }));

  const manifest = join(folder, MANIFEST);
  const earlier = new Set(existsSync(manifest) ? readJson(manifest, manifestSchema).files : []);
  const foreign = [...files.keys()].find((name) => !earlier.has(name) && existsSync(join(folder, name)));
  if (foreign) {
    throw new SetupError(
      `${shown(join(folder, foreign))}: Pawl did not write this file, and will not replace it. Give --out a folder of its own.`,
    );
  }
  const list = (names: Iterable<string>) => writeAtomic(manifest, jsonText({ format: 1, files: [...new Set(names)] }));
  // Listed first, so that the next report can clear up after one that was broken off.
  list([...earlier, ...files.keys()]);
  for (const name of earlier) if (!files.has(name)) rmSync(join(folder, name), { force: true });
  let done = 0;
  for (const [name, make] of files) {
    writeAtomic(join(folder, name), await make());
    onProgress?.(++done, files.size);
  }
  list(files.keys());
  return catalog;
}
