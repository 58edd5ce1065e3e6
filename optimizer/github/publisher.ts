import { z } from "zod";
import type { Dataset } from "../../harness/datasets/labelled.ts";
import {
  fetchBranch,
  openRepository,
  pushCommit,
  type Repository,
  remoteBranches,
} from "../../harness/git/repository.ts";
import type { PromptFiles } from "../../harness/prompts/prompt-files.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import { SetupError } from "../../pipeline/base/errors.ts";
import { hashOf } from "../../pipeline/base/hash.ts";
import { caveatsOn } from "./base-caveats.ts";
import { type BranchState, commitPrompts, holdsFiles, inspectBranch } from "./branch.ts";
import { explain, type GitHub, openGitHub } from "./client.ts";
import type { PromptChange } from "./prompt-change.ts";
import type { Publication } from "./publication.ts";
import { unpublished } from "./publication.ts";
import type { PublishedFiles } from "./published-files.ts";
import { publishedFiles } from "./published-files.ts";
import {
  changeRecordedIn,
  isProven,
  openPull,
  outranks,
  type PullRequest,
  pullsFrom,
  updatePull,
  warnOfReplacing,
} from "./pull-requests.ts";

interface Slot {
  branch: string;
  state: BranchState | null;
  pulls: PullRequest[];
}

function branchName(dataset: string, number: number): string {
  const safe = /^\w[\w-]*$/.test(dataset)
    ? dataset
    : `${dataset.replace(/[^\w-]+/g, "-").replace(/^-/, "")}-${hashOf(dataset).slice(0, 6)}`;
  return number === 1 ? `pawl/${safe}` : `pawl/${safe}.${number}`;
}

const openIn = ({ pulls }: Slot) => pulls.find(({ state }) => state === "open");

async function highestNumber(repository: Repository, dataset: string): Promise<number> {
  const branches = await remoteBranches(repository, `${branchName(dataset, 1)}.*`);
  return Math.max(1, ...[...branches.keys()].map((name) => Number(/\.(\d{1,3})$/.exec(name)?.[1] ?? 1)));
}

/**
 * The one to use of the dataset's branches, and every pull request that any of them has had. There is more than one
 * branch only if a person's commits were left on one.
 */
async function findSlot(github: GitHub, repository: Repository, dataset: string, published: PublishedFiles) {
  const slotAt = async (number: number): Promise<Slot> => {
    const branch = branchName(dataset, number);
    const tip = await fetchBranch(repository, branch);
    return {
      branch,
      state: tip ? await inspectBranch(repository, tip, published) : null,
      pulls: await pullsFrom(github, branch),
    };
  };
  const highest = await highestNumber(repository, dataset);
  const slots: Slot[] = [];
  let unused = await slotAt(1);
  while (unused.state || unused.pulls.length || slots.length + 1 < highest) {
    slots.push(unused);
    unused = await slotAt(slots.length + 1);
  }
  const reusable = slots.find(({ state }) => !state || state.isPawlsAlone);
  return { slot: slots.find(openIn) ?? reusable ?? unused, pulls: slots.flatMap(({ pulls }) => pulls) };
}

/** Why a change is not published, or null. */
function objectionTo(
  change: PromptChange,
  open: PullRequest | undefined,
  pulls: readonly PullRequest[],
): string | null {
  const { candidate, verdict } = change;
  if (open && changeRecordedIn(open).candidate === candidate && !outranks(open, change)) return null;
  const closed = pulls.find(
    (pull) => pull.state === "closed" && !pull.merged_at && changeRecordedIn(pull).candidate === candidate,
  );
  if (closed) return `This very change was closed unmerged in ${closed.html_url}, so it is not offered again.`;
  return open && !isProven(verdict) && isProven(changeRecordedIn(open).verdict)
    ? `${open.html_url} is open with a proven change, which an unproven one does not replace.`
    : null;
}

/** Checks that a pull request could be opened, and gives the functions that open or update the dataset's one. */
export async function openPublisher(
  workspace: Workspace,
  improved: Dataset,
  baseline: PromptFiles,
  warn: (message: string) => void,
  switchTo?: string,
) {
  const repository = await openRepository(workspace);
  const github = await openGitHub(workspace, repository, warn);
  const described = await github.octokit.rest.repos.get(github.repo).catch(explain("describe the repository", github));
  const base = z.object({ default_branch: z.string() }).parse(described.data).default_branch;
  const dataset = improved.name;
  // A switch has a branch of its own, so that the next night's change does not replace it.
  const topic = switchTo ? `${dataset}-on-${switchTo}` : dataset;
  const published = publishedFiles(repository, improved, baseline);

  /** A pull request's "before" is only true if the prompts that were measured are those that it would replace. */
  const fetchBase = async () => {
    const tip = await fetchBranch(repository, base);
    if (!tip) throw new SetupError(`origin has no branch ${base}. Push it first: git push origin ${base}`);
    const differing = await published.differingAt(tip, `origin/${base}`);
    if (differing)
      throw new SetupError(
        `${differing} differs here from origin/${base}, which a pull request would change. Push or pull first, or leave out --pr.`,
      );
    return { tip, files: await published.at(tip) };
  };
  await fetchBase();

  const publish = async (measured: PromptChange): Promise<Publication> => {
    const onBase = await fetchBase();
    const change = {
      ...measured,
      body: [...(await caveatsOn(workspace, repository, dataset, onBase.tip, measured)), ...measured.body],
    };
    const wanted = published.changed(onBase.files, change.files);
    const { slot, pulls } = await findSlot(github, repository, topic, published);
    const { state, branch } = slot;
    let open = openIn(slot);
    const objection = objectionTo(change, open, pulls);
    if (objection) return unpublished(objection);

    // A branch whose pull request has ended starts again from the base, even if it holds these very files.
    const hasEnded = !open && slot.pulls.length > 0;
    if (!state || hasEnded || !holdsFiles(state, wanted)) {
      const theirs = state?.isPawlsAlone ? null : state;
      if (theirs?.promptsEdited)
        return unpublished(
          `Someone has edited the prompts in ${open?.html_url}, so it is left as it is. Merge or close it to get the next one.`,
        );
      const commit = await commitPrompts(repository, theirs ?? onBase, wanted, change.title, !theirs);
      const warned = open && (await warnOfReplacing(github, open));
      if (!(await pushCommit(repository, commit, branch, state?.tip ?? null)))
        throw new SetupError(
          `Someone pushed to ${branch} just now, so nothing was overwritten. Run again: the search is not repeated.`,
        );
      open = warned;
    }
    if (open) await updatePull(github, open, change, warn);
    const pull = open ?? (await openPull(github, branch, base, change));
    return { changed: Object.keys(change.files), pullRequest: pull.html_url, note: null };
  };

  /** Puts a refusal on the open pull request, if that offers the very change that was refused. Says what it did. */
  const retract = async (change: PromptChange): Promise<string | null> => {
    const open = openIn((await findSlot(github, repository, topic, published)).slot);
    if (!open || changeRecordedIn(open).candidate !== change.candidate || outranks(open, change)) return null;
    await updatePull(github, open, change, warn);
    return `${open.html_url} offers this very change, and now says that it is ${change.verdict}.`;
  };
  return { publish, retract };
}
