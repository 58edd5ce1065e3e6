import { existsSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { datasetNames, findDataset, hasLabels, loadDataset } from "../../harness/datasets/dataset.ts";
import { DEFINITION_FILE, readDefinition } from "../../harness/datasets/definition.ts";
import type { Dataset } from "../../harness/datasets/labelled.ts";
import { actionsEvent, type PullRequestEvent } from "../../harness/git/actions.ts";
import { fetchCommit, filesAt, openRepository, type Repository } from "../../harness/git/repository.ts";
import { withCheckout } from "../../harness/git/trees.ts";
import { loadPrompts } from "../../harness/prompts/prompt-files.ts";
import { checkReport, runReport } from "../../harness/reports/run-report.ts";
import { MissingSecretError } from "../../harness/runner/connection.ts";
import { type Runner, type RunnerOptions, withRunner } from "../../harness/runner/runner.ts";
import { compareRuns } from "../../harness/runs/compare-runs.ts";
import { dropsIn, failuresIn } from "../../harness/runs/regression.ts";
import { runEval } from "../../harness/runs/run-eval.ts";
import { type Block, literal, toMarkdownWithin } from "../../harness/text/blocks.ts";
import { counted } from "../../harness/text/figures.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import { SetupError } from "../../pipeline/base/errors.ts";
import { BODY_LIMIT, explain, type GitHub, openGitHub, statusOf } from "./client.ts";

const commentsSchema = z.array(z.object({ id: z.number(), body: z.string().nullish() }));

interface CommentResult {
  report: Block[];
  regressed: boolean;
}

/** Train is left out: a prompt that was fitted to it would look better than it is. */
const heldOut = ({ documents }: Dataset) => (documents.some(({ split }) => split !== "train") ? "held-out" : undefined);

/** The dataset and its prompts on the base, or why there are none to compare with. */
function loadBase(workspace: Workspace, name: string, root: string | null) {
  const unlabelled = "The base has no labels for this dataset.";
  if (!root || !existsSync(join(root, "datasets", name, DEFINITION_FILE))) return unlabelled;
  try {
    const dataset = loadDataset(readDefinition(name, join(root, "datasets", name)));
    return dataset.documents.length ? { dataset, prompts: loadPrompts({ ...workspace, root }, name) } : unlabelled;
  } catch (error) {
    // The pull request may be the very one that mends it.
    if (error instanceof SetupError) return "On the base, this dataset or one of its prompts cannot be read.";
    throw error;
  }
}

async function compareDataset(runner: Runner, name: string, baseRoot: string | null): Promise<CommentResult> {
  const dataset = loadDataset(findDataset(runner.workspace, name));
  if (!dataset.documents.length)
    return { report: [{ paragraph: [literal(name), " has no labels yet."] }], regressed: false };
  const head = await runEval(runner, dataset, { kind: "candidate", split: heldOut(dataset) });
  const failures = failuresIn(runner.workspace, head);
  const problems: Block[] = dataset.problems.length
    ? [{ paragraph: `${counted(dataset.problems.length, "label")} cannot be used. See why with: pawl check` }]
    : [];
  const base = loadBase(runner.workspace, name, baseRoot);
  if (typeof base === "string")
    return { report: [...runReport(head.run), ...problems, { paragraph: base }], regressed: failures.length > 0 };
  const underBasePrompts = async (scored: Dataset) =>
    compareRuns(
      await runEval(runner, scored, { kind: "baseline", split: heldOut(scored), prompts: base.prompts }),
      head,
    );
  let compared = await underBasePrompts(base.dataset);
  // A new field changes every label, and would otherwise hide whatever the prompts have done.
  if (compared.leftOutFields || compared.comparison.documents * 2 < head.run.summary.documents) {
    compared = await underBasePrompts(dataset);
    problems.push({
      paragraph: "The fields or most labels have changed, so both sides' prompts are scored on the head's dataset.",
    });
  }
  const regressions = [...dropsIn(compared), ...failures];
  return {
    report: [
      { heading: [literal(name), `: base against head, on ${heldOut(dataset) ? "dev and test" : "train"}`] },
      ...problems,
      ...checkReport({ compared, regressions }),
    ],
    regressed: regressions.length > 0,
  };
}

/** The checkout of a pull request is its merge into the base, whose first parent is exactly that base. */
async function baseCommit(repository: Repository, pull: PullRequestEvent): Promise<string> {
  const head = await repository.run("cat-file", "commit", "HEAD");
  const [, first, second] = /^tree \w+\nparent (\w+)\nparent (\w+)\n/.exec(head) ?? [];
  const base = first && second === pull.head?.sha ? first : pull.base.sha;
  await fetchCommit(repository, base);
  return base;
}

async function touchedDatasets(workspace: Workspace, repository: Repository, base: string): Promise<string[]> {
  const paths = (await repository.run("diff", "--name-only", "--no-renames", "-z", base, "HEAD")).split("\0");
  const isTouched = (folder: string) => paths.some((path) => path.startsWith(repository.prefix + folder));
  return datasetNames(workspace)
    .filter((name) => [`datasets/${name}/`, `prompts/${name}/`, "prompts/default/"].some(isTouched))
    .filter((name) => hasLabels(findDataset(workspace, name)));
}

async function upsertComment(github: GitHub, number: number, marker: string, report: Block[]): Promise<void> {
  const { octokit, repo } = github;
  const body = `${marker}\n${toMarkdownWithin(report, BODY_LIMIT)}`;
  const comments = commentsSchema.parse(
    await octokit.paginate(octokit.rest.issues.listComments, { ...repo, issue_number: number, per_page: 100 }),
  );
  const mine = comments.find((comment) => comment.body?.startsWith(marker));
  if (mine) await octokit.rest.issues.updateComment({ ...repo, comment_id: mine.id, body });
  // A request that failed may have gone through, and sending it again would leave two comments.
  else await octokit.rest.issues.createComment({ ...repo, issue_number: number, body, request: { retries: 0 } });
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
  const { GITHUB_REPOSITORY, GITHUB_ACTOR } = workspace.env;
  const isFork = pull.head?.repo?.full_name !== GITHUB_REPOSITORY;
  const outsider = isFork ? "a fork" : GITHUB_ACTOR === "dependabot[bot]" ? "Dependabot" : null;
  const base = await baseCommit(repository, pull);
  const names = await touchedDatasets(workspace, repository, base);

  const compareAll = (baseRoot: string | null) =>
    withRunner(workspace, options, async (runner) => {
      const results: CommentResult[] = [];
      for (const name of names) results.push(await compareDataset(runner, name, baseRoot));
      return results;
    });
  let results: CommentResult[];
  try {
    const hasWorkspace = (await filesAt(repository, base, prefix)).length > 0;
    results = await (hasWorkspace ? withCheckout(repository, base, prefix, compareAll) : compareAll(null));
  } catch (error) {
    if (!(error instanceof MissingSecretError && outsider)) throw error;
    const paragraph = `Skipped: this pull request comes from ${outsider}, which gets no secrets, so the model cannot be asked.`;
    return { report: [{ paragraph }], regressed: false };
  }
  const report: Block[] = names.length
    ? results.flatMap((result) => result.report)
    : [{ paragraph: "This pull request changes no labelled dataset and none of their prompts." }];
  const github = await openGitHub(workspace, repository, options.warn);
  await upsertComment(github, pull.number, `<!-- pawl comparison ${prefix}-->`, report).catch((error) => {
    if (!outsider || statusOf(error) !== 403) explain("take the comment", github)(error);
    report.push({ paragraph: `No comment was posted: the token of ${outsider} cannot write one.` });
  });
  return { report, regressed: results.some(({ regressed }) => regressed) };
}
