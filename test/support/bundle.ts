import { build } from "vite";
import { writeAtomic } from "../../harness/files/files.ts";
import { packagedPath } from "../../harness/files/installation.ts";

/** Brings `dist/web` up to date. Each file is replaced whole, since other test files may be serving it. */
export async function buildBundle() {
  const built = await build({ configFile: packagedPath("vite.config.ts"), build: { write: false } });
  for (const { fileName, code, source } of [built].flat().flatMap(({ output }) => output))
    writeAtomic(packagedPath("dist/web", fileName), code ?? source);
}
