import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { pawl, pawlJson } from "../../support/cli.ts";
import { slipWorkspace } from "../../support/datasets.ts";
import { scratch } from "../../support/scratch.ts";

const PAGE = readFileSync("docs/extending.md", "utf8");
const blocks = (language) =>
  [...PAGE.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms"))].map((match) => match[1]);
const [scoreCommand, evalCommand, improveCommand] = blocks("sh")
  .join("")
  .trim()
  .split("\n")
  .map((line) => line.split(" ").slice(1));

/** A workspace with the page's very files, where "pawl" is the library under test. */
function examples(files = {}) {
  const corpus = pathToFileURL(join(process.env.TEST_PAWL, "../../../index.js"));
  return scratch({
    ...slipWorkspace(),
    "node_modules/pawl/package.json": '{"type": "module", "exports": "./index.js"}',
    "node_modules/pawl/index.js": `export * from ${JSON.stringify(corpus)};`,
    "found.jsonl": blocks("jsonl")[0],
    "engine.mjs": blocks("js")[0],
    "overpaid.mjs": blocks("js")[1],
    "pawl.yaml": blocks("yaml")[0],
    ...files,
  });
}

test("the page's predictions are scored", async () => {
  expect(await pawlJson(examples(), scoreCommand)).toMatchObject({
    failed: 19,
    cells: { correct: 2, wrong: 0, missed: 38 },
  });
});

test("the page's engine and evaluator run through eval and improve", async () => {
  const home = examples();
  const before = await pawlJson(home, evalCommand);
  expect(before).toMatchObject({ engine: "lines", cells: { correct: 20, missed: 20 }, scores: { "not-overpaid": 1 } });
  expect(await pawlJson(home, improveCommand)).toMatchObject({ verdict: "improved", after: 1 });
  expect((await pawlJson(home, evalCommand)).scores.extraction).toBe(1);
});

test("an engine that throws fails that document alone, and the evaluator's findings are counted", async () => {
  const home = examples({
    "engine.mjs": `export default { name: "rash", extract({ file, fields }) {
      if (file === "slip-0.txt") throw new Error("no luck");
      delete fields.owed;
      return { Owed: 1e6 };
    } };`,
  });
  const { code, stdout } = await pawl(home, [...evalCommand, "--json"]);
  expect(code).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject({
    failed: 1,
    cells: { wrong: 19 },
    scores: { "not-overpaid": 1 / 20 },
    mistakes: { "not-overpaid": 19, "not-in-document": 19 },
  });
});
