import { z } from "zod";
import {
  fetchBranch,
  openRepository,
  pushCommit,
  type Repository,
  remoteBranches,
} from "../../harness/git/repository.ts";
import { type PromptFiles, resolvePrompts } from "../../harness/prompts/prompt-files.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import { SetupError } from "../../pipeline/errors.ts";
import { hashOf } from "../../pipeline/hash.ts";
import { PROMPT_NAMES, promptHash } from "../../pipeline/prompt.ts";
import type { Publication } from "../nodes.ts";
import { type BranchState, commitPrompts, holdsFiles, inspectBranch, promptFilesAt } from "./branch.ts";
import { explain, type GitHub, openGitHub } from "./client.ts";
import type { Offer } from "./offer.ts";
import { offerIn, openPull, type Pull, pullsFrom, updatePull } from "./pull-requests.ts";

interface Slot {
  branch: string;
  state: BranchState | null;
  pulls: Pull[];
}

function branchName(dataset: string, number: number): string {
  const safe = /^\w[\w-]*$/.test(dataset)
    ? dataset
    : `${dataset.replace(/[^\w-]+/g, "-").replace(/^-/, "")}-${hashOf(dataset).slice(0, 6)}`;
  return number === 1 ? `pawl/${safe}` : `pawl/${safe}.${number}`;
}

const openIn = ({ pulls }: Slot) => pulls.find(({ state }) => state === "open");

/**
 * The one to use of the dataset's branches, and every pull request that any of them has had. There is more than one
 * branch only if a person's commits were left on one.
 */
async function findSlot(github: GitHub, repository: Repository, dataset: string, folder: string) {
  const first = branchName(dataset, 1);
  const numbers = [...(await remoteBranches(repository, `${first}.*`)).keys()].map((name) =>
    Number(/^\.\d{1,3}$/.test(name.slice(first.length)) ? name.slice(first.length + 1) : 0),
  );
  const slots: Slot[] = [];
  for (let number = 1; ; number++) {
    const branch = branchName(dataset, number);
    const tip = await fetchBranch(repository, branch);
    const state = tip ? await inspectBranch(repository, tip, folder) : null;
    const last = { branch, state, pulls: await pullsFrom(github, branch) };
    slots.push(last);
    if (state || last.pulls.length || number < Math.max(...numbers)) continue;
    const slot = slots.find(openIn) ?? slots.find((one) => !one.state || one.state.isPawlsAlone) ?? last;
    return { slot, pulls: slots.flatMap(({ pulls }) => pulls) };
  }
}

/** Why an offer is not made, or null. */
function objectionTo({ candidate, verdict }: Offer, open: Pull | undefined, pulls: readonly Pull[]): string | null {
  if (open && offerIn(open).candidate === candidate) return null;
  const closed = pulls.find(
    (pull) => pull.state === "closed" && !pull.merged_at && offerIn(pull).candidate === candidate,
  );
  if (closed) return `This very change was closed unmerged in ${closed.html_url}, so it is not offered again.`;
  return open && verdict === "unproven" && offerIn(open).verdict !== "unproven"
    ? `${open.html_url} is open with a proven change, which an unproven one does not replace.`
    : null;
}

/** Checks that a pull request could be opened, and gives the function that opens or updates the dataset's one. */
export async function openPublisher(
  workspace: Workspace,
  dataset: string,
  baseline: PromptFiles,
  warn: (message: string) => void,
) {
  const repository = await openRepository(workspace);
  const github = await openGitHub(workspace, repository, warn);
  const described = await github.octokit.rest.repos.get(github.repo).catch(explain("describe the repository", github));
  const base = z.object({ default_branch: z.string() }).parse(described.data).default_branch;
  const { prefix } = repository;
  const folder = `${prefix}prompts/${dataset}/`;

  /** A pull request's "before" is only true if the prompts that were measured are those that it would replace. */
  const fetchBase = async () => {
    const tip = await fetchBranch(repository, base);
    if (!tip) throw new SetupError(`origin has no branch ${base}. Push it first: git push origin ${base}`);
    const own = await promptFilesAt(repository, tip, folder);
    const defaults = await promptFilesAt(repository, tip, `${prefix}prompts/default/`);
    const there = resolvePrompts(
      dataset,
      (path) => own.get(prefix + path) ?? defaults.get(prefix + path),
      (path) => `${path} on origin/${base}`,
    );
    const differing = PROMPT_NAMES.find((name) => promptHash(there[name].prompt) !== promptHash(baseline[name].prompt));
    if (differing)
      throw new SetupError(
        `The ${differing} prompt of ${dataset} differs here from origin/${base}, which a pull request would change. Push or pull first, or leave out --pr.`,
      );
    return { tip, files: own };
  };
  await fetchBase();

  const publish = async (offer: Offer): Promise<Publication> => {
    const onBase = await fetchBase();
    const wanted = new Map(onBase.files);
    for (const [path, text] of Object.entries(offer.files)) wanted.set(prefix + path, text);
    const { slot, pulls } = await findSlot(github, repository, dataset, folder);
    const { state, branch } = slot;
    const open = openIn(slot);
    const nothing = (note: string): Publication => ({ changed: [], pullRequest: null, note });
    const objection = objectionTo(offer, open, pulls);
    if (objection) return nothing(objection);

    // A branch whose pull request has ended starts again from the base, even if it holds these very files.
    const hasEnded = !open && slot.pulls.length > 0;
    if (!state || hasEnded || !holdsFiles(state, wanted)) {
      const theirs = state?.isPawlsAlone ? null : state;
      if (theirs?.promptsEdited)
        return nothing(
          `Someone has edited the prompts in ${open?.html_url}, so it is left as it is. Merge or close it to get the next one.`,
        );
      const commit = await commitPrompts(repository, theirs ?? onBase, wanted, offer.title, !theirs);
      if (!(await pushCommit(repository, commit, branch, state?.tip ?? null)))
        throw new SetupError(
          `Someone pushed to ${branch} just now, so nothing was overwritten. Run again: the search is not repeated.`,
        );
    }
    if (open) await updatePull(github, open, offer, warn);
    const pull = open ?? (await openPull(github, branch, base, offer));
    return { changed: Object.keys(offer.files), pullRequest: pull.html_url, note: null };
  };
  return { publish };
}
