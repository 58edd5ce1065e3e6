import { z } from "zod";
import { toMarkdownWithin } from "../../harness/text/blocks.ts";
import { messageOf } from "../../pipeline/base/errors.ts";
import { BODY_LIMIT, explain, type GitHub, statusOf } from "./client.ts";
import type { PromptChange } from "./prompt-change.ts";

const pullSchema = z.object({
  number: z.number(),
  node_id: z.string().optional(),
  html_url: z.string(),
  state: z.string(),
  draft: z.boolean().optional(),
  merged_at: z.string().nullish(),
  title: z.string(),
  body: z.string().nullish(),
  head: z.object({ ref: z.string() }),
});
export type PullRequest = z.infer<typeof pullSchema>;

const START = "<!-- Pawl rewrites what follows, up to its last comment. -->";
const REPLACING =
  "> **Pawl is replacing this change.** While this line is here, the figures may not be those of the diff.";
const OWN_TITLE = /^(?:Improve|Unproven:|Rejected:) .*(?: → [\d.]+|, worse on \d+|: no test split)$/;
const MARKER = /<!-- pawl candidate=(\w+) verdict=(\w+) -->/g;

/** What a pull request offers, as the marker in its body records. */
export function changeRecordedIn({ body }: PullRequest): { candidate?: string; verdict?: string } {
  const [, candidate, verdict] = [...(body ?? "").matchAll(MARKER)].at(-1) ?? [];
  return { candidate, verdict };
}

export const isProven = (verdict: string | undefined) => verdict !== "unproven" && verdict !== "rejected";

/** The test split's failing to prove a change takes nothing from the answers that did. */
export const outranks = (pull: PullRequest, { verdict }: PromptChange) =>
  verdict === "unproven" && changeRecordedIn(pull).verdict === "settled";

/** What people have written above and below Pawl's part of a body. */
function theirTextIn(body: string): [above: string, below: string] {
  const [start, marker] = [body.indexOf(START), [...body.matchAll(MARKER)].at(-1)];
  if (start < 0 && !marker) return [body && `${body}\n\n`, ""];
  return [body.slice(0, Math.max(0, start)), marker ? body.slice(marker.index + marker[0].length) : ""];
}

function contentOf(change: PromptChange, pull?: PullRequest) {
  const { title, body, candidate } = change;
  const verdict = change.isSettled ? "settled" : change.verdict;
  const [above, below] = theirTextIn(pull?.body ?? "");
  const own = toMarkdownWithin(body, BODY_LIMIT - above.length - below.length - START.length - REPLACING.length);
  const offered = pull && changeRecordedIn(pull);
  const isSame = offered?.candidate === candidate && offered.verdict === verdict;
  return {
    // Pawl's own titles hold figures, which go stale. A person's stands for as long as the change and verdict do.
    title: pull && isSame && !OWN_TITLE.test(pull.title) ? pull.title : title.slice(0, 250),
    body: `${above}${START}\n\n${own}\n\n<!-- pawl candidate=${candidate} verdict=${verdict} -->${below}`,
  };
}

async function edit(github: GitHub, pull: PullRequest, content: { title?: string; body: string }): Promise<void> {
  await github.octokit.rest.pulls
    .update({ ...github.repo, pull_number: pull.number, ...content })
    .catch(explain("update the pull request", github));
}

/** Goes before a push, so that a failure after it cannot leave one change under another's figures without a word. */
export async function warnOfReplacing(github: GitHub, pull: PullRequest): Promise<PullRequest> {
  const before = (pull.body ?? "").replace(`${REPLACING}\n\n`, "");
  const body = before.includes(START)
    ? before.replace(START, `${START}\n\n${REPLACING}`)
    : `${START}\n\n${REPLACING}\n\n${before}`;
  await edit(github, pull, { body });
  return { ...pull, body };
}

/** Open and closed. Without the owner, GitHub ignores `head` and lists everyone's. */
export async function pullsFrom(github: GitHub, branch: string): Promise<PullRequest[]> {
  const { octokit, repo } = github;
  const found = await octokit
    .paginate(octokit.rest.pulls.list, { ...repo, head: `${repo.owner}:${branch}`, state: "all", per_page: 100 })
    .catch(explain("list pull requests", github));
  return z
    .array(pullSchema)
    .parse(found)
    .filter(({ head }) => head.ref === branch);
}

export async function openPull(
  github: GitHub,
  branch: string,
  base: string,
  change: PromptChange,
): Promise<PullRequest> {
  const create = (draft: boolean) =>
    github.octokit.rest.pulls.create({ ...github.repo, ...contentOf(change), head: branch, base, draft });
  try {
    // Some plans have no drafts. The title and the body say "unproven" all the same.
    const made = await create(change.verdict === "unproven").catch((error) =>
      statusOf(error) === 422 && /draft/i.test(messageOf(error)) ? create(false) : Promise.reject(error),
    );
    return pullSchema.parse(made.data);
  } catch (error) {
    // A request that timed out may have gone through before it was sent again.
    const existing =
      statusOf(error) === 422 ? (await pullsFrom(github, branch)).find(({ state }) => state === "open") : undefined;
    return existing ?? explain("open the pull request", github)(error);
  }
}

export async function updatePull(
  github: GitHub,
  pull: PullRequest,
  change: PromptChange,
  warn: (message: string) => void,
): Promise<void> {
  const content = contentOf(change, pull);
  if (content.title !== pull.title || content.body !== pull.body) await edit(github, pull, content);
  // Pawl changes the draft state only when its own verdict changes, so a person's choice stands.
  const isUnproven = !isProven(change.verdict);
  if (isUnproven === !isProven(changeRecordedIn(pull).verdict) || isUnproven === Boolean(pull.draft)) return;
  const [mutation, remark] = isUnproven
    ? ["convertPullRequestToDraft", `is now ${change.verdict}, but could not be made a draft.`]
    : ["markPullRequestReadyForReview", "is now proven, but is still a draft. Mark it as ready for review."];
  await github.octokit
    .graphql(`mutation($id: ID!) { ${mutation}(input: { pullRequestId: $id }) { clientMutationId } }`, {
      id: pull.node_id,
    })
    .catch(() => warn(`${pull.html_url} ${remark}`));
}
