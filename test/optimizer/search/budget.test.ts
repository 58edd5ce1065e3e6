import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { listRuns } from "../../../harness/runs/run-files.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import { createBudget } from "../../../optimizer/search/budget.ts";
import { pawl, startPawl } from "../../support/cli.ts";
import { slips } from "../../support/datasets.ts";
import { edits, improveSlips, modelWorkspace, REMEDIES, slipModel } from "../../support/model-runs.ts";
import { fault, modelServer } from "../../support/model-server.ts";
import { scratch } from "../../support/scratch.ts";

const SIZES = { train: 12, dev: 3, test: 6 };
/** Each call of the test server then costs 1.1. */
const PRICE = { input: 1000, output: 1000 };

/** Reflection mends the shop in two more train slips each round, for longer than any budget here lasts. */
function endlessModel(reply = (answer) => answer) {
  let rounds = 0;
  return modelServer((asked) => {
    if (asked.purpose === "reflect") {
      const step = { field: "shop", add: `Look ${"very ".repeat(++rounds)}hard.` };
      return reply(edits({ field: "owed", add: REMEDIES.extract }, step), asked);
    }
    const place = slips(SIZES).findIndex(({ values }) => asked.user.includes(values.shop));
    const isMended = place >= SIZES.train || asked.system.includes(`Look ${"very ".repeat(1 + (place >> 1))}hard.`);
    const user = isMended ? asked.user : asked.user.replace("Shop:", "");
    return reply(slipModel({ ...asked, user }, ["extract"]), asked);
  });
}

test("--max-calls says what it buys, holds, and leaves the gate its share", async () => {
  const model = await endlessModel();
  const result = await improveSlips(scratch(modelWorkspace({ sizes: SIZES })), model.env, { maxCalls: 85, rounds: 40 });
  expect(result).toMatchObject({ verdict: "improved", stoppedBy: "--max-calls" });
  expect(result.said).toMatch(/^Budget: .* 33 are set aside for the gate. So 85 calls buy about 1 round/);
  expect(result.usage.calls).toBe(model.requests.length);
  expect(model.requests.length).toBeLessThanOrEqual(85);
});

test.each([
  [{ maxCalls: 20 }, "Give --max-calls 59 or more"],
  [{ maxCost: 5 }, "needs the price of test-model"],
])("%j is refused before any call", async (limits, message) => {
  const model = await endlessModel();
  await expect(improveSlips(scratch(modelWorkspace({ sizes: SIZES })), model.env, limits)).rejects.toThrow(message);
  expect(model.requests).toEqual([]);
});

test("--max-cost holds, and leaves the gate its share", async () => {
  const model = await endlessModel();
  const home = scratch(modelWorkspace({ sizes: SIZES, settings: { prices: { "test-model": PRICE } } }));
  const result = await improveSlips(home, model.env, { maxCost: 110, rounds: 40 });
  expect(result).toMatchObject({ verdict: "improved", stoppedBy: "--max-cost" });
  expect(result.usage.cost).toBeCloseTo(model.requests.length * 1.1);
  expect(result.usage.cost).toBeLessThanOrEqual(110);
});

test("--max-cost refuses the first call to a reflection model that it cannot afford", async () => {
  const model = await endlessModel();
  const prices = { "test-model": PRICE, dear: { input: 200_000, output: 200_000 } };
  const home = scratch(modelWorkspace({ sizes: SIZES, settings: { prices } }));
  const result = await improveSlips(home, model.env, { maxCost: 110, reflectionModel: "dear" });
  expect(result.stoppedBy).toBe("--max-cost");
  expect(model.requests.filter(({ purpose }) => purpose === "reflect")).toEqual([]);
});

test("--max-cost holds on estimates where the server counts no tokens", async () => {
  const model = await endlessModel((answer) => fault.text(JSON.stringify(answer), null));
  const home = scratch(modelWorkspace({ sizes: SIZES, settings: { prices: { "test-model": PRICE } } }));
  await expect(improveSlips(home, model.env, { maxCost: 5 })).rejects.toThrow("--max-cost is too low");
  expect(model.requests.length).toBeLessThan(5);
});

test("--max-minutes ends the search in time for the gate", async () => {
  // The clock stands still, but for a minute that each reflection takes.
  vi.useFakeTimers({ toFake: ["Date"] });
  onTestFinished(() => vi.useRealTimers());
  const model = await endlessModel((answer, { purpose }) => {
    if (purpose === "reflect") vi.setSystemTime(Date.now() + 60_000);
    return answer;
  });
  const result = await improveSlips(scratch(modelWorkspace({ sizes: SIZES })), model.env, {
    maxMinutes: 5.5,
    rounds: 40,
  });
  expect(result).toMatchObject({ verdict: "improved", stoppedBy: "--max-minutes" });
  expect(model.requests.filter(({ purpose }) => purpose === "reflect")).toHaveLength(5);
});

test("--max-minutes breaks off calls in flight", async () => {
  const model = await modelServer(fault.hang);
  const improving = improveSlips(scratch(modelWorkspace({ sizes: SIZES })), model.env, { maxMinutes: 0.02 });
  await expect(improving).rejects.toThrow("--max-minutes is too low");
});

test("what a killed run had spent still counts, with its calls in flight", async () => {
  const path = join(scratch(), "spending.json");
  const [killed, resumed] = [createBudget({ maxCalls: 3 }), createBudget({ maxCalls: 3 })];
  killed.resumeFrom(path);
  await Promise.all([killed.start(), killed.start()]);
  resumed.resumeFrom(path);
  await resumed.start();
  await expect(resumed.start()).rejects.toThrow("--max-calls");
});

test("--repeats asks each time afresh, and averages", async () => {
  const seen = new Set();
  const model = await modelServer((asked) => {
    const isFirst = !seen.has(asked.system + asked.user);
    seen.add(asked.system + asked.user);
    return slipModel(asked, isFirst ? ["extract"] : []);
  });
  const { attempts } = await improveSlips(scratch(modelWorkspace({ sizes: SIZES })), model.env, {
    repeats: 2,
    rounds: 1,
  });
  expect(attempts[0]).toMatchObject({ prompt: "extract", outcome: "baseline", train: 0.75 });
});

test("a killed improve resumes, ends as an unbroken one does, and pays for no finished call twice", async () => {
  const files = modelWorkspace({ sizes: SIZES, settings: { concurrency: 1, improve: { rounds: 2 } } });
  const answer = (asked) => slipModel(asked, ["extract"]);
  const unbroken = await modelServer(answer);
  const expected = await improveSlips(scratch(files), unbroken.env);
  const total = unbroken.requests.length;
  // In the baseline, in the trial after reflection, and in the gate.
  const kills = [5, unbroken.requests.findIndex(({ purpose }) => purpose === "reflect") + 4, total - 2];

  const home = scratch(files);
  const command = ["improve", "slips", "--dry-run", "--json"];
  let running = null;
  const model = await modelServer((asked) => {
    if (!kills.includes(model.requests.length)) return answer(asked);
    running.child.kill("SIGKILL");
    return fault.hang();
  });
  for (const _ of kills) {
    running = startPawl(home, command, model.env);
    expect((await running.done).code).toBeNull();
  }
  const { stdout, stderr } = await pawl(home, command, model.env);
  expect(stderr).toContain("Resuming");
  const result = JSON.parse(stdout);
  expect(result).toMatchObject({ verdict: "improved", candidate: expected.candidate, p: expected.ruling.p });
  expect(model.requests.filter(({ status }) => status === 200)).toHaveLength(total);
  expect(result.usage.calls).toBe(total + kills.length);
});

/** A model that would write this many tokens for each extraction, and stops where its request says. */
function wordyModel(tokensOf) {
  let extractions = 0;
  const billed = { tokens: 0 };
  const server = endlessModel((answer, { purpose, body }) => {
    const wanted = purpose === "extract" ? tokensOf(extractions++) : 100;
    const completion_tokens = Math.min(wanted, body.max_completion_tokens ?? Infinity);
    billed.tokens += completion_tokens;
    const reply = fault.text(JSON.stringify(answer), { prompt_tokens: 100, completion_tokens });
    if (completion_tokens < wanted) reply.body.choices[0].finish_reason = "length";
    return reply;
  });
  const home = scratch(
    modelWorkspace({ sizes: SIZES, settings: { prices: { "test-model": { input: 0, output: 1e6 } } } }),
  );
  return server.then((model) => ({ ...model, billed, home }));
}

test("--max-cost is a ceiling when replies grow", async () => {
  const { home, env, billed } = await wordyModel((number) => (number < 4 ? 100 : 30_000));
  await expect(improveSlips(home, env, { maxCost: 40_000 })).rejects.toThrow("--max-cost is too low");
  expect(billed.tokens).toBeLessThanOrEqual(40_000);
});

test("a reply that the budget's own limit cuts off is asked for again with more room", async () => {
  const { home, env, billed } = await wordyModel(() => 3000);
  const result = await improveSlips(home, env, { maxCost: 1e6, rounds: 1 });
  expect(result).toMatchObject({ verdict: "improved", usage: { cost: billed.tokens } });
  const costs = listRuns(openWorkspace(home, env)).map(({ run }) => run.cost.mean);
  expect([...new Set(costs)]).toEqual([3000]);
});

test("a server that refuses the limit is asked without it", async () => {
  const model = await endlessModel((answer, { body }) =>
    body.max_completion_tokens ? fault.http(400, { message: "max_completion_tokens is too large." }) : answer,
  );
  const home = scratch(modelWorkspace({ sizes: SIZES, settings: { prices: { "test-model": PRICE } } }));
  expect((await improveSlips(home, model.env, { maxCost: 1e4, rounds: 1 })).verdict).toBe("improved");
});
