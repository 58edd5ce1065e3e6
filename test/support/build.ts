import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { build as viteBuild } from "vite";
import { writeAtomic } from "../../harness/files/files.ts";
import { packagedPath } from "../../harness/files/installation.ts";

/** Brings `dist/web` up to date. Each file is replaced whole, since a server may be reading it. */
async function buildBundle() {
  const built = await viteBuild({ configFile: packagedPath("vite.config.ts"), build: { write: false } });
  for (const { fileName, code, source } of [built].flat().flatMap(({ output }) => output))
    writeAtomic(packagedPath("dist/web", fileName), code ?? source);
}

/** Compiles the command once, into a folder of this test run's own, so that tests never see a stale `dist`. */
export default async function build() {
  await buildBundle();
  const folder = resolve(".test-build", String(process.pid));
  const tsc = resolve("node_modules/typescript/bin/tsc");
  execFileSync(
    process.execPath,
    [tsc, "-p", "tsconfig.build.json", "--outDir", folder, "--noCheck", "--declaration", "false"],
    { stdio: "inherit" },
  );
  process.env.TEST_PAWL = join(folder, "scripts/cli/main.js");
  return () => rmSync(folder, { recursive: true, force: true });
}
