import { z } from "zod";
import { fetchBranch, openRepository, pushCommit, type Repository } from "../../harness/git/repository.ts";
import { type PromptFiles, resolvePrompts } from "../../harness/prompts/prompt-files.ts";
import type { Workspace } from "../../harness/workspace/workspace.ts";
import { SetupError } from "../../pipeline/errors.ts";
import { hashOf } from "../../pipeline/hash.ts";
import { PROMPT_NAMES, promptHash } from "../../pipeline/prompt.ts";
import type { Publication } from "../nodes.ts";
import { type BranchState, commitPrompts, inspectBranch, promptFilesAt } from "./branch.ts";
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

/** The dataset's branches, up to the first that was never used. There is more than one only if a person's commits were left on one. */
async function slotsOf(github: GitHub, repository: Repository, dataset: string, folder: string): Promise<Slot[]> {
  const slots: Slot[] = [];
  for (let number = 1; ; number++) {
    const branch = branchName(dataset, number);
    const tip = await fetchBranch(repository, branch);
    const slot = {
      branch,
      state: tip ? await inspectBranch(repository, tip, folder) : null,
      pulls: await pullsFrom(github, branch),
    };
    slots.push(slot);
    if (!slot.state && !slot.pulls.length) return slots;
  }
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
    return { tip, own };
  };
  await fetchBase();

  const publish = async (offer: Offer): Promise<Publication> => {
    const onBase = await fetchBase();
    const wanted = new Map([
      ...onBase.own,
      ...Object.entries(offer.files).map(([path, text]) => [prefix + path, text] as const),
    ]);
    const holdsOffer = (state: BranchState | null) =>
      state?.files.size === wanted.size && [...wanted].every(([path, text]) => state.files.get(path) === text);
    const slots = await slotsOf(github, repository, dataset, folder);
    const openIn = ({ pulls }: Slot) => pulls.find(({ state }) => state === "open");
    const slot = slots.find(openIn) ??
      slots.find(({ state }) => !state || state.isPawlsAlone) ?? { branch: "", state: null, pulls: [] };
    const open = openIn(slot);
    const nothing = (note: string): Publication => ({ changed: [], pullRequest: null, note });

    const closed = slots
      .flatMap(({ pulls }) => pulls)
      .find((pull) => pull.state === "closed" && !pull.merged_at && offerIn(pull).candidate === offer.candidate);
    if (closed)
      return nothing(`This very change was closed unmerged in ${closed.html_url}, so it is not offered again.`);
    if (
      open &&
      offer.verdict === "unproven" &&
      offerIn(open).verdict !== "unproven" &&
      offerIn(open).candidate !== offer.candidate
    ) {
      return nothing(`${open.html_url} is open with a proven change, which an unproven one does not replace.`);
    }
    const { state, branch } = slot;
    if (!holdsOffer(state) || (!open && state?.isPawlsAlone && slot.pulls.length)) {
      const keepsCommits = state !== null && !state.isPawlsAlone;
      if (keepsCommits && state.promptsEdited)
        return nothing(
          `Someone has edited the prompts in ${open?.html_url}, so it is left as it is. Merge or close it to get the next one.`,
        );
      // On top of a person's commits, a prompt that only the earlier offer changed goes back to what the base has.
      for (const path of keepsCommits ? [...state.files.keys()].filter((one) => !wanted.has(one)) : []) {
        const name = PROMPT_NAMES.find((one) => path === `${folder}${one}.yaml`);
        if (name) wanted.set(path, baseline[name].text);
      }
      const commit =
        holdsOffer(state) && keepsCommits
          ? null
          : await commitPrompts(repository, keepsCommits ? state.tip : onBase.tip, wanted, offer.title, !keepsCommits);
      if (commit && !(await pushCommit(repository, commit, branch, state?.tip ?? null))) {
        throw new SetupError(
          `Someone pushed to ${branch} just now, so nothing was overwritten. Run again: the search is not repeated.`,
        );
      }
    }
    if (open) await updatePull(github, open, offer, warn);
    const pull = open ?? (await openPull(github, branch, base, offer));
    return { changed: Object.keys(offer.files), pullRequest: pull.html_url, note: null };
  };
  return { publish };
}
