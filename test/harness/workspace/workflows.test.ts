import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { pawl } from "../../support/cli.ts";
import { commandWorkspace } from "../../support/own-engine.ts";
import { scratch } from "../../support/scratch.ts";

test("the pull-request workflow watches the engine's files, and check names any that it lacks", async () => {
  const files = Object.entries({ ...commandWorkspace(), "lib/rates.json": "" }).map(([name, text]) => [
    `evals/${name}`,
    text,
  ]);
  const top = scratch({ ...Object.fromEntries(files), ".git/HEAD": "" });
  const home = join(top, "evals");
  await pawl(home, ["init"]);
  expect(
    parse(readFileSync(join(top, ".github/workflows/pawl-pull-request.yml"), "utf8")).on.pull_request.paths,
  ).toEqual(["pawl.yaml", "prompts/**", "datasets/**", "app/prompt.md", "app/*.cjs"].map((path) => `evals/${path}`));
  expect((await pawl(home, ["check"])).stderr).not.toContain("does not run");
  writeFileSync(join(home, "pawl.yaml"), commandWorkspace({ engine: { watch: ["lib"] } })["pawl.yaml"]);
  expect((await pawl(home, ["check"])).stderr).toContain('Add under its "paths": "evals/lib/**"');
});
