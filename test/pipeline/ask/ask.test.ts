import { describe, expect, test } from "vitest";
import { isRightAnswer } from "../../../evaluators/questions/answers.ts";
import { builtInPrompt } from "../../../harness/prompts/prompt-files.ts";
import { answerQuestion } from "../../../pipeline/ask/graph.ts";
import { layoutEngine } from "../../../pipeline/engines/layout/engine.ts";
import { verify } from "../../../pipeline/retrieval/claims.ts";
import { passagesOf } from "../../../pipeline/retrieval/passages.ts";
import { intentOf, standalone } from "../../../pipeline/retrieval/router.ts";
import { searchIndex } from "../../../pipeline/retrieval/search.ts";
import { fillerOf } from "../../../pipeline/retrieval/words.ts";
import { documentOf } from "../../support/documents.ts";
import { claim, REPORTS } from "../../support/reports.ts";

const { prompt } = builtInPrompt("answer");

async function passagesIn(files) {
  const documents = await Promise.all(Object.entries(files).map(([file, text]) => documentOf(text, file)));
  return documents.flatMap((document) =>
    passagesOf(document).map((passage) => ({ ...passage, file: document.file, sha256: document.sha256 })),
  );
}

async function ask(question, { files = REPORTS, change = {} } = {}) {
  const passages = (await passagesIn(files)).map((passage) => ({ ...passage, ...change }));
  return answerQuestion(
    {
      engine: layoutEngine,
      index: searchIndex(passages, fillerOf(prompt)),
      prompt,
      locale: "en-US",
      repeat: 0,
      onCall: () => {},
    },
    question,
    [],
  );
}

describe("passages", () => {
  test("a table stays whole, with its section and the sentence that leads into it", async () => {
    expect((await passagesIn(REPORTS)).find(({ table }) => table)).toMatchObject({
      file: "mill.md",
      page: 1,
      section: "Results",
      quality: 1,
      text: "The figures are in thousands:\n2019  2018\nFlour sales  $1,496.5  $1,202.9\nFreight costs  44.1  56.7",
    });
  });

  test("a table that is long, or goes on over a page, repeats its header", async () => {
    const rows = (from, count) =>
      Array.from({ length: count }, (_, n) => `Depot ${"ABCDEFG"[n % 7]}     ${from + n}.50    ${from + n}.75\n`).join(
        "",
      );
    const passages = await passagesIn({
      "long.txt": `Site        Spring    Autumn\n${rows(100, 70)}\f${rows(300, 5)}`,
    });
    expect(passages.map(({ page, text, table }) => [page, text.split("\n")[0], table.rows.length])).toEqual(
      [1, 1, 2].map((page, n) => [page, "Site  Spring  Autumn", [60, 10, 5][n]]),
    );
    expect(passages[2].table.rows[0].cells[1]).toEqual({ header: "Autumn", text: "300.75" });
  });
});

describe("the layout engine's answers", () => {
  test.each([
    ["What were freight costs in 2018?", "lookup", "56.7"],
    ["How many people does Harbour Mill employ?", "lookup", "84"],
    ["When does cider pressing start?", "lookup", "Cider pressing starts in October."],
    ["In which year were freight costs highest?", "comparison", "2018"],
    ["Compare flour sales in 2018 and 2019", "comparison", "Flour sales: 2019 $1,496.5; 2018 $1,202.9"],
    ["Why did flour sales rise?", "analysis", "Flour sales rose because a second bakery chain signed a contract."],
  ])("%s", async (question, kind, answer) => {
    const answered = await ask(question);
    expect(answered).toMatchObject({ kind, answer, escalation: null });
    expect(REPORTS[answered.citations[0].file].replace(/\W/g, "")).toContain(
      answered.citations[0].quote.replace(/\W/g, ""),
    );
  });

  test("the three kinds of question get 3, 5 and 8 passages", async () => {
    const files = Object.fromEntries(Array.from({ length: 10 }, (_, n) => [`${n}.txt`, `Depot ${n} stores barley.`]));
    const asked = await Promise.all(
      ["Where is barley?", "Compare barley", "Explain barley"].map((question) => ask(question, { files })),
    );
    expect(asked.map(({ hits }) => hits.length)).toEqual([3, 5, 8]);
  });

  test.each([
    ["How many giraffes hibernate on the mill's roof?", {}, "No passage matches"],
    ["Should Harbour Mill cut freight costs or hire people?", {}, "do not settle"],
    ["What were freight costs in 2018?", { change: { quality: 0.5 } }, "poorly read"],
  ])("%s is escalated with the passages found", async (question, options, reason) => {
    expect(await ask(question, options)).toMatchObject({
      answer: null,
      escalation: expect.stringContaining(reason),
      citations: expect.arrayContaining([expect.objectContaining({ file: "mill.md" })]),
    });
  });
});

describe("verifying a claim", () => {
  const passages = [{ file: "a.md", page: 2, text: "2019  2018\nSales  $1,496.5  $1,202.9\nLoss  (20.0)  0" }];
  const row = [1, "Sales | $1,496.5 | $1,202.9"];
  const calculation = (operation, ...operands) => ({ operation, operands });

  test("a citation is the passage's own text, and code does the arithmetic", () => {
    const steps = [calculation("subtract", "$1,496.5", "1,202.9"), calculation("percent_of", "#1", "1,202.9")];
    expect(verify(claim("Up {1}, or {2}%, which is about 24%", [row], steps), passages, "en-US")).toEqual({
      text: "Up 293.6, or 24.41%, which is about 24%",
      citations: [{ file: "a.md", page: 2, quote: "Sales  $1,496.5  $1,202.9" }],
      faults: [],
    });
  });

  test.each([
    ["an invented quote", claim("It rose.", [[1, "Sales rose sharply"]]), "Quote 1 is not in passage 1"],
    ["a quote from no passage", claim("It rose.", [[2, "Sales"]]), "not in passage 2"],
    ["part of a number", claim("496", [[1, "496"]]), "Quote 1 is not in"],
    ["no quote", claim("It rose.", []), "cites nothing"],
    ["an invented number", claim("1,500", [row]), "in no quote"],
    ["a number that is only elsewhere in the passage", claim("1,496.5 in 2019", [row]), "in no quote"],
    ["arithmetic of its own", claim("293.7", [row], [calculation("subtract", "1,496.5", "1,202.9")]), "in no quote"],
    ["an invented operand", claim("{1}", [row], [calculation("add", "1,496.5", "7")]), "Calculation 1"],
    ["a division by zero", claim("{1}", [[1, "(20.0) 0"]], [calculation("divide", "(20.0)", "0")]), "Calculation 1"],
  ])("%s is caught", (_, given, fault) => {
    expect(verify(given, passages, "en-US").faults.join()).toContain(fault);
  });
});

test.each([
  ["and in 2018?", "What were flour sales in 2018?"],
  ["2017?", "What were flour sales in 2017?"],
  ["What about freight costs?", "What about freight costs (2019)?"],
  ["Who runs the orchard?", "Who runs the orchard?"],
])("after a question on 2019, %s is %s", (question, whole) => {
  expect(standalone(question, [{ question: "What were flour sales in 2019?", answer: "1" }], prompt)).toBe(whole);
});

test.each([
  ["Could you summarize these?", "summary"],
  ["Extract the line items", "extraction"],
  ["", "extraction"],
  ["What does the summary of results say?", "answer"],
])("%j asks for %s", (message, intent) => {
  expect(intentOf(message, prompt)).toBe(intent);
});

test.each([
  ["$1,496.5", "1496.50", true],
  ["$1,496.5", "It was $1,496.5 million in 2019.", true],
  ["$1.5 million", "1,500,000", true],
  ["$1.5 million", "$1.5 billion", false],
  ["(45)", "45", false],
  ["44.1", "44.1 or 56.7", false],
  ["2019", "2018", false],
  ["December 31, 2019", "2019-12-31", true],
  ["a second bakery chain signed", "A second bakery chain signed up.", true],
  ["within 30 days of the invoice", "within 60 days of the invoice", false],
  ["wheat", "It grinds wheat and rye for bakeries", false],
])("for the label %s, %s is right: %s", (label, answer, isRight) => {
  expect(isRightAnswer(label, answer, "en-US")).toBe(isRight);
});
