import type { Repository } from "../../harness/git/repository.ts";
import { commitTree, treeWith } from "../../harness/git/trees.ts";
import { hashOf } from "../../pipeline/base/hash.ts";
import type { PublishedFiles } from "./published-files.ts";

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

/** An amended or rebased commit keeps its trailers, so the seal covers what it holds, stands on and says. */
const sealed = (tree: string, parent: string, message: string) =>
  `${message}\nPawl-Seal: ${hashOf([tree, parent, message])}`;

export async function inspectBranch(
  repository: Repository,
  tip: string,
  published: PublishedFiles,
): Promise<BranchState> {
  // The raw commit names its parent even where a shallow clone has cut it off.
  const commit = await repository.run("cat-file", "commit", tip);
  const [, tree = "", parent = ""] = /^tree (\w+)\nparent (\w+)\nauthor /.exec(commit) ?? [];
  const message = commit.slice(commit.indexOf("\n\n")).trim();
  const messages = await repository.run("log", "--first-parent", `--max-count=${COMMITS_SEARCHED}`, "--format=%B", tip);
  const files = await published.at(tip);
  return {
    tip,
    files,
    isPawlsAlone: message === sealed(tree, parent, message.replace(/\nPawl-Seal: \w+$/, "")),
    promptsEdited: /^Pawl-Prompts: (\w+)$/m.exec(messages)?.[1] !== filesHash(files),
  };
}

export function holdsFiles({ files }: Pick<BranchState, "files">, wanted: ReadonlyMap<string, string>): boolean {
  return filesHash(files) === filesHash(wanted);
}

/**
 * One commit that leaves the dataset with exactly these prompt files, touching only those that differ. Only one
 * made straight on the base is sealed as replaceable.
 */
export async function commitPrompts(
  repository: Repository,
  parent: Pick<BranchState, "tip" | "files">,
  wanted: ReadonlyMap<string, string>,
  title: string,
  onBase: boolean,
): Promise<string> {
  const differing = [...parent.files.keys(), ...wanted.keys()].filter(
    (path) => parent.files.get(path) !== wanted.get(path),
  );
  const edits = Object.fromEntries(differing.map((path) => [path, wanted.get(path) ?? null]));
  const tree = await treeWith(repository, parent.tip, edits);
  const message = `${title}\n\nPawl-Prompts: ${filesHash(wanted)}`;
  return commitTree(repository, tree, parent.tip, onBase ? sealed(tree, parent.tip, message) : message);
}
