import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { jsonLines, pawl, pawlJson } from "../support/cli.ts";
import { slips } from "../support/datasets.ts";
import { NO_GIT_SETTINGS, withOrigin } from "../support/git.ts";
import { githubServer } from "../support/github-server.ts";
import { modelWorkspace, REMEDIES, slipModel } from "../support/model-runs.ts";
import { extraction, fault, modelServer } from "../support/model-server.ts";
import { recordsIn } from "../support/notes.ts";
import { scratch, writeFiles } from "../support/scratch.ts";

const EXTRACT = "prompts/slips/extract.yaml";
const price = (input) => ({ input, output: 4 * input });
const PRICES = { large: price(10), small: price(1), twin: price(1), dear: price(20), poor: price(0.5) };

/** `small` is right once its prompt has a rule, `poor` never is, and the others always are. */
async function world({ test: size = 12, files = {}, ...settings } = {}) {
  const retired = new Set();
  const server = await modelServer((asked) => {
    const { model } = asked.body;
    if (retired.has(model)) return fault.http(404, { code: "model_not_found" });
    if (model === "poor" && asked.purpose === "extract") return extraction(asked.schema, { shop: "Voucher", owed: 1 });
    return slipModel(asked, model === "small" ? ["extract"] : []);
  });
  const documents = slips({ train: 6, dev: 2, test: size });
  const all = { model: "large", prices: PRICES, improve: { margin: 0.2 }, ...settings };
  const home = scratch({ ...modelWorkspace({ documents, settings: all }), ...files });
  const env = { ...server.env, OPENAI_MODEL: "" };
  const modelsAsked = (purpose) => [
    ...new Set(server.requests.filter((one) => one.purpose === purpose).map(({ body }) => body.model)),
  ];
  const switchTo = (model, ...flags) => pawlJson(home, ["improve", "--switch-to", model, ...flags], env);
  return { home, env, server, retired, modelsAsked, switchTo, prompt: () => readFileSync(join(home, EXTRACT), "utf8") };
}

test("a cheap model is tuned by the current one, proven no worse, and then used", async () => {
  const { home, env, server, switchTo, prompt, modelsAsked } = await world();
  const { verdict, reason } = await switchTo("small");
  expect([verdict, modelsAsked("reflect")]).toEqual(["cheaper", ["large"]]);
  expect(reason).toContain("A thousand documents cost 14 before, and 1.4 after.");
  for (const part of ["model: small", "change: Switch to small, and revise the instructions.", REMEDIES.extract])
    expect(prompt()).toContain(part);

  server.requests.length = 0;
  expect(await pawlJson(home, ["eval", "--no-cache"], env)).toMatchObject({
    model: "small",
    scores: { extraction: 1 },
  });
  await pawlJson(home, ["extract", "datasets/slips/documents/slip-0.txt", "--as", "slips", "--out", "out"], env);
  expect(new Set(server.requests.map(({ body }) => body.model))).toEqual(new Set(["small"]));
  expect(recordsIn(home)["slip-0.txt"].values.owed).toBe(20.25);
  expect((await pawl(home, ["improve", "--switch-to", "small"], env)).stderr).toContain("runs on small already");
});

test.each([
  ["twin", {}, "cheaper", "It costs less and is proven no worse"],
  ["twin", { improve: {} }, "unproven", "may be lower by more than the margin of 0.01"],
  ["twin", { prices: {} }, "unproven", "is missing"],
  ["dear", {}, "unproven", "neither proven better nor cheaper"],
  ["poor", {}, "rejected", "owed fell"],
  ["dear", { model: "poor" }, "improved", "The gain is proven"],
])("a switch to %s with %j is %s", async (model, settings, verdict, reason) => {
  const result = await (await world(settings)).switchTo(model);
  expect(result).toMatchObject({ verdict, reason: expect.stringContaining(reason) });
  expect(result.changed).toEqual(["cheaper", "improved"].includes(verdict) ? [EXTRACT] : []);
});

test("a retired model is stood in for by its last run", async () => {
  const { home, env, retired, switchTo, modelsAsked } = await world();
  retired.add("large");
  await expect(switchTo("small")).rejects.toThrow("no stored run has its scores");
  retired.clear();
  await pawlJson(home, ["eval"], env);
  retired.add("large");
  const { stdout } = await pawl(home, ["improve", "--switch-to", "small"], env);
  expect(stdout).toMatch(/cheaper.*can no longer be asked/s);
  expect(modelsAsked("reflect")).toEqual(["small"]);
});

test("a retired model's cost at another price is not compared", async () => {
  const { home, env, retired, switchTo } = await world();
  await pawlJson(home, ["eval"], env);
  retired.add("large");
  const settings = { engine: "openai", model: "large", improve: { margin: 0.2 } };
  writeFiles(home, { "pawl.yaml": JSON.stringify({ ...settings, prices: { ...PRICES, large: price(0.1) } }) });
  expect(await switchTo("twin")).toMatchObject({ verdict: "unproven", reason: expect.stringContaining("has changed") });
});

test("the pull request has a branch of its own, the costs, and a word on a variable that would undo it", async () => {
  const { home, env } = await world();
  const github = await githubServer({ origin: withOrigin(home) });
  await pawlJson(home, ["improve", "--switch-to", "twin", "--pr"], {
    ...env,
    ...github.env,
    ...NO_GIT_SETTINGS,
    OPENAI_MODEL: "large",
  });
  const [{ title, body, head }] = github.pulls;
  expect([title, head.ref]).toEqual([
    "Switch slips to twin: extraction 1.000 → 1.000, 14 → 1.4 a thousand",
    "pawl/slips-on-twin",
  ]);
  expect(body).toMatch(
    /Verdict: cheaper.*OPENAI.?_MODEL is set to `large`.*\| cost \| 0.014 \| 0.0014 \| × 0.1 \|.*--switch-to twin/s,
  );
});

test("a flag beats the variable, which beats the prompt and says so", async () => {
  const { home, env } = await world({ model: undefined, files: { [EXTRACT]: "format: 1\nmodel: twin\n" } });
  const run = (flags, variable = "") =>
    pawl(home, ["eval", "--split", "dev", ...flags], { ...env, OPENAI_MODEL: variable });
  expect(await run([])).toMatchObject({ stdout: expect.stringContaining("(twin)"), stderr: "" });
  const { stdout, stderr } = await run([], "dear");
  expect(stdout).toMatch(/\(dear\).*in place of the prompt's twin/s);
  expect(stderr).toBe("warning: OPENAI_MODEL sets the model to dear, in place of twin, which the prompt names.\n");
  expect(await run(["--model", "large"], "dear")).toMatchObject({
    stdout: expect.stringContaining("(large)"),
    stderr: "",
  });
});

test("in a mixed batch, each dataset's documents go to the model that its prompt names", async () => {
  const { home, env, modelsAsked } = await world({ files: { [EXTRACT]: "format: 1\nmodel: twin\n" } });
  const server = await modelServer((asked) =>
    asked.purpose === "classify" ? { reason: "", kind: "slips" } : slipModel(asked),
  );
  const args = ["extract", "datasets/slips/documents/slip-0.txt", "--out", "out"];
  const { stdout } = await pawl(home, args, { ...env, OPENAI_BASE_URL: server.env.OPENAI_BASE_URL });
  expect(server.requests.map(({ purpose, body }) => `${purpose} ${body.model}`).sort()).toEqual([
    "classify large",
    "extract twin",
    "plan-tables twin",
  ]);
  expect([stdout.includes("(twin)"), modelsAsked("extract")]).toEqual([true, []]);
});

test("models are scored side by side, at today's prices even from the cache, and none becomes the last good run", async () => {
  const { home, env, server } = await world({ test: 4 });
  const command = ["eval", "--split", "test", "--models", "large, twin,poor"];
  const lines = async () => jsonLines((await pawl(home, [...command, "--json"], env)).stdout);
  const first = await lines();
  expect(first.map(({ model, scores, perDocument }) => [model, scores.extraction, perDocument.cost])).toEqual([
    ["large", 1, expect.closeTo(0.014, 9)],
    ["twin", 1, expect.closeTo(0.0014, 9)],
    ["poor", 0, expect.closeTo(0.0007, 9)],
  ]);
  const { stdout } = await pawl(home, command, env);
  expect([...stdout.matchAll(/(\w+) \*/g)].map(([, name]) => name)).toEqual(["twin", "poor"]);
  expect((await pawl(home, ["compare", first[0].run, first[1].run])).stdout).toMatch(
    /cost +0.014 +0.0014 +× 0.1\n *median time/,
  );

  const asked = server.requests.length;
  writeFiles(home, { "pawl.yaml": JSON.stringify({ engine: "openai", model: "large", prices: { large: price(5) } }) });
  expect((await lines()).map(({ perDocument }) => perDocument.cost)).toEqual([expect.closeTo(0.007, 9), null, null]);
  expect(server.requests).toHaveLength(asked);
  expect((await pawlJson(home, ["eval", "--split", "test", "--against", "last-good"], env)).against.run).toBe(null);
});

test.each([
  ["eval", "--models"],
  ["improve", "--switch-to"],
])("%s %s needs the openai engine", async (command, flag) => {
  const { home, env } = await world({ engine: "layout" });
  expect((await pawl(home, [command, flag, "small"], env)).stderr).toContain(`${flag} is for the openai engine`);
});
