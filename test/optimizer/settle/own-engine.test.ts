import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { pawlJson } from "../../support/cli.ts";
import { datasetFiles } from "../../support/datasets.ts";
import { edits } from "../../support/model-runs.ts";
import { modelServer } from "../../support/model-server.ts";
import { commandWorkspace, RULE, script } from "../../support/own-engine.ts";
import { scratch, writeFiles } from "../../support/scratch.ts";
import {
  ALL_SLIPS,
  answer,
  answerAll,
  labelsIn,
  rightly,
  rightValue,
  start,
  UNLABELLED,
  unprovenWorkspace,
} from "../../support/settling.ts";

const FIELDS = { shop: { type: "text" }, owed: { type: "money" } };
const PROMPT = "Read the slip.\n";
const printing = (change) => `const isCandidate = prompt.includes(${JSON.stringify(RULE)});
  ${change}; console.log(JSON.stringify(values));`;

async function unprovenScript({ change = "", inbox = UNLABELLED.slice(0, 30), fields = FIELDS }) {
  const settings = { sizes: { train: 0, dev: 0, test: 0 }, improve: { reflectionModel: "thinker" } };
  const home = scratch({
    ...unprovenWorkspace(inbox),
    ...commandWorkspace({ ...settings, prompt: PROMPT, ending: printing(change) }),
    ...datasetFiles("slips", { fields }, ALL_SLIPS.slice(0, 8)),
  });
  const model = await modelServer(() => edits({ field: "owed", add: RULE }));
  expect((await pawlJson(home, ["improve"], model.env)).verdict).toBe("unproven");
  return home;
}

test("a candidate that gives the same wrong values on many documents loses on each", async () => {
  const home = await unprovenScript({
    fields: { ...FIELDS, number: { type: "id" } },
    inbox: UNLABELLED.slice(0, 50).map((one, index) => (index < 10 ? one : { ...one, text: `${one.text}Hard\n` })),
    change: `if (text.includes("Hard")) Object.assign(values, isCandidate
      ? { number: "A1", owed: 0 } : { owed: /Payable +(.+)/.exec(text)[1] })`,
  });
  const end = await answerAll(home, await start(home), (one) => rightValue(one) ?? null);
  expect(end).toMatchObject({ verdict: "rejected", changed: [] });
});

test("after the engine's code has changed, the verdict is on what the new code gives", async () => {
  const home = await unprovenScript({});
  const { questions } = await start(home);
  const reversed = `values.owed = isCandidate ? 0 : /Payable +(.+)/.exec(text)[1]`;
  writeFiles(home, { "app/extract.cjs": script(printing(reversed)) });
  const next = await answer(home, rightly(questions));
  expect(next).toMatchObject({ verdict: "unproven", questions: questions.map(({ file }) => ({ file })) });
  expect(labelsIn(home)).toHaveLength(10);
  expect((await answerAll(home, next, rightValue)).reason).toContain("shown to be worse");
  expect(readFileSync(join(home, "app/prompt.md"), "utf8")).toBe(PROMPT);
});

test("answers outlast a change of code that leaves their questions as they were, even without the inbox", async () => {
  const home = await unprovenScript({});
  const { questions } = await start(home);
  await answer(home, rightly(questions.slice(0, 5)));
  rmSync(join(home, "inbox"), { recursive: true });
  writeFiles(home, { "app/helper.cjs": "" });
  expect((await pawlJson(home, ["settle", "slips"])).questions.slice(0, 5)).toEqual(questions.slice(5));
  expect(await answer(home, rightly(questions.slice(5, 8)))).toMatchObject({ verdict: "improved", answers: 8 });
});

test("a field that is marked critical after the first draw is guarded", async () => {
  const inbox = UNLABELLED.slice(0, 40).map((one, index) => (index % 4 ? one : { ...one, text: `${one.text}Hard\n` }));
  const home = await unprovenScript({ inbox, change: `if (isCandidate && text.includes("Hard")) values.shop = "X"` });
  const first = await start(home);
  writeFiles(home, datasetFiles("slips", { fields: { ...FIELDS, shop: { type: "text", critical: true } } }));
  expect(await answerAll(home, first, rightValue)).toMatchObject({
    verdict: "rejected",
    reason: expect.stringContaining("A guard failed: shop is worse"),
  });
});
