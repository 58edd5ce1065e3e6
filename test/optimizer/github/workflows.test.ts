import { readFileSync } from "node:fs";
import { join } from "node:path";
import { validateWorkflow } from "@action-validator/core";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { initWorkspace } from "../../../harness/workspace/init.ts";
import { actionsRunner, pullRequestEvent } from "../../support/actions-runner.ts";
import { datasetFiles, SLIP_FIELDS, slips } from "../../support/datasets.ts";
import { git, mergeOnOrigin, pushByHand, withOrigin } from "../../support/git.ts";
import { githubServer } from "../../support/github-server.ts";
import { scratch, writeFiles } from "../../support/scratch.ts";

const [NIGHTLY, PULL_REQUEST] = ["pawl-nightly.yml", "pawl-pull-request.yml"];
const EXTRACT = "papers/prompts/slips/extract.yaml";
const BAD_PROMPT = "format: 1\nfields:\n  owed: { cues: [after the label VOUCHER] }\n";

/** A repository in whose subfolder `pawl init` was run. */
function initialized() {
  const top = scratch();
  git(top, "init", "--initial-branch=main");
  writeFiles(join(top, "papers"), datasetFiles("slips", { fields: SLIP_FIELDS }, slips()));
  writeFiles(join(top, "papers"), {
    ...datasetFiles("begun", { fields: SLIP_FIELDS }),
    "datasets/begun/labels.jsonl": "",
  });
  initWorkspace(join(top, "papers"));
  return top;
}

test("the workflows pass the validator, as they are here and as init writes them, and ask for few permissions", () => {
  const permissions = {};
  for (const top of [".", initialized()]) {
    for (const name of [NIGHTLY, PULL_REQUEST]) {
      const text = readFileSync(join(top, ".github/workflows", name), "utf8");
      expect(validateWorkflow(text).errors).toEqual([]);
      expect(validateWorkflow(text.replace("runs-on:", "runs-upon:")).errors).not.toEqual([]);
      expect(parse(text).permissions).toEqual({});
      for (const [id, job] of Object.entries(parse(text).jobs)) permissions[id] = job.permissions;
    }
  }
  expect(permissions).toEqual({
    evaluate: { contents: "read" },
    improve: { contents: "write", "pull-requests": "write" },
    pages: { pages: "write", "id-token": "write" },
    compare: { contents: "read", "pull-requests": "write" },
  });
});

test("a gain, its merge, a quiet night, then a bad edit that is caught", { timeout: 600_000 }, async () => {
  const origin = withOrigin(initialized());
  const github = await githubServer({ origin });
  const play = await actionsRunner(origin, github);
  const night = async (options, failed = []) => {
    const result = await play(NIGHTLY, options);
    expect(result.failed, result.log).toEqual(failed);
    return result;
  };

  const gain = await night({ shards: 2 });
  expect(gain.summary).toContain("20 documents, 0 failed");
  expect(github.pulls).toMatchObject([{ title: "Improve the slips prompts: extraction 0.667 → 1.000" }]);
  github.merge(1);

  const quiet = await night();
  expect(quiet.summary).toMatch(/No regression.*Prompts: extract went from version 1 to 2.*No prompt was changed/s);
  expect(github.pulls).toHaveLength(1);

  pushByHand(origin, "edit", { [EXTRACT]: BAD_PROMPT });
  mergeOnOrigin(origin, "edit", { target: "refs/pull/7/merge" });
  const review = await play(PULL_REQUEST, { ref: "refs/pull/7/merge", event: pullRequestEvent(origin, "edit") });
  expect(review.failed, review.log).toEqual(["npm exec --no -- pawl comment: exit 1"]);
  expect(github.comments).toMatchObject([{ issue: 7, body: expect.stringContaining("owed fell from 1.000 to 0.000") }]);

  mergeOnOrigin(origin, "edit");
  const caught = await night({}, ["Check for a regression: exit 1"]);
  expect(caught.summary).toContain("`owed fell from 1.000 to 0.000`. Documents: `slip-");
  expect(readFileSync(join(caught.artifacts.get("pawl-report"), "index.html"), "utf8")).toContain("<script");
  expect(caught.summary).toContain("- Model: the same.\n- Labels: the same.");
  expect(readFileSync(caught.artifacts.get("pawl-junit"), "utf8")).toContain('name="owed"><failure message="owed fell');
  expect(github.pulls).toHaveLength(1);

  await night({}, ["Check for a regression: exit 1"]);
  await night({ accept: true });
  expect((await night()).summary).toContain("No regression");

  const history = git(origin, "log", "--patch", "pawl-history");
  expect(git(origin, "rev-list", "--count", "pawl-history")).toBe("6");
  expect(history).toContain("+++ b/papers/ledger/");
  for (const { values, group } of slips()) {
    expect((history + github.pulls[0].body).toUpperCase()).not.toContain(values.shop);
    expect(history).not.toContain(`"${group}"`);
    expect(history).not.toContain(`"${values.owed}"`);
  }
});
