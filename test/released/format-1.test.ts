import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { connect } from "../../harness/store/sqlite-driver.ts";
import { jsonLines, pawl, pawlJson, readJsonLines } from "../support/cli.ts";
import { AFTER, BEFORE, CORRECTED, stored, WAITING } from "../support/format-1.ts";

describe("a workspace of format 1", () => {
  test("keeps its settings, labels and prompts", async () => {
    const run = await pawlJson(stored(), ["eval"]);
    expect(run).toMatchObject({ dataset: "notes", documents: 17, failed: 0, cells: { correct: 33, wrong: 1 } });
  });

  test("keeps its runs, its prompt versions and its search", async () => {
    const home = stored();
    const { scores } = await pawlJson(home, ["compare", BEFORE, AFTER]);
    expect(scores.extraction).toMatchObject({ before: 0.5, after: 1 });
    const versions = jsonLines((await pawl(home, ["prompts", "log", "extract", "--json"])).stdout);
    expect(versions.map(({ version, scored }) => [version, scored.score])).toEqual([
      [2, 1],
      [1, 0.5],
    ]);
    const report = await pawl(home, ["report", "--out", "report"]);
    expect(report).toMatchObject({ code: 0, stderr: "" });
    expect(readFileSync(join(home, "report", "data", "catalog.js"), "utf8")).toContain("The gain is proven");
  });

  test("keeps its audit log and its threads", async () => {
    const home = stored();
    expect((await pawl(home, ["audit", CORRECTED])).stdout).toContain("fixture");
    expect(await pawlJson(home, ["replay", WAITING])).toMatchObject({ file: "waiting.txt", differences: [] });
    expect(await pawlJson(home, ["thread", "list"])).toMatchObject({ thread: "first", facts: 1 });
  });

  test("resumes the document that waits for review", async () => {
    const home = stored();
    expect(await pawlJson(home, ["review", "list"])).toMatchObject({ id: WAITING, problems: ["total is above 500"] });
    expect((await pawl(home, ["review", "resolve", WAITING, "--by", "test", "--set", "total=90.50"])).code).toBe(0);
    expect(readJsonLines(join(home, "datasets", "notes", "labels.jsonl")).at(-1)).toMatchObject({
      values: { number: "DN-152", total: 90.5 },
      corrected: true,
    });
  });
});

describe("a newer format", () => {
  test.each([
    ["pawl.yaml", ["eval"]],
    ["datasets/notes/dataset.yaml", ["eval"]],
    ["prompts/notes/extract.yaml", ["eval"]],
    [`.pawl/runs/${AFTER}/run.json`, ["compare", BEFORE, AFTER]],
  ])("in %s is refused by name", async (file, args) => {
    const home = stored();
    const newer = readFileSync(join(home, file), "utf8").replace(/(format"?: ?)1/, (_, key) => `${key}2`);
    writeFileSync(join(home, file), newer);
    const { code, stderr } = await pawl(home, args);
    expect(code).toBe(2);
    expect(stderr).toContain(file);
    expect(stderr).toContain("Upgrade Pawl");
    expect(readFileSync(join(home, file), "utf8")).toBe(newer);
  });

  test("in the store is refused by name", async () => {
    const home = stored();
    const store = connect(join(home, ".pawl", "store.sqlite"), 0);
    store.prepare("insert into kysely_migration values ('999-later', '2999-01-01T00:00:00.000Z')").run();
    store.close();
    const { code, stderr } = await pawl(home, ["review", "list"]);
    expect(code).toBe(2);
    expect(stderr).toMatch(/store\.sqlite.*Upgrade Pawl/);
  });
});
