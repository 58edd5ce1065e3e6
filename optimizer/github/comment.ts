import { existsSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { MissingSecretError } from "../../harness/connection.ts";
import { datasetNames, findDataset, hasLabels, loadDataset } from "../../harness/datasets/dataset.ts";
import { DEFINITION_FILE, readDefinition } from "../../harness/datasets/definition.ts";
import { actionsEvent } from "../../harness/git/actions.ts";
import { fetchBranch, filesAt, openRepository } from "../../harness/git/repository.ts";
import { withCheckout } from "../../harness/git/trees.ts";
import { loadPrompts } from "../../harness/prompts/prompt-files.ts";
import { type Block, literal, toMarkdownWithin } from "../../harness/reports/blocks.ts";
import { checkReport, runReport } from "../../harness/reports/run-report.ts";
import { type Runner, type RunnerOptions, withRunner } from "../../harness/runner.ts";
import { compareRuns } from "../../harness/runs/differences.ts";
import { dropsIn } from "../../harness/runs/regression.ts";
import { runEval } from "../../harness/runs/run-eval.ts";
import { statePath, type Workspace } from "../../harness/workspace/workspace.ts";
import { SetupError } from "../../pipeline/errors.ts";
import { BODY_LIMIT, explain, type GitHub, openGitHub, statusOf } from "./client.ts";

const commentsSchema = z.array(z.object({ id: z.number(), body: z.string().nullish() }));

export interface CommentResult {
  report: Block[];
  regressed: boolean;
}

/** Train is left out: a prompt that was fitted to it would look better than it is. */
async function compareDataset(runner: Runner, name: string, baseRoot: string): Promise<CommentResult> {
  const heldOut = (dataset: ReturnType<typeof loadDataset>) =>
    dataset.documents.some(({ split }) => split !== "train") ? "held-out" : undefined;
  const dataset = loadDataset(findDataset(runner.workspace, name));
  const head = await runEval(runner, dataset, { kind: "candidate", split: heldOut(dataset) });
  const problems: Block[] = dataset.problems.length
    ? [{ paragraph: `${dataset.problems.length} labels cannot be used. See them with: pawl check` }]
    : [];
  const folder = join(baseRoot, "datasets", name);
  const before = existsSync(join(folder, DEFINITION_FILE)) ? loadDataset(readDefinition(name, folder)) : null;
  if (!before?.documents.length)
    return {
      report: [...runReport(head.run), ...problems, { paragraph: "The base has no labels for this dataset." }],
      regressed: false,
    };
  const prompts = loadPrompts({ ...runner.workspace, root: baseRoot }, name);
  const compared = compareRuns(
    await runEval(runner, before, { kind: "baseline", split: heldOut(before), prompts }),
    head,
  );
  const regressions = dropsIn(compared);
  return {
    report: [
      { heading: [literal(name), ": base against head, on dev and test"] },
      ...problems,
      ...checkReport({ compared, regressions }),
    ],
    regressed: regressions.length > 0,
  };
}

async function upsertComment(github: GitHub, number: number, marker: string, report: Block[]): Promise<void> {
  const { octokit, repo } = github;
  const body = `${marker}\n${toMarkdownWithin(report, BODY_LIMIT)}`;
  const comments = commentsSchema.parse(
    await octokit.paginate(octokit.rest.issues.listComments, { ...repo, issue_number: number, per_page: 100 }),
  );
  const mine = comments.find((comment) => comment.body?.startsWith(marker));
  if (mine) await octokit.rest.issues.updateComment({ ...repo, comment_id: mine.id, body });
  else await octokit.rest.issues.createComment({ ...repo, issue_number: number, body });
}

/** Scores the datasets that a pull request touches on its base and its head, and keeps one comment on it up to date. */
export async function commentOnPullRequest(workspace: Workspace, options: RunnerOptions): Promise<CommentResult> {
  const { pull_request: pull } = actionsEvent(workspace);
  if (!pull)
    throw new SetupError(
      "There is no pull request to comment on. This command runs in a workflow, on the pull_request event.",
    );
  const repository = await openRepository(workspace);
  const { prefix } = repository;
  const isFork = pull.head?.repo?.full_name !== workspace.env.GITHUB_REPOSITORY;
  // The checkout of a pull request is its merge into the base, whose first parent is exactly that base.
  const parents = [...(await repository.run("cat-file", "commit", "HEAD")).matchAll(/^parent (\w+)$/gm)].map(
    (found) => found[1] ?? "",
  );
  await fetchBranch(repository, pull.base.ref);
  const base = parents.length === 2 && parents[1] === pull.head?.sha ? (parents[0] ?? "") : pull.base.sha;
  await repository
    .run("cat-file", "-t", base)
    .catch(() => repository.run("fetch", "--no-tags", "--no-write-fetch-head", "origin", base));
  const touched = (await repository.run("diff", "--name-only", "-z", base, "HEAD")).split("\0");
  const isTouched = (name: string) =>
    [`datasets/${name}/`, `prompts/${name}/`, "prompts/default/"].some((path) =>
      touched.some((one) => one.startsWith(prefix + path)),
    );
  const names = datasetNames(workspace).filter((name) => isTouched(name) && hasLabels(findDataset(workspace, name)));

  const compareAll = (baseRoot: string) =>
    withRunner(workspace, options, async (runner) => {
      const results: CommentResult[] = [];
      for (const name of names) results.push(await compareDataset(runner, name, baseRoot));
      return results;
    });
  let results: CommentResult[];
  try {
    results = (await filesAt(repository, base, prefix)).length
      ? await withCheckout(repository, base, prefix, compareAll)
      : await compareAll(statePath(workspace, "no-base"));
  } catch (error) {
    if (!(error instanceof MissingSecretError && (isFork || workspace.env.GITHUB_ACTOR === "dependabot[bot]")))
      throw error;
    return {
      report: [
        {
          paragraph:
            "Skipped: this pull request comes from a fork, which gets no secrets, so the model cannot be asked.",
        },
      ],
      regressed: false,
    };
  }
  const report: Block[] = names.length
    ? results.flatMap((result) => result.report)
    : [{ paragraph: "This pull request changes no labelled dataset and none of their prompts." }];
  const github = await openGitHub(workspace, repository, options.warn);
  await upsertComment(github, pull.number, `<!-- pawl comparison ${prefix}-->`, report).catch((error) => {
    if (!isFork || statusOf(error) !== 403) explain("take the comment", github)(error);
    report.push({ paragraph: "No comment was posted: a fork's token cannot write one." });
  });
  return { report, regressed: results.some(({ regressed }) => regressed) };
}
