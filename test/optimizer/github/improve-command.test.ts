import { expect, test } from "vitest";
import { jsonLines, pawl, pawlJson } from "../../support/cli.ts";
import { datasetFiles, SLIP_FIELDS, slips, slipWorkspace } from "../../support/datasets.ts";
import { branchesOf, git, withOrigin } from "../../support/git.ts";
import { githubServer } from "../../support/github-server.ts";
import { scratch } from "../../support/scratch.ts";

test("an unproven gain names its flag, and with it becomes a draft that says so", async () => {
  const home = scratch(slipWorkspace({ test: 3 }));
  const origin = withOrigin(home);
  const github = await githubServer({ origin });
  expect(await pawlJson(home, ["improve", "slips", "--pr"], github.env)).toMatchObject({
    verdict: "unproven",
    reason: expect.stringContaining("About 5 more labelled test documents"),
    note: expect.stringContaining("--allow-unproven"),
    changed: [],
    pullRequest: null,
  });
  expect(branchesOf(origin)).toEqual(["main"]);

  await pawlJson(home, ["improve", "slips", "--pr", "--allow-unproven"], github.env);
  expect(github.pulls).toMatchObject([{ draft: true, title: expect.stringMatching(/^Unproven/) }]);
  expect(github.pulls[0].body).toContain("npm exec --no -- pawl improve slips --seed 1 --dry-run");
  expect(git(home, "status", "--porcelain")).toBe("");
});

test("a dataset that is broken or too small does not cost the others their night", async () => {
  const home = scratch({
    ...slipWorkspace(),
    ...datasetFiles("broken", { fields: SLIP_FIELDS }, slips()),
    ...datasetFiles("few", { fields: SLIP_FIELDS }, slips({ train: 2, dev: 0, test: 0 })),
    "prompts/broken/extract.yaml": "format: 1\nfeilds: {}\n",
  });
  const { code, stdout, stderr } = await pawl(home, ["improve", "--dry-run", "--json"]);
  expect(code).toBe(2);
  expect(stderr).toMatch(/error: broken: .*few is skipped/s);
  expect(jsonLines(stdout)).toMatchObject([{ dataset: "slips", verdict: "improved", changed: [] }]);
});
