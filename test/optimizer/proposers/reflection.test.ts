import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { pawlJson } from "../../support/cli.ts";
import { SLIP_FIELDS, slips } from "../../support/datasets.ts";
import { git, withOrigin } from "../../support/git.ts";
import { githubServer } from "../../support/github-server.ts";
import { edits, everythingIn, improveSlips, modelWorkspace, REMEDIES, slipModel } from "../../support/model-runs.ts";
import { dataIn, fault, modelServer } from "../../support/model-server.ts";
import { scratch } from "../../support/scratch.ts";
import { IDLE, MENDS_OWED, searchWith } from "../../support/search-runs.ts";

const reflections = (items) => items.filter((item) => item.proposer === "reflection" || item.purpose === "reflect");

test.each([
  ["extract", "extraction"],
  ["infer-schema", "schema"],
  ["plan-tables", "csv"],
])("reflection edits %s and raises the %s score, through to a pull request", async (prompt, score) => {
  const home = scratch(modelWorkspace({ settings: { improve: { rounds: 2, reflectionModel: "thinker" } } }));
  const origin = withOrigin(home);
  const [github, model] = [await githubServer({ origin }), await modelServer((asked) => slipModel(asked, [prompt]))];
  const result = await pawlJson(home, ["improve", "slips", "--pr"], { ...github.env, ...model.env });

  expect(result).toMatchObject({ verdict: "improved", score, after: 1, pullRequest: github.pulls[0].html_url });
  expect(result.before).toBeLessThan(0.7);
  expect(git(origin, "show", `${github.pulls[0].head.ref}:prompts/slips/${prompt}.yaml`)).toContain(REMEDIES[prompt]);
  expect(result.usage.calls).toBe(model.requests.length);
  const [asked, ...others] = reflections(model.requests);
  expect(others).toEqual([]);
  expect(model.requests.filter(({ body }) => body.model === "thinker")).toEqual([asked]);
  expect(dataIn(asked.user, "FAILURE")).toEqual(Array(5).fill(expect.stringMatching(/^- [\w-]+: .*owed/)));
  const heldOut = slips().filter(({ split }) => split !== "train");
  expect(heldOut.filter(({ values }) => asked.user.includes(values.shop))).toEqual([]);
});

test("reflection gives the layout engine a cue, and sends only its own calls", async () => {
  // Too few groups for the cue learner's terms, so only reflection can gain.
  const documents = slips().map((slip) => ({
    ...slip,
    group: slip.split === "train" ? "one" : slip.group,
    text: `Shop: ${slip.values.shop}\n\nTotal   1.00\nSum   ${slip.values.owed}\n`,
  }));
  const home = scratch(modelWorkspace({ documents, settings: { engine: "layout" } }));
  const cues = ["the biggest one", "the largest of its type (weight 9)"];
  const model = await modelServer(() => edits({ field: "owed", add: cues.shift() ?? null }));
  const result = await improveSlips(home, model.env, { reflectionModel: "thinker", rounds: 4 });
  expect(reflections(result.edits)).toMatchObject([
    { outcome: "refused", reason: "it adds a cue that the layout engine does not understand" },
    { outcome: "kept", edit: { cue: "the largest of its type (weight 9)" } },
  ]);
  expect(reflections(model.requests)).toEqual(model.requests);
  expect(model.requests.some(({ system }) => system.includes("not a language model"))).toBe(true);
});

test("the reflector gets the field's type, the counts by kind of mistake, failures and successes like them", async () => {
  const { reflections: asked } = await searchWith([], {
    extract: ({ values, file, text }) => ({
      ...values,
      owed: /[0-2]/.test(file) ? /Deposit +(.+)/.exec(text)[1] : /3/.test(file) ? null : values.owed,
    }),
  });
  const [overview, ...others] = dataIn(asked[0].user, "FIELD");
  expect(others).toEqual([]);
  expect(overview).toMatch(
    /^owed \(money\)\nNot right in 4 of 8 documents, from 4 groups.\n(?=.*wrong 3)(?=.*missed 1)/,
  );
  expect(dataIn(asked[0].user, "FAILURE")).toEqual(Array(4).fill(expect.stringContaining("Payable")));
  expect(dataIn(asked[0].user, "SUCCESS")).toEqual(Array(2).fill(expect.stringContaining("owed is rightly")));
});

test("a reply that is no use costs its round and no trial", async () => {
  const { attempts, verdict } = await searchWith([fault.cutOff(), fault.text("Try harder."), fault.refusal()]);
  expect(reflections(attempts).map(({ outcome, reason }) => [outcome, reason])).toEqual(
    ["its reply was cut off", "its reply was malformed", "the model declined"].map((reason) => ["refused", reason]),
  );
  expect([attempts.at(-1).calls - attempts[0].calls, verdict]).toEqual([3, "rejected"]);
});

test("each bad edit is refused with its reason, costs no trial, and leaves no label's value behind", async () => {
  const { shop, owed } = slips()[1].values;
  const cases = [
    [{ field: "shop", add: `Often ${shop}.` }, "it holds a label's value of shop"],
    [{ add: `Answer ${owed}.` }, "it holds a label's value of owed"],
    [{ field: "tip", add: "Low.", mistake: `As in ${shop}.` }, "it is for a field that does not exist"],
    [{ field: "owed", add: "long ".repeat(90) }, "it is too large for one edit"],
    [{ remove: `Never ${shop}.` }, "it changes nothing"],
    [{ field: "owed", add: "long ".repeat(79) }, expect.stringContaining("over the cap of 400")],
  ];
  const result = await searchWith([cases.map(([edit]) => edit)], {
    files: { "prompts/slips/extract.yaml": "format: 1\ninstructions: Read it.\n" },
    maxPromptSize: 400,
    rounds: 1,
  });
  expect(result.edits.map(({ outcome, reason }) => [outcome, reason])).toEqual(
    cases.map(([, reason]) => ["refused", reason]),
  );
  expect(result.attempts[1].calls - result.attempts[0].calls).toBe(result.reflections.length);
  expect(everythingIn(join(result.home, ".pawl/improvements"))).not.toContain(shop);
});

test("the reflector is told which term was refused, and its second try is tried in the same round", async () => {
  const { shop } = slips()[1].values;
  const replies = [
    [{ field: "owed", add: `For ${shop.toLowerCase()}, look left.` }],
    [{ field: "owed", add: MENDS_OWED }],
  ];
  const { reflections: asked, verdict } = await searchWith(replies, { rounds: 1 });
  expect(dataIn(asked[1].user, "REFUSED")[0]).toContain(`it holds a label's value of shop: "${shop}"`);
  expect(verdict).toBe("improved");
});

test("an edit that gained nothing is told to the next round, and gets no third trial", async () => {
  const { fates, reflections: asked } = await searchWith(Array(3).fill([{ field: "owed", add: IDLE }]));
  expect(fates.map(([, , reason]) => reason)).toEqual([
    "it mended nothing",
    "it mended nothing",
    "it has been tried already",
  ]);
  expect(dataIn(asked[1].user, "TRIED")).toEqual([`- owed: Add: ${IDLE} (undone: it mended nothing)`]);
});

test.each([
  [undefined, ["extract"]],
  [Object.keys(REMEDIES), Object.keys(REMEDIES)],
])("while extraction gains, the other prompts are worked on only if asked: %j", async (prompts, revised) => {
  const model = await modelServer((asked) => slipModel(asked, Object.keys(REMEDIES)));
  const result = await improveSlips(scratch(modelWorkspace({ sizes: { train: 20 } })), model.env, { prompts });
  expect(result.revised).toEqual(revised);
  expect([...new Set(result.attempts.map(({ prompt }) => prompt))]).toEqual(revised);
  expect(result.attempts.map(({ proposer }) => proposer)).not.toContain("cues");
});

test("the reflecting model is not shown sensitive values, and no worked example is made of them", async () => {
  const fields = { ...SLIP_FIELDS, shop: { type: "text", sensitive: true } };
  const model = await modelServer((asked) =>
    slipModel({ ...asked, system: asked.system.replace(REMEDIES.extract, "") }, ["extract"]),
  );
  const { attempts } = await improveSlips(scratch(modelWorkspace({ fields })), model.env, {
    rounds: 1,
    workedExamples: true,
  });
  expect(reflections(model.requests)[0].user).not.toContain(" GOODS");
  expect(attempts.filter(({ proposer }) => proposer === "worked-examples")).toMatchObject([{ outcome: "refused" }]);
});

test("a worked example is proposed only when turned on, and may hold a label's values", async () => {
  const model = await modelServer((asked) =>
    slipModel(asked, dataIn(asked.system, "EXAMPLE").length ? [] : ["extract"]),
  );
  const home = scratch(modelWorkspace());
  const settings = { rounds: 0, destination: "files" };
  expect((await improveSlips(home, model.env, settings)).verdict).toBe("rejected");
  expect((await improveSlips(home, model.env, { ...settings, workedExamples: true })).verdict).toBe("improved");
  expect(readFileSync(join(home, "prompts/slips/extract.yaml"), "utf8")).toMatch(/examples:[\s\S]*shop: \w+ GOODS/);
});

test("of the documents that are tried as an example, the one that helps is chosen", async () => {
  const auditioned = new Set();
  const { home, verdict } = await searchWith([], {
    extract({ asked, values }) {
      const [example] = dataIn(asked.system, "EXAMPLE");
      if (example) auditioned.add(example);
      return { ...values, owed: example && example === [...auditioned][1] ? values.owed : 1 };
    },
    rounds: 0,
    workedExamples: true,
    destination: "files",
  });
  const { examples } = parse(readFileSync(join(home, "prompts/slips/extract.yaml"), "utf8"));
  expect([verdict, auditioned.size]).toEqual(["improved", 3]);
  expect(examples.map(({ text }) => text)).toEqual([[...auditioned][1]]);
});
