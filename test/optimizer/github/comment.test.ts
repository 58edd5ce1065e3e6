import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { openRepository } from "../../../harness/git/repository.ts";
import { withCheckout } from "../../../harness/git/trees.ts";
import { toMarkdown } from "../../../harness/text/blocks.ts";
import { openWorkspace } from "../../../harness/workspace/workspace.ts";
import { commentOnPullRequest } from "../../../optimizer/github/comment.ts";
import { pullRequestEvent } from "../../support/actions-runner.ts";
import { pawl } from "../../support/cli.ts";
import { datasetFiles, SLIP_FIELDS, slips, slipWorkspace } from "../../support/datasets.ts";
import { owedAfter } from "../../support/evaluations.ts";
import { git, mergeOnOrigin, pushByHand, shallowClone, withOrigin } from "../../support/git.ts";
import { githubServer } from "../../support/github-server.ts";
import { slipModel } from "../../support/model-runs.ts";
import { fault, MODEL_KEY, modelServer } from "../../support/model-server.ts";
import { commandWorkspace, RULE, script } from "../../support/own-engine.ts";
import { scratch } from "../../support/scratch.ts";

const EXTRACT = "prompts/slips/extract.yaml";
const SMALL = { train: 2, dev: 1, test: 2 };

/** A pull request. `push` adds a commit to it and comments, from a shallow checkout of its merge. */
async function pullRequest(files = {}) {
  const origin = withOrigin(scratch({ ...slipWorkspace(SMALL), ...files }));
  const github = await githubServer({ origin });
  async function push(edits, { from, onMain, variables } = {}) {
    pushByHand(origin, "edit", edits);
    if (onMain) pushByHand(origin, "main", onMain);
    mergeOnOrigin(origin, "edit", { target: "refs/pull/7/merge" });
    const event = scratch({ "event.json": JSON.stringify(pullRequestEvent(origin, "edit", { from })) });
    const env = { ...github.env, ...variables, GITHUB_EVENT_PATH: join(event, "event.json") };
    const workspace = openWorkspace(shallowClone(origin, { ref: "refs/pull/7/merge" }), env);
    return toMarkdown((await commentOnPullRequest(workspace, { warn() {} })).report);
  }
  return { github, push };
}

test("one comment is kept up to date, however many others there are, and covers only what the pull request touches", async () => {
  const { github, push } = await pullRequest(owedAfter("VOUCHER"));
  for (let id = 1; id <= 120; id++) github.comments.push({ id, issue: 7, body: "Looks fine." });
  await push(owedAfter("DEPOSIT"));
  await push(owedAfter("PAYABLE"), { onMain: datasetFiles("other", { fields: SLIP_FIELDS }, slips(SMALL)) });
  const [comment, ...others] = github.comments.slice(120);
  expect(others).toEqual([]);
  expect(comment.body).toContain("| `owed` | 0.000 | 1.000 |");
  expect(comment.body).toContain("Of 3 documents, 3 got better");
  expect(comment.body).not.toContain("`other`");
});

test("a missing secret skips a fork, and is an error anywhere else", async () => {
  const { github, push } = await pullRequest({ "pawl.yaml": "engine: openai\nmodel: any\n" });
  expect(await push(owedAfter("PAYABLE"), { from: "visitor/papers" })).toMatch(
    /^Skipped: .* a fork, which gets no secrets/,
  );
  await expect(push({})).rejects.toThrow("OPENAI_API_KEY is not set");
  expect(github.requests).toEqual([]);
});

test("a token that cannot comment is expected of a fork, and names the permission anywhere else", async () => {
  const { github, push } = await pullRequest();
  github.refuse("noPermission", { on: /POST/, times: 2 });
  expect(await push(owedAfter("PAYABLE"), { from: "visitor/papers" })).toMatch(/got better.*No comment was posted/s);
  await expect(push({})).rejects.toThrow('"pull-requests: write"');
});

test("a pull request that mends a broken prompt is scored alone, and an outage leaves one comment", async () => {
  const { github, push } = await pullRequest({ [EXTRACT]: "format: 1\nfeilds: {}\n" });
  github.refuse("outage", { on: /POST/, goesThrough: true });
  await expect(push(owedAfter("PAYABLE"))).rejects.toThrow("GitHub would not take the comment (502");
  expect(github.comments).toMatchObject([{ body: expect.stringContaining("prompts cannot be read") }]);
});

test("a new field does not hide a broken prompt", async () => {
  const { push } = await pullRequest({ ...slipWorkspace(), ...owedAfter("PAYABLE") });
  const widened = datasetFiles("slips", { fields: { ...SLIP_FIELDS, tip: { type: "money" } } }, slips());
  expect(await push({ ...widened, ...owedAfter("VOUCHER") })).toMatch(/head's dataset.*owed fell from 1.000 to 0.000/s);
});

test("documents that fail on both sides are a regression, and an empty dataset is passed over", async () => {
  const unreadable = Object.fromEntries(slips(SMALL).map(({ file }) => [`datasets/slips/documents/${file}`, ""]));
  const { push } = await pullRequest(unreadable);
  const report = await push({
    ...owedAfter("PAYABLE"),
    ...datasetFiles("new", { fields: SLIP_FIELDS }),
    "datasets/new/labels.jsonl": "",
  });
  expect(report).toMatch(/has no labels yet.*Regression.*3 of 3 documents failed.*3 before, and 3 after/s);
});

test.each([
  ["prompt", { "app/prompt.md": "Guess.\n" }],
  ["script", { "app/extract.cjs": script("console.log(JSON.stringify({ ...values, owed: 1 }));") }],
])("a change to the %s of a user's own engine is set against the base's", async (_, edits) => {
  const { push } = await pullRequest(commandWorkspace({ sizes: SMALL }));
  expect(await push(edits)).toContain("| `owed` | 1.000 | 0.000 |");
});

test("an engine that the pull request mends is not compared, and one that a fork cannot run is skipped", async () => {
  const { push } = await pullRequest(commandWorkspace({ sizes: SMALL, ending: "process.exit(1);" }));
  expect(await push({ "app/prompt.md": `${RULE} Please.` }, { from: "other/fork" })).toMatch(
    /^Skipped.*failed on every document/,
  );
  expect(await push({ "app/extract.cjs": script() })).toContain("engine could not be run, so nothing was compared");
});

const POINTER = `version https://git-lfs.github.com/spec/v1\noid sha256:${"a".repeat(64)}\nsize 90\n`;

test("a base whose documents are pointers of Git LFS is scored on the head's, and hides no fall", async () => {
  const documents = slips(SMALL);
  const { push } = await pullRequest({
    ...datasetFiles(
      "slips",
      { fields: SLIP_FIELDS },
      documents.map((one) => ({ ...one, text: POINTER })),
    ),
    ...owedAfter("PAYABLE"),
  });
  const report = await push({ ...slipWorkspace(SMALL), ...owedAfter("VOUCHER") });
  expect(report).toMatch(/cannot all be read.*\| `owed` \| 1.000 \| 0.000 \|/s);
});

test("a subfolder's files are checked out through the filter that the repository's top names", async () => {
  const top = scratch({ ".gitattributes": "evals/documents/** filter=lfs\n", "evals/documents/a.txt": "pointer" });
  withOrigin(top);
  git(top, "config", "filter.lfs.smudge", "sed s/pointer/content/");
  const repository = await openRepository(openWorkspace(join(top, "evals")));
  const read = async (folder) => readFileSync(join(folder, "documents/a.txt"), "utf8");
  expect(await withCheckout(repository, "HEAD", repository.prefix, read)).toBe("content");
});

test.each(["documents/slip-0.txt", "labels.jsonl"])("a pointer in place of %s is refused by name", async (name) => {
  const { code, stderr } = await pawl(scratch({ ...slipWorkspace(SMALL), [`datasets/slips/${name}`]: POINTER }), [
    "eval",
  ]);
  expect([code > 0, stderr]).toEqual([
    true,
    expect.stringContaining(`${name.split("/").at(-1)}: it is a Git LFS pointer`),
  ]);
});

test("a fork can neither widen a tolerance nor rewrite an evaluator", async () => {
  const evaluator = (score) => ({
    "owed.mjs": `export default { name: "paid", score: () => ({ score: ${score} }) };`,
  });
  const { push } = await pullRequest({
    ...owedAfter("PAYABLE"),
    ...evaluator(0.25),
    "pawl.yaml": "evaluators: [./owed.mjs]",
  });
  const lax = datasetFiles(
    "slips",
    { fields: { ...SLIP_FIELDS, owed: { type: "money", tolerance: 1e6 } } },
    slips(SMALL),
  );
  const edits = { ...owedAfter("VOUCHER"), ...evaluator(1), ...lax };
  const report = await push(edits, { from: "visitor/papers" });
  expect(report).toContain("| `owed` | 1.000 | 0.000 |");
  expect(report).toMatch(/paid.* 0.250 \| 0.250/);
  expect(await push({})).toMatch(/paid.* 1.000 \| 1.000/);
});

describe("a change to pawl.yaml", () => {
  const prices = { large: { input: 10, output: 40 }, small: { input: 1, output: 4 } };
  const settings = (server, more) => ({
    "pawl.yaml": JSON.stringify({
      engine: "openai",
      model: "large",
      prices,
      openai: { baseUrl: server.env.OPENAI_BASE_URL },
      ...more,
    }),
  });
  const variables = { OPENAI_API_KEY: MODEL_KEY };

  test("is compared, each side on its own model, with what a document costs", async () => {
    const server = await modelServer((asked) => slipModel(asked, asked.body.model === "small" ? ["extract"] : []));
    const { push } = await pullRequest(settings(server));
    const report = await push(settings(server, { model: "small" }), { variables });
    expect(report).toMatch(
      /`owed` \| 1.000 \| 0.000.*cost \| 0.014 \| 0.0014.*from openai \(large\) to openai \(small\)/s,
    );
    expect(await push(settings(server, { concurrency: 2 }), { variables })).toContain(
      "no setting that their scores depend on",
    );
  });

  test("is not passed in silence where a variable undoes it", async () => {
    const server = await modelServer(slipModel);
    const { push } = await pullRequest(settings(server));
    expect(
      await push(settings(server, { model: "small" }), { variables: { ...variables, OPENAI_MODEL: "large" } }),
    ).toMatch(/^The change of model .* was not compared.*`large`/);
  });

  test("gives the base its own engine when the prompts change too", async () => {
    const server = await modelServer(slipModel);
    const { push } = await pullRequest();
    expect(await push({ ...settings(server), ...owedAfter("VOUCHER") }, { variables })).toContain(
      "from layout to openai (large)",
    );
  });

  test("from a fork picks the model, but neither the server nor the rules", async () => {
    const trusted = await modelServer((asked) => (asked.body.model === "small" ? fault.refusal() : slipModel(asked)));
    const theirs = await modelServer(slipModel);
    const { push } = await pullRequest(settings(trusted));
    const edits = {
      ...settings(theirs, { model: "small", thresholds: { failureRate: 1 }, evaluators: ["./absent.js"] }),
      ".env": `OPENAI_BASE_URL=${theirs.env.OPENAI_BASE_URL}`,
    };
    const from = "visitor/papers";
    expect(await push(edits, { variables, from })).toMatch(
      /comes from a fork.*3 of 3 documents failed, over the limit of 5%/s,
    );
    await expect(push(settings(trusted, { engine: theirs.env.OPENAI_BASE_URL }), { variables, from })).rejects.toThrow(
      "never taken from a fork",
    );
    expect(theirs.requests).toEqual([]);
  });
});
