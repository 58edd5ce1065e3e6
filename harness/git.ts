import { type SimpleGit, simpleGit } from "simple-git";
import type { Workspace } from "./workspace/workspace.ts";

export function gitIn(folder: string): SimpleGit {
  return simpleGit({ baseDir: folder, trimmed: true });
}

/** The commit and branch that a workspace is on, or null outside git. A runner's checkout is often detached. */
export async function gitPosition({ root, env }: Workspace): Promise<{ commit: string; branch: string | null } | null> {
  try {
    const [commit = "", name = "HEAD"] = (await gitIn(root).raw(["rev-parse", "HEAD", "--abbrev-ref", "HEAD"])).split(
      "\n",
    );
    return { commit, branch: name === "HEAD" ? (env.GITHUB_HEAD_REF ?? env.GITHUB_REF_NAME ?? null) : name };
  } catch {
    return null;
  }
}
