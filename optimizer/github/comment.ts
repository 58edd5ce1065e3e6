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
import { type Block, literal, toMarkdownWithin } from "../../harness/text/blocks.ts";
import { ownSettingsOf, replaceablePrompts } from "../../harness/workspace/engine-settings.ts";
import type { Settings } from "../../harness/workspace/settings.ts";
import { settingsSchema } from "../../harness/workspace/settings.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import { withEngine } from "../../harness/workspace/workspace.ts";
import { EngineDownError, NoCredentialsError, SetupError } from "../../pipeline/base/errors.ts";
import { hashOf } from "../../pipeline/base/hash.ts";
import { BODY_LIMIT, explain, type GitHub, openGitHub, statusOf } from "./client.ts";
import type { CommentResult } from "./compare-sides.ts";
import { compareSides } from "./compare-sides.ts";
import { baseSettings, forkSettings, sideSettings } from "./side-settings.ts";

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
  const { pull_request: pull } = actionsEvent(given);
  if (!pull)
    throw new SetupError(
      "There is no pull request to comment on. This command runs in a workflow, on the pull_request event.",
    );
  const repository = await openRepository(given);
  const { prefix } = repository;
  const { GITHUB_REPOSITORY, GITHUB_ACTOR } = given.processEnv;
  const isFork = pull.head?.repo?.full_name !== GITHUB_REPOSITORY;
  const outsider = isFork ? "a fork" : GITHUB_ACTOR === "dependabot[bot]" ? "Dependabot" : null;
  const base = await baseCommit(repository, pull);
  const onBase = await baseSettings(repository, base);
  // A fork can commit a .env, and name a server there.
  const workspace = withEngine(
    isFork
      ? { ...given, env: given.processEnv, settings: forkSettings(given.settings, onBase ?? settingsSchema.parse({})) }
      : given,
    options.engine,
  );
  const settings = withEngine(
    { ...workspace, settings: sideSettings(onBase ?? workspace.settings, workspace.settings) },
    options.engine,
  ).settings;
  const extractionKey = ({ engine, model, openai, ocr, ask }: Settings) => hashOf([engine, model, openai, ocr, ask]);
  const hasNewSettings = extractionKey(settings) !== extractionKey(workspace.settings);
  const { isTouched, hasNewCode } = await engineChanges(workspace, repository, base);
  const names = await touchedDatasets(workspace, repository, base, isTouched || hasNewSettings);
  const ownSettings = ownSettingsOf(workspace.settings.engine);
  const isDeployed = Boolean(ownSettings?.url && !ownSettings.serve);
  const runsBaseCode =
    isTouched ||
    ownSettings?.prompts ||
    (hasNewSettings && ownSettingsOf(settings.engine)) ||
    (isFork && settings.evaluators.length > 0);

  const compareWith = (root: string) =>
    compareSides(workspace, options, names, {
      root,
      settings,
      hasOwnEngine: hasNewSettings || (hasNewCode && !isDeployed),
      setsRules: isFork,
    });
  let results: CommentResult[];
  try {
    if (!(await filesAt(repository, base, prefix)).length)
      results = await compareSides(workspace, options, names, null);
    else if (runsBaseCode) results = await withRunnableCheckout(repository, base, compareWith);
    else results = await withCheckout(repository, base, prefix, compareWith);
  } catch (error) {
    if (!(outsider && [MissingSecretError, EngineDownError, NoCredentialsError].some((kind) => error instanceof kind)))
      throw error;
    const outcome =
      error instanceof EngineDownError
        ? "and the engine failed on every document"
        : `so ${error instanceof NoCredentialsError ? "the bucket cannot be read" : "the model cannot be asked"}`;
    return {
      report: [{ paragraph: `Skipped: this pull request comes from ${outsider}, which gets no secrets, ${outcome}.` }],
      regressed: false,
    };
  }
  const report: Block[] = names.length
    ? results.flatMap((result) => result.report)
    : [
        {
          paragraph:
            "This pull request changes no labelled dataset, none of their prompts, and no setting that their scores depend on.",
        },
      ];
  if (!onBase) report.unshift({ paragraph: "The base's pawl.yaml cannot be read, so both sides ran with the head's." });
  if (isFork && names.length)
    report.unshift({
      paragraph: "This comes from a fork, so the rules of the comparison and the model's server are the base's.",
    });
  const override = workspace.settings.engine === "openai" && workspace.env.OPENAI_MODEL;
  if (override && settings.model !== workspace.settings.model)
    report.unshift({
      paragraph: [
        "The change of model in pawl.yaml was not compared, and will have no effect: OPENAI_MODEL is set to ",
        literal(override),
        ". Remove that variable, and run this again.",
      ],
    });
  if (hasNewCode && isDeployed && !hasNewSettings)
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
