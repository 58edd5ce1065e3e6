import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { packagedPath } from "../harness/files/installation.ts";

const DATASET = "invoices";
const home = mkdtempSync(join(tmpdir(), "pawl-demo-"));

function step(explanation: string, args: string[]): void {
  console.log(`\n${"=".repeat(100)}\n${explanation}\n\n$ pawl ${args.join(" ")}\n`);
  // Whatever keys the environment holds, the demonstration stays on this machine.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(LANGSMITH_|LANGCHAIN_|GITHUB_|DATABASE_URL)/.test(name)),
  );
  const { status } = spawnSync(process.execPath, [packagedPath("dist", "scripts", "cli", "main.js"), ...args], {
    cwd: home,
    env,
    stdio: "inherit",
  });
  if (status !== 0) process.exit(status ?? 2);
}

for (const folder of [join("datasets", DATASET), join("prompts", "default")])
  cpSync(packagedPath(folder), join(home, folder), { recursive: true });
console.log(`Working in a scratch copy of the synthetic ${DATASET}: ${home}`);
console.log("The engine is layout, which needs no key and is not a language model.");

step("1. Score the default prompts.", ["eval", DATASET]);
step("2. Search for better ones. With --pr, the report that follows would be a pull request.", ["improve", DATASET]);
step("3. The diff that its reviewer would read.", ["prompts", "diff", "extract@1", "extract@2"]);
step("4. Score the new prompts.", ["eval", DATASET, "--against", "last-good"]);
step("5. Write the dashboard as static files.", ["report", "--out", join(home, "report")]);
