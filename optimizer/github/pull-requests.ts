import { z } from "zod";
import { toMarkdownWithin } from "../../harness/reports/blocks.ts";
import { messageOf } from "../../pipeline/errors.ts";
import { BODY_LIMIT, explain, type GitHub, statusOf } from "./client.ts";
import type { Offer } from "./offer.ts";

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
export type Pull = z.infer<typeof pullSchema>;

const MARKER = /<!-- pawl candidate=(\w+) verdict=(\w+) -->/g;

/** What a pull request offers, as its body's last line records. */
export function offerIn({ body }: Pull): { candidate?: string; verdict?: string } {
  const [, candidate, verdict] = [...(body ?? "").matchAll(MARKER)].at(-1) ?? [];
  return { candidate, verdict };
}

function contentOf({ title, body, candidate, verdict }: Offer) {
  return {
    title: title.slice(0, 250),
    body: `${toMarkdownWithin(body, BODY_LIMIT)}\n\n<!-- pawl candidate=${candidate} verdict=${verdict} -->`,
  };
}

/** Open and closed. Without the owner, GitHub ignores `head` and lists everyone's. */
export async function pullsFrom(github: GitHub, branch: string): Promise<Pull[]> {
  const { octokit, repo } = github;
  const found = await octokit
    .paginate(octokit.rest.pulls.list, { ...repo, head: `${repo.owner}:${branch}`, state: "all", per_page: 100 })
    .catch(explain("list pull requests", github));
  return z
    .array(pullSchema)
    .parse(found)
    .filter(({ head }) => head.ref === branch);
}

export async function openPull(github: GitHub, branch: string, base: string, offer: Offer): Promise<Pull> {
  const create = (draft: boolean) =>
    github.octokit.rest.pulls.create({ ...github.repo, ...contentOf(offer), head: branch, base, draft });
  try {
    // Some plans have no drafts. The title and the body say "unproven" all the same.
    const made = await create(offer.verdict === "unproven").catch((error) =>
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
  pull: Pull,
  offer: Offer,
  warn: (message: string) => void,
): Promise<void> {
  const { octokit, repo } = github;
  const content = contentOf(offer);
  if (content.title !== pull.title || content.body !== pull.body) {
    await octokit.rest.pulls
      .update({ ...repo, pull_number: pull.number, ...content })
      .catch(explain("update the pull request", github));
  }
  // Pawl changes the draft state only when its own verdict changes, so a person's choice stands.
  const isUnproven = offer.verdict === "unproven";
  if (isUnproven === (offerIn(pull).verdict === "unproven") || isUnproven === Boolean(pull.draft)) return;
  const [mutation, remark] = isUnproven
    ? ["convertPullRequestToDraft", "is now unproven, but could not be made a draft."]
    : ["markPullRequestReadyForReview", "is now proven, but is still a draft. Mark it as ready for review."];
  await octokit
    .graphql(`mutation($id: ID!) { ${mutation}(input: { pullRequestId: $id }) { clientMutationId } }`, {
      id: pull.node_id,
    })
    .catch(() => warn(`${pull.html_url} ${remark}`));
}
