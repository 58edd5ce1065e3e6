import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { pawlJson } from "../support/cli.ts";
import { slipWorkspace } from "../support/datasets.ts";
import { scratch } from "../support/scratch.ts";

test("improve learns where a value stands, and writes the next version of the prompt", async () => {
  const home = scratch(slipWorkspace());
  const result = await pawlJson(home, ["improve", "slips"]);
  expect(result).toMatchObject({ verdict: "improved", score: "extraction", after: 1, pullRequest: null });
  expect(result.before).toBeCloseTo(2 / 3);
  expect(result.changed).toContain("prompts/slips/extract.yaml");
  expect(readFileSync(join(home, "prompts/slips/extract.yaml"), "utf8")).toMatch(/version: 2[\s\S]*PAYABLE/);
  expect((await pawlJson(home, ["eval", "slips"])).scores.extraction).toBe(1);
});
