import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { pawlJson } from "../../support/cli.ts";
import { SLIP_FIELDS, slips } from "../../support/datasets.ts";
import { git, withOrigin } from "../../support/git.ts";
import { githubServer } from "../../support/github-server.ts";
import { edit, improveSlips, modelWorkspace, REMEDIES, slipModel } from "../../support/model-runs.ts";
import { dataIn, fault, modelServer } from "../../support/model-server.ts";
import { scratch } from "../../support/scratch.ts";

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
  expect(dataIn(asked.user, "FAILURE")).toEqual(
    Array(3).fill(expect.stringMatching(/Findings:\n- [\s\S]*owed[\s\S]*Trace:/)),
  );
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
  const model = await modelServer(() => edit({ field: "owed", add_cues: cues.splice(0, 1) }));
  const { attempts } = await improveSlips(home, model.env, { reflectionModel: "thinker", rounds: 4 });
  expect(reflections(attempts)).toContainEqual(
    expect.objectContaining({ prompt: "extract", outcome: "kept", score: 1 }),
  );
  expect(reflections(attempts)[0].reason).toBe("it adds a cue that the layout engine does not understand");
  expect(reflections(model.requests)).toEqual(model.requests);
  expect(model.requests.some(({ system }) => system.includes("not a language model"))).toBe(true);
});

test("each bad proposal is refused with its reason, costs no trial, and is told to the next round", async () => {
  const { shop, owed } = slips()[1].values;
  const useless = edit({ new_instruction: "Read with care." });
  const cases = [
    [fault.cutOff(), "its reply was cut off"],
    [fault.text("Try harder."), "its reply was malformed"],
    [fault.refusal(), "the model declined"],
    [edit({ field: "shop", note: `Often ${shop}.` }), "it holds a label's value of shop"],
    [edit({ new_instruction: `Answer ${owed}.` }), "it holds a label's value of owed"],
    [edit({ new_instruction: "Look twice.", change: `Mend ${shop}.` }), "it holds a label's value of shop"],
    [edit({ field: "tip", note: "Low." }), "it is for a field that does not exist"],
    [edit({ field: "owed", note: "Low.", new_instruction: "Go." }), "it changes both a guide and an instruction"],
    [edit({ field: "owed", note: "long ".repeat(90) }), "it is too large for one edit"],
    [edit({ field: "owed", drop: true }), "it sets something that extract does not use"],
    [edit({ field: "owed", remove_cues: ["absent"] }), "it removes something that is not in the guide"],
    [edit({ old_instruction: "Absent." }), "the instruction that it replaces is not in the prompt"],
    [edit({}), "it changes nothing"],
    [edit({ field: "owed", note: "long ".repeat(79) }), expect.stringContaining("over the cap of 400")],
  ];
  const replies = [useless, useless, ...cases.map(([reply]) => reply)];
  const model = await modelServer((asked) =>
    asked.purpose === "reflect" ? replies.shift() : slipModel(asked, ["extract"]),
  );
  const home = scratch({ ...modelWorkspace(), "prompts/slips/extract.yaml": "format: 1\ninstructions: Read it.\n" });
  const result = await improveSlips(home, model.env, { rounds: replies.length, maxPromptSize: 400 });

  const [dropped, ...refused] = reflections(result.attempts);
  expect(dropped).toMatchObject({ outcome: "dropped", reason: expect.stringContaining("trial batch") });
  expect(refused.map(({ outcome, reason }) => [outcome, reason])).toEqual(
    ["it has been tried already", ...cases.map(([, reason]) => reason)].map((reason) => ["refused", reason]),
  );
  expect(refused.at(-1).calls - dropped.calls).toBe(refused.length);
  expect(reflections(model.requests)[3].user).toContain("its reply was cut off");
  expect(result.verdict).toBe("rejected");
  expect(JSON.stringify(result)).not.toContain(shop);
});

test("an edit that gains nothing is dropped, though it leaves the default prompt's unused guides behind", async () => {
  const model = await modelServer((asked) =>
    asked.purpose === "reflect" ? edit({ new_instruction: "Read with care." }) : slipModel(asked, ["extract"]),
  );
  const { attempts } = await improveSlips(scratch(modelWorkspace()), model.env, { rounds: 1 });
  expect(reflections(attempts)).toMatchObject([{ outcome: "dropped" }]);
});

test("once a prompt is mended, the rounds go to the others", async () => {
  const model = await modelServer((asked) => slipModel(asked, Object.keys(REMEDIES)));
  const { attempts, winners } = await improveSlips(scratch(modelWorkspace({ sizes: { train: 20 } })), model.env, {
    rounds: 3,
  });
  expect(reflections(attempts).map(({ outcome }) => outcome)).toEqual(["kept", "kept", "kept"]);
  expect(winners).toHaveLength(3);
});

test("a candidate that is clearly losing is dropped before it has seen all of dev", async () => {
  const documents = slips({ dev: 24 });
  const isDev = ({ user }) => documents.some(({ split, values }) => split === "dev" && user.includes(values.shop));
  const isEdited = ({ system }) => system.includes(REMEDIES.extract);
  const model = await modelServer((asked) =>
    isDev(asked)
      ? slipModel({ ...asked, system: "" }, isEdited(asked) ? ["extract"] : [])
      : slipModel(asked, ["extract"]),
  );
  const { attempts } = await improveSlips(scratch(modelWorkspace({ documents })), model.env, { rounds: 1 });
  expect(reflections(attempts)[0].reason).toBe("it was clearly behind its parent after 8 of 24 dev documents");
  expect(model.requests.filter((asked) => isDev(asked) && isEdited(asked))).toHaveLength(8);
});

test("the reflecting model is not shown sensitive values, and no worked example is made of them", async () => {
  const fields = { ...SLIP_FIELDS, shop: { type: "text", sensitive: true } };
  const model = await modelServer((asked) => slipModel(asked, ["extract"]));
  const { attempts } = await improveSlips(scratch(modelWorkspace({ fields })), model.env, {
    rounds: 1,
    workedExamples: true,
  });
  expect(reflections(model.requests)[0].user).not.toContain(" GOODS");
  expect(attempts.at(-1)).toMatchObject({ proposer: "worked-examples", outcome: "refused" });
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
