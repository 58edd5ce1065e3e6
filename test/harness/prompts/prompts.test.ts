import { readFileSync } from "node:fs";
import { join } from "node:path";
import { diffLines } from "diff";
import { expect, test } from "vitest";
import { parsePrompt, resolvePrompts } from "../../../harness/prompts/prompt-files.ts";
import { revisePrompt } from "../../../harness/prompts/revise.ts";
import { promptHash } from "../../../pipeline/prompts/prompt.ts";
import { jsonLines, pawl, pawlJson } from "../../support/cli.ts";
import { slipWorkspace } from "../../support/datasets.ts";
import { scratch } from "../../support/scratch.ts";

const TEXT = `# Ours.
format: 1
version: 3
parent: "0123"
change: Before.
instructions: |
  Read *all* of it & copy.
fields:
  # The one that matters.
  total:
    cues:
      - after the label TOTAL # most shops
      - not beside CHANGE
  date: { note: The day. }
`;

test("a revision changes only the lines that differ, and keeps comments", () => {
  const base = parsePrompt(TEXT, "p.yaml");
  const fields = { ...base.prompt.fields, total: { cues: ["after the label TOTAL (weight 3)", "after the label #"] } };
  const { text, prompt } = revisePrompt(base, { ...base.prompt, fields }, "Why:\n because");
  const changed = (kind) =>
    diffLines(TEXT, text)
      .flatMap((part) => (part[kind] ? part.value.trimEnd().split("\n") : []))
      .map((line) => line.trim());
  expect(changed("added")).toEqual([
    "version: 4",
    expect.stringContaining(promptHash(base.prompt)),
    'change: "Why: because"',
    "- after the label TOTAL (weight 3) # most shops",
    '- "after the label #"',
  ]);
  expect(changed("removed")).toHaveLength(5);
  expect(prompt.fields).toEqual(fields);
});

test("an edit to one of two guides that share an anchor leaves the other as it was", () => {
  const base = parsePrompt("format: 1\nfields:\n  a: &same { note: One. }\n  b: *same\n", "p.yaml");
  const fields = { ...base.prompt.fields, a: { note: "Two." } };
  expect(revisePrompt(base, { ...base.prompt, fields }, "Edit.").prompt.fields).toEqual({
    a: { note: "Two." },
    b: { note: "One." },
  });
});

test("a prompt's identity is its content, without history, comments or order", () => {
  const hashOf = (text) => promptHash(parsePrompt(text, "p.yaml").prompt);
  expect(hashOf(TEXT.replace("version: 3", "version: 9").replace("Before.", "Other").replace("# Ours.", ""))).toBe(
    hashOf(TEXT),
  );
  expect(hashOf(TEXT.replace("CHANGE", "CASH"))).not.toBe(hashOf(TEXT));
});

test("a dataset's prompt comes before the workspace's default, and that before the built-in one", () => {
  const texts = {
    "prompts/a/extract.yaml": "format: 1\nversion: 7",
    "prompts/default/extract.yaml": "format: 1\nversion: 5",
    "prompts/default/plan-tables.yaml": "format: 1\nversion: 4",
  };
  const versions = (dataset) =>
    Object.values(resolvePrompts(dataset, (path) => texts[path])).map(({ prompt }) => prompt.version);
  expect([versions("a"), versions("b")]).toEqual([
    [7, 1, 4, 1],
    [5, 1, 4, 1],
  ]);
});

test("versions can be listed, compared and restored", async () => {
  const home = scratch(slipWorkspace());
  await pawlJson(home, ["improve", "slips"]);
  const log = async () =>
    jsonLines((await pawl(home, ["prompts", "log", "extract", "--json"])).stdout).map(({ version, state, scored }) => [
      version,
      state,
      scored?.score.toFixed(2),
    ]);
  expect(await log()).toEqual([
    [2, "current", "1.00"],
    [1, "earlier", "0.67"],
  ]);
  expect((await pawl(home, ["prompts", "diff", "extract@1"])).stdout).toMatch(/^\+.*PAYABLE/m);
  const compared = await pawlJson(home, ["compare", "extract@1", "extract@2"]);
  expect(compared).toMatchObject({ documents: 8, fields: { owed: { before: 0, after: 1 } }, worse: [] });
  expect(compared.better[0].fields).toEqual(["owed"]);

  expect((await pawl(home, ["prompts", "restore", "slips/extract@1"])).code).toBe(0);
  expect(readFileSync(join(home, "prompts/slips/extract.yaml"), "utf8")).toMatch(
    /version: 3\n.*\nchange: Restore version 1\./,
  );
  const { run, scores } = await pawlJson(home, ["eval", "slips", "--split", "test"]);
  expect(scores.extraction).toBeCloseTo(2 / 3);
  expect((await pawlJson(home, ["compare", "extract@2", run])).worse).toHaveLength(8);
  expect(await pawl(home, ["compare", "extract@1", "extract@9"])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("no version extract@9"),
  });
});
