import { readFileSync, readlinkSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { initWorkspace } from "../../../harness/workspace/init.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import { pawl } from "../../support/cli.ts";
import { scratch } from "../../support/scratch.ts";

const read = (...steps) => readFileSync(join(...steps), "utf8");

test("init writes valid settings, and this repository's own prompts and workflows", () => {
  const home = scratch();
  initWorkspace(home);
  expect(openWorkspace(home).settings.engine).toBe("layout");
  for (const path of ["prompts/default/extract.yaml", ".github/workflows/pawl-nightly.yml"])
    expect(read(home, path)).toBe(read(path));
  expect(initWorkspace(home).filter(({ written }) => written)).toEqual([]);
});

test("init overwrites nothing, not even a broken link, and warns if .env would be committed", async () => {
  const mine = {
    ".gitignore": "out/\n",
    "prompts/default/extract.yaml": "a",
    ".github/workflows/pawl-nightly.yml": "b",
  };
  const home = scratch(mine);
  symlinkSync("elsewhere.yaml", join(home, "pawl.yaml"));
  const { code, stdout, stderr } = await pawl(home, ["init"]);
  expect(code).toBe(0);
  for (const [path, text] of Object.entries(mine)) expect(read(home, path)).toBe(text);
  expect(readlinkSync(join(home, "pawl.yaml"))).toBe("elsewhere.yaml");
  expect(stdout).toMatch(/wrote .github\/workflows\/pawl-pull-request.yml.*Kept as they were: pawl.yaml/s);
  expect(stderr).toContain("does not list .env");
});

test("in a subfolder, the workflows go to the top of the repository and point back at it", () => {
  const top = scratch({ ".git/HEAD": "", "a: b/notes.txt": "" });
  initWorkspace(join(top, "a: b"));
  expect(parse(read(top, ".github/workflows/pawl-pull-request.yml"))).toMatchObject({
    env: { WORKSPACE: "a: b" },
    on: { pull_request: { paths: ["a: b/pawl.yaml", "a: b/prompts/**", "a: b/datasets/**"] } },
  });
});
