import { posix } from "node:path";
import { z } from "zod";
import { datasetNames, findDataset, hasLabels } from "../../harness/datasets/dataset.ts";
import { actionsEvent, type PullRequestEvent } from "../../harness/git/actions.ts";
import {
  enginePathspecs,
  fetchCommit,
  filesAt,
  openRepository,
  type Repository,
} from "../../harness/git/repository.ts";
import { withCheckout, withRunnableCheckout } from "../../harness/git/trees.ts";
import { MissingSecretError } from "../../harness/runner/connection.ts";
import type { RunnerOptions } from "../../harness/runner/runner.ts";
import { type Block, toMarkdownWithin } from "../../harness/text/blocks.ts";
import { ownSettingsOf, replaceablePrompts } from "../../harness/workspace/engine-settings.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import { withEngine } from "../../harness/workspace/workspace.ts";
import { EngineDownError, SetupError } from "../../pipeline/base/errors.ts";
import { BODY_LIMIT, explain, type GitHub, openGitHub, statusOf } from "./client.ts";
import type { CommentResult } from "./compare-sides.ts";
import { compareSides } from "./compare-sides.ts";

const commentsSchema = z.array(z.object({ id: z.number(), body: z.string().nullish() }));

/** The checkout of a pull request is its merge into the base, whose first parent is exactly that base. */
async function baseCommit(repository: Repository, pull: PullRequestEvent): Promise<string> {
  const head = await repository.run("cat-file", "commit", "HEAD");
  const [, first, second] = /^tree \w+\nparent (\w+)\nparent (\w+)\n/.exec(head) ?? [];
  const base = first && second === pull.head?.sha ? first : pull.base.sha;
  await fetchCommit(repository, base);
  return base;
}

async function touchedDatasets(workspace: Workspace, repository: Repository, base: string, isEngineTouched: boolean) {
  const paths = (await repository.run("diff", "--name-only", "--no-renames", "-z", base, "HEAD")).split("\0");
  const isTouched = (folder: string) => paths.some((path) => path.startsWith(repository.prefix + folder));
  return datasetNames(workspace)
    .filter((name) => isEngineTouched || [`datasets/${name}/`, `prompts/${name}/`, "prompts/default/"].some(isTouched))
    .filter((name) => hasLabels(findDataset(workspace, name)));
}

/** What a pull request does to a user's own engine. A prompt that no trial can replace counts as code. */
async function engineChanges({ root, settings: { engine } }: Workspace, repository: Repository, base: string) {
  const specs = enginePathspecs(root, engine);
  const listed = specs.length
    ? await repository.run("diff", "--name-only", "--no-renames", "-z", base, "HEAD", "--", ...specs)
    : "";
  const changed = listed.split("\0").filter(Boolean);
  const replaceable = replaceablePrompts(engine).map((path) => posix.join(repository.prefix, path));
  return { isTouched: changed.length > 0, hasNewCode: changed.some((path) => !replaceable.includes(path)) };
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
export async function commentOnPullRequest(given: Workspace, options: RunnerOptions): Promise<CommentResult> {
  const workspace = withEngine(given, options.engine);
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
  const { isTouched, hasNewCode } = await engineChanges(workspace, repository, base);
  const names = await touchedDatasets(workspace, repository, base, isTouched);
  const ownSettings = ownSettingsOf(workspace.settings.engine);
  const isDeployed = Boolean(ownSettings?.url && !ownSettings.serve);

  const compareWith = (root: string) =>
    compareSides(workspace, options, names, { root, runsOwnCode: hasNewCode && !isDeployed });
  let results: CommentResult[];
  try {
    if (!(await filesAt(repository, base, prefix)).length)
      results = await compareSides(workspace, options, names, null);
    else if (isTouched || ownSettings?.prompts) results = await withRunnableCheckout(repository, base, compareWith);
    else results = await withCheckout(repository, base, prefix, compareWith);
  } catch (error) {
    if (!((error instanceof MissingSecretError || error instanceof EngineDownError) && outsider)) throw error;
    const outcome =
      error instanceof EngineDownError ? "and the engine failed on every document" : "so the model cannot be asked";
    return {
      report: [{ paragraph: `Skipped: this pull request comes from ${outsider}, which gets no secrets, ${outcome}.` }],
      regressed: false,
    };
  }
  const report: Block[] = names.length
    ? results.flatMap((result) => result.report)
    : [{ paragraph: "This pull request changes no labelled dataset and none of their prompts." }];
  if (hasNewCode && isDeployed)
    report.unshift({
      paragraph: "Both sides ran on the deployed server, so the changes to the engine's code were not compared.",
    });
  const github = await openGitHub(workspace, repository, options.warn);
  await upsertComment(github, pull.number, `<!-- pawl comparison ${prefix}-->`, report).catch((error) => {
    if (!outsider || statusOf(error) !== 403) explain("take the comment", github)(error);
    report.push({ paragraph: `No comment was posted: the token of ${outsider} cannot write one.` });
  });
  return { report, regressed: results.some(({ regressed }) => regressed) };
}
