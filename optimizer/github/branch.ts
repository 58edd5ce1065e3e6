import { type Repository, textsAt } from "../../harness/git/repository.ts";
import { commitTree, treeWith } from "../../harness/git/trees.ts";
import { hashOf } from "../../pipeline/hash.ts";

/** What is on a branch that Pawl has pushed to before. */
export interface BranchState {
  tip: string;
  /** The dataset's prompt files there, by their paths in the repository. */
  files: Map<string, string>;
  /** Its tip is one untouched commit of Pawl's on the base, so it can be replaced. */
  isPawlsAlone: boolean;
  /** The dataset's prompts are not as Pawl last left them. */
  promptsEdited: boolean;
}

const COMMITS_SEARCHED = 100;

const filesHash = (files: ReadonlyMap<string, string>) => hashOf(Object.fromEntries(files));

/** An amended or rebased commit keeps its message, so the seal covers what it holds and what it stands on. */
const sealOf = (tree: string, parent: string) => hashOf([tree, parent]);

export function promptFilesAt(repository: Repository, commit: string, folder: string): Promise<Map<string, string>> {
  return textsAt(repository, commit, folder, (path) => path.endsWith(".yaml"));
}

export async function inspectBranch(repository: Repository, tip: string, folder: string): Promise<BranchState> {
  // The raw commit names its parent even where a shallow clone has cut it off.
  const commit = await repository.run("cat-file", "commit", tip);
  const [, tree = "", parent = ""] = /^tree (\w+)\nparent (\w+)\nauthor /.exec(commit) ?? [];
  const messages = await repository.run("log", "--first-parent", `--max-count=${COMMITS_SEARCHED}`, "--format=%B", tip);
  const files = await promptFilesAt(repository, tip, folder);
  return {
    tip,
    files,
    isPawlsAlone: commit.includes(`\nPawl-Seal: ${sealOf(tree, parent)}`),
    promptsEdited: /^Pawl-Prompts: (\w+)$/m.exec(messages)?.[1] !== filesHash(files),
  };
}

/** One commit that gives the dataset these prompt files. Only one made straight on the base is sealed as replaceable. */
export async function commitPrompts(
  repository: Repository,
  parent: string,
  files: Map<string, string>,
  title: string,
  onBase: boolean,
): Promise<string> {
  const tree = await treeWith(repository, parent, Object.fromEntries(files));
  const trailers = [`Pawl-Prompts: ${filesHash(files)}`, ...(onBase ? [`Pawl-Seal: ${sealOf(tree, parent)}`] : [])];
  return commitTree(repository, tree, parent, `${title}\n\n${trailers.join("\n")}`);
}
