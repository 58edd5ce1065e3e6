import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { findInputs } from "../../../harness/buckets/find-inputs.ts";
import { indexDocuments } from "../../../harness/questions/index-documents.ts";
import { withRunner } from "../../../harness/runner/runner.ts";
import { withStorage } from "../../../harness/store/storage.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import { jsonLines, pawl, pawlJson } from "../../support/cli.ts";
import { onBothDatabases } from "../../support/databases.ts";
import { datasetFiles } from "../../support/datasets.ts";
import { dataIn, modelServer } from "../../support/model-server.ts";
import { NOTE_FIELDS, WHOLE_NOTE, waiting } from "../../support/notes.ts";
import { claim, inFolder, passageWith, REPORTS } from "../../support/reports.ts";
import { scratch, writeFiles } from "../../support/scratch.ts";
import { serve } from "../../support/server.ts";

const corpus = (files = {}) => scratch({ "pawl.yaml": "", ...inFolder("reports", REPORTS), ...files });
const ask = (home, question, args = [], env = {}) => pawlJson(home, ["ask", question, "--in", "reports", ...args], env);
const OPENAI = ["--engine", "openai"];

onBothDatabases("ask", (envFor) => {
  test("a thread carries a follow-up between runs, masked, and apart from other threads", async () => {
    const [home, env] = [corpus(), await envFor()];
    expect(await ask(home, "What were flour sales in 2019?", ["--thread", "mill"], env)).toMatchObject({
      status: "answered",
      answer: "$1,496.5",
      citations: [{ file: "mill.md", page: 1 }],
    });
    expect((await ask(home, "What is the deposit account number?", ["--thread", "bank"], env)).answer).toContain(
      "12345678901",
    );
    expect((await ask(home, "and in 2018?", ["--thread", "mill"], env)).answer).toBe("$1,202.9");
    const facts = () =>
      withStorage(openWorkspace(home, env), async (storage) =>
        (await storage.store()).selectFrom("thread_facts").select(["thread", "answer"]).orderBy("id").execute(),
      );
    expect((await facts())[1]).toEqual({ thread: "bank", answer: expect.stringContaining("•••") });

    expect(jsonLines((await pawl(home, ["thread", "list", "--json"], env)).stdout)).toMatchObject([
      { thread: "bank", facts: 1 },
      { thread: "mill", facts: 2 },
    ]);
    await pawl(home, ["thread", "delete", "bank"], env);
    expect((await facts()).map(({ thread }) => thread)).toEqual(["mill", "mill"]);
    await pawl(home, ["erase", "reports/mill.md", "--by", "officer"], env);
    expect(await facts()).toEqual([]);
  });

  test("an escalated question waits once, with its passages, and a person's answer is then given", async () => {
    const [home, env] = [corpus(), await envFor()];
    const question = "Should Harbour Mill cut freight costs or hire people?";
    const { status, review } = await ask(home, question, [], env);
    await ask(home, question, [], env);
    expect([status, await waiting(home, env)]).toMatchObject([
      "escalated",
      [{ id: review, file: question, problems: expect.arrayContaining([expect.stringContaining("mill.md, page 1")]) }],
    ]);
    expect((await pawl(home, ["review", "resolve", review, "--by", "reviewer-a"], env)).stderr).toContain(
      "--set answer=",
    );
    await pawl(home, ["review", "resolve", review, "--set", "answer=Neither.", "--by", "reviewer-a"], env);
    expect(await ask(home, question, [], env)).toMatchObject({
      status: "answered",
      answer: "Neither.",
      by: "reviewer-a",
    });
  });
});

test("only changed files are read again, and one that cannot be read is left out", async () => {
  const home = corpus({ "reports/empty.txt": "" });
  const warn = vi.fn();
  const filesRead = () =>
    withRunner(openWorkspace(home), { warn }, async (runner) => {
      const read = vi.fn(runner.read);
      await indexDocuments({ ...runner, read }, await findInputs(runner.workspace, [join(home, "reports")]));
      return read.mock.calls.map(([{ file }]) => file).filter((file) => file !== "empty.txt");
    });
  expect(await filesRead()).toHaveLength(3);
  writeFiles(home, { "reports/orchard.md": "Pears now." });
  expect(await filesRead()).toEqual(["orchard.md"]);
  expect(warn.mock.calls[0][0]).toContain("empty.txt");
});

test("it filters by dataset or by format", async () => {
  const home = corpus({
    ...datasetFiles("notes", { fields: NOTE_FIELDS }),
    "reports/note.txt": WHOLE_NOTE,
    "reports/acme.md": "# Acme\n\nAcme has 99 shops.\n",
  });
  const filesFor = async (kind) => (await ask(home, "Acme?", ["--kind", kind])).citations.map(({ file }) => file);
  expect([await filesFor("notes"), await filesFor("markdown")]).toEqual([["note.txt"], ["acme.md"]]);
  expect((await pawl(home, ["ask", "Acme?", "--in", "reports", "--kind", "note"])).stderr).toContain(
    'Did you mean "notes"?',
  );
});

describe("with a model", () => {
  const ROW = "Flour sales  $1,496.5  $1,202.9";
  const subtraction = [{ operation: "subtract", operands: ["1,496.5", "1,202.9"] }];

  test("an invented quote and an invented number are caught, and the third reply is given", async () => {
    const { env, requests } = await modelServer(({ user }) => {
      const passage = passageWith(user, ROW);
      return [
        claim("It rose.", [[passage, "Flour sales soared"]]),
        claim("By 300.", [[passage, ROW]]),
        claim("By {1}.", [[passage, ROW]], subtraction),
      ][requests.length - 1];
    });
    expect(await ask(corpus(), "What is the difference in flour sales?", OPENAI, env)).toMatchObject({
      status: "answered",
      answer: "By 293.6.",
      citations: [{ file: "mill.md", quote: ROW }],
    });
    expect(requests[2].user).toMatch(/Quote 1 is not in passage[\s\S]*numbers are in no quote/);
  });

  test.each([
    ["keeps inventing", () => claim("By 300.", [[1, "Flour sales soared"]]), "No answer could be verified", 3],
    ["says that it is not settled", () => ({ ...claim("", []), settled: false }), "do not settle", 1],
  ])("a model that %s gives no answer", async (_, reply, reason, calls) => {
    const { env, requests } = await modelServer(reply);
    expect(await ask(corpus(), "Why did flour sales rise?", OPENAI, env)).toMatchObject({
      status: "escalated",
      answer: null,
      reason: expect.stringContaining(reason),
    });
    expect(requests).toHaveLength(calls);
  });

  test("embeddings find what shares no word with the question, and are made once", async () => {
    const inputs = [];
    const server = createServer(async (request, response) => {
      const { input } = await json(request);
      inputs.push(...input);
      const data = input.map((text, index) => ({ index, embedding: /fruit|apples/.test(text) ? [1, 0] : [0, 1] }));
      response
        .writeHead(200, { "content-type": "application/json" })
        .end(JSON.stringify({ data, usage: { prompt_tokens: 5 } }));
    });
    await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
    onTestFinished(() => void server.close());
    const env = { OPENAI_API_KEY: "key", OPENAI_BASE_URL: `http://127.0.0.1:${server.address().port}/v1` };
    const home = corpus({ "pawl.yaml": "ask: { embeddingModel: embedder }\n" });
    expect((await ask(home, "fruit harvest?", [], env)).citations[0].file).toBe("orchard.md");
    inputs.length = 0;
    await ask(home, "fruit yield?", [], env);
    expect(inputs).toEqual(["fruit yield?"]);
  });

  test("a summary drops what is not supported, and is made again only when a source or the prompt changes", async () => {
    const point = (text, quote, user) => ({
      field: null,
      text,
      quotes: [{ passage: passageWith(user, "84 people"), quote }],
      calculations: [],
    });
    const { env, requests } = await modelServer(({ user }) => ({
      points: [point("It has 84 staff.", "employs 84 people", user), point("It has 9 mills.", "two sites", user)],
    }));
    const home = corpus();
    const summarize = () => pawlJson(home, ["summarize", "reports", ...OPENAI], env);
    expect(await summarize()).toMatchObject({
      summary: "It has 84 staff.",
      unsupported: 1,
      points: [{ citations: [{ file: "mill.md", page: 1, quote: "employs 84 people" }] }],
    });
    const asked = [requests.length];
    for (const change of [
      {},
      { "reports/orchard.md": "Pears now." },
      { "prompts/default/summarize.yaml": "format: 1\ninstructions: Be brief.\n" },
    ]) {
      writeFiles(home, change);
      await summarize();
      asked.push(requests.length);
    }
    expect(asked).toEqual([3, 3, 6, 9]);
  });

  test("a long text is summarized in parts, into the shape of a JSON Schema", async () => {
    const schema = {
      type: "object",
      properties: { depots: { type: "array", items: { type: "object", properties: { tonnes: { type: "number" } } } } },
    };
    const files = Object.fromEntries(
      [1, 2, 3].map((n) => [
        `depots/${n}.txt`,
        `This depot holds ${n}00 tonnes. ${"The weather was mild. ".repeat(12)}`,
      ]),
    );
    const { env, requests } = await modelServer(({ user }) => ({
      points: dataIn(user, "PASSAGE").map((text, n) => ({
        field: `depots[${n + 1}].tonnes`,
        text: /\d00/.exec(text)[0],
        quotes: [{ passage: n + 1, quote: /holds \d+ tonnes/.exec(text)[0] }],
        calculations: [],
      })),
    }));
    const home = scratch({
      ...files,
      "shape.json": JSON.stringify(schema),
      "pawl.yaml": "openai: { rangeCharacters: 400 }\n",
    });
    const { values, points } = await pawlJson(home, ["summarize", "depots", "--schema", "shape.json", ...OPENAI], env);
    expect([values, points[2].field, points[2].citations[0].file, requests.length]).toEqual([
      { depots: [{ tonnes: 100 }, { tonnes: 200 }, { tonnes: 300 }] },
      "depots[3].tonnes",
      "3.txt",
      4,
    ]);
  });
});

test("the layout engine summarizes by quoting, as prose or in a shape", async () => {
  const home = corpus({
    "note.txt": WHOLE_NOTE,
    "shape.json": JSON.stringify({
      type: "object",
      properties: { total: { type: "number" }, risk: { type: "string" } },
    }),
  });
  const { points } = await pawlJson(home, ["summarize", "reports"]);
  expect(new Set(points.map(({ citations }) => citations[0].file))).toEqual(new Set(Object.keys(REPORTS)));
  expect(await pawlJson(home, ["summarize", "note.txt", "--schema", "shape.json"])).toMatchObject({
    values: { total: 12.5, risk: null },
    points: [{ field: "total", citations: [{ quote: "12.50" }] }],
  });
});

test("one route answers, summarizes and extracts, and a thread keeps its files", async () => {
  const server = await serve(corpus(datasetFiles("notes", { fields: NOTE_FIELDS })));
  const send = async (fields, files = {}) => (await server.upload(files, fields, { path: "/api/messages" })).json();
  expect(await send({ message: "What were flour sales in 2019?", thread: "a" }, REPORTS)).toMatchObject({
    intent: "answer",
    text: "$1,496.5",
    content: { citations: [{ file: "mill.md" }] },
  });
  expect((await send({ message: "and in 2018?", thread: "a" })).text).toBe("$1,202.9");
  expect(await send({ message: "Summarize them", thread: "a" })).toMatchObject({
    intent: "summary",
    text: expect.stringContaining("apples"),
  });
  expect((await send({ message: "and in 2018?", thread: "b" })).error).toContain("no documents");
  expect(await send({ message: "Extract this", dataset: "notes" }, { "a.txt": WHOLE_NOTE })).toMatchObject({
    intent: "extraction",
    text: expect.stringContaining("1 accepted"),
    content: { records: [{ values: { total: 12.5 } }] },
  });
});

describe("a dataset of questions", () => {
  const CROPS =
    "barley millet quinoa lentil cotton sesame papaya radish turnip walnut almond carrot celery garlic ginger tomato potato banana cherry orange".split(
      " ",
    );
  const splitOf = (n) => (n < 8 ? "train" : n < 12 ? "dev" : "test");
  const files = (questionFor) => ({
    "datasets/crops/dataset.yaml": "format: 1\nlocale: en-US\n",
    "datasets/crops/questions.jsonl": CROPS.map((crop, n) =>
      JSON.stringify({ question: questionFor(crop), answer: `${100 + n}`, file: `${crop}.txt`, split: splitOf(n) }),
    ).join("\n"),
    ...Object.fromEntries(
      CROPS.map((crop, n) => [
        `datasets/crops/documents/${crop}.txt`,
        `The ${crop} weight came to ${100 + n} tonnes after ${300 + n} were lost in the long wet spring.\n`,
      ]),
    ),
  });

  test("eval scores it, and improve learns the layout engine's cues through the gate", async () => {
    const home = scratch(files((crop) => `What is the ${crop} weight?`));
    expect((await pawlJson(home, ["check", "crops"])).errors).toEqual([]);
    expect(await pawlJson(home, ["eval", "crops"])).toMatchObject({
      documents: 20,
      scores: { answer: 0, retrieval: 1, first_page: 1, support: 1 },
    });
    expect(await pawlJson(home, ["improve", "crops"])).toMatchObject({
      verdict: "improved",
      score: "answer",
      before: 0,
      after: 1,
      changed: ["prompts/crops/answer.yaml"],
    });
    expect((await pawlJson(home, ["ask", "What is the walnut weight?", "--in", "crops"])).answer).toBe("109");
    expect((await pawlJson(home, ["compare", "answer@1", "answer@2"])).better).toHaveLength(8);
  });

  test("reflection rewrites the prompt that a model answers by", async () => {
    const RULE = "Give what remained, never what was lost.";
    const { env } = await modelServer(({ purpose, system, user }) => {
      if (purpose === "reflect")
        return { edits: [{ field: null, mistake: "It gives the loss.", add: RULE, remove: null }] };
      const [sentence, kept, lost] = /came to (\d+) tonnes after (\d+)/.exec(dataIn(user, "PASSAGE")[0]);
      return system.includes(RULE)
        ? claim(kept, [[1, sentence]])
        : claim(user.includes("was refused") ? lost : "999", [[1, sentence]]);
    });
    const home = scratch({
      ...files((crop) => `What is the ${crop} weight?`),
      "pawl.yaml": "engine: openai\nimprove: { rounds: 1 }\n",
    });
    expect((await pawlJson(home, ["eval", "crops", "--split", "test"], env)).scores).toMatchObject({
      answer: 0,
      support: 0,
    });
    expect(await pawlJson(home, ["improve", "crops"], env)).toMatchObject({ verdict: "improved", after: 1 });
    expect(readFileSync(join(home, "prompts/crops/answer.yaml"), "utf8")).toContain(RULE);
  });
});
