import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { join, resolve } from "node:path";

/** Compiles the command once, into a folder of this test run's own, so that tests never see a stale `dist`. */
export default function build() {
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
